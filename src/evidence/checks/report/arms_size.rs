//! A single study's comparison has as many participants as its two arms.

use crate::diagnostic::declare_findings;
use crate::evidence::checks::examples::trial_with;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Evidence, Outcome, Report, Sample, SampleParts, only};
use crate::evidence::vocabulary::Method;

declare_findings! {
    /// A single study's comparison has other participants than its two arms together.
    ///
    /// Any of the stated sample sizes will do, and those who took part may be more than those who
    /// were analysed. A crossover trial and a synthesis are not checked.
    /// See <https://hl7.org/fhir/R5/composition-definitions.html#Composition.section.entry>.
    ARMS_SIZE = "stat-arms-size", Warning {
        example: trial_with!(
            r#""sampleSize": {"knownDataCount": 50}"#,
            r#""sampleSize": {"knownDataCount": 50}"#,
            r#""statisticType": {"text": "mean difference"}, "quantity": {"value": -5},
   "sampleSize": {"knownDataCount": 110}"#,
        ),
        correction: ("110", "100"),
    }
}

pub fn check<'a>(report: &Report<'a>, findings: &mut Findings<'a>) {
    for outcome in report.all_outcomes().filter(|outcome| !outcome.is_intervention_calculated) {
        check_outcome(report, outcome, findings);
    }
}

fn check_outcome<'a>(report: &Report<'a>, outcome: &Outcome<'a>, findings: &mut Findings<'a>) {
    let (Some(intervention), Some(comparator)) = (&outcome.intervention, &outcome.comparator)
    else {
        return;
    };
    let (Some(one), Some(other)) = (sample_of(intervention), sample_of(comparator)) else { return };
    let Some(arms) = SampleParts::new(&[one, other]) else { return };
    for effect in &outcome.effects {
        let Some(whole) = sample_of(effect) else { continue };
        let Some(stated) = whole.mismatch(&arms) else { continue };
        // In a crossover trial, each participant is in both arms.
        let all = [effect, intervention, comparator];
        if all.iter().any(|it| it.is_pooled() || it.mentions(Method::Crossover))
            || report.mentions(Method::Crossover)
        {
            continue;
        }
        let message =
            format!("the arms have {} participants, but the comparison has {stated}", arms.sum);
        findings
            .add(&ARMS_SIZE, outcome.section, message)
            .help("check the three sample sizes; if the analysis left some out, give its own as knownDataCount")
            .through(effect.reference)
            .label(stated, "the comparison")
            .label_each(arms.sum.terms.iter().copied(), "an arm");
    }
}

/// The sample of its statistics, if they have the same.
fn sample_of<'a>(evidence: &Evidence<'a>) -> Option<Sample<'a>> {
    let mut samples: Vec<Sample> =
        evidence.statistics.iter().map(|statistic| statistic.sample).collect();
    samples.retain(|sample| sample.size().is_some());
    samples.dedup_by_key(|sample| sample.size().map(|size| size.value));
    only(samples)
}
