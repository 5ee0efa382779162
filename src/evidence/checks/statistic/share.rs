//! Counts and shares are what a sample of whole people can give.

use crate::diagnostic::declare_findings;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{
    Amount, Count, Statistic, describes_itself_as, has_synthesis_type, texts_on_result,
};
use crate::evidence::prose::after_those_counted;
use crate::evidence::rounded::write_figures;
use crate::evidence::vocabulary::{Kind, Method, VOCABULARY};
use crate::wording::list;

declare_findings! {
    /// A count of participants is not whole, or exceeds the sample.
    ///
    /// Its unit or its type says that it counts participants. A bare count may be of events, of
    /// which each participant can have several.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.quantity>.
    IMPOSSIBLE_COUNT = "stat-share/count", Warning {
        example: evidence_with!(r#""statisticType": {"text": "count of participants"}, "quantity": {"value": 12.5}"#),
        correction: ("12.5", "12"),
    }

    /// A count does not give the percentage beside it.
    ///
    /// Any of the stated sample sizes will do. A pooled or modelled percentage is not checked.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.attributeEstimate>.
    OTHER_PERCENTAGE = "stat-share/percentage", Warning {
        example: evidence_with!(r#""statisticType": {"text": "count"}, "quantity": {"value": 12},
   "sampleSize": {"knownDataCount": 50},
   "attributeEstimate": [{"type": {"text": "percentage"}, "quantity": {"value": 42}}]"#),
        correction: ("42", "24"),
    }

    /// A share, or the upper bound of its interval, is more than all or less than none.
    ///
    /// A proportion without a unit is from 0 to 1, and a percentage from 0 to 100, unless it is
    /// called a change or difference. Wald's interval can reach a little past the whole, so a bound
    /// is reported only if it is half as much again.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.quantity>.
    OUT_OF_RANGE = "stat-share/range", Warning {
        example: evidence_with!(r#""statisticType": {"text": "proportion"}, "quantity": {"value": 0.75},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": 0.63}, "high": {"value": 85}}}]"#),
        correction: ("85", "0.85"),
    }

    /// No whole number of participants gives a share.
    ///
    /// Without numberAffected, some count over a stated sample size must round to the share. This
    /// is the GRIM test of Brown and Heathers. A pooled or modelled share is not checked.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.sampleSize>.
    NO_SUCH_COUNT = "stat-share/granularity", Warning {
        example: evidence_with!(r#""statisticType": {"text": "proportion"}, "quantity": {"value": 0.476},
   "sampleSize": {"knownDataCount": 30}"#),
        correction: ("0.476", "0.467"),
    }
}

/// How far Wald's interval of a tiny sample can reach, as a multiple of the whole.
const FURTHEST_BOUND: f64 = 1.5;

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    match (statistic.kind, statistic.amount) {
        (Some(Kind::Count), Some(count)) if count.number.comparator.is_none() => {
            check_participants(statistic, count, findings);
            check_percentage(statistic, count, findings);
        }
        (Some(kind @ (Kind::Proportion | Kind::Percentage)), Some(share)) => {
            check_range(statistic, kind, share, findings);
            check_granularity(statistic, share, findings);
        }
        _ => {}
    }
}

/// A count of participants is whole, and at most the sample. A bare count may be of events.
fn check_participants<'a>(
    statistic: &Statistic<'a>,
    count: Amount<'a>,
    findings: &mut Findings<'a>,
) {
    let is_typed_so =
        || statistic.type_label().is_some_and(|it| it.to_lowercase().ends_with("of participants"));
    if count.kind_by_unit() != Some(Kind::Count) && !(count.is_unitless() && is_typed_so()) {
        return;
    }
    let sample = statistic.sample.largest().filter(|sample| sample.value > 0);
    if count.value() < 0.0 || count.value().fract() != 0.0 {
        let message = format!("{} is no whole number of participants", count.digits());
        findings
            .add(&IMPOSSIBLE_COUNT, statistic.node, message)
            .help("if this is a percentage, a mean or a difference, give it that type and unit")
            .label(count, "not a count");
    } else if let Some(sample) = sample.filter(|sample| count.value() > sample.value as f64) {
        let message =
            format!("{} participants are counted, in a sample of only {sample}", count.digits());
        findings
            .add(&IMPOSSIBLE_COUNT, statistic.node, message)
            .help("check both numbers; if this counts events, of which each participant can have several, say so in its unit")
            .label(count, "the count")
            .label(sample, "the sample");
    }
}

/// A count agrees with the percentage that it has as an attribute.
fn check_percentage<'a>(statistic: &Statistic<'a>, count: Amount<'a>, findings: &mut Findings<'a>) {
    let share = statistic.attribute(Kind::Percentage).or(statistic.attribute(Kind::Proportion));
    let (Some(share), Some(size)) = (share, statistic.sample.size()) else { return };
    let of = |size: Count| count.value() / size.value as f64;
    if (share.is_unitless() || share.is_percent())
        && !statistic.sample.sizes().any(|size| share.may_be_share(of(size)))
        && !is_worked_out(statistic)
    {
        let percent = write_figures(of(size) * 100.0, 1);
        let message = format!(
            "{} out of {size} is {percent}%, but the percentage is {share}",
            count.digits()
        );
        findings
            .add(&OTHER_PERCENTAGE, statistic.node, message)
            .help("check the three numbers against the source; if it was divided by another count, give that as knownDataCount")
            .label(share, "the percentage")
            .label(count, "the count")
            .label_each(statistic.sample.sizes(), "out of");
    }
}

fn check_range<'a>(
    statistic: &Statistic<'a>,
    kind: Kind,
    share: Amount<'a>,
    findings: &mut Findings<'a>,
) {
    let is_plain = share.is_unitless() || share.kind_by_unit().is_some();
    let whole = if share.is_percent() || kind == Kind::Percentage { 100.0 } else { 1.0 };
    let is_far_above = |high: &Amount| {
        high.unit_key() == share.unit_key() && high.bounds().least > whole * FURTHEST_BOUND
    };
    let (name, outside) = if share.is_negative() || share.bounds().least > whole {
        (kind.name(), Some(share))
    } else {
        ("upper bound", statistic.intervals().filter_map(|it| it.high).find(is_far_above))
    };
    let Some(outside) = outside else { return };
    if (is_plain || share.is_percent()) && !is_change(statistic, share) {
        let message = format!("the {name} {outside} is not between 0 and {whole}");
        findings
            .add(&OUT_OF_RANGE, statistic.node, message)
            .help("check the number and its decimal point; give a percentage the unit %, and a change or difference that type")
            .label(outside, "more than all, or less than none");
    }
}

/// The GRIM test: some whole count over the sample rounds to the share.
fn check_granularity<'a>(
    statistic: &Statistic<'a>,
    share: Amount<'a>,
    findings: &mut Findings<'a>,
) {
    let sample = statistic.sample;
    let readings = statistic.share_readings();
    let (None, Some(size), Some(reading)) = (sample.affected, sample.size(), readings.last())
    else {
        return;
    };
    let neighbours = |fraction: f64, size: Count| {
        let below = (fraction * size.value as f64).floor();
        [below, below + 1.0]
    };
    let can_give = |size: Count| {
        let mut counts = readings.iter().flat_map(|reading| neighbours(reading.middle(), size));
        counts.any(|count| share.may_be_share(count / size.value as f64))
    };
    let is_in_range = (0.0..=1.0).contains(&reading.middle());
    // A share with a spread is a mean of shares, or a model's.
    let has_spread = statistic.attributes.iter().any(|it| it.kind.is_some_and(Kind::is_spread));
    if !is_in_range
        || has_spread
        || sample.sizes().any(can_give)
        || is_worked_out(statistic)
        || is_called(statistic, Method::Average)
        || is_change(statistic, share)
    {
        return;
    }
    let scale = share.value() / reading.middle();
    let nearest = neighbours(reading.middle(), size).map(|count| {
        let quotient = write_figures(count / size.value as f64 * scale, share.number.places());
        format!("{count}/{size} is {quotient}")
    });
    let message = format!("no count out of {size} gives {share}: {}", list(nearest, "and"));
    findings
        .add(&NO_SUCH_COUNT, statistic.node, message)
        .help("check the share and the sample size; if it was divided by another count, give that as knownDataCount")
        .label(share, "the share")
        .label_each(sample.sizes(), "out of");
}

/// Whether its share is pooled or modelled, and so no quotient.
fn is_worked_out(statistic: &Statistic) -> bool {
    statistic.sample.is_pooled()
        || has_synthesis_type(statistic.node.resource())
        || is_called(statistic, Method::Modelled)
        || is_called(statistic, Method::Estimated)
}

/// "Reduction in pain" is a change, but "participants with a reduction in pain" are a share.
fn is_change(statistic: &Statistic, share: Amount) -> bool {
    let own = statistic.parts().flat_map(Statistic::texts);
    let texts = own.chain(texts_on_result(statistic.node.resource())).chain(share.unit());
    VOCABULARY.mentions(Method::Change, texts.map(after_those_counted))
}

fn is_called(statistic: &Statistic, method: Method) -> bool {
    statistic.mentions_anywhere(method)
        || statistic.amount.is_some_and(|amount| amount.mentions(method))
        || describes_itself_as(statistic.node.resource(), method)
}
