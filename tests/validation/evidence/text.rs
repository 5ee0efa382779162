//! The numbers in a description.

use super::*;

#[test]
fn an_estimate_and_its_interval_are_read_however_they_are_typeset() {
    for (description, expected) in [
        ("-1.30 (95% CI -1.74 to -0.87)", ""),
        ("MD −1.30 (95% CI −1.74 to −0.87)", ""),
        ("Lower by 1.3 (95% CI 0.87-1.74)", ""),
        ("CI95 -1.74 to -0.87", ""),
        ("-1.30 (99% CI -1.87 to -0.73)", ""),
        ("At week 4, -0.5 (95% CI -0.9 to -0.1), and then -1.30 (95% CI -1.74 to -0.87)", ""),
        ("With 20 mg for 12 weeks in 1,234 adults", ""),
        ("-1.03 (95% CI -1.74 to -0.87)", "text"),
        ("-1.30 (95% CI -1.47 to -0.87)", "text"),
        ("CI95 -1.74 to 0.87", "text"),
        ("mean difference = -3.1", "text"),
    ] {
        let difference = estimate("mean difference", ["-1.30", "-1.74", "-0.87"], &[]);
        assert_eq!(fired(check(described(description, difference))), expected, "{description}");
    }
}

#[test]
fn a_lone_number_counts_only_as_a_result() {
    for (name, value, description, expected) in [
        ("mean", "415.4", "mean 45.4", "text"),
        ("mean", "45.42", "mean 45.4", ""),
        ("mean", "1234", "The intake was 1,234", ""),
        ("mean", "1243", "The intake was 1,234", "text"),
        ("mean", "131", "mean 24 hour pressure", ""),
        ("proportion", "0.175", "The share who died was 17.5%", ""),
        ("proportion", "0.157", "The share who died was 17.5%", "text"),
        ("proportion", "0.175", "With a level below 6.5", ""),
        ("risk ratio", "0.75", "A reduction by 25%", ""),
    ] {
        let outcome = check(described(description, named(name, value, &[])));
        assert_eq!(fired(outcome), expected, "{value}: {description}");
    }
}

#[test]
fn an_attribute_is_compared_with_its_own_description_and_its_statistics() {
    check(named("odds ratio", "0.7", &[described("p = 0.03", p("0.3"))]))
        .says("the p-value is 0.3, but the description says 0.03")
        .points_at("0.3");
    let saying = |text| fired(check(described(text, named("odds ratio", "0.7", &[p("0.03")]))));
    assert_eq!([saying("p < 0.05"), saying("p < 0.001")], ["", "text"]);
}

#[test]
fn the_description_of_an_evidence_counts_if_it_has_one_statistic() {
    let with = |statistics: &[Value]| {
        fired(R5.check(as_text(&described("RR = 0.87", group("Adults", statistics)))))
    };
    let ratio = named("risk ratio", "0.78", &[]);
    assert_eq!(with(std::slice::from_ref(&ratio)), "text");
    assert_eq!(with(&[ratio, named("risk ratio", "0.87", &[])]), "");
}

#[test]
fn the_last_number_of_a_label_is_no_result() {
    for (name, value, description, expected) in [
        ("percentage", "25 %", "Infections with chlorhexidine 2%", ""),
        ("percentage", "25 %", "Participants with HbA1c = 6.5%", ""),
        ("percentage", "25 %", "Participants whose HbA1c was 6.5%", ""),
        ("percentage", "25 %", "Participants with weight reduced by 5%", ""),
        ("mean", "5.2", "Pain score with saline 0.9%", ""),
        ("mean", "132.5", "Systolic pressure in adults of mean age 64.2", ""),
        ("percentage", "25 %", "Infections with chlorhexidine: 52%", "text"),
        ("percentage", "25 %", "Risk 52%", "text"),
        ("mean difference", "-1.4", "Lower by 4.1", "text"),
    ] {
        let outcome = check(described(description, named(name, value, &[])));
        assert_eq!(fired(outcome), expected, "{value}: {description}");
    }
}

#[test]
fn a_word_may_stand_for_a_sign() {
    let saying =
        |text| check(described(text, estimate("mean difference", ["-1.4", "-3.3", "0.5"], &[])));
    saying("MD 1.4 lower (95% CI 3.3 lower to 0.5 higher)").is_clean();
    saying("1.4 kg less (95% CI 3.3 kg less to 0.5 kg more)").is_clean();
    saying("With placebo 1.4 higher (95% CI 0.5 lower to 3.3 higher)").is_clean();
    saying("MD 4.1 lower (95% CI 3.3 lower to 0.5 higher)").says("the description says 4.1");
    saying("MD 1.4 lower (95% CI 3.3 lower to 0.5 lower)").says("says -3.3 to -0.5");

    let difference = || estimate("risk difference", ["-0.014", "-0.033", "0.005"], &[]);
    for (description, expected) in [
        ("14 fewer per 1000 (95% CI 33 fewer to 5 more)", ""),
        ("14 fewer per 1,000 (95% CI from 33 fewer per 1,000 to 5 more per 1,000)", ""),
        ("41 fewer per 1000 (95% CI 33 fewer to 5 more)", "text"),
        ("14 fewer per 1000 (95% CI 33 fewer per 1000 to 8 more per 1000)", "text"),
    ] {
        assert_eq!(fired(check(described(description, difference()))), expected, "{description}");
    }
}

#[test]
fn an_interval_of_something_else_is_not_held_against_the_statistic() {
    for (description, expected) in [
        ("16.3% (95% CI 14.8 to 17.8) vs 21.2% (95% CI 19.6 to 22.9); HR 0.74", ""),
        ("16.3 (95% CI 14.8 to 17.8) vs 21.2 (95% CI 19.6 to 22.9) months", ""),
        ("16.3% (95% CI 14.8 to 17.8) died", ""),
        ("15% and 25% died (difference -10 points, 95% CI -18 to -2)", ""),
        ("Vaccine efficacy 26 (95% CI 15 to 35)", ""),
        (
            "16.3 (95% CI 14.8 to 17.8) vs 21.2 (95% CI 19.6 to 22.9); 0.74 (95% CI 0.56 to 0.85)",
            "text",
        ),
        ("aHR 0.47 (95% CI 0.65 to 0.85)", "text"),
        ("For death, HR 0.47 (95% CI 0.38 to 0.58)", "text"),
        ("0.47 (95% CI 0.38 to 0.58)", "text"),
    ] {
        let ratio = estimate("hazard ratio", ["0.74", "0.65", "0.85"], &[]);
        assert_eq!(fired(check(described(description, ratio))), expected, "{description}");
    }
}

#[test]
fn a_space_may_part_the_thousands() {
    let saying = |text, numbers| fired(check(described(text, estimate("mean", numbers, &[]))));
    let large = ["12345", "11000", "13690"];
    assert_eq!(saying("mean 12 345 (95% CI 11 000 to 13 690)", large), "");
    assert_eq!(saying("mean 12 435 (95% CI 11 000 to 13 690)", large), "text");
    assert_eq!(saying("At visit 12 345 (95% CI 300 to 390)", ["345", "300", "390"]), "");
}

#[test]
fn the_text_may_have_grams_for_kilograms() {
    let difference = || estimate("mean difference", ["-1.4 kg", "-2.3", "-0.5"], &[]);
    check(described("MD -1400 g (95% CI -2300 to -500)", difference())).is_clean();
    check(described("MD -1040 g (95% CI -2300 to -500)", difference())).says("says -1040");
    check(described("MD -1400 kg", named("mean difference", "-1.4 kg", &[]))).says("says -1400");
}
