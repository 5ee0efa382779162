//! A StructureDefinition against itself and its base.

use serde_json::{Value, json};

use crate::support::{extension, found, found_with, merged};

const CORE: &str = "http://hl7.org/fhir/StructureDefinition";
const BASE: &str = "https://trials.test/Base";

/// Each element is its id below the root, with what it states.
fn definition(type_name: &str, elements: &[(&str, Value)]) -> Value {
    let element = |(id, stated): &(&str, Value)| {
        let id = format!("{type_name}.{id}").trim_end_matches('.').to_owned();
        let path: Vec<&str> = id.split('.').filter_map(|step| step.split(':').next()).collect();
        let mut element = merged(json!({"id": id, "path": path.join(".")}), stated.clone());
        if let Some((_, slice)) = id.rsplit('.').next().unwrap().split_once(':') {
            element["sliceName"] = json!(slice);
        }
        element
    };
    json!({
        "resourceType": "StructureDefinition", "url": "https://trials.test/Own", "name": "Own",
        "status": "draft", "kind": "resource", "abstract": false, "derivation": "constraint",
        "type": type_name, "baseDefinition": format!("{CORE}/{type_name}"),
        "differential": {"element": elements.iter().map(element).collect::<Vec<Value>>()},
    })
}

fn sliced_by(path: &str, rules: &str) -> Value {
    json!({"slicing": {"discriminator": [{"type": "value", "path": path}], "rules": rules}})
}

fn invariant(key: &str, expression: &str) -> Value {
    json!({"constraint": [{"key": key, "severity": "error", "human": "It holds", "expression": expression}]})
}

fn typed(code: &str, list: &str, id: &str) -> Value {
    json!({"type": [{"code": code, list: [format!("{CORE}/{id}")]}]})
}

fn bound(strength: &str, url: &str) -> Value {
    json!({"binding": {"strength": strength, "valueSet": format!("http://hl7.org/fhir/{url}")}})
}

fn base() -> Value {
    let elements = [
        ("identifier", sliced_by("system", "closed")),
        ("status", json!({"fixedCode": "final"})),
        (
            "subject",
            merged(
                typed("Reference", "targetProfile", "Group"),
                json!({"min": 1, "mustSupport": true}),
            ),
        ),
    ];
    merged(definition("Observation", &elements), json!({"url": BASE}))
}

/// The findings on a profile of `base()`, without the path's common start.
fn faults(elements: &[(&str, Value)]) -> Vec<String> {
    let own = merged(definition("Observation", elements), json!({"baseDefinition": BASE}));
    let found = found_with("r5", &[base()], "differential", &own);
    found.iter().map(|it| it.replace("differential.element", "")).collect()
}

#[test]
fn a_profile_that_only_narrows_gets_no_finding() {
    let elements = [
        ("", invariant("own-1", "value.ofType(Quantity).exists()")),
        ("extension:reason", typed("Extension", "profile", "data-absent-reason")),
        ("identifier:trial", json!({"min": 1, "max": "1"})),
        ("identifier:trial.system", json!({"fixedUri": "https://trials.test/ids"})),
        ("subject", typed("Reference", "targetProfile", "actualgroup")),
        ("value[x]", typed("Quantity", "profile", "SimpleQuantity")),
        ("value[x].code", json!({"min": 1})),
        ("component", sliced_by("code", "open")),
        ("component:size", json!({"min": 0})),
        ("component:size.valueInteger", json!({"minValueInteger": 1})),
    ];
    assert_eq!(faults(&elements), [""; 0]);
}

#[test]
fn an_element_that_does_not_fit_its_base_is_reported_where_it_says_so() {
    for (id, stated, place) in [
        ("stauts", json!({}), "path"),
        ("value", json!({}), "path"),
        ("subject", json!({"min": 0}), "min"),
        ("code", json!({"max": "*"}), "max"),
        ("code", json!({"max": "0"}), "max"),
        ("code", json!({"type": [{"code": "string"}]}), "type[0]"),
        ("valueString", json!({"type": [{"code": "Quantity"}]}), "type[0]"),
        ("value[x]", typed("Quantity", "profile", "Count"), "type[0].profile[0]"),
        (
            "extension:a",
            typed("Extension", "profile", "request-doNotPerform"),
            "type[0].profile[0]",
        ),
        ("subject", typed("Reference", "targetProfile", "Patient"), "type[0].targetProfile[0]"),
        ("focus", typed("Reference", "targetProfile", "Quantity"), "type[0].targetProfile[0]"),
        ("status", json!({"fixedString": "final"}), "fixed.ofType(string)"),
        ("status", json!({"fixedCode": "amended"}), "fixed.ofType(code)"),
        (
            "valueInteger",
            json!({"minValueInteger": 2, "maxValueInteger": 1}),
            "minValue.ofType(integer)",
        ),
        ("code", json!({"type": [{"code": "CodeableConcept"}], "maxLength": 2}), "maxLength"),
        ("status", bound("example", "ValueSet/observation-status"), "binding.strength"),
        ("status", bound("required", "ValueSet/publication-status"), "binding.valueSet"),
        ("code", bound("required", "publication-status"), "binding.valueSet"),
        ("code", sliced_by("text", "open"), "slicing"),
        ("identifier", sliced_by("value", "closed"), "slicing"),
        ("identifier", sliced_by("system", "open"), "slicing"),
        ("category", sliced_by("txet", "open"), "slicing.discriminator[0].path"),
        ("code", invariant("own-1", "text.("), "constraint[0].expression"),
        ("", invariant("obs-6", "true"), "constraint[0].expression"),
        ("subject", json!({"mustSupport": false}), "mustSupport"),
        ("issued", json!({"meaningWhenMissing": "Not yet"}), "meaningWhenMissing"),
    ] {
        assert_eq!(
            faults(&[(id, stated.clone())]),
            [format!("error [0].{place}")],
            "{id} {stated}"
        );
    }
}

#[test]
fn elements_are_held_against_each_other() {
    assert_eq!(faults(&[("code", json!({})), ("status", json!({}))]), ["error [1]"]);
    let one = merged(sliced_by("text", "open"), json!({"max": "1"}));
    let slices =
        [("category", one), ("category:a", json!({"min": 1})), ("category:b", json!({"min": 1}))];
    assert_eq!(faults(&slices), ["error [0].max"]);
    let twice =
        [("code", invariant("own-1", "text.exists()")), ("method", invariant("own-1", "true"))];
    assert_eq!(faults(&twice), ["error [1].constraint[0].expression"]);
}

#[test]
fn what_still_runs_only_warns() {
    assert_eq!(
        faults(&[("code", invariant("own-1", "txet.exists()"))]),
        ["warning [0].constraint[0].expression"]
    );
    assert_eq!(faults(&[("category:a", json!({}))]), ["warning [0].sliceName"]);
}

#[test]
fn the_base_is_that_of_the_release_stated() {
    let profile = definition("Evidence", &[("exposureBackground", json!({"min": 1}))]);
    let stating = |version| merged(profile.clone(), json!({"fhirVersion": version}));
    assert_eq!(found("differential", &stating("4.0.1")), [""; 0]);
    assert_eq!(found("differential", &stating("5.0.0")), ["error differential.element[0].path"]);
    assert_eq!(found("not-checked", &stating("3.0.1")), ["warning fhirVersion"]);
}

#[test]
fn the_header_agrees_with_the_base_and_the_claims() {
    let claim = |id| json!({"extension": [extension(id, "valueCanonical", json!(BASE))]});
    for (changes, place) in [
        (json!({"kind": "complex-type"}), "kind"),
        (json!({"derivation": "specialization"}), "derivation"),
        (json!({"baseDefinition": format!("{CORE}/Group")}), "type"),
        (json!({"baseDefinition": "https://trials.test/Own"}), "baseDefinition"),
        (json!({"context": [{"type": "element", "expression": "Group"}]}), "context[0]"),
        (claim("structuredefinition-compliesWithProfile"), "extension[0].value.ofType(canonical)"),
        (claim("inherit-obligations"), "extension[0].value.ofType(canonical)"),
    ] {
        let own = merged(definition("Observation", &[("issued", json!({"min": 1}))]), changes);
        assert_eq!(
            found_with("r5", &[base()], "structure-definition", &own),
            [format!("error {place}")]
        );
    }
}

#[test]
fn an_extension_fixes_its_own_url_and_has_contexts_that_exist() {
    let faults = |url: &str, context: &str| {
        let header = json!({"kind": "complex-type", "context": [{"type": "element", "expression": context}]});
        found(
            "structure-definition",
            &merged(definition("Extension", &[("url", json!({"fixedUri": url}))]), header),
        )
    };
    assert_eq!(faults("https://trials.test/Own", "Evidence.statistic.quantity.value"), [""; 0]);
    assert_eq!(
        faults("https://trials.test/Own", "Evidence.statistics"),
        ["error context[0].expression"]
    );
    assert_eq!(faults(BASE, "Evidence"), ["error differential.element[0].fixed.ofType(uri)"]);
}

#[test]
fn a_profile_of_an_extension_keeps_its_url() {
    let base = "http://hl7.org/fhir/StructureDefinition/patient-mothersMaidenName";
    let faults = |url: &str| {
        let fixed = json!({"id": "Extension.url", "path": "Extension.url", "fixedUri": url});
        let derived = json!({"resourceType": "StructureDefinition", "url": "https://trials.test/Own",
                             "name": "Own", "status": "draft", "kind": "complex-type", "abstract": false,
                             "type": "Extension", "baseDefinition": base, "derivation": "constraint",
                             "differential": {"element": [fixed]}});
        found("differential", &derived)
    };
    assert_eq!(faults(base), [""; 0]);
    assert_eq!(
        faults("https://trials.test/Own"),
        ["error differential.element[0].fixed.ofType(uri)"]
    );
}
