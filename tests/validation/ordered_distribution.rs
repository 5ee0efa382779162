//! The datatypes of the previews of R5, and the five rules of an OrderedDistribution.

use crate::support::*;

fn interval(rank: u32, maximum: Value) -> Value {
    let kind = coding("http://terminology.hl7.org/CodeSystem/statistic-type", "C25564");
    json!({"rankOrder": rank, "intervalStatistic": [{"statisticType": {"coding": [kind]}, "quantity": maximum}]})
}

/// Intervals with these ranks, and maxima in grams.
fn distribution(intervals: &[(u32, u32)]) -> Value {
    let all: Vec<Value> =
        intervals.iter().map(|&(rank, top)| interval(rank, quantity(top, "g"))).collect();
    json!({"numberOfIntervals": all.len(), "interval": all})
}

fn check(distribution: Value) -> Outcome {
    built_in("ordered-distribution").check(distribution)
}

#[test]
fn a_bare_distribution_or_statistic_is_read_as_the_preview() {
    check(distribution(&[(1, 10), (2, 20)])).is_clean().is_read_as("4.4.0");
    let statistic = built_in("statistic");
    statistic.check(json!({"quantity": {"value": 1}})).is_clean().is_read_as("4.4.0");
    statistic.check(json!({"quantty": {}})).finds("error unknown-element Statistic.quantty");
}

#[test]
fn the_rules_also_run_inside_an_evidence() {
    let variables = json!([{"variableRole": {"text": "population"}}]);
    let members = json!({"status": "active", "variableDefinition": variables, "distribution": [distribution(&[(1, 20), (2, 10)])]});
    detecting()
        .check(resource("Evidence", members))
        .finds("error odd-2 Evidence.distribution[0]")
        .is_read_as("4.4.0");
}

#[test]
fn odd_1_keeps_the_bottom_below_every_maximum_and_the_top() {
    let from =
        |bottom| distribution(&[(1, 10), (2, 20)]).with(json!({"bottomOfFirstInterval": bottom}));
    check(from(quantity(9, "g"))).is_clean();
    check(from(quantity(9999, "mg"))).is_clean();
    check(from(quantity(10, "g"))).finds("error odd-1 OrderedDistribution");
    check(from(quantity(5, "g")).with(json!({"topOfInterval": quantity(4, "g")})))
        .finds("error odd-1 OrderedDistribution");
}

#[test]
fn odd_2_follows_the_ranks_and_not_the_array() {
    check(distribution(&[(2, 20), (1, 10)])).is_clean();
    check(distribution(&[(2, 10), (1, 20)])).finds("error odd-2 OrderedDistribution");
    check(distribution(&[(1, 10), (2, 10)])).finds("error odd-2 OrderedDistribution");
}

#[test]
fn odd_2_converts_units_and_passes_over_an_interval_without_a_maximum() {
    let ending_at = |top| {
        let all = [interval(1, quantity(900, "g")), json!({"rankOrder": 2}), interval(3, top)];
        json!({"numberOfIntervals": 3, "interval": all})
    };
    check(ending_at(quantity(1, "kg"))).is_clean();
    check(ending_at(quantity(1000, "mg"))).finds("error odd-2 OrderedDistribution");
}

#[test]
fn an_intervals_own_top_is_its_maximum_with_a_warning() {
    let own = interval(2, quantity(20, "g")).with(json!({"topOfInterval": quantity(5, "g")}));
    check(json!({"numberOfIntervals": 2, "interval": [interval(1, quantity(10, "g")), own]}))
        .finds_all(&[
            "error odd-2 OrderedDistribution",
            "warning unknown-element OrderedDistribution.interval[1].topOfInterval",
        ]);
}

#[test]
fn odd_3_to_odd_5_count_the_ranks_and_point_at_the_culprit() {
    let ranked = |count: u32, ranks: [i32; 2]| {
        format!(
            "{{\"numberOfIntervals\": {count}, \"interval\": [\n{{\"rankOrder\": {}}},\n{{\"rankOrder\": {}}}]}}",
            ranks[0], ranks[1]
        )
    };
    let checker = built_in("ordered-distribution");
    checker.check(ranked(2, [1, 1])).finds("error odd-3 OrderedDistribution").is_on_line(3);
    checker.check(ranked(3, [1, 2])).finds("error odd-4 OrderedDistribution");
    checker.check(ranked(2, [1, 3])).finds("error odd-5 OrderedDistribution").is_on_line(3);
    checker.check(ranked(2, [0, 2])).finds("error odd-5 OrderedDistribution").is_on_line(2);
}
