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
