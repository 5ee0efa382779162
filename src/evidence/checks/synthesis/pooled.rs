//! A pooled result, and its heterogeneity, are what the studies give by the stated model.

use super::repooling::{ESTIMATORS, Fit, Repooling};
use super::results::Results;
use crate::diagnostic::{FindingKind, declare_findings};
use crate::evidence::bounds::Bounds;
use crate::evidence::checks::examples::synthesis_with;
use crate::evidence::checks::expected::{Expected, Printed};
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Estimate, Heterogeneity, Pooling, Statistic};
use crate::evidence::rounded::write_figures;
use crate::evidence::statistics::distribution::critical_t;
use crate::evidence::statistics::{Estimator, Pooled};
use crate::evidence::vocabulary::{Kind, Method};
use crate::wording::{count, quote};

declare_findings! {
    /// A pooled estimate or its interval is not what the studies give.
    ///
    /// The studies are pooled again by the stated model, with weights from their intervals and all
    /// that their rounding leaves open. Where no model is stated, any usual one may fit: a fixed
    /// effect, or random effects by DerSimonian-Laird, REML or Paule-Mandel, with or without
    /// Hartung-Knapp. Mantel-Haenszel and Peto need the counts, so their results need only be near.
    /// Shares, and Bayesian, network and other models, need only lie within the studies' range.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.modelCharacteristic>.
    RESULT = "stat-pooled/estimate", Warning {
        example: synthesis_with!(
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.40},
   "modelCharacteristic": [{"code": {"text": "random-effects model"}}],
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.85}, "high": {"value": -0.95}}}]"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.00},
   "sampleSize": {"knownDataCount": 400},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.50}, "high": {"value": -0.50}}}]"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -3.00},
   "sampleSize": {"knownDataCount": 100},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -4.00}, "high": {"value": -2.00}}}]"#,
        ),
        correction: ("random-effects", "fixed-effect"),
    }

    /// Q, its degrees of freedom, tau squared or I squared is not what the studies give.
    ///
    /// Each is worked out from the studies' intervals, with all that their rounding leaves open.
    /// Tau squared may be from any usual estimator unless one is named, and I squared from Q or
    /// from that tau squared. Q has one degree of freedom less than there are studies, or fewer
    /// where studies without events were left out.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    HETEROGENEITY = "stat-pooled/heterogeneity", Warning {
        example: synthesis_with!(
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.40},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.85}, "high": {"value": -0.95}}},
     {"type": {"text": "Cochran's Q"}, "quantity": {"value": 21.3}}]"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.00},
   "sampleSize": {"knownDataCount": 400},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.50}, "high": {"value": -0.50}}}]"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -3.00},
   "sampleSize": {"knownDataCount": 100},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -4.00}, "high": {"value": -2.00}}}]"#,
        ),
        correction: ("21.3", "12.3"),
    }

    /// A synthesis could not be worked out again, because a study has no estimate with an interval.
    ///
    /// The other studies do not give the pooled result by themselves. It may be right or wrong. A
    /// study that is not estimable has no weight, and so does not cause this.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    UNWEIGHED = "not-checked/pooling", Warning {
        example: synthesis_with!(
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.40},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.85}, "high": {"value": -0.95}}}]"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.00},
   "sampleSize": {"knownDataCount": 400},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.50}, "high": {"value": -0.50}}}]"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -3.00}"#,
        ),
        correction: (r#"{"value": -3.00}"#, r#"{"value": -3.00},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -4.00}, "high": {"value": -2.00}}}]"#),
    }
}

/// How far a pooled estimate may be from what the studies give, in its standard errors.
const ESTIMATE_TOLERANCE: f64 = 0.05;

/// For the Q of a Mantel-Haenszel risk difference, some programs correct each study that has a zero
/// cell, and others do not. That changes Q by up to about this factor.
const ZERO_CELL_FACTOR: f64 = 1.5;

/// A stated number that the studies do not give.
struct Contradiction<'a> {
    kind: &'static FindingKind,
    message: String,
    number: Amount<'a>,
}

/// A pooled statistic, with the models that it may be from.
struct Reanalysis<'s, 'a> {
    pooled: &'s Statistic<'a>,
    repooling: &'s Repooling,
    stated: Heterogeneity<'a>,
    pooling: Option<Pooling>,
    /// The one that is named, or else all. It is empty if one is named that the core lacks.
    estimators: Vec<Estimator>,
    may_be_mantel_haenszel: bool,
}

pub fn check<'a>(pooled: &Statistic<'a>, results: &Results<'a>, findings: &mut Findings<'a>) {
    // A slip in a study is reported there, and would only be repeated here.
    if results.has_known_slip {
        return;
    }
    let (contradiction, unweighed) =
        match outside_range(pooled, results).or_else(|| other_degrees(pooled, results)) {
            None => (
                Reanalysis::new(pooled, results).and_then(|it| it.contradiction()),
                results.first_unweighed,
            ),
            certain => (certain, None),
        };
    let Some(Contradiction { kind, message, number }) = contradiction else { return };
    let finding = if let Some(study) = unweighed {
        let message = format!(
            "the pooled result was not checked: the study {} has no estimate with an interval at hand, and the others alone do not give it",
            quote(study)
        );
        findings
            .add(&UNWEIGHED, pooled.node, message)
            .help("give that study's estimate and its confidence interval")
    } else {
        findings
            .add(kind, pooled.node, message)
            .help("check the number, the model that is named, and that the List has just the studies that were pooled")
    };
    let own_numbers = pooled.estimate().into_iter().flat_map(Estimate::amounts);
    finding.label(number, "stated here").rests_on(own_numbers).rests_on_all(&results.numbers);
}

fn outside_range<'a>(pooled: &Statistic<'a>, results: &Results<'a>) -> Option<Contradiction<'a>> {
    let point = pooled.estimate().map(|it| it.point).or(pooled.amount)?;
    let [least, most] = results.range?;
    // A count is summed, and not averaged.
    if !results.is_range_whole
        || pooled.is(Kind::Count)
        || least.bounds().span(most.bounds()).overlaps(point.bounds())
    {
        return None;
    }
    let message = format!(
        "the studies' estimates are from {least} to {most}, but the pooled estimate is {point}"
    );
    Some(Contradiction { kind: &RESULT, message, number: point })
}

/// A study may give several comparisons, and one without events may be left out of Q.
fn other_degrees<'a>(pooled: &Statistic<'a>, results: &Results<'a>) -> Option<Contradiction<'a>> {
    let stated = pooled.heterogeneity().degrees?;
    let Results { listed, with_counterpart, without_estimate, .. } = *results;
    let is_too_high = stated.value() > listed as f64 - 1.0;
    let is_too_low = stated.value() < (listed - without_estimate) as f64 - 1.0
        && pooled.kind?.compares_means()
        && !pooled.mentions_anywhere(Method::Subgroup)
        && !pooled.mentions_anywhere(Method::OtherPooling);
    if with_counterpart < listed || !(is_too_high || is_too_low) {
        return None;
    }
    let message = format!(
        "Q has {stated} degrees of freedom, but the List has {}, which would give {}",
        count(listed, "result"),
        listed - 1
    );
    Some(Contradiction { kind: &HETEROGENEITY, message, number: stated })
}

impl<'s, 'a> Reanalysis<'s, 'a> {
    /// `None` if the statistic cannot be worked out from its studies' intervals.
    fn new(pooled: &'s Statistic<'a>, results: &'s Results<'a>) -> Option<Self> {
        let repooling = results.repooling.as_ref()?;
        let names = |method| pooled.mentions_anywhere(method);
        let is_of_a_part = pooled.sample.studies.is_none() && names(Method::Subgroup);
        if names(Method::OtherPooling)
            || is_of_a_part
            || pooled.intervals().any(|it| it.is_credible)
        {
            return None;
        }
        let methods = [Method::DersimonianLaird, Method::Reml, Method::PauleMandel];
        let mut estimators: Vec<Estimator> = ESTIMATORS
            .into_iter()
            .zip(methods)
            .filter(|(_, it)| names(*it))
            .map(|(it, _)| it)
            .collect();
        let has_random_method = !estimators.is_empty() || names(Method::KnappHartung);
        if estimators.is_empty() && !names(Method::OtherEstimator) {
            estimators = ESTIMATORS.to_vec();
        }
        let pooling = match pooled.pooling() {
            None if has_random_method && !names(Method::FixedEffect) => {
                Some(Pooling::RandomEffects)
            }
            pooling => pooling,
        };
        let may_be_mantel_haenszel = pooled.kind?.compares_counts()
            && (names(Method::MantelHaenszel) || !names(Method::InverseVariance));
        let stated = pooled.heterogeneity();
        Some(Self { pooled, repooling, stated, pooling, estimators, may_be_mantel_haenszel })
    }

    fn contradiction(&self) -> Option<Contradiction<'a>> {
        let of_result = self.pooled.estimate().and_then(|it| self.check_result(it));
        if of_result.is_some() || self.repooling.studies() < 2 {
            return of_result;
        }
        let is_of_subgroups = |it: &Statistic| it.mentions(Method::Subgroup);
        if self.pooled.attributes.iter().any(is_of_subgroups) {
            return None;
        }
        // Other degrees of freedom show that Q is of other studies than these.
        if self.stated.degrees.is_some_and(|it| !it.bounds().contains(self.degrees())) {
            return None;
        }
        self.check_q().or_else(|| self.check_tau_squared()).or_else(|| self.check_i_squared())
    }

    fn check_result(&self, stated: Estimate<'a>) -> Option<Contradiction<'a>> {
        let (z, printed) = (stated.critical_z()?, Printed::of(stated, 1.0));
        let t = critical_t(stated.interval.level(), self.degrees())?;
        let fits = |fit: Fit, half_width: Bounds| {
            let estimate = fit.estimate.widened(fit.error.least * ESTIMATE_TOLERANCE);
            printed.fits(Expected { estimate, half_width })
        };
        let fits_fixed = |fit: Fit| fits(fit, fit.error * z);
        let fits_random = |fit: Fit| {
            // Some programs do not let Hartung and Knapp's error fall below the usual one.
            let adjusted = [fit.hartung_knapp_error, fit.error].map(|error| error * t);
            fits_fixed(fit)
                || (self.pooled.may_be_hartung_knapp()
                    && adjusted.into_iter().any(|it| fits(fit, it)))
        };
        let is_fixed = || self.fixed_fits().any(fits_fixed);
        let is_random = || self.random_fits().any(fits_random);
        let is_unknown = self.estimators.is_empty() && self.stated.tau_squared.is_none();
        let is_right = match self.pooling {
            Some(Pooling::FixedEffect) => is_fixed(),
            Some(Pooling::RandomEffects) => is_unknown || is_random(),
            None => is_unknown || is_fixed() || is_random(),
        };
        if is_right || stated.interval.is_reversed() {
            return None;
        }
        let write = |fit: Fit, half_width| {
            Expected { estimate: fit.estimate, half_width }.write_alike(stated, 1.0)
        };
        let (fixed, random) = (
            self.repooling.fixed(),
            self.repooling.random(*self.estimators.first().unwrap_or(&ESTIMATORS[0]))?,
        );
        let fixed_result = write(fixed.written, fixed.written.error * z);
        let random_result = if self.pooled.mentions(Method::KnappHartung) {
            write(random.written, random.written.hartung_knapp_error * t)
        } else {
            write(random.written, random.written.error * z)
        };
        let own = format!("{} ({})", stated.point, stated.interval);
        let message = match self.pooling {
            Some(Pooling::RandomEffects) if fits_fixed(fixed.allowed) => {
                format!("{own} is the fixed-effect result; random effects give {random_result}")
            }
            Some(Pooling::FixedEffect) if is_random() => {
                format!("{own} is a random-effects result; a fixed effect gives {fixed_result}")
            }
            _ => format!(
                "the studies pool to {fixed_result} with a fixed effect and {random_result} with random effects, but the result is {own}"
            ),
        };
        Some(Contradiction { kind: &RESULT, message, number: stated.point })
    }

    fn fixed_fits(&self) -> impl Iterator<Item = Fit> {
        let by_counts =
            if self.may_be_mantel_haenszel { self.repooling.mantel_haenszel() } else { None };
        [self.repooling.fixed().allowed].into_iter().chain(by_counts)
    }

    /// By each estimator that may have been used.
    fn estimated_fits(&self) -> impl Iterator<Item = Fit> {
        self.estimators.iter().filter_map(|&estimator| match estimator {
            Estimator::DerSimonianLaird if self.may_be_mantel_haenszel => {
                self.repooling.around_mantel_haenszel()
            }
            _ => Some(self.repooling.random(estimator)?.allowed),
        })
    }

    /// By the estimators, or by the stated tau squared if that is from one that the core lacks.
    fn random_fits(&self) -> impl Iterator<Item = Fit> {
        let stated = if self.estimators.is_empty() { self.stated.tau_squared } else { None };
        self.estimated_fits()
            .chain(stated.and_then(|it| self.repooling.with_tau_squared(it.bounds())))
    }

    fn degrees(&self) -> f64 {
        self.repooling.studies() as f64 - 1.0
    }

    /// All that Q can be. Mantel-Haenszel takes it around its own estimate.
    fn allowed_q(&self) -> Bounds {
        let usual = self.repooling.fixed().allowed.q;
        if !self.may_be_mantel_haenszel {
            return usual;
        }
        let around_result = match self.pooled.estimate() {
            Some(stated) if self.pooling != Some(Pooling::RandomEffects) => {
                self.repooling.q_around(stated.position())
            }
            _ => usual,
        };
        let q =
            self.repooling.around_mantel_haenszel().map_or(usual, |fit| fit.q).span(around_result);
        if self.pooled.is(Kind::RiskDifference) && self.pooling != Some(Pooling::RandomEffects) {
            return (q * ZERO_CELL_FACTOR.recip()).span(q * ZERO_CELL_FACTOR);
        }
        q
    }

    fn check_q(&self) -> Option<Contradiction<'a>> {
        let stated = self.stated.q.filter(|q| !self.allowed_q().overlaps(q.bounds()))?;
        let written = stated.number.write_alike(self.repooling.fixed().written.q.middle());
        let message =
            format!("the studies give a Q of about {written}, but it is stated as {stated}");
        Some(Contradiction { kind: &HETEROGENEITY, message, number: stated })
    }

    fn check_tau_squared(&self) -> Option<Contradiction<'a>> {
        let stated = self.stated.tau_squared?;
        // A fixed-effect model takes it to be zero.
        let is_assumed = self.pooling != Some(Pooling::RandomEffects) && stated.value() == 0.0;
        if is_assumed || self.estimated_fits().any(|fit| fit.tau_squared.overlaps(stated.bounds()))
        {
            return None;
        }
        let written =
            self.write_estimated(|fit| fit.tau_squared, |it| stated.number.write_alike(it))?;
        let message = format!(
            "the studies give a tau squared of about {written}, but it is stated as {stated}"
        );
        Some(Contradiction { kind: &HETEROGENEITY, message, number: stated })
    }

    fn check_i_squared(&self) -> Option<Contradiction<'a>> {
        let stated = self.stated.i_squared?;
        let of_studies = || self.allowed_q().map(|q| Pooled::i_squared_of_q(q, self.degrees()));
        let of_q = self.stated.i_squared_of_q().unwrap_or_else(of_studies);
        // DerSimonian and Laird's tau squared gives the same as Q.
        let others = self.estimators.iter().filter(|&&it| it != Estimator::DerSimonianLaird);
        let mut of_tau =
            others.filter_map(|&it| Some(self.repooling.random(it)?.allowed.i_squared));
        if self.stated.may_have_i_squared(of_q)
            || of_tau.any(|it| self.stated.may_have_i_squared(it))
        {
            return None;
        }
        let written = self.write_estimated(
            |fit| fit.i_squared,
            |it| format!("{}%", write_figures(it.round(), 0)),
        )?;
        let message = format!(
            "the studies give an I squared of about {written}, but it is stated as {stated}"
        );
        Some(Contradiction { kind: &HETEROGENEITY, message, number: stated })
    }

    /// What the estimators give, as one number or a range. `None` if the estimator is not known.
    fn write_estimated(
        &self,
        part: fn(Fit) -> Bounds,
        write: impl Fn(f64) -> String,
    ) -> Option<String> {
        let runs = self.estimators.iter().filter_map(|&it| self.repooling.random(it));
        let all = runs.map(|run| part(run.written)).reduce(Bounds::span)?;
        let (least, most) = (write(all.least), write(all.most));
        Some(if least == most { least } else { format!("{least} to {most}") })
    }
}
