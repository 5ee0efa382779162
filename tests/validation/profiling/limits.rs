//! Limits that a profile sets by extensions, and warnings that it switches off.

use crate::support::*;

fn limited(type_name: &str, id: &str, extension: &str, value: Value) -> Checker {
    let extension = json!({"url": core(extension)}).with(value);
    constraining(type_name, json!([{"id": id, "extension": [extension]}]))
}

#[test]
fn decimal_places_are_limited_on_a_decimal_and_on_a_quantity() {
    for (id, path) in [("valueQuantity", ""), ("valueQuantity.value", ".value")] {
        let checker = limited("Observation", id, "maxDecimalPlaces", json!({"valueInteger": 1}));
        let weight = |value: f64| observation(json!({"valueQuantity": {"value": value}}));
        checker.check(weight(70.5)).is_clean();
        checker
            .check(weight(70.25))
            .finds(&format!("error value Observation.value.ofType(Quantity){path}"))
            .points_at("70.25");
    }
}

#[test]
fn an_attachment_is_limited_in_size_and_media_type() {
    let photo =
        |media_type, data| patient(json!({"photo": [{"contentType": media_type, "data": data}]}));
    let small = limited("Patient", "photo", "maxSize", json!({"valueDecimal": 4}));
    small.check(photo("image/png", "YWJjZA==")).is_clean();
    small
        .check(photo("image/png", "YWJjZGU="))
        .finds("error value Patient.photo[0]")
        .says("5 bytes");
    let images = limited("Patient", "photo", "mimeType", json!({"valueCode": "image/png"}));
    images.check(photo("image/png", "YWJj")).is_clean();
    images.check(photo("text/plain", "YWJj")).finds("error value Patient.photo[0]");
}

#[test]
fn a_limit_that_an_expression_gives_is_computed_or_not_checked() {
    let check = |language, expression, date| {
        let value = json!({"language": language, "expression": expression});
        let computed =
            json!({"extension": [{"url": core("cqf-expression"), "valueExpression": value}]});
        constraining("Patient", json!([{"id": "birthDate", "_maxValueDate": computed}]))
            .check(patient(json!({"birthDate": date})))
    };
    check("text/fhirpath", "today()", "1966-05-01").is_clean();
    check("text/fhirpath", "today()", "2966-05-01").finds("error value Patient.birthDate");
    check("text/cql", "Today()", "2966-05-01").finds("warning not-checked Patient.birthDate");
}

fn suppressing(key: &str, base: &str) -> Value {
    let constraint = json!({"key": key, "severity": "warning", "human": "Off", "suppress": true});
    profile("main", "PlanDefinition", json!([{"constraint": [constraint]}]))
        .with(json!({"baseDefinition": base}))
}

#[test]
fn a_profile_can_suppress_an_inherited_warning_but_no_error() {
    let check = |severity| {
        let constraint = invariant("own-1", severity, "title.exists()");
        let base = profile("base", "PlanDefinition", json!([{"constraint": [constraint]}]));
        applying(&[suppressing("own-1", &own("base")), base]).check(plan(json!({})))
    };
    check("warning").is_clean();
    check("error").finds("error own-1 PlanDefinition");
}

#[test]
fn a_warning_of_the_type_is_suppressed_however_the_profile_is_applied() {
    let definitions = [suppressing("cnl-0", &core("PlanDefinition"))];
    let named = plan(json!({"name": "falls plan"}));
    knowing(&definitions).check(&named).finds("warning cnl-0 PlanDefinition");
    applying(&definitions).check(&named).is_clean();
    knowing(&definitions).check(named.with(json!({"meta": {"profile": [own("main")]}}))).is_clean();
}
