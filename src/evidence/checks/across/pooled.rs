//! A synthesis is what its studies give.

use rustc_hash::FxHashMap;

use crate::diagnostic::rules;
use crate::element::Node;
use crate::evidence::bounds::Bounds;
use crate::evidence::findings::Findings;
use crate::evidence::model::{Estimate, Sample, Statistic, Study, Synthesis};
use crate::evidence::pooling::{Observation, fixed_effect, random_effects};
use crate::wording::{count, quote};

/// How far other methods of pooling may stray, as a share of the pooled interval's half-width.
const TOLERANCE: f64 = 0.5;

pub fn check<'a>(synthesis: &Synthesis<'a>, findings: &mut Findings<'a>) {
    // A wrong list would upset every sum.
    if !has_each_study_once(synthesis, findings) || !has_as_many_studies(synthesis, findings) {
        return;
    }
    // A statistic of fewer studies is a subgroup's, or a sensitivity analysis.
    for pooled in synthesis.evidence.statistics.iter().filter(|it| is_of_all_studies(it, synthesis))
    {
        check_participants(synthesis, pooled, findings);
        check_estimate(synthesis, pooled, findings);
    }
}

fn is_of_all_studies(statistic: &Statistic, synthesis: &Synthesis) -> bool {
    statistic.sample.studies.is_none_or(|stated| stated.value == synthesis.studies.len() as i64)
}

fn has_each_study_once<'a>(synthesis: &Synthesis<'a>, findings: &mut Findings<'a>) -> bool {
    let mut seen: FxHashMap<Result<Node, &str>, &Study> = FxHashMap::default();
    let mut is_sound = true;
    for study in &synthesis.studies {
        let identity = match (&study.evidence, study.reference.text_of("reference")) {
            (Some(evidence), _) => Ok(evidence.node),
            (None, Some(address)) => Err(address),
            (None, None) => continue,
        };
        if let Some(first) = seen.insert(identity, study) {
            let address = study.reference.text_of("reference").unwrap_or_default();
            let message = format!("the study {} is listed twice", quote(address));
            findings
                .add(&rules::STAT_POOLED, synthesis.evidence.node, message)
                .help("one of the two entries may be meant for another study")
                .through(synthesis.population)
                .label(study.reference, "listed again")
                .label(first.reference, "first listed");
            is_sound = false;
        }
    }
    is_sound
}

fn has_as_many_studies<'a>(synthesis: &Synthesis<'a>, findings: &mut Findings<'a>) -> bool {
    let statistics = synthesis.evidence.statistics.iter();
    let counted = statistics.filter_map(|statistic| Some((statistic, statistic.sample.studies?)));
    let most = counted.rev().max_by_key(|(_, stated)| stated.value);
    let Some((statistic, stated)) = most.filter(|(it, _)| !is_of_all_studies(it, synthesis)) else {
        return true;
    };
    let message = format!(
        "numberOfStudies is {stated}, but the population lists {}",
        count(synthesis.studies.len(), "result")
    );
    findings
        .add(&rules::STAT_POOLED, statistic.node, message)
        .help("check the number, and that the List has an entry for each study")
        .label(stated, "the number of studies");
    false
}

fn check_participants<'a>(
    synthesis: &Synthesis<'a>,
    pooled: &Statistic<'a>,
    findings: &mut Findings<'a>,
) {
    let samples: Option<Vec<Sample>> =
        synthesis.studies.iter().map(|it| Some(it.counterpart(pooled)?.sample)).collect();
    if let Some((stated, sum)) = samples.and_then(|samples| pooled.sample.mismatch(&samples)) {
        let message =
            format!("the studies have {sum} participants, but the synthesis has {stated}");
        findings
            .add(&rules::STAT_POOLED, pooled.node, message)
            .help("check the sample size of the synthesis and of each study")
            .label(stated, "the synthesis")
            .rests_on(sum.terms);
    }
}

fn check_estimate<'a>(
    synthesis: &Synthesis<'a>,
    pooled: &Statistic<'a>,
    findings: &mut Findings<'a>,
) {
    let studies: Option<Vec<Estimate>> =
        synthesis.studies.iter().map(|study| study.estimate(pooled)).collect();
    let estimate = pooled.estimate();
    let (Some(studies), Some(point)) = (studies, estimate.map(|it| it.point).or(pooled.amount))
    else {
        return;
    };
    let by_size =
        |one: &&Estimate, other: &&Estimate| one.point.value().total_cmp(&other.point.value());
    let (Some(least), Some(most)) =
        (studies.iter().min_by(by_size), studies.iter().max_by(by_size))
    else {
        return;
    };
    let contradiction = if !least.point.bounds().span(most.point.bounds()).overlaps(point.bounds())
    {
        Some(format!("the studies' estimates are from {} to {}", least.point, most.point))
    } else {
        estimate.and_then(|estimate| repooled_elsewhere(estimate, &studies))
    };
    if let Some(contradiction) = contradiction {
        let message = format!("{contradiction}, but the pooled estimate is {point}");
        findings
            .add(&rules::STAT_POOLED, pooled.node, message)
            .help("check the pooled estimate, and that the List names the studies that it is from")
            .label(point, "the pooled estimate")
            .rests_on(studies.iter().flat_map(|study| [study.point, study.low, study.high]));
    }
}

/// Says what the studies pool to, if that is far from the stated estimate.
fn repooled_elsewhere(pooled: Estimate, studies: &[Estimate]) -> Option<String> {
    let observations: Vec<Observation> =
        studies.iter().map(|study| observation(*study)).collect::<Option<_>>()?;
    let results = [fixed_effect(&observations), random_effects(&observations)];
    let rounding = studies.iter().map(|it| it.position().most - it.position().least).sum::<f64>()
        / studies.len() as f64
        / 2.0;
    let allowed = Bounds::between(results[0], results[1])
        .widened(pooled.half_width().most * TOLERANCE + rounding);
    (pooled.is_regular() && !allowed.overlaps(pooled.position())).then(|| {
        let [fixed, random] =
            results.map(|it| pooled.point.number.write_alike(pooled.off_scale(it)));
        format!("the studies pool to {fixed} with a fixed effect and {random} with random effects")
    })
}

/// The files give no weights, so the variance comes from the interval.
fn observation(study: Estimate) -> Option<Observation> {
    let written = study.is_regular().then(|| study.as_written())?;
    let error = written.half_width().middle() / study.critical_z()?;
    Some(Observation { effect: written.position().middle(), variance: error * error })
}
