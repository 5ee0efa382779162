//! Value sets, code systems and concept maps.

use serde_json::{Value, json};

use crate::support::{extension, found_with, merged};

const RISK: &str = "https://trials.test/risk";
const STATUS: &str = "http://hl7.org/fhir/publication-status";
const STATUSES: &str = "http://hl7.org/fhir/ValueSet/publication-status";
const SNOMED: &str = "http://snomed.info/sct";

fn risk() -> Value {
    json!({
        "resourceType": "CodeSystem", "url": RISK, "status": "active", "content": "complete",
        "property": [{"code": "rank", "type": "integer"}, {"code": "state", "type": "Coding"}],
        "filter": [{"code": "near", "operator": ["="], "value": "A code"}],
        "concept": [{"code": "low", "display": "Low risk"}, {"code": "high", "concept": [{"code": "critical"}]}],
    })
}

/// The findings of the rule, with the code system of risks loaded.
fn faults(rule: &str, resource: &Value) -> Vec<String> {
    found_with("r5", &[risk()], rule, resource)
}

fn value_set(include: &Value) -> Value {
    json!({"resourceType": "ValueSet", "url": "https://trials.test/set", "status": "draft",
           "compose": {"include": [include]}})
}

/// `fault` is the severity and the path below `prefix`, or empty.
fn expected(prefix: &str, fault: &str) -> Vec<String> {
    fault
        .split_once(' ')
        .map(|(severity, path)| format!("{severity} {prefix}{path}"))
        .into_iter()
        .collect()
}

#[test]
fn an_include_names_a_system_and_codes_that_exist() {
    for (include, fault) in [
        (json!({"system": RISK, "concept": [{"code": "critical"}]}), ""),
        (json!({"system": RISK, "concept": [{"code": "hihg"}]}), "error concept[0].code"),
        (
            json!({"system": "http://loinc.org", "concept": [{"code": "height"}]}),
            "error concept[0].code",
        ),
        (json!({"system": "#risk"}), "error system"),
        (json!({"system": STATUSES}), "error system"),
        (json!({"system": format!("{STATUS}|5.0.0")}), "error system"),
        (json!({"valueSet": [STATUS]}), "error valueSet[0]"),
        (json!({"valueSet": ["https://trials.test/set"]}), "error valueSet[0]"),
        (
            json!({"system": "http://hl7.org/fhir/item-type", "concept": [{"code": "choice"}]}),
            "warning concept[0].code",
        ),
    ] {
        assert_eq!(
            faults("value-set", &value_set(&include)),
            expected("compose.include[0].", fault),
            "{include}"
        );
    }
}

#[test]
fn codes_that_cannot_be_judged_are_noted_once() {
    let include =
        json!({"system": SNOMED, "concept": [{"code": "73211009"}, {"code": "38341003"}]});
    assert_eq!(
        faults("not-checked", &value_set(&include)),
        ["info compose.include[0].concept[0].code"]
    );
}

#[test]
fn a_filter_suits_its_property() {
    for (system, property, operator, value, fault) in [
        (RISK, "concept", "is-a", "high", ""),
        (RISK, "concept", "in", "low,none", "error value"),
        (RISK, "rank", "=", "lt2", ""),
        (RISK, "rank", "=", "two", "error value"),
        (RISK, "rank", "is-a", "2", "error op"),
        (RISK, "rank", "exists", "yes", "error value"),
        (RISK, "rnak", "=", "2", "warning property"),
        (RISK, "near", "in", "low", "error op"),
        (RISK, "code", "regex", "[a", "error value"),
        (RISK, "state", "=", "http://hl7.org/fhir/publication-status#draft", ""),
        (RISK, "state", "=", "http://hl7.org/fhir/publication-status#done", "error value"),
        (RISK, "state", "=", "draft", "error value"),
        (SNOMED, "constraint", "=", "<< 73211009", ""),
        (SNOMED, "constraint", "=", "73211009 38341003", "error value"),
    ] {
        let include = json!({"system": system, "filter": [{"property": property, "op": operator, "value": value}]});
        let expected = expected("compose.include[0].filter[0].", fault);
        assert_eq!(faults("value-set", &value_set(&include)), expected, "{include}");
    }
}

#[test]
fn a_filters_expression_uses_a_declared_parameter() {
    for (text, count) in [("%p-rank", 0), ("%p-rnak", 1), ("%p-rank +", 1)] {
        let expression = json!({"language": "text/fhirpath", "expression": text});
        let value =
            json!({"extension": [extension("cqf-expression", "valueExpression", expression)]});
        let mut set = value_set(
            &json!({"system": RISK, "filter": [{"property": "rank", "op": "=", "_value": value}]}),
        );
        set["extension"] = json!([extension(
            "valueset-parameter",
            "extension",
            json!([{"url": "name", "valueCode": "p-rank"}])
        )]);
        assert_eq!(faults("value-set", &set).len(), count, "{text}");
    }
}

#[test]
fn an_expansion_agrees_with_itself_and_the_composition() {
    let mut set = value_set(&json!({"system": RISK, "concept": [{"code": "low"}]}));
    set["expansion"] = json!({"timestamp": "2020", "total": 1, "contains": [
        {"system": RISK, "code": "low", "property": [{"code": "rank", "valueInteger": 1}]},
        {"system": RISK, "code": "high"},
    ]});
    let expected = [
        "error expansion.contains[0].property[0].code",
        "warning expansion.contains[1].code",
        "error expansion.total",
    ];
    assert_eq!(faults("value-set", &set), expected);
}

#[test]
fn a_code_system_agrees_with_itself_and_its_base() {
    let parent = json!({"code": "parent", "uri": "http://hl7.org/fhir/concept-properties#parent", "type": "code"});
    let with_property = |property: Value| json!({"property": [parent], "concept": [{"code": "a", "property": [property]}]});
    let supplement =
        |code| json!({"content": "supplement", "supplements": STATUS, "concept": [{"code": code}]});
    for (changes, fault) in [
        (json!({"count": 3}), ""),
        (json!({"count": 2}), "error count"),
        (json!({"content": "not-present"}), "error concept[0]"),
        (json!({"valueSet": STATUSES}), "error valueSet"),
        (
            json!({"property": [{"code": "a", "type": "code"}, {"code": "a", "type": "code"}]}),
            "error property[1].code",
        ),
        (
            json!({"property": [merged(parent.clone(), json!({"type": "boolean"}))]}),
            "error property[0].type",
        ),
        (
            with_property(json!({"code": "parent", "valueCode": "b"})),
            "error concept[0].property[0].value.ofType(code)",
        ),
        (
            with_property(json!({"code": "parent", "valueString": "a"})),
            "error concept[0].property[0].value.ofType(string)",
        ),
        (
            with_property(json!({"code": "other", "valueCode": "a"})),
            "warning concept[0].property[0]",
        ),
        (supplement("draft"), ""),
        (supplement("done"), "error concept[0].code"),
        (merged(supplement("draft"), json!({"content": "complete"})), "error content"),
    ] {
        assert_eq!(
            faults("code-system", &merged(risk(), changes.clone())),
            expected("", fault),
            "{changes}"
        );
    }
}

#[test]
fn a_map_has_codes_that_exist_and_properties_that_it_declares() {
    let target = |changes| merged(json!({"code": "low", "relationship": "related-to"}), changes);
    for (targets, fault) in [
        (json!([target(json!({"property": [{"code": "weight", "valueInteger": 1}]}))]), ""),
        (json!([target(json!({"code": "none"}))]), "error [0].code"),
        (json!([target(json!({"display": "High risk"}))]), "warning [0].display"),
        (json!([target(json!({})), target(json!({}))]), "warning [1]"),
        (
            json!([target(json!({"property": [{"code": "wieght", "valueInteger": 1}]}))]),
            "error [0].property[0].code",
        ),
        (
            json!([target(json!({"property": [{"code": "weight", "valueString": "1"}]}))]),
            "error [0].property[0].value.ofType(string)",
        ),
    ] {
        let map = json!({
            "resourceType": "ConceptMap", "status": "draft", "property": [{"code": "weight", "type": "integer"}],
            "group": [{"source": STATUS, "target": RISK, "element": [{"code": "draft", "target": targets}]}],
        });
        assert_eq!(
            faults("concept-map", &map),
            expected("group[0].element[0].target", fault),
            "{targets}"
        );
    }
}

#[test]
fn a_map_keeps_to_its_scope() {
    let map = json!({"resourceType": "ConceptMap", "status": "draft", "sourceScopeCanonical": STATUSES,
                     "group": [{"source": RISK, "element": [{"code": "low", "noMap": true}]}]});
    assert_eq!(faults("concept-map", &map), ["error group[0].element[0].code"]);
}

#[test]
fn an_unknown_code_for_what_is_not_mapped_warns() {
    let unmapped = json!({"mode": "fixed", "code": "none", "relationship": "related-to"});
    let group = json!({"source": STATUS, "target": RISK, "unmapped": unmapped,
                       "element": [{"code": "draft", "noMap": true}]});
    let map = json!({"resourceType": "ConceptMap", "status": "draft", "group": [group]});
    assert_eq!(faults("concept-map", &map), ["warning group[0].unmapped.code"]);
}

#[test]
fn a_system_names_one_contained_code_system() {
    let editions = ["1", "2"].map(|it| merged(risk(), json!({"id": it, "version": it})));
    let containing = |include| merged(value_set(&include), json!({"contained": editions}));
    let either = containing(json!({"system": RISK}));
    assert_eq!(faults("value-set", &either), ["error compose.include[0].system"]);
    assert_eq!(faults("value-set", &containing(json!({"system": RISK, "version": "2"}))), [""; 0]);
}
