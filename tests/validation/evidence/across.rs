//! What a Composition ties together: arms with their effect, groups with their total, and a flow.

use super::*;

const SECTIONS: &str = "https://fevir.net/resources/CodeSystem/179423";

fn composition(sections: &[Value], contained: &[Value]) -> Value {
    let members = json!({
        "status": "final", "type": {"text": "report"}, "date": "2026-01-15", "title": "Results",
        "author": [{"display": "Review team"}], "section": sections, "contained": contained,
    });
    resource("Composition", members)
}

/// One section that lists them all.
fn listing(all: &[Value]) -> Outcome {
    let entries: Vec<Value> = all.iter().map(reference_to).collect();
    R5.check(as_text(&composition(&[json!({"entry": entries})], all)))
}

/// A summary of findings with one row. `cell` is the code for the treated.
pub fn summary(cell: &str, [treated, control]: [Value; 2], effects: &[Value]) -> Value {
    let all = [group("Drug", &[treated]), group("Placebo", &[control]), group("Adults", effects)];
    let codes = [cell, "result-with-comparator-alone", "result-with-intervention-vs-comparator"];
    let cell = |(code, it)| json!({"code": kind(SECTIONS, code), "entry": [reference_to(it)]});
    let cells: Vec<Value> = codes.into_iter().zip(&all).map(cell).collect();
    let code = kind(SECTIONS, "summary-of-findings-entry-for-a-single-outcome");
    composition(&[json!({"code": code, "section": cells})], &all)
}

/// 12/100 with the drug, and 6/100 without.
fn trial(effect: Value) -> Value {
    let arm = |count| among(100, named("count", count, &[]));
    summary("result-with-intervention-alone", [arm("12"), arm("6")], &[effect])
}

fn check_trial(effect: Value) -> Outcome {
    R5.check(as_text(&trial(effect)))
}

#[test]
fn an_effect_is_about_what_its_arms_give() {
    for (name, numbers, expected) in [
        ("risk ratio", ["2.00", "0.78", "5.12"], ""),
        ("risk ratio", ["1.60", "0.62", "4.10"], ""),
        ("risk ratio", ["0.50", "0.20", "1.28"], "arms-effect"),
        ("risk ratio", ["0.50", "0.10", "2.50"], "arms-effect"),
        ("odds ratio", ["2.14", "0.77", "5.94"], ""),
        ("odds ratio", ["21.4", "7.7", "59.4"], "arms-effect"),
        ("risk difference", ["6 %", "-2 %", "14 %"], ""),
        ("hazard ratio", ["0.50", "0.20", "1.28"], ""),
    ] {
        assert_eq!(
            fired(check_trial(estimate(name, numbers, &[]))),
            expected,
            "{name} {numbers:?}"
        );
    }
    check_trial(named("risk difference", "-0.06", &[]))
        .says("the arms give 0.06 (12/100 - 6/100), but the risk difference is -0.06")
        .points_at("-0.06");
    check_trial(described("Net effect", named("risk difference", "-0.06", &[]))).is_clean();
}

#[test]
fn a_difference_in_change_is_held_only_against_changes() {
    let with = |of_arms, of_effect| {
        let arms = ["13.2", "14.0"].map(|mean| described(of_arms, named("mean", mean, &[])));
        let effect =
            described(of_effect, estimate("mean difference", ["-6.1", "-9.1", "-3.1"], &[]));
        fired(R5.check(as_text(&summary("result-with-intervention-alone", arms, &[effect]))))
    };
    let (change, last) = ("Change from baseline", "At the last visit");
    assert_eq!([with(last, change), with(change, last)], ["", ""]);
    assert_eq!([with(last, last), with(change, change)], ["arms-effect", "arms-effect"]);
}

#[test]
fn listed_arms_may_be_in_either_order_unless_the_comparator_is_named() {
    let arms =
        [("Drug", "128"), ("Placebo", "133")].map(|(id, it)| group(id, &[named("mean", it, &[])]));
    let effect = group("Adults", &[estimate("mean difference", ["5", "2", "8"], &[])]);
    listing(&[&arms[..], std::slice::from_ref(&effect)].concat()).is_clean();

    let comparator =
        json!({"variableRole": {"text": "reference exposure"}, "description": "Placebo"});
    let effect = effect.with(json!({"variableDefinition": [comparator]}));
    listing(&[&arms[..], &[effect]].concat()).says("the arms give -5 (128 - 133)");
}

#[test]
fn an_absolute_effect_follows_from_the_ratio_and_the_assumed_risk() {
    let with = |difference| {
        let arms = ["0.140", "0.200"].map(|risk| named("proportion", risk, &[]));
        let ratio = estimate("risk ratio", ["0.70", "0.50", "0.98"], &[]);
        let effects = [ratio, estimate("risk difference", difference, &[])];
        R5.check(as_text(&summary("result-with-intervention-alone-calculated", arms, &effects)))
    };
    with(["-0.060", "-0.100", "-0.004"]).is_clean();
    with(["-0.060", "-0.100", "-0.040"]).says("a risk ratio of 0.98 on a risk of 0.200");
}

#[test]
fn a_comparison_has_the_participants_of_its_arms() {
    let ratio = || named("risk ratio", "2.0", &[]);
    check_trial(among(200, ratio())).is_clean();
    check_trial(among(220, ratio()))
        .finds("warning stat-arms-size Composition.section[0]")
        .says("the arms have 200 (100 + 100) participants, but the comparison has 220");
    let enrolled = json!({"sampleSize": {"numberOfParticipants": 220, "knownDataCount": 200}});
    check_trial(ratio().with(enrolled)).is_clean();
    let crossover = trial(among(100, ratio())).with(json!({"title": "A cross-over trial"}));
    R5.check(as_text(&crossover)).is_clean();
}

#[test]
fn a_total_is_what_its_groups_add_up_to() {
    let with_total = |name, size, women, age| {
        let baseline = |id, size, women, age| {
            group(
                id,
                &[named("count", women, &[]), named("mean", age, &[])].map(|it| among(size, it)),
            )
        };
        let groups = [baseline("Drug", 60, "21", "50.0"), baseline("Placebo", 40, "17", "55.0")];
        listing(&[&groups[..], &[baseline(name, size, women, age)]].concat())
    };
    with_total("Total", 100, "38", "52.1").is_clean();
    with_total("Total", 110, "38", "52.0").says("the groups have 100 (60 + 40) participants");
    with_total("Overall", 100, "83", "52.0").says("the groups count 38 (21 + 17)").points_at("83");
    with_total("Total", 100, "38", "52.5").says("a mean of 52.0 ((60 × 50.0 + 40 × 55.0) / 100)");
    with_total("Surgery", 110, "83", "52.5").is_clean();
}

fn flow(steps: &[(&str, &[&str])]) -> Outcome {
    let step = |(number, (title, counts)): (usize, &(&str, &[&str]))| {
        let counts: Vec<Value> = counts.iter().map(|count| named("count", count, &[])).collect();
        let step = group("Drug", &counts).with(json!({"id": format!("step-{number}")}));
        (json!({"title": title, "entry": [reference_to(&step)]}), step)
    };
    let (sections, contained): (Vec<Value>, Vec<Value>) =
        steps.iter().enumerate().map(step).unzip();
    R5.check(as_text(&composition(&sections, &contained)))
}

#[test]
fn a_flow_adds_up_in_each_period() {
    let with = |more: &[(&str, &[&str])]| {
        flow(&[&[("STARTED", &["120"][..]), ("COMPLETED", &["103"])], more].concat())
    };
    with(&[("NOT COMPLETED", &["17"]), ("Reasons for withdraw", &["9", "8"])]).is_clean();
    with(&[("NOT COMPLETED", &["71"]), ("Reasons for withdraw", &["9", "8"])])
        .finds("warning stat-flow Composition.section[2]")
        .says("120 started and 103 completed, which leaves 17, but 71 did not complete");
    with(&[("Reasons for withdraw", &["9", "3"])]).says("the reasons account for 12 (9 + 3)");
    with(&[("NOT COMPLETED at follow-up", &["71"])]).is_clean();
}
