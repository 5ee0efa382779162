//! The checks read every release that has statistics.

use super::*;

#[test]
fn a_statistic_is_checked_in_every_release() {
    for version in ["r4b", "r5", "r6", "r6-ballot5", "4.4.0"] {
        let checker = release(version);
        for (statistic, expected) in [
            (statistic(ODDS_RATIO, "0.92", &[interval("0.02", "0.41")]), "outside-interval"),
            (estimate("MD", ["-3.4", "-5.6", "1.2"], &[]), "interval-centre"),
            (estimate("HR", ["0.96", "0.78", "1.18"], &[p("0.07")]), "p-interval"),
            (
                estimate("MD", ["-4", "-7", "-1"], &[named_attribute("SE", "0.15")]),
                "standard-error",
            ),
            (named("RR", "0.8", &[named_attribute("z", "2.31"), p("0.002")]), "test-statistic"),
            (among(30, named("proportion", "0.476", &[])), "share"),
            (described("RR = 0.87", named("RR", "0.78", &[])), "text"),
        ] {
            let outcome = checker.check(as_text(&evidence(json!({"statistic": [statistic]}))));
            assert_eq!(fired(outcome), expected, "{version}");
        }
    }
}

#[test]
fn ballot5_has_sevcos_codes_and_the_number_analysed() {
    let ballot5 = release("r6-ballot5");
    let among = |analysed: u32| {
        let share = json!({
            "statisticType": kind(SEVCO[0], "STATO:0000607"),
            "quantity": amount("0.467"),
            "sampleSize": {"numberOfParticipants": 32, "numberAnalyzed": analysed},
        });
        let members =
            json!({"variableDefinition": [{"variableRole": "outcome"}], "statistic": [share]});
        ballot5.check(as_text(&evidence(members)))
    };
    assert_eq!([fired(among(30)), fired(among(31))], ["", "share"]);
}

#[test]
fn certainty_is_read_in_every_release() {
    let rated = |name, rating| json!({"type": {"text": name}, "rating": {"text": rating}});
    let certainty =
        rated("overall", "high").with(json!({"subcomponent": [rated("imprecision", "serious")]}));
    let of_preview = json!({
        "rating": [{"text": "high"}],
        "certaintySubcomponent": [{"type": [{"text": "imprecision"}], "rating": [{"text": "serious"}]}],
    });
    for (version, certainty) in [
        ("r4b", &certainty),
        ("r5", &certainty),
        ("r6", &certainty),
        ("r6-ballot5", &certainty),
        ("4.4.0", &of_preview),
    ] {
        let outcome = release(version).check(evidence(json!({"certainty": [certainty]})));
        assert_eq!(fired(outcome), "certainty", "{version}");
    }
}
