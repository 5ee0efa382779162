//! A synthesis has each study once, and counts as many studies, participants and events as they do.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::results::Results;
use crate::diagnostic::declare_findings;
use crate::element::Node;
use crate::evidence::checks::examples::synthesis_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Count, Statistic, StudyList, Synthesis};
use crate::wording::{count, quote};

declare_findings! {
    /// A synthesis has one study twice.
    ///
    /// A synthesis reaches its studies through its population, a Group whose characteristic names a
    /// List of Evidence. Two entries name the same Evidence, or two Evidence have the same
    /// estimate, interval, p-value and sample size. Small trials do share results by chance, so the
    /// second is reported only if they have the same title, or are large and precise.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.variableDefinition.observed>.
    REPEATED_STUDY = "stat-pooled/repeated-study", Warning {
        example: synthesis_with!(
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.00}"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.00},
   "sampleSize": {"knownDataCount": 412},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.50}, "high": {"value": -0.50}}}]"#,
            r#""statisticType": {"text": "MD"}, "quantity": {"value": -1.00},
   "sampleSize": {"knownDataCount": 412},
   "attributeEstimate": [{"type": {"text": "CI"}, "range": {"low": {"value": -1.50}, "high": {"value": -0.50}}}]"#,
        ),
        correction: ("412", "388"),
    }

    /// A synthesis counts other studies than its List has.
    ///
    /// The greatest numberOfStudies among its statistics must be the length of the List; a smaller
    /// one is a subgroup's. Studies that have no estimate may be counted or not. The quantity of
    /// the Group must be the number of studies, or of their participants.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.sampleSize.numberOfStudies>.
    STUDY_COUNT = "stat-pooled/study-count", Warning {
        example: synthesis_with!(
            r#""sampleSize": {"numberOfStudies": 3}"#,
            r#""sampleSize": {"knownDataCount": 400}"#,
            r#""sampleSize": {"knownDataCount": 100}"#,
        ),
        correction: (r#""numberOfStudies": 3"#, r#""numberOfStudies": 2"#),
    }

    /// A synthesis has other participants, or other numbers affected, than its studies together.
    ///
    /// Any of the stated sample sizes will do. Studies that have no estimate may be counted or not.
    /// See <https://hl7.org/fhir/R5/evidence-definitions.html#Evidence.statistic.sampleSize>.
    SUM = "stat-pooled/sum", Warning {
        example: synthesis_with!(
            r#""sampleSize": {"knownDataCount": 550}"#,
            r#""sampleSize": {"knownDataCount": 400}"#,
            r#""sampleSize": {"knownDataCount": 100}"#,
        ),
        correction: ("550", "500"),
    }
}

/// What a List shows by itself.
pub struct Listing<'a> {
    /// The references of each study that is listed again, the later first.
    repeats: Vec<[Node<'a>; 2]>,
}

impl<'a> Listing<'a> {
    pub fn new(studies: &StudyList<'a>) -> Self {
        const MOST_REPORTED: usize = 10;
        let mut seen: FxHashMap<Result<Node, &str>, Node> = FxHashMap::default();
        let repeats = studies.iter().filter_map(|study| {
            let identity = match &study.evidence {
                Some(evidence) => Ok(evidence.node),
                None => Err(study.reference.text_of("reference")?),
            };
            Some([study.reference, seen.insert(identity, study.reference)?])
        });
        Self { repeats: repeats.take(MOST_REPORTED).collect() }
    }

    pub fn has_each_study_once(
        &self,
        synthesis: &Synthesis<'a>,
        findings: &mut Findings<'a>,
    ) -> bool {
        for &[again, first] in &self.repeats {
            let message = format!("the study {} is listed twice", address(again));
            findings
                .add(&REPEATED_STUDY, synthesis.evidence.node, message)
                .help("one of the two entries may be meant for another study")
                .through(synthesis.population)
                .label(again, "listed again")
                .label(first, "first listed");
        }
        self.repeats.is_empty()
    }
}

pub fn has_each_result_once<'a>(
    synthesis: &Synthesis<'a>,
    pooled: &Statistic<'a>,
    results: &Results<'a>,
    findings: &mut Findings<'a>,
) -> bool {
    let Some([again, first]) = results.twins else { return true };
    let message = format!(
        "the studies {} and {} have the same estimate, interval and sample size",
        address(first),
        address(again)
    );
    findings
        .add(&REPEATED_STUDY, pooled.node, message)
        .help("check that they are not two reports of one study, and that neither has the other's results")
        .through(synthesis.population)
        .label(again, "the same results")
        .label(first, "first listed");
    false
}

pub fn has_as_many_studies<'a>(
    synthesis: &Synthesis<'a>,
    statistics: &[(&Statistic<'a>, Rc<Results<'a>>)],
    findings: &mut Findings<'a>,
) -> bool {
    let listed = || count(synthesis.studies.len(), "result");
    let counted =
        statistics.iter().filter_map(|(it, results)| Some((it, results, it.sample.studies?)));
    if let Some((statistic, results, stated)) =
        counted.rev().max_by_key(|(.., stated)| stated.value)
        && !results.may_count(stated.value)
    {
        let message = format!("numberOfStudies is {stated}, but the population lists {}", listed());
        findings
            .add(&STUDY_COUNT, statistic.node, message)
            .help("check the number, and that the List has an entry for each study")
            .label(stated, "the number of studies");
        return false;
    }
    let Some(quantity) = synthesis.group.child("quantity").and_then(Count::read) else {
        return true;
    };
    // A Group of people counts the participants, who are many more than the studies.
    let may_be_people = synthesis.group.child("type").is_some();
    let fits = statistics.iter().any(|(statistic, results)| {
        results.may_count(quantity.value)
            || statistic.sample.sizes().any(|it| it.value == quantity.value)
    });
    let counts_people = may_be_people && quantity.value as f64 > synthesis.studies.len() as f64;
    if !(fits || counts_people || statistics.is_empty()) {
        let message = format!("the Group's quantity is {quantity}, but it lists {}", listed());
        findings
            .add(&STUDY_COUNT, synthesis.evidence.node, message)
            .help("check the quantity, and that the List has an entry for each study")
            .through(synthesis.population)
            .label(quantity, "the quantity");
    }
    true
}

pub fn check_sums<'a>(pooled: &Statistic<'a>, results: &Results<'a>, findings: &mut Findings<'a>) {
    let sample = pooled.sample;
    if let Some(all) = results.samples.first()
        && let Some(stated) = sample.mismatch(all)
        && results.samples.iter().all(|parts| sample.mismatch(parts).is_some())
    {
        let message =
            format!("the studies have {} participants, but the synthesis has {stated}", all.sum);
        findings
            .add(&SUM, pooled.node, message)
            .help("check the sample size of the synthesis and of each study")
            .label(stated, "the synthesis")
            .rests_on_all(&results.numbers);
    }
    if let (Some(stated), Some(sum)) = (sample.affected, results.affected.first())
        && results.affected.iter().all(|sum| sum.value != stated.value)
    {
        let message = format!("the studies have {sum} affected, but the synthesis has {stated}");
        findings
            .add(&SUM, pooled.node, message)
            .help("check numberAffected in the synthesis and in each study")
            .label(stated, "the synthesis")
            .rests_on_all(&results.numbers);
    }
}

fn address(reference: Node) -> String {
    quote(reference.text_of("reference").unwrap_or_default())
}
