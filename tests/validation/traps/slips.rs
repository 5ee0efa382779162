//! Published invariants that test the wrong thing: a string for a boolean, a misspelt code, a value
//! that may be absent.

use crate::support::*;

/// The rule passes the first resource, and reports the second.
#[track_caller]
fn tells_apart(version: &str, rule: &str, sound: impl ToString, faulty: impl ToString) {
    let checker = release(version);
    checker.check(sound.to_string()).of_rule(rule).is_clean();
    let outcome = checker.check(faulty.to_string()).of_rule(rule);
    assert_eq!(outcome.findings().len(), 1, "{outcome}");
}

fn questionnaire(items: Value) -> Value {
    resource("Questionnaire", json!({"status": "draft", "item": items}))
}

#[test]
fn eld_28_allows_alternatives_unless_a_value_is_required() {
    let element = json!({"id": "birthDate", "valueAlternatives": [core("data-absent-reason")]});
    let stating = |must| {
        profile("a", "Patient", json!([element.clone().with(json!({"mustHaveValue": must}))]))
    };
    tells_apart("r5", "eld-28", stating(None), stating(Some(true)));
}

#[test]
fn que_2_counts_a_questionnaires_own_items() {
    let item = json!({"linkId": "age", "type": "integer"});
    let inner = questionnaire(json!([item])).with(json!({"id": "inner"}));
    let container = questionnaire(json!([item])).with(json!({"contained": [inner]}));
    for version in ["r4", "r5", "r6-ballot5"] {
        tells_apart(version, "que-2", &container, questionnaire(json!([item, item])));
    }
}

#[test]
fn que_5_and_que_18_know_the_types_of_item() {
    let offering = |kind, option| {
        questionnaire(json!([{"linkId": "a", "type": kind, "answerOption": [option]}]))
    };
    let (url, time) = (json!({"valueUri": LOCAL}), json!({"valueDateTime": "2020"}));
    tells_apart("r6-ballot5", "que-5", offering("url", &url), offering("boolean", &url));
    let starting = |kind| questionnaire(json!([{"linkId": "a", "type": kind, "initial": [time]}]));
    tells_apart("r6-ballot5", "que-18b", starting("dateTime"), starting("integer"));
}

#[test]
fn a_range_of_ratios_rises() {
    let range = |low, high| {
        let range =
            json!({"lowNumerator": low, "highNumerator": high, "denominator": quantity(1, "L")});
        resource(
            "Ingredient",
            json!({"substance": {"strength": [{"presentationRatioRange": range}]}}),
        )
    };
    for (version, rule) in [("r4b", "inv-2"), ("r5", "ratrng-2")] {
        let falling = range(quantity(9, "mg"), quantity(2, "mg"));
        tells_apart(version, rule, range(quantity(900, "mg"), quantity(2, "g")), &falling);
        tells_apart(version, rule, range(quantity(9, "mg"), quantity(2, "mL")), &falling);
    }
}

#[test]
fn obd_0_wants_a_quantity_for_a_unit() {
    let permitting = |types: &[&str]| {
        let members = json!({"permittedDataType": types, "permittedUnit": [coding(UCUM, "kg")]});
        resource("ObservationDefinition", members)
    };
    for version in ["r5", "r6-ballot5"] {
        tells_apart(version, "obd-0", permitting(&["string", "Quantity"]), permitting(&["string"]));
    }
}

#[test]
fn booleans_are_not_compared_with_strings() {
    let ids = |second| {
        let id = |value, is_authoritative| json!({"type": "uri", "value": value, "authoritative": is_authoritative});
        resource("NamingSystem", json!({"uniqueId": [id("urn:a", true), id("urn:b", second)]}))
    };
    tells_apart("r5", "nsd-3", ids(false), ids(true));

    let substance = json!({"code": {"reference": {"display": "Peanut"}}});
    let ingredient =
        |flag| resource("Ingredient", json!({"allergenicIndicator": flag, "substance": substance}));
    tells_apart("r4b", "ing-1", ingredient(false), ingredient(true));
}

#[test]
fn a_date_is_not_out_of_order_with_a_time_of_that_day() {
    for (version, rule, type_name, first, second) in [
        ("r5", "inv-1", "Task", "authoredOn", "lastModified"),
        ("r6-ballot5", "tsk-0", "Task", "authoredOn", "lastModified"),
        ("r5", "mdd-1", "MedicationDispense", "whenPrepared", "whenHandedOver"),
    ] {
        let ending =
            |date| resource(type_name, json!({first: "2020-05-05T12:00:00Z", second: date}));
        tells_apart(version, rule, ending("2020-05-05"), ending("2020-05-01"));
    }
}

#[test]
fn an_extension_may_stand_for_a_value() {
    let timing = |repeat| carrying("Timing", json!({"repeat": repeat}));
    tells_apart(
        "r5",
        "tim-4",
        timing(json!({"_duration": absent()})),
        timing(json!({"duration": -1})),
    );
    tells_apart("r5", "tim-5", timing(json!({"_period": absent()})), timing(json!({"period": -1})));

    let booked = |end| resource("Appointment", json!({"start": "2020-05-05T12:00:00Z"})).with(end);
    let early = json!({"end": "2020-05-05T11:00:00Z"});
    tells_apart("r5", "app-5", booked(json!({"_end": absent()})), booked(early));
}

#[test]
fn dom_6_spares_a_contained_resource() {
    let checker = Checker::new(pinned("r5").best_practice(true));
    let container = observation(json!({"contained": [patient(json!({"id": "a"}))]}));
    checker.check(container).of_rule("dom-6").finds("warning dom-6 Observation");
}
