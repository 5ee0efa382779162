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
