//! A statistic's counts fit its sample.

use indexmap::IndexSet;

use crate::diagnostic::declare_findings;
use crate::evidence::checks::examples::evidence_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Amount, Count, Statistic, describes_itself_as};
use crate::evidence::vocabulary::{Kind, Method};
use crate::fhirpath::Number;
use crate::wording::list;

declare_findings! {
    /// More participants are affected than the sample has.
    ///
    /// numberAffected counts participants. numberOfEvents may exceed the sample, since one
    /// participant can have several events.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.numberAffected>.
    TOO_MANY_AFFECTED = "stat-sample-size/affected", Warning {
        example: evidence_with!(r#""numberAffected": 210, "sampleSize": {"numberOfParticipants": 120}"#),
        correction: ("210", "21"),
    }

    /// More participants have known data, or were analysed, than took part.
    ///
    /// Neither knownDataCount nor numberAnalyzed can exceed numberOfParticipants. In a crossover
    /// trial or a paired analysis, numberAnalyzed may count a participant twice.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.sampleSize>.
    TOO_MANY_ANALYSED = "stat-sample-size/analysed", Warning {
        example: evidence_with!(r#""sampleSize": {"numberOfParticipants": 120, "knownDataCount": 171}"#),
        correction: ("171", "117"),
    }

    /// A proportion or percentage is not what its counts give.
    ///
    /// It should be numberAffected divided by knownDataCount, numberOfParticipants, or
    /// numberAnalyzed (an extension before ballot5); any of them will do. Without a unit, a quarter
    /// may be written as 0.25 or 25. A share that is pooled from several studies, adjusted, or a
    /// Kaplan-Meier estimate is not checked.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.numberAffected>.
    PROPORTION = "stat-proportion", Warning {
        example: evidence_with!(r#""statisticType": {"text": "proportion"}, "quantity": {"value": 0.21},
   "numberAffected": 21, "sampleSize": {"numberOfParticipants": 120}"#),
        correction: ("0.21", "0.18"),
    }

    /// A statistic is from several studies, but the Evidence says that it is from one.
    ///
    /// The synthesisType NotApplicable means that nothing was pooled.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.synthesisType>.
    SINGLE_STUDY = "stat-single-study", Warning {
        example: r#"{"resourceType": "Evidence", "status": "active",
 "variableDefinition": [{"variableRole": {"text": "outcome"}}],
 "synthesisType": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/synthesis-type",
                               "code": "NotApplicable"}]},
 "statistic": [{"sampleSize": {"numberOfStudies": 4}}]}"#,
        correction: ("NotApplicable", "std-MA"),
    }
}

const SYNTHESIS_TYPES: &str = "http://terminology.hl7.org/CodeSystem/synthesis-type";

pub fn check<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    check_sizes(statistic, findings);
    check_proportion(statistic, findings);
    check_single_study(statistic, findings);
}

fn check_sizes<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let sample = statistic.sample;
    if let (Some(affected), Some(largest)) = (sample.affected, sample.largest())
        && affected.value > largest.value
    {
        let message = format!("{affected} are affected, in a sample of only {largest}");
        findings
            .add(&TOO_MANY_AFFECTED, statistic.node, message)
            .help("check both numbers; this counts participants, not events, of which each can have several")
            .label(affected, "affected")
            .label(largest, "the sample");
    }
    let Some(all) = sample.participants else { return };
    let may_count_twice = || {
        let is_called = |method| {
            statistic.mentions(method) || describes_itself_as(statistic.node.resource(), method)
        };
        is_called(Method::Crossover) || is_called(Method::Dependent)
    };
    let (name, part) = match (sample.with_known_data, sample.analyzed) {
        (Some(known), _) if known.value > all.value => ("knownDataCount", known),
        (_, Some(analysed))
            if analysed.value > all.value && all.value > 0 && !may_count_twice() =>
        {
            ("numberAnalyzed", analysed)
        }
        _ => return,
    };
    let message = format!("{name} is {part}, but numberOfParticipants is only {all}");
    findings
        .add(&TOO_MANY_ANALYSED, statistic.node, message)
        .help("these are some of the participants; check both numbers, which may be swapped")
        .label(part, "some of the participants")
        .label(all, "the sample");
}

fn check_proportion<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let sample = statistic.sample;
    let (Some(kind @ (Kind::Proportion | Kind::Percentage)), Some(share), Some(affected)) =
        (statistic.kind, statistic.amount, sample.affected)
    else {
        return;
    };
    // A pooled share is weighted, and one in another unit is on another scale. More affected than
    // there are is another rule's to report.
    let is_comparable = !sample.is_pooled()
        && (share.is_unitless() || share.is_percent() || share.kind_by_unit() == Some(kind))
        && sample.sizes().any(|size| size.value >= affected.value);
    if !is_comparable
        || sample.sizes().any(|size| share.may_be_share(affected.over(size)))
        || statistic.mentions(Method::Modelled)
    {
        return;
    }
    let sizes: IndexSet<i64> = sample.sizes().map(|size| size.value).collect();
    let is_percent = share.is_percent() || share.value() > 1.0 || kind == Kind::Percentage;
    let quotients = sizes.iter().filter_map(|&size| quotient(affected, size, share, is_percent));
    let (quotients, sizes) = (list(quotients, "or"), list(&sizes, "or"));
    let message = format!("{share} is not {affected} out of {sizes}, which is {quotients}");
    findings
        .add(&PROPORTION, statistic.node, message)
        .help("check the numbers against the source; if it was divided by another count, give that as knownDataCount")
        .label(share, "the stated share")
        .label(affected, "affected")
        .label_each(sample.sizes(), "out of");
}

/// What the counts give, on the scale of the stated share and to more places than it has.
fn quotient(affected: Count, size: i64, share: Amount, is_percent: bool) -> Option<String> {
    const MOST_PLACES: usize = 10;
    let (scale, sign) = if is_percent { (100, "%") } else { (1, "") };
    let places = (share.number.places() + 2).min(MOST_PLACES);
    let quotient = Number::from(affected.value * scale).divide(size.into())?;
    Some(format!("{}{sign}", quotient.round(places as u32)))
}

fn check_single_study<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    let Some(studies) = statistic.sample.studies.filter(|studies| studies.value > 1) else {
        return;
    };
    let not_applicable = statistic
        .node
        .resource()
        .all("synthesisType")
        .flat_map(|concept| concept.all("coding"))
        .filter(|coding| coding.text_of("system") == Some(SYNTHESIS_TYPES))
        .find_map(|coding| {
            coding.child("code").filter(|code| code.text() == Some("NotApplicable"))
        });
    if let Some(code) = not_applicable {
        let message = format!(
            "the statistic is from {studies} studies, but synthesisType says that nothing was synthesised"
        );
        findings
            .add(&SINGLE_STUDY, statistic.node, message)
            .help("name the kind of synthesis, such as std-MA for a meta-analysis, or set numberOfStudies to 1")
            .label(studies, "several studies")
            .label(code, "a single study");
    }
}
