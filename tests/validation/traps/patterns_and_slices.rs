//! What a pattern matches, and which slice an item is in.

use crate::support::*;

#[test]
fn a_pattern_applies_to_each_repetition() {
    let pattern = json!([{"id": "category", "patternCodeableConcept": concept(&["a"])}]);
    constraining("Observation", pattern)
        .check(observation(
            json!({"category": [concept(&["a"]), concept(&["b"]), concept(&["a"])]}),
        ))
        .finds("error pattern Observation.category[1]")
        .points_at("\"b\"");
}

#[test]
fn each_item_of_a_pattern_must_match_one_item_whole() {
    let pattern = json!([{"id": "code", "patternCodeableConcept": concept(&["a", "b"])}]);
    let checker = constraining("Observation", pattern);
    let check = |code: Value| checker.check(observation(json!({"code": code})));
    let split = [coding(LOCAL, "a"), coding(LOCAL, "x"), coding("https://other.test", "b")];

    check(concept(&["b", "c", "a"])).is_clean();
    check(concept(&["a"])).finds("error pattern Observation.code");
    check(json!({"coding": split})).finds("error pattern Observation.code");
    check(concept(&["x", "y"])).finds("error pattern Observation.code");
}

#[test]
fn extra_content_passes_a_pattern_and_fails_a_fixed_value() {
    let stating =
        |key: &str| constraining("Observation", json!([{"id": "code", key: concept(&["a"])}]));
    let (pattern, fixed) = (stating("patternCodeableConcept"), stating("fixedCodeableConcept"));
    fixed.check(observation(json!({"code": concept(&["a"])}))).is_clean();
    for code in [
        concept(&["a", "b"]),
        concept(&["a"]).with(json!({"text": "A"})),
        concept(&["a"]).with(absent()),
    ] {
        pattern.check(observation(json!({"code": code}))).is_clean();
        fixed.check(observation(json!({"code": code}))).finds("error fixed Observation.code");
    }
}

#[test]
fn a_value_discriminator_finds_its_value_wherever_the_slice_states_it() {
    let only_a = definition("ValueSet", "only-a")
        .with(json!({"compose": {"include": [{"system": LOCAL, "concept": [{"code": "a"}]}]}}));
    for (path, statement) in [
        ("code", json!({"id": "component:a.code", "fixedCodeableConcept": concept(&["a"])})),
        ("code", json!({"id": "component:a.code", "patternCodeableConcept": concept(&["a"])})),
        ("code", json!({"id": "component:a.code", "binding": required(&own("only-a"))})),
        ("code.coding.code", json!({"id": "component:a.code.coding.code", "fixedCode": "a"})),
        (
            "code.coding",
            json!({"id": "component:a.code", "patternCodeableConcept": concept(&["a"])}),
        ),
        (
            "code.coding.code",
            json!({"id": "component:a.code.coding", "patternCoding": {"code": "a"}}),
        ),
    ] {
        // Only the discriminator, and no trial of the whole slice, sorts an item without a value.
        let elements = json!([
            {"id": "component", "slicing": by("value", path)},
            {"id": "component:a", "min": 1},
            statement,
            {"id": "component:a.value[x]", "min": 1},
        ]);
        let checker = applying(&[profile("main", "Observation", elements), only_a.clone()]);
        checker.check(components(&["b", "a"])).finds("error cardinality Observation.component[1]");
        checker.check(components(&["b"])).finds("error cardinality Observation");
    }
}

/// Components sliced by `code.coding`, with a required slice `a`, and these elements after it.
fn requiring_component_a(more: &[Value]) -> Checker {
    let first = [
        json!({"id": "component", "slicing": by("value", "code.coding")}),
        json!({"id": "component:a", "min": 1}),
        json!({"id": "component:a.code", "patternCodeableConcept": concept(&["alpha"])}),
    ];
    constraining("Observation", json!([&first, more].concat()))
}

#[test]
fn one_match_among_several_items_at_the_path_is_enough() {
    let component = json!({"code": concept(&["x", "alpha", "y"])});
    requiring_component_a(&[]).check(observation(json!({"component": [component]}))).is_clean();
}

#[test]
fn a_slice_is_matched_on_the_discriminators_that_it_sets() {
    let discriminators = ["system", "use"].map(|path| json!({"type": "value", "path": path}));
    let checker = constraining(
        "Patient",
        json!([
            {"id": "identifier", "slicing": {"discriminator": discriminators, "rules": "closed"}},
            {"id": "identifier:any"},
            {"id": "identifier:any.system", "fixedUri": own("a")},
            {"id": "identifier:official"},
            {"id": "identifier:official.use", "fixedCode": "official"},
            {"id": "identifier:official.system", "fixedUri": own("b")},
        ]),
    );
    let check = |system, purpose| {
        let identifier = json!({"system": own(system), "use": purpose, "value": "1"});
        checker.check(patient(json!({"identifier": [identifier]})))
    };
    check("a", "temp").is_clean();
    check("b", "official").is_clean();
    check("b", "temp").finds("error slice Patient.identifier[0]");
}

#[test]
fn without_discriminators_an_item_is_tried_against_each_slice() {
    let checker = constraining(
        "Patient",
        json!([
            {"id": "name", "slicing": {"rules": "closed"}},
            {"id": "name:formal", "min": 1},
            {"id": "name:formal.family", "min": 1},
            {"id": "name:casual"},
            {"id": "name:casual.given", "min": 1},
        ]),
    );
    let check = |names: Value| checker.check(patient(json!({"name": names})));
    check(json!([{"given": ["Ann"]}, {"family": "Lee"}])).is_clean();
    check(json!([{"given": ["Ann"]}])).finds("error cardinality Patient");
    check(json!([{"family": "Lee"}, {"text": "Ann"}])).finds("error slice Patient.name[1]");
}

#[test]
fn an_unknown_match_is_neither_a_missing_slice_nor_a_stray_item() {
    let all_of_snomed = definition("ValueSet", "snomed")
        .with(json!({"compose": {"include": [{"system": SNOMED}]}}));
    let elements = json!([
        {"id": "category", "slicing": by("value", "$this").with(json!({"rules": "closed"}))},
        {"id": "category:clinical", "min": 1, "max": "1", "binding": required(&own("snomed"))},
    ]);
    let checker = applying(&[profile("main", "Observation", elements), all_of_snomed]);
    let category = json!({"coding": [coding(SNOMED, "404684003")]});
    checker.check(observation(json!({"category": [category, category]}))).finds_all(&[
        "info not-checked Observation.category[0]",
        "info not-checked Observation.category[1]",
    ]);
    checker.check(observation(json!({}))).finds("error cardinality Observation");
}

#[test]
fn an_item_of_a_reslice_counts_for_its_slice_and_its_element() {
    let check = |element_max, slice_max, count| {
        let elements = json!([
            {"id": "component", "slicing": by("value", "code"), "min": 1, "max": element_max},
            {"id": "component:a", "slicing": by("exists", "value"), "min": 1, "max": slice_max},
            {"id": "component:a.code", "patternCodeableConcept": concept(&["a"])},
            {"id": "component:a/b", "min": 1},
            {"id": "component:a/b.value[x]", "min": 1},
        ]);
        let item = json!({"code": concept(&["a"]), "valueString": "high"});
        constraining("Observation", elements)
            .check(observation(json!({"component": vec![item; count]})))
    };
    check("1", "1", 1).is_clean();
    check("*", "1", 2).finds("error cardinality Observation").says("kind \"a\"");
    check("1", "*", 2).finds("error cardinality Observation").says("at most 1 component,");
}

#[test]
fn a_siblings_rules_never_reach_an_item() {
    let checker = requiring_component_a(&[
        json!({"id": "component:b"}),
        json!({"id": "component:b.code", "patternCodeableConcept": concept(&["beta"])}),
        json!({"id": "component:b.value[x]", "min": 1}),
    ]);
    checker
        .check(components(&["alpha", "beta", "gamma"]))
        .finds("error cardinality Observation.component[1]");
}

#[test]
fn a_missing_slice_says_what_would_match_and_shows_the_nearest_miss() {
    requiring_component_a(&[])
        .check(components(&["weight", "alpah", "height"]))
        .finds("error cardinality Observation")
        .says(r#"code.coding is {"code": "alpha", "system": "https://codes.test"}"#)
        .points_at("\"alpah\"");
}

fn nested_action(innermost: Value) -> Value {
    plan(json!({"action": [{"title": "Outer", "action": [{"action": [innermost]}]}]}))
}

#[test]
fn a_content_reference_brings_children_and_invariants_to_every_depth() {
    let path = "PlanDefinition.action[0].action[0].action[0]";
    for (innermost, finding) in [
        (json!({"titel": "Inner"}), format!("error unknown-element {path}.titel")),
        (
            json!({"condition": [{"id": "c", "kind": "soon"}]}),
            format!("error binding {path}.condition[0].kind"),
        ),
        (json!({"input": [{"title": "Neither"}]}), format!("error pld-0 {path}.input[0]")),
    ] {
        r5().check(nested_action(innermost)).finds(&finding);
    }
    let sections = json!({"section": [{"section": [{"section": [{"title": "Empty"}]}]}]});
    r5().check(resource("Composition", sections))
        .of_rule("cmp-1")
        .finds("error cmp-1 Composition.section[0].section[0].section[0]");
}

#[test]
fn a_content_reference_keeps_its_own_cardinality() {
    let checker = constraining("PlanDefinition", json!([{"id": "action", "min": 1, "max": "1"}]));
    let two = json!([{"title": "One"}, {"title": "Two"}]);
    checker.check(plan(json!({"action": [{"action": two}]}))).is_clean();
    checker.check(plan(json!({"action": two}))).finds("error cardinality PlanDefinition");
}

#[test]
fn a_content_reference_never_picks_up_a_slice_of_its_parent() {
    let checker = constraining(
        "PlanDefinition",
        json!([
            {"id": "action", "slicing": by("value", "title").with(json!({"rules": "closed"}))},
            {"id": "action:outer", "min": 1},
            {"id": "action:outer.title", "fixedString": "Outer"},
        ]),
    );
    checker.check(nested_action(json!({"title": "Inner"}))).is_clean();
}
