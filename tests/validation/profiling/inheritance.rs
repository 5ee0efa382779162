//! Slices that a differential names, but that are defined in another place.

use crate::support::*;

fn extension_of(url: String) -> Value {
    json!([{"code": "Extension", "profile": [url]}])
}

/// Checks against the definition `main`.
fn check_main(definitions: &[Value], file: Value) -> Outcome {
    knowing(definitions).check(file.with(json!({"meta": {"profile": [own("main")]}})))
}

#[test]
fn a_part_of_an_extension_is_known_by_the_extensions_own_definition() {
    let checker = constraining(
        "Patient",
        json!([
            {"id": "extension:origin", "type": [{"code": "Extension", "profile": [core("patient-nationality")]}]},
            {"id": "extension:origin.extension:period", "min": 1},
            {"id": "extension:origin.extension:period.value[x].start", "min": 1},
        ]),
    );
    let code = json!({"url": "code", "valueCodeableConcept": {"text": "Dutch"}});
    let check = |period: Option<Value>| {
        let period = period.map(|it| json!({"url": "period", "valuePeriod": it}));
        let parts: Vec<Value> = [code.clone()].into_iter().chain(period).collect();
        let origin = json!({"url": core("patient-nationality"), "extension": parts});
        checker.check(patient(json!({"extension": [origin]})))
    };
    check(Some(json!({"start": "2001"}))).is_clean();
    check(None).finds("error cardinality Patient.extension[0]").says("\"period\"");
    check(Some(json!({"end": "2001"})))
        .finds("error cardinality Patient.extension[0].extension[1].value.ofType(Period)");
}

#[test]
fn a_slice_of_a_types_profile_can_be_constrained_where_the_type_is_used() {
    let coded = profile(
        "coded",
        "CodeableConcept",
        json!([
            {"id": "coding", "slicing": by("value", "system")},
            {"id": "coding:local"},
            {"id": "coding:local.system", "fixedUri": LOCAL},
        ]),
    );
    let using = profile(
        "using",
        "Observation",
        json!([
            {"id": "code", "type": [{"code": "CodeableConcept", "profile": [own("coded")]}]},
            {"id": "code.coding:local"},
            {"id": "code.coding:local.display", "min": 1},
        ]),
    );
    let checker = knowing(&[coded, using]);
    let check = |system| {
        let members =
            json!({"meta": {"profile": [own("using")]}, "code": {"coding": [coding(system, "1")]}});
        checker.check(observation(members))
    };
    check("https://other.test").is_clean();
    check(LOCAL).finds("error cardinality Observation.code.coding[0]");
}

#[test]
fn a_slice_has_the_slices_of_the_element_that_it_slices() {
    let main = profile(
        "main",
        "Observation",
        json!([
            {"id": "component", "slicing": by("value", &format!("extension('{}').value", own("role")))},
            {"id": "component.extension:role", "type": extension_of(own("role"))},
            {"id": "component:first", "min": 1, "max": "1"},
            {"id": "component:first.extension:role"},
            {"id": "component:first.extension:role.value[x]", "fixedString": "first"},
        ]),
    );
    let definitions = [string_extension("role", "element", "Element"), main];
    let check = |roles: &[&str]| {
        let component = |role| json!({"code": {"text": "a"}, "extension": [{"url": own("role"), "valueString": role}]});
        check_main(
            &definitions,
            observation(json!({"component": roles.iter().map(component).collect::<Value>()})),
        )
    };
    check(&["first", "second"]).is_clean();
    check(&["second"]).finds("error cardinality Observation");
}

#[test]
fn closing_a_slicing_keeps_the_slices_that_are_not_mentioned() {
    let checker = constraining(
        "Patient",
        json!([
            {"id": "extension:origin", "type": extension_of(core("patient-nationality"))},
            {"id": "extension:origin.extension", "slicing": {"rules": "closed"}},
        ]),
    );
    let check = |part| {
        let origin = json!({"url": core("patient-nationality"), "extension": [part]});
        checker.check(patient(json!({"extension": [origin]})))
    };
    check(json!({"url": "period", "valuePeriod": {"start": "2001"}})).is_clean();
    check(absent()["extension"][0].clone())
        .of_rule("slice")
        .finds("error slice Patient.extension[0].extension[0]");
}

#[test]
fn a_profile_of_an_extension_keeps_that_extensions_url() {
    let short = profile("short", "Extension", json!([{"id": "value[x]", "maxLength": 3}]))
        .with(json!({"baseDefinition": own("note")}));
    let main = profile(
        "main",
        "Patient",
        json!([{"id": "extension:note", "min": 1, "type": extension_of(own("short"))}]),
    );
    let definitions = [string_extension("note", "element", "Patient"), short, main];
    let check = |text| {
        check_main(
            &definitions,
            patient(json!({"extension": [{"url": own("note"), "valueString": text}]})),
        )
    };
    check("abc").is_clean();
    check("abcd").finds("error value Patient.extension[0].value.ofType(string)");
}

#[test]
fn an_imposed_profile_is_applied() {
    let other = profile("other", "Patient", json!([{"id": "gender", "min": 1}]));
    let imposition =
        json!({"url": core("structuredefinition-imposeProfile"), "valueCanonical": own("other")});
    let main = profile("main", "Patient", json!([{}])).with(json!({"extension": [imposition]}));
    check_main(&[main.clone(), other], patient(json!({}))).finds("error cardinality Patient");
    check_main(&[main], patient(json!({}))).finds("warning not-checked Patient");
}

#[test]
fn a_rule_of_a_base_names_the_profile_that_was_asked_for() {
    let base = profile("base", "Patient", json!([{"id": "gender", "min": 1}]));
    let main = profile("main", "Patient", json!([{}])).with(json!({"baseDefinition": own("base")}));
    check_main(&[base, main], patient(json!({}))).says("main (through its base base) requires it");
}
