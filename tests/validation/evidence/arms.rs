//! An effect and its interval against the analysis of its arms.

use super::across::summary;
use super::*;

fn counted(affected: u32, size: u32) -> Value {
    among(size, json!({"numberAffected": affected}))
}

fn measured(mean: &str, deviation: &str, size: u32) -> Value {
    among(size, named("mean", mean, &[named_attribute("SD", deviation)]))
}

fn trial(arms: [Value; 2], effect: Value) -> Outcome {
    R5.check(as_text(&summary("result-with-intervention-alone", arms, &[effect])))
}

/// The risk ratio is 1.50 (1.12 to 2.00), and the odds ratio 2.25 (1.28 to 3.96).
fn of_counts(name: &str, numbers: [&str; 3]) -> Outcome {
    trial([counted(60, 100), counted(40, 100)], estimate(name, numbers, &[]))
}

#[test]
fn one_number_is_reported_where_the_other_two_are_what_the_arms_give() {
    of_counts("RR", ["1.50", "1.12", "2.00"]).is_clean();
    of_counts("RR", ["1.50", "1.21", "2.00"])
        .says("give a risk ratio of 1.50 (1.12 to 2.00), but the lower bound is 1.21")
        .points_at("1.21");
    // A score interval may differ by as much.
    of_counts("RR", ["1.50", "1.12", "2.03"]).is_clean();
}

#[test]
fn a_common_slip_that_explains_all_three_numbers_is_named() {
    of_counts("RR", ["2.25", "1.28", "3.96"]).says("what they give as an odds ratio");
    of_counts("RR", ["0.67", "0.50", "0.89"]).says("what they give the other way round");
    let ratio = || estimate("RR", ["0.900", "0.672", "1.205"], &[]);
    trial([counted(45, 100), counted(50, 100)], ratio()).is_clean();
    trial([counted(54, 100), counted(50, 100)], ratio()).says("with 45 in place of 54");
    trial([counted(55, 100), counted(50, 100)], ratio()).says("who did not have the outcome");
}

#[test]
fn a_standard_error_is_told_from_a_standard_deviation() {
    let with = |deviation, name, numbers| {
        let arms = ["24.00", "20.00"].map(|mean| measured(mean, deviation, 100));
        trial(arms, estimate(name, numbers, &[]))
    };
    let (difference, standardised) = (["4.00", "1.23", "6.77"], ["0.40", "0.12", "0.68"]);
    with("10.00", "MD", difference).is_clean();
    with("10.00", "SMD", standardised).is_clean();
    with("1.00", "MD", difference).says("are standard errors");
    with("1.00", "SMD", standardised).says("are standard errors");
    with("10.00", "MD", standardised).says("as a standardised mean difference");
}

#[test]
fn a_result_that_no_slip_explains_may_be_from_another_analysis() {
    let (adjusted, clustered) = (["1.41", "1.04", "1.91"], ["1.50", "0.98", "2.30"]);
    of_counts("RR", adjusted).is_clean();
    of_counts("RR", clustered).is_clean();
    // Peto's odds ratio has the crude one, 24.8, outside its interval.
    trial([counted(20, 100), counted(1, 100)], estimate("OR", ["7.48", "3.03", "18.42"], &[]))
        .is_clean();
}

#[test]
fn a_p_value_may_be_from_any_usual_test_but_not_have_its_digits_swapped() {
    let with = |value| {
        let effect = estimate("RR", ["1.20", "0.93", "1.54"], &[p(value)]);
        trial([counted(120, 1000), counted(100, 1000)], effect)
    };
    with("0.154").is_clean();
    with("0.174").is_clean();
    with("0.514").says("give p = 0.154, but the p-value is 0.514");
}

#[test]
fn arms_that_are_summed_over_studies_need_not_give_the_pooled_effect() {
    let with = |numbers| {
        let effect =
            estimate("RR", numbers, &[]).with(json!({"sampleSize": {"numberOfStudies": 3}}));
        fired(trial([counted(13, 1000), counted(100, 1000)], effect))
    };
    assert_eq!(with(["0.24", "0.18", "0.32"]), "");
    assert_eq!(with(["7.50", "5.00", "11.25"]), "arms-effect");
}

#[test]
fn numbers_may_be_rounded_to_figures_and_not_to_places() {
    // The upper bound is 136.
    let arms = [counted(3, 83), counted(0, 79)];
    trial(arms, estimate("OR", ["6.9", "0.35", "140"], &[])).is_clean();
}
