//! What else depends on which slice an item is in: derived profiles, contexts and `slice()`.

use crate::support::*;

/// Slices identifiers by their system, with one slice.
fn registered(rules: &str) -> Value {
    let elements = json!([
        {"id": "identifier", "slicing": by("value", "system").with(json!({"rules": rules}))},
        {"id": "identifier:registry"},
        {"id": "identifier:registry.system", "fixedUri": own("registry")},
    ]);
    profile("registered", "Patient", elements)
}

fn derived(elements: Value) -> Value {
    profile("derived", "Patient", elements).with(json!({"baseDefinition": own("registered")}))
}

fn identified(system: &str, more: Value) -> Value {
    patient(json!({"identifier": [json!({"system": own(system), "value": "7"}).with(more)]}))
}

#[test]
fn a_slice_that_is_added_to_a_closed_slicing_takes_no_item() {
    let check = |rules, system| {
        let added = json!([{"id": "identifier:local"}, {"id": "identifier:local.system", "fixedUri": own("local")}]);
        applying(&[derived(added), registered(rules)]).check(identified(system, json!({})))
    };
    check("closed", "local").finds("error slice Patient.identifier[0]").says("its base has closed");
    check("closed", "registry").is_clean();
    check("open", "local").is_clean();
}

#[test]
fn a_context_in_a_profile_holds_only_in_its_slice() {
    let context = format!("{}#Patient.identifier:registry", own("registered"));
    let definition = string_extension("checked", "element", &context);
    let with_extension = |system| {
        identified(system, json!({"extension": [{"url": own("checked"), "valueString": "x"}]}))
    };
    let checker = knowing(&[definition.clone(), registered("open")]);
    checker.check(with_extension("registry")).is_clean();
    checker
        .check(with_extension("local"))
        .finds("error extension Patient.identifier[0].extension[0]");
    knowing(&[definition])
        .check(with_extension("local"))
        .finds("warning not-checked Patient.identifier[0].extension[0]");
}

#[test]
fn a_context_in_a_profile_holds_only_where_the_profile_does() {
    let named = profile("named", "Patient", json!([{"id": "name", "min": 1}]));
    let context = format!("{}#Patient", own("named"));
    let checker = knowing(&[string_extension("checked", "element", &context), named]);
    let extended = patient(json!({"extension": [{"url": own("checked"), "valueString": "x"}]}));
    checker.check(&extended).finds("error extension Patient.extension[0]");
    checker.check(extended.with(json!({"name": [{"text": "Ada"}]}))).is_clean();
}

#[test]
fn an_invariant_can_select_a_slice_by_its_name_or_id() {
    for name in ["registry", "Patient.identifier:registry"] {
        let test = format!("identifier.slice(%profile, '{name}').exists()");
        let constrained = derived(json!([{"constraint": [invariant("own-1", "error", &test)]}]));
        let checker = applying(&[constrained, registered("open")]);
        checker.check(identified("registry", json!({}))).is_clean();
        checker.check(identified("local", json!({}))).finds("error own-1 Patient");
    }
}

#[test]
fn the_profile_variable_names_the_profile_that_states_the_invariant() {
    let test = format!("%profile = '{}'", own("registered"));
    let base = profile(
        "registered",
        "Patient",
        json!([{"constraint": [invariant("own-1", "error", &test)]}]),
    );
    let other = json!([{"constraint": [invariant("own-2", "error", &test)]}]);
    applying(&[derived(other), base]).check(patient(json!({}))).finds("error own-2 Patient");
}

#[test]
fn a_slice_of_a_profile_that_is_not_loaded_is_not_checked() {
    let test =
        invariant("own-1", "error", "identifier.slice('https://guide.test/absent', 'a').exists()");
    constraining("Patient", json!([{"constraint": [test]}]))
        .check(identified("local", json!({})))
        .finds("warning not-checked Patient");
}
