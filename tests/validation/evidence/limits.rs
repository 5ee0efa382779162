//! Numbers that cannot be right, whatever the method.

use super::*;

#[test]
fn an_estimate_is_outside_only_beyond_rounding_comparators_and_units() {
    for (estimate, low, high, expected) in [
        ("0.92", "0.02", "0.41", "outside-interval"),
        ("0.01", "0.05", "0.41", "outside-interval"),
        ("0.41", "0.02", "0.41", ""),
        ("0.4", "0.42", "0.6", ""),
        ("0.400", "0.420", "0.6", "outside-interval"),
        ("<0.92", "0.02", "0.41", ""),
        (">0.92", "0.02", "0.41", "outside-interval"),
        ("500 mg", "0.4 g", "0.6 g", ""),
        ("900 mg", "0.4 g", "0.6 g", "outside-interval"),
        ("5 mg", "10 mL", "20 mL", ""),
        ("25 %", "0.2", "0.3", ""),
    ] {
        let outcome = check(named("median", estimate, &[interval(low, high)]));
        assert_eq!(fired(outcome), expected, "{estimate} in {low} to {high}");
    }
}

#[test]
fn a_finding_gives_the_numbers_and_points_at_the_estimate() {
    check(statistic(ODDS_RATIO, "0.92", &[interval("0.02", "0.41")]))
        .finds("warning stat-outside-interval Evidence.statistic[0]")
        .says("the estimate 0.92 lies outside its interval, 0.02 to 0.41")
        .points_at("0.92");
}

#[test]
fn quartiles_and_reversed_intervals_are_not_its_business() {
    let quartiles = interval("1", "2").with(json!({"type": kind(ATTRIBUTES, "C53245")}));
    check(statistic(MEAN_DIFFERENCE, "9", &[quartiles])).is_clean();
    check(statistic(MEAN_DIFFERENCE, "9", &[interval("5", "1")]))
        .finds("error rng-2 Evidence.statistic[0].attributeEstimate[0].range");
}

#[test]
fn values_stay_within_what_their_kind_allows() {
    for (code, value, expected) in [
        ("C44185", "2.5", "p-value"),
        ("C44185", "-0.1", "p-value"),
        ("C44185", "1", ""),
        ("C44185", "3.2e-45", ""),
        ("C44185", "5 %", ""),
        ("C53322", "-1.4", "spread"),
        ("C53322", "0", ""),
        ("0000421", "-0.2", "spread"),
        ("0000420", "120", "spread"),
        ("0000420", "100", ""),
    ] {
        let outcome = check(statistic(MEAN_DIFFERENCE, "-1", &[attribute(code, value)]));
        assert_eq!(fired(outcome), expected, "{code} {value}");
    }
    assert_eq!(fired(check(statistic(ODDS_RATIO, "-0.3", &[]))), "ratio");
    assert_eq!(fired(check(statistic(ODDS_RATIO, "0", &[]))), "");
}

#[test]
fn a_kind_is_known_by_its_code_and_only_without_one_by_its_text() {
    let of_kind = |kind| fired(check(json!({"statisticType": kind, "quantity": amount("2.5")})));
    for system in SEVCO {
        assert_eq!(of_kind(kind(system, "STATO:0000700")), "p-value");
    }
    let z_score = coding(ATTRIBUTES, "0000376").with(json!({"display": "P-value"}));
    assert_eq!(of_kind(json!({"coding": [z_score], "text": "P-value"})), "");
    assert_eq!(of_kind(kind(LOCAL, "C44185")), "");
    assert_eq!(of_kind(json!({"text": "P-value"})), "p-value");
}

#[test]
fn a_level_is_a_fraction_except_in_the_preview() {
    let at = |level| {
        statistic(ODDS_RATIO, "1", &[interval("0.5", "2").with(json!({"level": written(level)}))])
    };
    check(at("0.95")).is_clean();
    check(at("95"))
        .finds("warning stat-level Evidence.statistic[0].attributeEstimate[0]")
        .says("95 means 0.95");
    assert_eq!(fired(built_in("statistic").check(as_text(&at("95")))), "");
}

#[test]
fn counts_fit_their_sample_but_events_need_not() {
    let among =
        |sample: Value, counts: Value| fired(check(counts.with(json!({"sampleSize": sample}))));
    let hundred = || json!({"numberOfParticipants": 100});
    assert_eq!(among(hundred(), json!({"numberAffected": 101})), "sample-size");
    assert_eq!(among(hundred(), json!({"numberAffected": 100, "numberOfEvents": 300})), "");
    assert_eq!(among(json!({"knownDataCount": 90}), json!({"numberAffected": 91})), "sample-size");
    assert_eq!(among(hundred().with(json!({"knownDataCount": 101})), json!({})), "sample-size");
}

#[test]
fn a_share_matches_any_of_its_denominators() {
    let analyzed = json!([{"url": "http://hl7.org/fhir/uv/ebm/StructureDefinition/number-analyzed", "valueUnsignedInt": 60}]);
    let sample = json!({"numberOfParticipants": 100, "knownDataCount": 80, "extension": analyzed});
    for (share, expected) in [
        ("0.20", ""),
        ("0.25", ""),
        ("0.333", ""),
        ("33 %", ""),
        ("0.3", ""),
        ("<0.22", ""),
        ("0.30", "proportion"),
        ("0.25 %", "proportion"),
        ("50 %", "proportion"),
    ] {
        let counts = json!({"numberAffected": 20, "sampleSize": sample});
        assert_eq!(
            fired(check(statistic(PROPORTION, share, &[]).with(counts))),
            expected,
            "{share}"
        );
    }
}

#[test]
fn a_share_may_have_been_rounded_twice() {
    let counts = json!({"numberAffected": 5, "sampleSize": {"numberOfParticipants": 11}});
    for (share, expected) in
        [("45 %", ""), ("46 %", ""), ("47 %", "proportion"), ("45.6 %", "proportion")]
    {
        let found = fired(check(statistic(PROPORTION, share, &[]).with(counts.clone())));
        assert_eq!(found, expected, "{share}");
    }
}

#[test]
fn an_interval_and_a_p_value_must_clearly_disagree() {
    for (code, [estimate, low, high], value, expected) in [
        (ODDS_RATIO, ["0.7", "0.57", "0.91"], "0.6", "significance"),
        (ODDS_RATIO, ["0.9", "0.57", "1.40"], "<0.001", "significance"),
        (ODDS_RATIO, ["0.7", "0.57", "0.91"], "0.006", ""),
        (ODDS_RATIO, ["0.7", "0.57", "0.99"], "0.06", ""),
        (ODDS_RATIO, ["0.7", "0.57", "1.00"], "0.001", ""),
        (ODDS_RATIO, ["0.7", "0.57", "0.91"], "<0.6", ""),
        (ODDS_RATIO, ["0.99", "0.50", "1.96"], "<0.05", "significance"),
        (ODDS_RATIO, ["0.30", "0.25", "0.36"], ">0.05", "significance"),
        (ODDS_RATIO, ["0.99", "0.50", "1.96"], "0.06", "p-interval"),
        (ODDS_RATIO, ["0.75", "0.55", "1.03"], "0.04", ""),
        (ODDS_RATIO, ["0.30", "0.25", "0.36"], "<0.05", ""),
        (MEAN_DIFFERENCE, ["0.9", "0.57", "1.40"], "0.001", ""),
        (MEAN_DIFFERENCE, ["0.1", "-0.57", "0.91"], "0.001", "significance"),
    ] {
        let outcome = check(statistic(code, estimate, &[interval(low, high), p(value)]));
        assert_eq!(fired(outcome), expected, "{code} {low} to {high}, p {value}");
    }
}

#[test]
fn the_threshold_follows_the_level_and_other_tests_are_let_be() {
    let spanning = || interval("0.57", "1.40");
    let wide = interval("0.30", "1.20").with(json!({"level": written("0.999")}));
    assert_eq!(fired(check(statistic(ODDS_RATIO, "0.60", &[wide, p("0.015")]))), "");
    let one_sided = json!({"modelCharacteristic": [{"code": {"text": "non-inferiority test"}}]});
    assert_eq!(
        fired(check(statistic(ODDS_RATIO, "0.9", &[spanning(), p("0.001")]).with(one_sided))),
        ""
    );
}

#[test]
fn prose_can_name_another_test() {
    for (note, expected) in [
        ("for noninferiority", ""),
        ("P for heterogeneity", ""),
        ("NonInferiority Type: Superiority", "significance"),
    ] {
        let p = p("<0.001").with(json!({"note": [{"text": note}]}));
        let outcome = check(statistic(ODDS_RATIO, "0.96", &[interval("0.80", "1.15"), p]));
        assert_eq!(fired(outcome), expected, "{note}");
    }
}

#[test]
fn the_interval_of_a_number_needed_to_treat_may_pass_through_infinity() {
    let check = |low| {
        let named = json!({"statisticType": {"text": "NNT"}});
        fired(check(statistic("", "50", &[interval(low, "22")]).with(named)))
    };
    assert_eq!([check("-200"), check("10")], ["", "outside-interval"]);
}

#[test]
fn a_modelled_share_is_no_quotient() {
    for (model, expected) in
        [("Kaplan-Meier", ""), ("adjusted for age", ""), ("unadjusted", "proportion")]
    {
        let members = json!({
            "numberAffected": 21,
            "sampleSize": {"numberOfParticipants": 120},
            "modelCharacteristic": [{"code": {"text": model}}],
        });
        assert_eq!(fired(check(statistic(PROPORTION, "19.9 %", &[]).with(members))), expected);
    }
}

#[test]
fn a_text_may_have_a_level_or_an_adjective_before_it() {
    let named = interval("0.5", "0.9").with(json!({"type": {"text": "97.5% CI"}}));
    assert_eq!(fired(check(statistic(ODDS_RATIO, "7.2", &[named]))), "outside-interval");
    let adjusted = json!({"statisticType": {"text": "Adjusted OR"}});
    assert_eq!(fired(check(statistic("", "-0.7", &[]).with(adjusted))), "ratio");
}

#[test]
fn a_single_study_is_not_from_several() {
    let from = |studies| {
        let synthesis =
            kind("http://terminology.hl7.org/CodeSystem/synthesis-type", "NotApplicable");
        let statistic = json!({"sampleSize": {"numberOfStudies": studies}});
        fired(R5.check(evidence(json!({"synthesisType": synthesis, "statistic": [statistic]}))))
    };
    assert_eq!([from(1), from(2)], ["", "single-study"]);
}

#[test]
fn a_code_counts_without_its_system_but_not_with_another() {
    let with_type = |coding: Value| {
        let interval = interval("0.57", "0.91").with(json!({"type": {"coding": [coding]}}));
        fired(check(statistic(ODDS_RATIO, "7.2", &[interval])))
    };
    assert_eq!(with_type(json!({"code": "C53324"})), "outside-interval");
    assert_eq!(with_type(coding("https://codes.test", "C53324")), "");
}
