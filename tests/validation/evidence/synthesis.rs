//! A meta-analysis against its studies.

use super::*;

/// With a fixed effect they pool to -1.19, and with random effects to -1.97.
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
    let sample = json!({"sampleSize": {"numberOfStudies": count, "knownDataCount": size}});
    review(&studies, estimate("MD", numbers, &[]).with(sample), listed, json!({}))
}

/// `of_group` are further members of the Group.
fn review(studies: &[Value], pooled: Value, listed: &[usize], of_group: Value) -> Outcome {
    let entries: Vec<Value> =
        listed.iter().map(|&at| json!({"item": reference_to(&studies[at])})).collect();
    let list = json!({"id": "list", "status": "current", "mode": "snapshot", "entry": entries});
    let member = json!({"code": {"text": "Member of"}, "exclude": false, "valueReference": reference_to(&list)});
    let group = json!({"id": "group", "type": "person", "membership": "definitional", "characteristic": [member]}).with(of_group);
    R5.check(as_text(&evidence(json!({
        "variableDefinition": [{"variableRole": {"text": "population"}, "observed": reference_to(&group)}],
        "statistic": [pooled],
        "contained": ([studies, &[resource("Group", group), resource("List", list)]].concat()),
    }))))
}

const FIXED: [&str; 3] = ["-1.2", "-1.7", "-0.7"];
const ALL: &[usize] = &[0, 1, 2];

#[test]
fn a_pooled_estimate_is_a_fixed_or_a_random_effect() {
    synthesis(FIXED, 3, 540, ALL).is_clean();
    synthesis(["-2.0", "-3.4", "-0.5"], 3, 540, ALL).is_clean();
    synthesis(["-3.2", "-3.7", "-2.7"], 3, 540, ALL)
        .finds("warning stat-pooled Evidence.statistic[0]")
        .says("the studies pool to -1.2 (-1.7 to -0.73) with a fixed effect");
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

/// The risk ratios of the BCG trials. Colditz and others, 1994, JAMA 271:698.
#[rustfmt::skip]
const BCG: [[&str; 3]; 13] = [
    ["0.41", "0.13", "1.26"], ["0.20", "0.09", "0.49"], ["0.26", "0.07", "0.92"],
    ["0.24", "0.18", "0.31"], ["0.80", "0.52", "1.25"], ["0.46", "0.39", "0.54"],
    ["0.20", "0.08", "0.50"], ["1.01", "0.89", "1.14"], ["0.63", "0.39", "1.00"],
    ["0.25", "0.15", "0.43"], ["0.71", "0.57", "0.89"], ["1.56", "0.37", "6.53"],
    ["0.98", "0.58", "1.66"],
];
const BCG_FIXED: [&str; 3] = ["0.65", "0.60", "0.70"];
const BCG_RANDOM: [&str; 3] = ["0.49", "0.34", "0.70"];

/// The BCG trials and `more`, under a synthesis by this model.
fn bcg(model: &str, numbers: [&str; 3], attributes: &[Value], more: &[Value]) -> Outcome {
    let trials = BCG.iter().map(|numbers| estimate("RR", *numbers, &[])).chain(more.to_vec());
    let studies: Vec<Value> =
        trials.enumerate().map(|(at, it)| group(&format!("s{at}"), &[it])).collect();
    let pooled = estimate("RR", numbers, attributes).with(json!({
        "modelCharacteristic": [{"code": {"text": model}}],
        "sampleSize": {"numberOfStudies": studies.len()},
    }));
    review(&studies, pooled, &(0..studies.len()).collect::<Vec<_>>(), json!({}))
}

#[test]
fn the_result_is_that_of_the_stated_model() {
    let hartung_knapp = ["0.49", "0.33", "0.73"];
    for (model, numbers) in [
        ("Fixed effect", BCG_FIXED),
        ("Fixed effect", ["0.64", "0.59", "0.69"]),
        ("Random effects", BCG_RANDOM),
        ("Random effects", hartung_knapp),
        ("Meta-analysis", BCG_FIXED),
        ("Meta-analysis", BCG_RANDOM),
        ("Bayesian", ["0.53", "0.30", "0.94"]),
    ] {
        bcg(model, numbers, &[], &[]).is_clean();
    }
    bcg("Random effects", BCG_FIXED, &[], &[])
        .says("0.65 (0.60 to 0.70) is the fixed-effect result; random effects give 0.49");
    bcg("Fixed effect", BCG_RANDOM, &[], &[]).says("is a random-effects result");
    bcg("Random effects", ["0.49", "0.42", "0.57"], &[], &[]).says("the studies pool to 0.65");
}

#[test]
fn the_heterogeneity_is_that_of_the_studies() {
    let with =
        |name, value| bcg("Random effects", BCG_RANDOM, &[named_attribute(name, value)], &[]);
    for (name, right, wrong) in
        [("Cochran's Q", "152.2", "512.2"), ("tau2", "0.31", "0.13"), ("I2", "92", "29")]
    {
        with(name, right).is_clean();
        with(name, wrong).finds("warning stat-pooled Evidence.statistic[0]").points_at(wrong);
    }
    let q = [named_attribute("Cochran's Q", "152.2"), named_attribute("df", "13")];
    bcg("Random effects", BCG_RANDOM, &q, &[])
        .says("Q has 13 degrees of freedom, but the List has 13");
}

#[test]
fn a_bound_of_zero_or_a_missing_estimate_does_not_turn_the_check_off() {
    let wrong = ["0.94", "0.87", "1.02"];
    let sparse = [estimate("RR", ["0.07", "0.00", "1.20"], &[])];
    bcg("Fixed effect", BCG_FIXED, &[], &sparse).is_clean();
    assert_eq!(fired(bcg("Fixed effect", wrong, &[], &sparse)), "pooled");

    let not_estimable = [json!({"statisticType": {"text": "RR"}})];
    bcg("Fixed effect", BCG_FIXED, &[], &not_estimable).is_clean();
    bcg("Fixed effect", wrong, &[], &not_estimable)
        .finds("warning not-checked Evidence.statistic[0]")
        .says("\"#s13\" has no estimate");
}

#[test]
fn the_events_and_the_groups_quantity_are_those_of_the_studies() {
    let affected = |count: u32| json!({"numberAffected": count});
    let studies =
        [group("a", &[affected(12)]), group("b", &[affected(30)]), group("c", &[affected(1)])];
    review(&studies, affected(43), ALL, json!({"quantity": 3})).is_clean();
    review(&studies, affected(34), ALL, json!({}))
        .says("the studies have 43 (12 + 30 + 1) affected");
    review(&studies, affected(43), ALL, json!({"quantity": 2}))
        .says("quantity is 2, but it lists 3");
}

#[test]
fn two_studies_have_the_same_results_by_chance_only_if_they_are_small_or_of_a_round_size() {
    let with = |size| {
        let result = among(size, estimate("MD", ["-1.00", "-1.50", "-0.50"], &[]));
        let studies = ["a", "b"].map(|id| group(id, std::slice::from_ref(&result)));
        fired(review(&studies, named("MD", "-1.00", &[]), &[0, 1], json!({})))
    };
    assert_eq!([with(412), with(400), with(41)], ["pooled", "", ""]);
}

#[test]
fn studies_with_no_events_are_no_twins() {
    let result = among(124, estimate("RD", ["0", "-0.0311", "0.0311"], &[]));
    let studies = ["a", "b"].map(|id| group(id, std::slice::from_ref(&result)));
    review(&studies, named("RD", "0", &[]), &[0, 1], json!({})).is_clean();
}
