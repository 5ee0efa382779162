//! Each kind of discriminator, and the rules of a slicing.

use crate::support::*;

/// Components in the slices `a` and `b`, by their codes.
fn sliced(slicing: Value, more: &[Value]) -> Checker {
    let elements = [
        json!({"id": "component", "slicing": by("pattern", "code").with(slicing)}),
        json!({"id": "component:a"}),
        json!({"id": "component:a.code", "patternCodeableConcept": concept(&["a"])}),
        json!({"id": "component:b", "max": "1"}),
        json!({"id": "component:b.code", "patternCodeableConcept": concept(&["b"])}),
    ];
    constraining("Observation", elements.iter().chain(more).cloned().collect())
}

#[test]
fn a_closed_slicing_allows_no_other_item() {
    sliced(json!({}), &[]).check(components(&["c", "a"])).is_clean();
    sliced(json!({"rules": "closed"}), &[])
        .check(components(&["c", "a"]))
        .finds("error slice Observation.component[0]");
}

#[test]
fn an_ordered_slicing_keeps_the_order_of_its_slices() {
    let checker = sliced(json!({"ordered": true}), &[]);
    checker.check(components(&["a", "c", "a", "b"])).is_clean();
    checker.check(components(&["b", "a"])).finds("error slice Observation.component[1]");
}

#[test]
fn open_at_end_keeps_other_items_last() {
    let checker = sliced(json!({"rules": "openAtEnd", "ordered": true}), &[]);
    checker.check(components(&["a", "c"])).is_clean();
    checker.check(components(&["c", "a"])).finds("error slice Observation.component[1]");
}

#[test]
fn a_slice_has_its_own_maximum() {
    sliced(json!({}), &[])
        .check(components(&["b", "a", "b"]))
        .finds("error cardinality Observation");
}

#[test]
fn an_item_cannot_be_in_two_slices() {
    sliced(json!({}), &[])
        .check(observation(json!({"component": [{"code": concept(&["a", "b"])}]})))
        .finds("error slice Observation.component[0]");
}

#[test]
fn the_default_slice_takes_the_other_items() {
    let rest = [
        json!({"id": "component:@default"}),
        json!({"id": "component:@default.value[x]", "min": 1}),
    ];
    sliced(json!({"rules": "closed"}), &rest)
        .check(components(&["a", "c"]))
        .finds("error cardinality Observation.component[1]");
}

#[test]
fn exists_sorts_by_presence() {
    let checker = constraining(
        "Patient",
        json!([
            {"id": "name", "slicing": by("exists", "period")},
            {"id": "name:dated", "min": 1},
            {"id": "name:dated.period", "min": 1},
            {"id": "name:lasting", "max": "1"},
            {"id": "name:lasting.period", "max": "0"},
        ]),
    );
    let (dated, lasting) = (json!({"period": {"end": "2005"}}), json!({"family": "King"}));
    checker.check(patient(json!({"name": [lasting, dated]}))).is_clean();
    checker
        .check(patient(json!({"name": [lasting]})))
        .finds("error cardinality Patient")
        .says("period is present");
    checker
        .check(patient(json!({"name": [lasting, dated, lasting]})))
        .finds("error cardinality Patient");
}

#[test]
fn type_sorts_a_choice_and_a_bundles_resources() {
    let choice = constraining(
        "Observation",
        json!([
            {"id": "value[x]", "slicing": by("type", "$this")},
            {"id": "value[x]:valueQuantity", "type": [{"code": "Quantity"}]},
            {"id": "value[x]:valueQuantity.unit", "min": 1},
        ]),
    );
    choice.check(observation(json!({"valueString": "high"}))).is_clean();
    choice
        .check(observation(json!({"valueQuantity": {"value": 1}})))
        .finds("error cardinality Observation.value.ofType(Quantity)");

    let entries = constraining(
        "Bundle",
        json!([
            {"id": "entry", "slicing": by("type", "resource")},
            {"id": "entry:subject", "min": 1},
            {"id": "entry:subject.resource", "type": [{"code": "Patient"}]},
        ]),
    );
    entries.check(bundle("collection", &[("urn:a", patient(json!({})))])).is_clean();
    entries
        .check(bundle("collection", &[("urn:a", plan(json!({})))]))
        .finds("error cardinality Bundle");
}

#[test]
fn profile_sorts_by_conformance() {
    let named = profile("named", "Patient", json!([{"id": "name", "min": 1}]));
    let main = profile(
        "main",
        "Bundle",
        json!([
            {"id": "entry", "slicing": by("profile", "resource")},
            {"id": "entry:named", "min": 1, "max": "1"},
            {"id": "entry:named.resource", "type": [{"code": "Patient", "profile": [own("named")]}]},
        ]),
    );
    let checker = applying(&[main, named]);
    let (ada, nobody) = (patient(json!({"name": [{"text": "Ada"}]})), patient(json!({})));
    checker.check(bundle("collection", &[("urn:a", nobody.clone()), ("urn:b", ada)])).is_clean();
    checker.check(bundle("collection", &[("urn:a", nobody)])).finds("error cardinality Bundle");
}

#[test]
fn position_sorts_by_index() {
    let checker = constraining(
        "Patient",
        json!([
            {"id": "name", "slicing": by("position", "$this")},
            {"id": "name:first", "min": 1, "max": "1"},
            {"id": "name:first.family", "min": 1},
            {"id": "name:rest"},
            {"id": "name:rest.text", "min": 1},
        ]),
    );
    let (family, text) = (json!({"family": "King"}), json!({"text": "Ada"}));
    checker.check(patient(json!({"name": [family, text, text]}))).is_clean();
    checker
        .check(patient(json!({"name": [text, family]})))
        .finds_all(&["error cardinality Patient.name[0]", "error cardinality Patient.name[1]"]);
}

#[test]
fn a_path_can_resolve_a_reference() {
    let coded_a = profile(
        "a",
        "Observation",
        json!([{"id": "code", "patternCodeableConcept": concept(&["a"])}]),
    );
    let main = profile(
        "main",
        "Observation",
        json!([
            {"id": "hasMember", "slicing": by("value", "resolve().code")},
            {"id": "hasMember:a", "min": 1, "type": reference_to(&[own("a")])},
        ]),
    );
    let checker = applying(&[main, coded_a]);
    let panel = |code| {
        let member = observation(json!({"id": "m", "code": concept(&[code])}));
        observation(json!({"contained": [member], "hasMember": [{"reference": "#m"}]}))
    };
    checker.check(panel("a")).is_clean();
    checker.check(panel("b")).finds("error cardinality Observation");
}

#[test]
fn a_path_can_pick_an_extension() {
    let main = profile(
        "main",
        "Patient",
        json!([
            {"id": "name", "slicing": by("value", &format!("extension('{}').value", own("kind")))},
            {"id": "name:stage", "min": 1},
            {"id": "name:stage.extension:kind", "min": 1, "type": [{"code": "Extension", "profile": [own("kind")]}]},
            {"id": "name:stage.extension:kind.value[x]", "fixedString": "stage"},
        ]),
    );
    let checker = applying(&[main, string_extension("kind", "element", "HumanName")]);
    let named = |kind| {
        patient(json!({"name": [{"extension": [{"url": own("kind"), "valueString": kind}]}]}))
    };
    checker.check(named("stage")).is_clean();
    checker.check(named("pen")).finds("error cardinality Patient");
}

#[test]
fn a_missing_extension_is_given_as_json() {
    let slice = json!({"id": "extension:note", "min": 1, "type": [{"code": "Extension", "profile": [own("note")]}]});
    applying(&[
        profile("main", "Patient", json!([slice])),
        string_extension("note", "element", "Patient"),
    ])
    .check(patient(json!({})))
    .finds("error cardinality Patient")
    .says(r#"{"url": "https://guide.test/note", "valueString": "..."}"#);
}

#[test]
fn a_closed_slicing_without_slices_allows_nothing() {
    let closed = by("value", "code").with(json!({"rules": "closed"}));
    constraining("Observation", json!([{"id": "component", "slicing": closed}]))
        .check(components(&["a"]))
        .finds("error slice Observation.component[0]");
}

#[test]
fn an_item_of_no_slice_is_shown_the_nearest() {
    sliced(json!({"rules": "closed"}), &[])
        .check(components(&["bb"]))
        .points_at("\"bb\"")
        .says("the kinds are a and b; the nearest is b");
}

#[test]
fn a_codeable_reference_is_sliced_by_its_targets() {
    let target = json!([{"code": "CodeableReference", "targetProfile": [core("Observation")]}]);
    let elements = json!([
        {"id": "reason", "slicing": by("type", "reference.resolve()")},
        {"id": "reason:finding", "min": 1, "max": "1", "type": target},
    ]);
    let checker = constraining("Procedure", elements);
    let check = |reasons| {
        let members =
            json!({"status": "completed", "subject": {"display": "Ann"}, "reason": reasons});
        checker.check(resource("Procedure", members))
    };
    let concept = json!({"concept": {"text": "Pain"}});
    check(json!([concept, {"reference": {"reference": "Observation/1"}}])).is_clean();
    check(json!([concept])).finds("error cardinality Procedure");
}

#[test]
fn a_forbidden_extension_tells_a_slice_by_its_absence() {
    let url = core("data-absent-reason");
    let of_type = json!([{"code": "Extension", "profile": [url]}]);
    let checker = constraining(
        "Observation",
        json!([
            {"id": "component", "slicing": by("exists", &format!("extension('{url}')"))},
            {"id": "component:plain", "max": "1"},
            {"id": "component:plain.extension:absent", "max": "0", "type": of_type},
            {"id": "component:plain.value[x]", "min": 1},
        ]),
    );
    checker.check(components(&["a"])).finds("error cardinality Observation.component[0]");
}

#[test]
fn a_required_binding_tells_slices_apart_before_their_children_do() {
    let set = |code: &str| {
        let include = json!({"system": LOCAL, "concept": [{"code": code}]});
        definition("ValueSet", code).with(json!({"compose": {"include": [include]}}))
    };
    let elements = json!([
        {"id": "code.coding", "slicing": by("value", "$this")},
        {"id": "code.coding:a", "min": 1, "binding": required(&own("a"))},
        {"id": "code.coding:a.system", "fixedUri": LOCAL},
        {"id": "code.coding:b", "binding": required(&own("b"))},
        {"id": "code.coding:b.system", "fixedUri": LOCAL},
    ]);
    let checker = knowing(&[set("a"), set("b"), profile("main", "Observation", elements)]);
    let check = |code| {
        checker.check(observation(
            json!({"meta": {"profile": [own("main")]}, "code": concept(&[code])}),
        ))
    };
    check("a").is_clean();
    check("b").finds("error cardinality Observation.code");
}

#[test]
fn open_slicing_of_a_choice_leaves_its_other_types() {
    let elements = json!([
        {"id": "value[x]", "slicing": by("type", "$this")},
        {"id": "valueString", "maxLength": 3},
    ]);
    let checker = constraining("Observation", elements);
    checker.check(observation(json!({"valueBoolean": true}))).is_clean();
    assert!(!checker.check(observation(json!({"valueString": "long"}))).report.is_valid());
}

#[test]
fn a_vital_sign_of_r4_takes_only_a_quantity() {
    let weight = json!({"code": {"coding": [coding("http://loinc.org", "29463-7")]}});
    release("r4")
        .check(observation(weight).with(json!({"valueString": "heavy"})))
        .of_rule("type")
        .finds("error type Observation.value.ofType(string)");
}

#[test]
fn a_slice_may_be_told_by_one_element_of_a_profile() {
    let library = profile("library", "Patient", json!([{"id": "contact.gender", "min": 1}]));
    let element =
        json!({"url": core("elementdefinition-profile-element"), "valueString": "Patient.contact"});
    let types = json!([{"code": "BackboneElement", "profile": [own("library")], "_profile": [{"extension": [element]}]}]);
    let elements = json!([
        {"id": "contact", "slicing": by("profile", "$this")},
        {"id": "contact:gendered", "min": 1, "type": types},
    ]);
    let checker = applying(&[profile("main", "Patient", elements), library]);
    let contact = json!({"name": {"text": "Ada"}});
    let gendered = contact.clone().with(json!({"gender": "other"}));
    checker.check(patient(json!({"contact": [gendered]}))).is_clean();
    assert!(!checker.check(patient(json!({"contact": [contact]}))).report.is_valid());
}
