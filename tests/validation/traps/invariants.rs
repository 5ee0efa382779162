//! Where invariants run, and what they see.
//!
//! The rules of an OrderedDistribution have a module of their own, and a unit test beside the
//! invariant check compiles every built-in expression.

use crate::support::*;

/// A profile whose one invariant, `own-1`, is on the resource itself.
fn requiring(type_name: &str, expression: &str) -> Checker {
    constraining(type_name, json!([{"constraint": [invariant("own-1", "error", expression)]}]))
}

#[test]
fn one_bad_expression_leaves_the_others_running() {
    let constraints =
        [invariant("bad-1", "error", "name.where("), invariant("own-1", "error", "name.exists()")];
    constraining("Patient", json!([{"constraint": constraints}]))
        .check(patient(json!({})))
        .finds_all(&["warning not-checked Patient", "error own-1 Patient"])
        .says("bad-1")
        .says("main.json");
}

#[test]
fn an_invariant_that_gives_nothing_does_not_hold() {
    let checker = requiring("Patient", "active");
    checker.check(patient(json!({"active": true}))).is_clean();
    checker.check(patient(json!({}))).finds("error own-1 Patient");
}

#[test]
fn best_practice_runs_only_when_asked_for() {
    r5().check(patient(json!({}))).is_clean();
    Checker::new(pinned("r5").best_practice(true))
        .check(patient(json!({})))
        .finds("warning dom-6 Patient");
}

#[test]
fn matches_searches_spans_lines_and_looks_around() {
    for (regex, matching, other) in [
        ("ria", "Trial", "Study"),
        ("^a.b$", "a\nb", "a\n\nb"),
        ("^(?!draft)", "final", "draft 2"),
        ("(?<=v)[0-9]", "v2", "x2"),
    ] {
        let checker = requiring("PlanDefinition", &format!("title.matches('{regex}')"));
        checker.check(plan(json!({"title": matching}))).is_clean();
        checker.check(plan(json!({"title": other}))).finds("error own-1 PlanDefinition");
    }
}

#[test]
fn txt_1_is_about_markup_and_txt_2_about_content() {
    for checker in ["r4", "r5"].map(release) {
        let check = |content| checker.check(patient(json!({"text": narrative(content)})));
        check("<p>Ann</p><button>Go</button>").finds("error txt-1 Patient.text.div");
        check("<p> </p>").finds("error txt-2 Patient.text.div");
        check(r#"<img src="https://a.test/ann.png" alt=""/>"#).is_clean();
    }
}

/// A Patient that has an invariant on its name, and declares the profile that says so.
fn named_patient(id: &str) -> Value {
    patient(json!({"id": id, "meta": {"profile": [own("main")]}, "name": [{"text": "Ann"}]}))
}

fn seeing_from_the_name(expression: &str) -> Checker {
    let element = json!({"id": "name", "constraint": [invariant("own-1", "error", expression)]});
    knowing(&[profile("main", "Patient", json!([element]))])
}

#[test]
fn resource_is_the_nearest_and_root_resource_its_container() {
    let checker = seeing_from_the_name("%resource.id = 'inner' and %rootResource.id = 'outer'");
    let container = |id| {
        let subject = json!({"reference": "#inner"});
        observation(json!({"id": id, "contained": [named_patient("inner")], "subject": subject}))
    };
    checker.check(container("outer")).is_clean();
    checker.check(container("other")).finds("error own-1 Observation.contained[0].name[0]");
}

#[test]
fn root_resource_never_climbs_to_a_bundle_or_parameters() {
    let in_bundle =
        bundle("collection", &[("https://a.test/Patient/inner", named_patient("inner"))]);
    let parameters = json!({"parameter": [{"name": "p", "resource": named_patient("inner")}]});
    for holder in [in_bundle, resource("Parameters", parameters)] {
        seeing_from_the_name("%rootResource.id = 'inner'").check(holder).is_clean();
    }
}

#[test]
fn context_stays_put_inside_where() {
    let checker = requiring("Patient", "name.where(text = %context.id).exists()");
    let named = |text| patient(json!({"id": "Ann", "name": [{"id": "Bo", "text": text}]}));
    checker.check(named("Ann")).is_clean();
    checker.check(named("Bo")).finds("error own-1 Patient");
}

#[test]
fn a_datatypes_invariants_run_wherever_it_appears() {
    let reversed = json!({"start": "2024-02-01", "end": "2024-01-01"});
    let checker = constraining("Patient", json!([{"id": "name.period.start", "min": 1}]));
    let extension = json!({"url": own("unknown"), "valuePeriod": reversed});
    let members = json!({
        "name": [{"period": reversed}],
        "contact": [{"name": {"text": "Bo"}, "telecom": [{"period": reversed}]}],
        "_gender": {"extension": [extension]},
    });
    checker.check(patient(members)).of_rule("per-1").finds_all(&[
        "error per-1 Patient.name[0].period",
        "error per-1 Patient.contact[0].telecom[0].period",
        "error per-1 Patient.gender.extension[0].value.ofType(Period)",
    ]);
}

#[test]
fn one_expression_can_be_a_warning_here_and_an_error_there() {
    let asking = |id, key, severity| {
        profile(id, "Patient", json!([{"constraint": [invariant(key, severity, "name.exists()")]}]))
    };
    for strict_key in ["own-1", "own-2"] {
        knowing(&[asking("lax", "own-1", "warning"), asking("strict", strict_key, "error")])
            .check(patient(json!({"meta": {"profile": [own("lax"), own("strict")]}})))
            .finds_all(&["warning own-1 Patient", &format!("error {strict_key} Patient")]);
    }
}

#[test]
fn rng_2_compares_only_what_is_comparable() {
    let plain = |value: i32| json!({"value": value});
    let worded = |value: i32, unit| json!({"value": value, "unit": unit});
    for checker in ["r4", "r4b", "r5", "r6"].map(release) {
        let check = |low: &Value, high: &Value| {
            checker.check(carrying("Range", json!({"low": low, "high": high})))
        };
        for (less, more) in [
            (plain(1), plain(5)),
            (worded(1, "tablets"), worded(5, "tablets")),
            (quantity(900, "g"), quantity(5, "kg")),
        ] {
            check(&less, &more).is_clean();
            check(&more, &less).finds(&format!("error rng-2 {}", carried("Range")));
        }
        check(&worded(5, "tablets"), &worded(1, "boxes")).is_clean();
        check(&quantity(5, "kg"), &quantity(1, "m")).is_clean();
        check(&quantity(5, "kg"), &plain(1)).is_clean();
    }
}

#[test]
fn per_1_compares_across_zones_and_precisions() {
    for checker in ["r4", "r4b", "r5", "r6"].map(release) {
        let check =
            |start, end| checker.check(carrying("Period", json!({"start": start, "end": end})));
        for (earlier, later) in [
            ("2024-03-01T10:00:00+05:00", "2024-03-01T06:00:00Z"),
            ("2023", "2024-03-01"),
            ("2023", "2024"),
            ("2024-02", "2024-03"),
            ("2024-03-01", "2024-03-02"),
            ("2024-02-20", "2024-03-01T06:00:00Z"),
        ] {
            check(earlier, later).is_clean();
            check(later, earlier).finds(&format!("error per-1 {}", carried("Period")));
        }
    }
}

/// Before R5, per-1 cannot order the two, and HL7's validator reports that as an error too.
#[test]
fn per_1_lets_one_date_lie_within_the_other_from_r5_on() {
    for (whole, part) in [("2024", "2024-03-01"), ("2024-03-01", "2024-03-01T12:00:00Z")] {
        for period in [json!({"start": whole, "end": part}), json!({"start": part, "end": whole})] {
            r5().check(carrying("Period", &period)).is_clean();
            release("r4")
                .check(carrying("Period", &period))
                .finds(&format!("error per-1 {}", carried("Period")));
        }
    }
}
