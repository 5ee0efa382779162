//! Types, bounds, lengths, forms and contexts.

use crate::support::*;

#[test]
fn a_derived_profile_keeps_the_rules_of_its_bases() {
    let derived = |id, base, element| {
        profile(id, "Patient", json!([{"id": element, "min": 1}]))
            .with(json!({"baseDefinition": base}))
    };
    let chain = [
        derived("c", own("b"), "name"),
        derived("b", own("a"), "gender"),
        derived("a", core("Patient"), "active"),
    ];
    let outcome = applying(&chain).check(patient(json!({})));
    let sources: Vec<_> =
        outcome.report.issues.iter().filter_map(|it| it.profile.clone()).collect();
    assert_eq!(sources, [own("a"), own("b"), own("c")], "{outcome}");
}

#[test]
fn a_choice_can_be_narrowed() {
    constraining("Observation", json!([{"id": "value[x]", "type": [{"code": "Quantity"}]}]))
        .check(observation(json!({"valueString": "high"})))
        .finds("error type Observation.value.ofType(string)")
        .says("valueQuantity");
}

#[test]
fn any_one_type_profile_is_enough() {
    let needing = |child| profile(child, "HumanName", json!([{"id": child, "min": 1}]));
    let types = json!([{"code": "HumanName", "profile": [own("family"), own("text")]}]);
    let checker = applying(&[
        profile("main", "Patient", json!([{"id": "name", "type": types}])),
        needing("family"),
        needing("text"),
    ]);
    checker.check(patient(json!({"name": [{"text": "Ada"}, {"family": "King"}]}))).is_clean();
    checker
        .check(patient(json!({"name": [{"given": ["Ada"]}]})))
        .finds("error profile Patient.name[0]");
}

#[test]
fn bounds_are_inclusive_for_numbers_dates_and_quantities() {
    for (type_name, least, most, below, above) in [
        ("Integer", json!(1), json!(5), json!(0), json!(6)),
        ("Decimal", json!(0.5), json!(1.5), json!(0.49), json!(1.51)),
        (
            "Date",
            json!("2020-01-01"),
            json!("2020-12-31"),
            json!("2019-12-31"),
            json!("2021-01-01"),
        ),
        ("Quantity", quantity(1, "g"), quantity(1, "kg"), quantity(999, "mg"), quantity(1001, "g")),
    ] {
        let bounds = json!({"id": "parameter.value[x]", format!("minValue{type_name}"): least, format!("maxValue{type_name}"): most});
        let checker = constraining("Parameters", json!([bounds]));
        checker.check(carrying(type_name, least)).is_clean();
        checker.check(carrying(type_name, most)).is_clean();
        checker.check(carrying(type_name, below)).says("below the least value");
        checker.check(carrying(type_name, above)).says("above the greatest value");
    }
}

#[test]
fn a_length_counts_characters() {
    let checker = constraining("Patient", json!([{"id": "name.family", "maxLength": 4}]));
    checker.check(patient(json!({"name": [{"family": "Éloï"}]}))).is_clean();
    checker
        .check(patient(json!({"name": [{"family": "Byron"}]})))
        .finds("error value Patient.name[0].family");
}

#[test]
fn a_regex_matches_the_whole_value() {
    let regex = json!([{"url": core("regex"), "valueString": "NCT[0-9]{8}"}]);
    let checker = constraining("Patient", json!([{"id": "identifier.value", "extension": regex}]));
    checker.check(patient(json!({"identifier": [{"value": "NCT01234567"}]}))).is_clean();
    checker
        .check(patient(json!({"identifier": [{"value": "NCT012345678"}]})))
        .finds("error value Patient.identifier[0].value");
}

#[test]
fn a_profile_can_insist_on_a_value() {
    let unknown = patient(json!({"_birthDate": absent()}));
    let check = |rule: Value| {
        constraining("Patient", json!([rule.with(json!({"id": "birthDate"}))])).check(&unknown)
    };
    check(json!({"mustHaveValue": true})).finds("error value Patient.birthDate");
    check(json!({"valueAlternatives": [own("other")]})).finds("error value Patient.birthDate");
    check(json!({"valueAlternatives": [core("data-absent-reason")]})).is_clean();
}

#[test]
fn a_context_can_be_an_expression() {
    let checker =
        knowing(&[string_extension("note", "fhirpath", "Patient.name.where(use = 'official')")]);
    let named = |usage| {
        patient(
            json!({"name": [{"use": usage, "extension": [{"url": own("note"), "valueString": "a"}]}]}),
        )
    };
    checker.check(named("official")).is_clean();
    checker.check(named("nickname")).finds("error extension Patient.name[0].extension[0]");
}

#[test]
fn an_extensions_value_has_the_type_of_its_definition() {
    knowing(&[string_extension("note", "element", "Patient")])
        .check(patient(json!({"extension": [{"url": own("note"), "valueBoolean": true}]})))
        .finds("error type Patient.extension[0].value.ofType(boolean)");
}

#[test]
fn a_text_has_its_least_length() {
    let least = json!([{"url": core("minLength"), "valueInteger": 3}]);
    let checker = constraining("Patient", json!([{"id": "name.text", "extension": least}]));
    let check = |text| checker.check(patient(json!({"name": [{"text": text}]})));
    check("Zoë").is_clean();
    check("Jö").finds("error value Patient.name[0].text");
}

#[test]
fn a_fixed_primitive_takes_no_extension() {
    let file = patient(json!({"gender": "female", "_gender": absent()}));
    let check = |rule: &str| {
        constraining("Patient", json!([{"id": "gender", rule: "female"}])).check(&file)
    };
    check("patternCode").is_clean();
    check("fixedCode").finds("error fixed Patient.gender");
}

#[test]
fn an_extension_that_names_its_value_by_type_allows_no_other() {
    let elements = json!([{"id": "url", "fixedUri": own("note")}, {"id": "valueString", "type": [{"code": "string"}]}]);
    let checker = knowing(&[profile("note", "Extension", elements)]);
    let check =
        |key: &str| checker.check(patient(json!({"extension": [{"url": own("note"), key: "a"}]})));
    check("valueString").is_clean();
    check("valueCode").finds("error type Patient.extension[0].value.ofType(code)");
}

#[test]
fn an_extension_may_be_for_one_type_of_a_choice() {
    let checker =
        knowing(&[string_extension("note", "element", "Observation.value[x]:valueQuantity")]);
    let noted = json!({"extension": [{"url": own("note"), "valueString": "a"}]});
    checker.check(observation(json!({"valueQuantity": noted}))).is_clean();
    checker
        .check(observation(json!({"valuePeriod": noted})))
        .finds("error extension Observation.value.ofType(Period).extension[0]");
}

#[test]
fn the_parts_of_an_extensions_part_are_checked() {
    let elements = json!([
        {"id": "extension:outer.url", "fixedUri": "outer"},
        {"id": "extension:outer.extension:inner.url", "fixedUri": "inner"},
    ]);
    let checker = knowing(&[profile("deep", "Extension", elements)]);
    let check = |name| {
        let outer = json!({"url": "outer", "extension": [{"url": name, "valueString": "a"}]});
        checker.check(patient(json!({"extension": [{"url": own("deep"), "extension": [outer]}]})))
    };
    check("inner").is_clean();
    check("iner").finds("error extension Patient.extension[0].extension[0]").says("\"inner\"");
}
