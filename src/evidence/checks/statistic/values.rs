//! Numbers that no statistic of their type can be.

use crate::diagnostic::declare_findings;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Statistic};
use crate::evidence::vocabulary::{Kind, Measure};

declare_findings! {
    /// A p-value is not between 0 and 1.
    ///
    /// A test statistic, such as z or t, may have been given the type of a p-value.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    P_VALUE = "stat-p-value", Warning {
        example: evidence_with!(r#""statisticType": {"text": "p-value"}, "quantity": {"value": 2.5}"#),
        correction: ("2.5", "0.025"),
    }

    /// An interval's level is not between 0 and 1, or is its alpha.
    ///
    /// A level is a fraction: 95% is 0.95. A level of 0.2 or less is taken for an alpha, such as
    /// 0.05. FHIR 4.4.0 also allows a percentage.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate.level>.
    LEVEL = "stat-level", Warning {
        example: evidence_with!(r#""attributeEstimate": [{"type": {"text": "confidence interval"}, "level": 95}]"#),
        correction: ("95", "0.95"),
    }

    /// An odds, risk, hazard or rate ratio is negative.
    ///
    /// The number may be the ratio's logarithm, or a difference.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.quantity>.
    NEGATIVE_RATIO = "stat-ratio", Warning {
        example: evidence_with!(r#""statisticType": {"text": "hazard ratio"}, "quantity": {"value": -0.33}"#),
        correction: ("-0.33", "0.72"),
    }

    /// A measure of spread is negative.
    ///
    /// A standard deviation, standard error, variance or tau squared is never below 0.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    NEGATIVE_SPREAD = "stat-spread/negative", Warning {
        example: evidence_with!(r#""statisticType": {"text": "standard deviation"}, "quantity": {"value": -1.4}"#),
        correction: ("-1.4", "1.4"),
    }

    /// I squared is not between 0 and 100.
    ///
    /// It is a percentage, and is reported as 0 where its formula gives less.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    I_SQUARED = "stat-spread/i-squared", Warning {
        example: evidence_with!(r#""statisticType": {"text": "I-squared"}, "quantity": {"value": 625}"#),
        correction: ("625", "62.5"),
    }

    /// A correlation is not between -1 and 1.
    ///
    /// The number may have lost its decimal point, or be Fisher's z or a regression coefficient.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.quantity>.
    CORRELATION = "stat-correlation", Warning {
        example: evidence_with!(r#""statisticType": {"text": "correlation"}, "quantity": {"value": 42}"#),
        correction: ("42", "0.42"),
    }
}

/// An interval's level that is no higher than this is its alpha.
const HIGHEST_ALPHA: f64 = 0.2;

/// Takes a statistic, or one of its attributes.
pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    if let Some(level) = statistic.node.child("level").and_then(Amount::of_decimal) {
        check_level(statistic, level, findings);
    }
    let (Some(kind), Some(value)) = (statistic.kind, statistic.amount) else { return };
    let mut report = |finding, message: String, help: &str, label: &str| {
        findings.add(finding, statistic.node, message).help(help).label(value, label);
    };
    let is_p_value = matches!(kind, Kind::PValue | Kind::OneSidedPValue);
    let is_correlation = matches!(kind, Kind::PearsonCorrelation | Kind::OtherCorrelation);
    if is_p_value && (value.is_negative() || value.fraction().least > 1.0) {
        report(
            &P_VALUE,
            format!("the p-value {value} is not between 0 and 1"),
            "check the number against the source; if it is a test statistic, such as z or t, give it that type",
            "not a probability",
        );
    } else if kind.measure() == Some(Measure::Ratio) && value.is_negative() {
        report(
            &NEGATIVE_RATIO,
            format!("the ratio {value} is negative"),
            "if this is the ratio's logarithm, or a difference, give it that type",
            "a ratio is never below 0",
        );
    } else if kind.is_spread() && value.is_negative() {
        report(
            &NEGATIVE_SPREAD,
            format!("the measure of spread {value} is negative"),
            "a standard deviation, standard error or variance is never below 0; check the sign",
            "below 0",
        );
    } else if kind == Kind::ISquared && (value.is_negative() || value.bounds().least > 100.0) {
        report(
            &I_SQUARED,
            format!("I squared is {value}, which is not between 0 and 100"),
            "I squared is a percentage, and is reported as 0 where its formula gives less",
            "not a percentage",
        );
    } else if is_correlation && value.fraction().abs().least > 1.0 {
        report(
            &CORRELATION,
            format!("the correlation {value} is not between -1 and 1"),
            "check the decimal point; if this is Fisher's z or a regression coefficient, give it that type",
            "not a correlation",
        );
    }
}

fn check_level<'a>(attribute: &Statistic<'a>, level: Amount<'a>, findings: &mut Findings<'a>) {
    // The previews of R5, where a statistic is a datatype, allow a percentage.
    let is_preview = attribute.node.shape().path.starts_with("Statistic.");
    let is_interval =
        attribute.is(Kind::ConfidenceInterval) || attribute.is(Kind::CredibleInterval);
    if is_interval && level.value() > 0.0 && level.value() <= HIGHEST_ALPHA {
        let coverage = level.number.write_alike(1.0 - level.value());
        findings
            .add(&LEVEL, attribute.node, format!("the interval's level {level} looks like its alpha"))
            .help(format!("the level is the share that the interval covers: an alpha of {level} is a level of {coverage}"))
            .label(level, "too low for a level");
    } else if !(0.0..=1.0).contains(&level.value()) && !is_preview {
        let message = format!("the interval's level {level} is not between 0 and 1");
        findings
            .add(&LEVEL, attribute.node, message)
            .help("write a level as a fraction: 95 means 0.95")
            .label(level, "not a fraction");
    }
}
