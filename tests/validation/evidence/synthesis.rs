//! A meta-analysis against its studies.

use super::*;

/// With a fixed effect they pool to -1.19, and with random effects to -1.82.
fn studies() -> Vec<Value> {
    let study = |id, size, numbers| group(id, &[among(size, estimate("MD", numbers, &[]))]);
    vec![
        study("large", 400, ["-1.0", "-1.5", "-0.5"]),
        study("middling", 100, ["-2.0", "-3.5", "-0.5"]),
        study("small", 40, ["-4.0", "-6.5", "-1.5"]),
    ]
}

fn synthesis(numbers: [&str; 3], count: u32, size: u32, listed: &[usize]) -> Outcome {
    synthesis_of(studies(), numbers, count, size, listed)
}

fn synthesis_of(
    studies: Vec<Value>,
    numbers: [&str; 3],
    count: u32,
    size: u32,
    listed: &[usize],
) -> Outcome {
    let entries: Vec<Value> =
        listed.iter().map(|&at| json!({"item": reference_to(&studies[at])})).collect();
    let list = json!({"id": "list", "status": "current", "mode": "snapshot", "entry": entries});
    let member = json!({"code": {"text": "Member of"}, "exclude": false, "valueReference": reference_to(&list)});
    let group = json!({"id": "group", "type": "person", "membership": "definitional", "characteristic": [member]});
    let sample = json!({"sampleSize": {"numberOfStudies": count, "knownDataCount": size}});
    R5.check(as_text(&evidence(json!({
        "variableDefinition": [{"variableRole": {"text": "population"}, "observed": reference_to(&group)}],
        "statistic": [estimate("MD", numbers, &[]).with(sample)],
        "contained": ([studies, vec![resource("Group", group), resource("List", list)]].concat()),
    }))))
}

const FIXED: [&str; 3] = ["-1.2", "-1.7", "-0.7"];
const ALL: &[usize] = &[0, 1, 2];

#[test]
fn a_pooled_estimate_is_near_a_fixed_or_a_random_effect() {
    synthesis(FIXED, 3, 540, ALL).is_clean();
    synthesis(["-2.0", "-3.4", "-0.6"], 3, 540, ALL).is_clean();
    synthesis(["-3.2", "-3.7", "-2.7"], 3, 540, ALL)
        .finds("warning stat-pooled Evidence.statistic[0]")
        .says("the studies pool to -1.2 with a fixed effect");
    synthesis(["1.2", "0.7", "1.7"], 3, 540, ALL).says("estimates are from -4.0 to -1.0");
}

#[test]
fn the_studies_and_participants_are_counted_once() {
    synthesis(FIXED, 4, 540, ALL).says("numberOfStudies is 4, but the population lists 3");
    synthesis(FIXED, 3, 450, ALL).says("the studies have 540 (400 + 100 + 40) participants");
    synthesis(FIXED, 3, 540, &[0, 1, 2, 1])
        .finds("warning stat-pooled Evidence")
        .says("\"#middling\" is listed twice");
}

#[test]
fn a_study_that_names_the_population_of_its_review_is_no_synthesis() {
    let population =
        json!({"variableRole": {"text": "population"}, "observed": {"reference": "#group"}});
    let studies =
        studies().into_iter().map(|it| it.with(json!({"variableDefinition": [population]})));
    synthesis_of(studies.collect(), FIXED, 3, 540, ALL).is_clean();
}
