//! Numbers of one statistic that follow from each other.

use super::*;

#[test]
fn an_estimate_is_at_the_centre_of_its_interval_on_its_scale() {
    for (name, numbers, expected) in [
        ("mean difference", ["-3.4", "-5.6", "-1.2"], ""),
        ("mean difference", ["-3.4", "-5.6", "1.2"], "interval-centre"),
        ("mean", ["12.20", "10.00", "14.00"], ""),
        ("mean", ["12.30", "10.00", "14.00"], "interval-centre"),
        ("mean", ["-1", "-1.52", "-0.98"], "interval-centre"),
        ("odds ratio", ["2.00", "1.00", "4.00"], ""),
        ("odds ratio", ["2.50", "1.00", "4.00"], ""),
        ("odds ratio", ["1.20", "1.00", "4.00"], "interval-centre"),
        ("odds ratio", ["9.00", "1.00", "900.00"], ""),
        ("risk difference", ["-0.034", "-0.056", "0.012"], ""),
        ("median", ["11.0", "10.0", "19.0"], ""),
    ] {
        assert_eq!(fired(check(estimate(name, numbers, &[]))), expected, "{name} {numbers:?}");
    }
}

#[test]
fn an_interval_that_is_not_wald_may_be_lopsided() {
    let lopsided = || estimate("mean difference", ["-3.4", "-5.6", "1.2"], &[]);
    check(lopsided()).says("the centre of the interval -5.6 to 1.2 is -2.2").points_at("-3.4");
    for method in ["By bootstrap", "Hodges-Lehmann", "Back-transformed", "Exact"] {
        check(described(method, lopsided())).is_clean();
    }
}

#[test]
fn a_p_value_is_within_a_factor_of_what_the_interval_gives() {
    for (numbers, value, expected) in [
        (["0.96", "0.78", "1.18"], "0.70", ""),
        (["0.96", "0.78", "1.18"], "0.30", ""),
        (["0.96", "0.78", "1.18"], "0.07", "p-interval"),
        (["0.72", "0.57", "0.91"], "0.0006", "p-interval"),
        (["0.72", "0.57", "0.91"], "<0.05", ""),
        (["0.30", "0.25", "0.36"], "0.0004", ""),
        (["0.30", "0.25", "0.36"], "0.04", "p-interval"),
    ] {
        let outcome = check(estimate("hazard ratio", numbers, &[p(value)]));
        assert_eq!(fired(outcome), expected, "{numbers:?} {value}");
    }
}

#[test]
fn a_p_value_may_be_nested_or_from_another_test() {
    let nested = |p: Value| {
        let interval = interval("0.78", "1.18").with(json!({"attributeEstimate": [p]}));
        check(named("hazard ratio", "0.96", &[interval]))
    };
    nested(p("0.07")).says("gives p = 0.70").points_at("0.07");
    for test in ["One-sided", "For interaction", "For trend", "Bonferroni"] {
        nested(described(test, p("0.07"))).is_clean();
    }
}

#[test]
fn a_small_trial_has_the_p_value_of_students_t() {
    // t is 4.9 on 6 degrees of freedom.
    let difference = || estimate("mean difference", ["4.90", "2.45", "7.35"], &[p("0.0027")]);
    check(among(8, difference())).is_clean();
    assert_eq!(fired(check(among(800, difference()))), "p-interval");
}

#[test]
fn a_share_is_one_that_whole_people_can_give() {
    for (statistic, expected) in [
        (among(30, named("proportion", "0.467", &[])), ""),
        (among(30, named("proportion", "0.476", &[])), "share"),
        (among(30, described("Kaplan-Meier", named("proportion", "0.476", &[]))), ""),
        (named("proportion", "4.7", &[]), "share"),
        (named("percentage", "147 %", &[]), "share"),
        (described("Change from baseline", named("percentage", "147 %", &[])), ""),
        (among(120, named("count", "21", &[named_attribute("percentage", "17.5 %")])), ""),
        (among(120, named("count", "12", &[named_attribute("percentage", "17.5 %")])), "share"),
        (among(120, named("count of participants", "2.5", &[])), "share"),
        (among(120, named("count of participants", "210", &[])), "share"),
        (among(120, named("count", "210", &[])), ""),
    ] {
        assert_eq!(fired(check(statistic.clone())), expected, "{statistic}");
    }
}

#[test]
fn an_ordinary_word_does_not_excuse_a_share() {
    let count = among(100, named("count", "12", &[named_attribute("percentage", "21 %")]));
    let (excess, impossible) =
        (named("percentage", "143 %", &[]), among(20, named("percentage", "43.2 %", &[])));
    for (statistic, description, expected) in [
        (&count, "Deaths, median follow-up 2 years", "share"),
        (&count, "Deaths over a median of two years", "share"),
        (&count, "Low estimated glomerular filtration rate", "share"),
        (&count, "Deaths, with the Kaplan-Meier estimate", ""),
        (&excess, "Participants with a reduction in pain", "share"),
        (&excess, "Percentage of patients who had an increase from baseline", "share"),
        (&excess, "Increase in the number of participants with pain", ""),
        (&excess, "Patients with diabetes: change from baseline", ""),
        (&excess, "Patients with diabetes had an increase", ""),
        (&impossible, "Deaths, median follow-up two years", "share"),
        (&impossible, "Participants with a reduction in pain", "share"),
        (&impossible, "Median adherence", ""),
        (&impossible, "Sensitivity", ""),
        (&impossible, "Sensitivity analysis", "share"),
    ] {
        assert_eq!(
            fired(check(described(description, statistic.clone()))),
            expected,
            "{description}"
        );
    }
    assert_eq!(fired(R5.check(as_text(&group("Increased-risk", &[excess])))), "share");
}

#[test]
fn a_number_is_what_its_unit_says() {
    let quantity = json!({"value": written("0.476"), "unit": "proportion of participants"});
    check(among(30, named("Number", "0", &[]).with(json!({"quantity": quantity}))))
        .finds("warning stat-share Evidence.statistic[0]")
        .says("14/30 is 0.467 and 15/30 is 0.500");
}

#[test]
fn a_standard_error_fits_the_width_of_the_interval() {
    for (error, size, expected) in [
        ("1.53", 200, ""),
        ("1.20", 200, ""),
        ("1.05", 200, "standard-error"),
        ("1.90", 200, "standard-error"),
        ("0.70", 3, ""),
    ] {
        let attributes = [named_attribute("standard error", error)];
        let mean = estimate("mean", ["-4.00", "-7.00", "-1.00"], &attributes);
        assert_eq!(fired(check(among(size, mean))), expected, "{error} among {size}");
    }
}

#[test]
fn z_gives_the_p_value_and_fits_the_interval() {
    for (z, value, expected) in [
        ("-2.75", "0.006", ""),
        ("2.75", "0.01", ""),
        ("2.57", "0.006", "test-statistic"),
        ("2.20", "0.028", "test-statistic"),
    ] {
        let attributes = [named_attribute("z", z), p(value)];
        let outcome = check(estimate("risk ratio", ["0.72", "0.57", "0.91"], &attributes));
        assert_eq!(fired(outcome), expected, "{z} {value}");
    }
}

#[test]
fn q_gives_its_p_value_and_i_squared() {
    let heterogeneity = |value: &str, i_squared: &str| {
        let of_q = json!({"attributeEstimate": [named_attribute("df", "5"), p(value)]});
        let q = named_attribute("Cochran's Q", "12.5").with(of_q);
        named("risk ratio", "0.72", &[q, named_attribute("I-squared", i_squared)])
    };
    check(heterogeneity("0.029", "60 %")).is_clean();
    check(heterogeneity("0.029", "0.60")).is_clean();
    check(heterogeneity("0.092", "60 %")).says("on 5 degrees of freedom gives p = 0.029");
    check(heterogeneity("0.029", "66 %")).says("I squared of 60% ((12.5 - 5) / 12.5)");
    check(described("By REML", heterogeneity("0.029", "66 %"))).is_clean();
}

#[test]
fn one_slip_gives_one_finding() {
    let attributes = [named_attribute("SE", "1.12"), named_attribute("z", "3.03"), p("0.002")];
    let with_point = |point| estimate("mean difference", [point, "-5.6", "-1.2"], &attributes);
    check(with_point("-3.4")).is_clean();
    assert_eq!(fired(check(with_point("-4.3"))), "interval-centre");
    assert_eq!(fired(check(described("MD = -3.4", with_point("-4.3")))), "text");
    assert_eq!(fired(check(described("MD = -3.4", with_point("-34")))), "outside-interval");
}

#[test]
fn a_bound_that_lost_its_point_is_caught() {
    for (name, numbers, expected) in [
        ("RR", ["1.18", "0.90", "154"], "interval-centre"),
        ("OR", ["6.41", "0.21", "626.24"], ""),
        ("proportion", ["0.75", "0.63", "85"], "share"),
        ("proportion", ["0.90", "0.71", "1.09"], ""),
    ] {
        assert_eq!(fired(check(estimate(name, numbers, &[]))), expected, "{name} {numbers:?}");
    }
}

#[test]
fn t_f_chi_squared_and_r_give_their_p_values() {
    let degrees = |all: &[&str]| all.iter().map(|it| named_attribute("df", it)).collect::<Vec<_>>();
    for (name, value, degrees) in [
        ("t", "2.23", degrees(&["10"])),
        ("F", "3.10", degrees(&["3", "20"])),
        ("chi-square", "5.99", degrees(&["2"])),
        ("Pearson correlation", "0.576", Vec::new()),
    ] {
        let with =
            |it| fired(check(among(12, named(name, value, &[&degrees[..], &[p(it)]].concat()))));
        assert_eq!([with("0.05"), with("0.02")], ["", "test-statistic"], "{name}");
    }
}

#[test]
fn a_test_of_few_events_may_part_from_the_interval() {
    // 0 of 70 against 7 of 64, by Pearson's test.
    let with = |numbers| fired(check(among(134, estimate("RR", numbers, &[p("0.004")]))));
    assert_eq!(with(["0.06", "0.00", "1.05"]), "");
    assert_eq!(with(["0.90", "0.77", "1.05"]), "significance");
}

#[test]
fn i_squared_may_be_from_tau_squared_unless_that_is_dersimonian_and_lairds() {
    let with = |model: &str| {
        let parts = [("Cochran's Q", "15.8"), ("df", "16"), ("I2", "12")];
        let attributes = parts.map(|(name, value)| named_attribute(name, value));
        fired(check(described(model, named("OR", "0.38", &attributes))))
    };
    assert_eq!([with("Random effects"), with("REML")], ["", ""]);
    assert_eq!([with("Fixed effect"), with("DerSimonian-Laird")], ["test-statistic"; 2]);
}

#[test]
fn a_mean_fits_its_range_and_its_standard_error_its_deviation() {
    let range = interval("21", "67").with(json!({"type": {"text": "range"}}));
    check(named("mean", "48.2", std::slice::from_ref(&range))).is_clean();
    check(named("mean", "84.2", &[range])).says("the mean 84.2 lies outside its range, 21 to 67");
    let with = |error| {
        let spread = [named_attribute("SD", "12.0"), named_attribute("SE", error)];
        check(among(100, named("mean", "48.2", &spread)))
    };
    with("1.2").is_clean();
    with("0.12").says("gives a standard error of 1.20 (12.0 / √100)");
}

#[test]
fn a_description_names_the_same_ratio_as_the_type() {
    let with = |text| fired(check(described(text, estimate("RR", ["0.87", "0.71", "1.06"], &[]))));
    assert_eq!(with("OR 0.87 (95% CI 0.71 to 1.06)"), "text");
    assert_eq!(with("RR 0.87 (95% CI 0.71 to 1.06)"), "");
    assert_eq!(with("13% lower, or 0.87 (95% CI 0.71 to 1.06)"), "");
}

#[test]
fn an_alpha_is_no_level() {
    let with = |level| {
        let interval = interval("0.57", "0.91").with(json!({"level": level}));
        fired(check(named("OR", "0.72", &[interval, p("0.006")])))
    };
    assert_eq!([with(0.95), with(0.05)], ["", "level"]);
}

#[test]
fn a_number_needed_to_harm_may_lie_outside_bounds_that_span_no_effect() {
    let harm = named("", "50", &[interval("-20", "11")]);
    let coded = harm.with(json!({"statisticType": kind(SEVCO[0], "STATO:0000638")}));
    assert_eq!(fired(check(coded)), "");
}

#[test]
fn no_extreme_number_panics_or_prints_as_infinite() {
    const EXTREMES: [&str; 6] = ["5e-324", "1e-200", "0", "1", "1.7e308", "-1.7e308"];
    let mut statistics = Vec::new();
    for name in ["RR", "MD", "mean", "proportion", "Cochran's Q", "t", "Pearson correlation"] {
        for (at, one) in EXTREMES.into_iter().enumerate() {
            for other in &EXTREMES[at..] {
                let attributes =
                    [("z", one), ("SE", one), ("SD", other), ("df", "3"), ("p", "0.5")];
                let attributes = attributes.map(|(name, value)| named_attribute(name, value));
                statistics.push(among(10, estimate(name, [one, one, other], &attributes)));
                statistics.push(among(10, estimate(name, [other, one, other], &attributes)));
            }
        }
    }
    let outcome = R5.check(as_text(&evidence(json!({"statistic": statistics}))));
    assert!(outcome.report.issues.iter().any(|it| it.rule.starts_with("stat-")));
    for issue in &outcome.report.issues {
        let mut words = issue.message.split(|it: char| !it.is_alphabetic());
        assert!(!words.any(|word| word == "inf" || word == "NaN"), "{}", issue.message);
    }
}
