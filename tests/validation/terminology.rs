//! Value sets, code systems and grammars, offline.

use crate::support::*;

/// drug > opioid > morphine, drug > aspirin, and placebo; the last two are over the counter.
fn drugs() -> Value {
    let sold = json!([{"code": "sold", "valueCode": "counter"}]);
    definition("CodeSystem", "drugs").with(
        json!({"content": "complete", "caseSensitive": true, "concept": [
            {"code": "drug", "concept": [
                {"code": "opioid", "concept": [{"code": "morphine", "display": "Morphine"}]},
                {"code": "aspirin", "property": sold},
            ]},
            {"code": "placebo", "property": sold},
        ]}),
    )
}

fn binding_code_to(value_set: Value) -> Checker {
    let opioids =
        definition("ValueSet", "opioids").with(including(filtered("concept", "is-a", "opioid")));
    let main =
        profile("main", "Observation", json!([{"id": "code", "binding": required(&own("set"))}]));
    applying(&[main, definition("ValueSet", "set").with(value_set), opioids, drugs()])
}

fn coded(system: &str, code: &str) -> Value {
    observation(json!({"code": {"coding": [coding(system, code)]}}))
}

/// The drugs that pass a required binding to the value set.
fn members(value_set: Value) -> String {
    let checker = binding_code_to(value_set);
    let all = ["drug", "opioid", "morphine", "aspirin", "placebo"].into_iter();
    all.filter(|code| checker.check(coded(&own("drugs"), code)).report.is_valid())
        .collect::<Vec<_>>()
        .join(" ")
}

fn including(criteria: Value) -> Value {
    json!({"compose": {"include": [criteria]}})
}

fn filtered(property: &str, op: &str, value: &str) -> Value {
    json!({"system": own("drugs"), "filter": [{"property": property, "op": op, "value": value}]})
}

#[test]
fn filters_follow_the_hierarchy_and_the_properties() {
    for (property, op, value, expected) in [
        ("concept", "is-a", "opioid", "opioid morphine"),
        ("concept", "descendent-of", "drug", "opioid morphine aspirin"),
        ("concept", "is-not-a", "drug", "placebo"),
        ("concept", "generalizes", "opioid", "drug opioid"),
        ("concept", "in", "drug,placebo", "drug placebo"),
        ("code", "regex", ".*in.?", "morphine aspirin"),
        ("sold", "=", "counter", "aspirin placebo"),
        ("sold", "exists", "false", "drug opioid morphine"),
    ] {
        assert_eq!(members(including(filtered(property, op, value))), expected, "{op}");
    }
}

#[test]
fn imports_intersect_and_excludes_subtract() {
    let (whole, opioids) = (json!({"system": own("drugs")}), json!({"valueSet": [own("opioids")]}));
    assert_eq!(members(including(opioids.clone())), "opioid morphine");
    assert_eq!(
        members(including(filtered("code", "regex", ".*in.?").with(opioids.clone()))),
        "morphine"
    );
    assert_eq!(
        members(json!({"compose": {"include": [whole], "exclude": [opioids]}})),
        "drug aspirin placebo"
    );
}

#[test]
fn a_supplied_expansion_decides_what_needs_a_server() {
    let findings = json!({"system": SNOMED, "filter": [{"property": "concept", "op": "is-a", "value": "56265001"}]});
    let expansion = json!({"expansion": {"timestamp": "2024", "total": 1, "contains": [coding(SNOMED, "22298006")]}});
    binding_code_to(including(findings.clone()))
        .check(coded(SNOMED, "22298006"))
        .finds("info not-checked Observation.code");
    let checker = binding_code_to(including(findings).with(expansion));
    checker.check(coded(SNOMED, "22298006")).is_clean();
    checker.check(coded(SNOMED, "38341003")).finds("error binding Observation.code");
}

#[test]
fn a_value_set_that_imports_itself_is_not_checked() {
    binding_code_to(including(json!({"valueSet": [own("set")]})))
        .check(coded(LOCAL, "a"))
        .finds("info not-checked Observation.code");
}

#[test]
fn a_complete_code_system_is_checked_without_a_binding() {
    let checker = knowing(&[drugs()]);
    checker
        .check(coded(&own("drugs"), "morfine"))
        .finds("error code Observation.code.coding[0].code")
        .says("\"morphine\"");
    let wrong_display = coding(&own("drugs"), "morphine").with(json!({"display": "Aspirin"}));
    checker
        .check(observation(json!({"code": {"coding": [wrong_display]}})))
        .finds("warning code Observation.code.coding[0].display");
}

#[test]
fn a_bad_code_gets_the_allowed_ones() {
    r5().check(patient(json!({"gender": "Female"})))
        .says("did you mean \"female\"?")
        .says("male, female, other or unknown");
}

#[test]
fn an_extensible_binding_is_at_most_a_warning() {
    let file = patient(json!({"maritalStatus": concept(&["a"])}));
    r5().check(&file).is_clean();
    Checker::new(pinned("r5").best_practice(true))
        .check(&file)
        .of_rule("binding")
        .finds("warning binding Patient.maritalStatus");
}

#[test]
fn units_languages_and_media_types_go_by_grammar() {
    let unit = |code| carrying("Quantity", quantity(1, code));
    let language = |tag| patient(json!({"language": tag})).to_string();
    let media = |kind| carrying("Attachment", json!({"contentType": kind}));
    for (good, bad) in [
        (unit("mg{dose}/(kg.d)"), unit("mg/day")),
        (unit("mm[Hg]"), unit("mmHg")),
        (language("pt-BR"), language("pt_BR")),
        (language("en"), language("English")),
        (language("zh-Hant"), language("part-of")),
        (media("text/plain; charset=utf-8"), media("plain text")),
    ] {
        r5().check(good).is_clean();
        assert!(!r5().check(&bad).report.is_valid(), "{bad}");
    }
}

#[test]
fn a_system_as_a_browser_shows_it_is_a_slip() {
    let meant = "http://terminology.hl7.org/CodeSystem/statistic-type";
    for system in [meant.replace("http:", "https:"), format!("{meant}/")] {
        r5().check(coded(&system, "C16932"))
            .finds("warning code Observation.code.coding[0].system")
            .says(&format!("did you mean \"{meant}\""));
    }
}

fn system(members: Value) -> Value {
    definition("CodeSystem", "system").with(json!({"content": "complete"})).with(members)
}

/// The verdict on a code under a required binding to the value set `set`.
fn verdict(mut definitions: Vec<Value>, code: &str) -> String {
    let bound = json!([{"id": "code", "binding": required(&own("set"))}]);
    definitions.push(profile("main", "Observation", bound));
    let file = coded(&own("system"), code).with(json!({"meta": {"profile": [own("main")]}}));
    let outcome = knowing(&definitions).check(file);
    let rules = outcome.report.issues.iter().map(|it| it.rule.as_str());
    rules.filter(|&rule| rule != "code").collect()
}

fn set_of(include: Value) -> Value {
    let include = json!({"system": own("system")}).with(include);
    definition("ValueSet", "set").with(json!({"compose": {"include": [include]}}))
}

#[test]
fn a_value_set_takes_the_version_that_it_names_or_else_the_latest() {
    let versions = [("1.10", "new"), ("1.9", "old")].map(|(version, code)| {
        (version, system(json!({"version": version, "concept": [{"code": code}]})))
    });
    for (include, member, other) in [
        (json!({}), "new", "old"),
        (json!({"version": "1.9"}), "old", "new"),
        (json!({"system": own("system|1.9")}), "old", "new"),
    ] {
        let check = |code| {
            verdict(
                vec![
                    bundle("collection", &versions).with(json!({"id": "versions"})),
                    set_of(include.clone()),
                ],
                code,
            )
        };
        assert_eq!([check(member), check(other)], ["", "binding"], "{include}");
    }
}

#[test]
fn filters_know_children_case_and_renamed_properties() {
    let drugs = system(json!({
        "caseSensitive": false,
        "property": [{"code": "under", "uri": "http://hl7.org/fhir/concept-properties#parent"}],
        "concept": [{"code": "opioid"}, {"code": "morphine", "property": [{"code": "under", "valueCode": "opioid"}]}],
    }));
    let filter =
        |property, op, value| json!({"filter": [{"property": property, "op": op, "value": value}]});
    for (include, expected) in [
        (filter("concept", "descendent-of", "OPIOID"), ["binding", ""]),
        (filter("hierarchy", "is-a", "morphine"), ["binding", ""]),
        (filter("child", "exists", "false"), ["binding", ""]),
        (filter("child", "=", "morphine"), ["", "binding"]),
        (filter("supplied", "=", "true"), ["not-checked", "not-checked"]),
        (json!({"concept": [{"code": "OPIOID"}]}), ["", "binding"]),
    ] {
        let check = |code| verdict(vec![drugs.clone(), set_of(include.clone())], code);
        assert_eq!([check("opioid"), check("morphine")], expected, "{include}");
    }
}

#[test]
fn a_value_set_imports_one_that_it_contains() {
    let inner =
        set_of(json!({"concept": [{"code": "a"}]})).with(json!({"id": "inner", "url": null}));
    let outer =
        set_of(json!({"system": null, "valueSet": ["#inner"]})).with(json!({"contained": [inner]}));
    assert_eq!(["a", "b"].map(|code| verdict(vec![outer.clone()], code)), ["", "binding"]);
}

#[test]
fn one_item_is_enough_for_an_additional_binding_of_any() {
    let additional = json!([{"purpose": "required", "valueSet": own("set"), "any": true}]);
    let main = profile(
        "main",
        "Observation",
        json!([{"id": "category", "binding": {"additional": additional}}]),
    );
    let checker = knowing(&[set_of(json!({"system": LOCAL, "concept": [{"code": "a"}]})), main]);
    let check = |codes: [&str; 2]| {
        let categories = codes.map(|code| concept(&[code]));
        checker
            .check(observation(json!({"meta": {"profile": [own("main")]}, "category": categories})))
    };
    check(["a", "b"]).is_clean();
    check(["b", "c"]).finds("error binding Observation.category[1]");
}

#[test]
fn a_type_of_quantity_takes_units_of_its_kind() {
    for (type_name, unit) in [("Duration", "ms"), ("Age", "wk"), ("Distance", "[mi_i]")] {
        let check = |unit| r5().check(carrying(type_name, quantity(1, unit)));
        check(unit).is_clean();
        check("kg").finds(&format!("error binding {}", carried(type_name))).says("right kind");
    }
}

#[test]
fn a_range_in_units_without_codes_is_told_the_codes() {
    let range =
        |low: Value, high: Value| r5().check(carrying("Range", json!({"low": low, "high": high})));
    let named = |value: u32, unit: &str| json!({"value": value, "unit": unit});
    range(named(6, "Month"), named(17, "Years"))
        .has_ids(&["not-checked/range-units"])
        .says(r#""code": "mo" for "Month" and "code": "a" for "Years""#);
    range(named(500, "mg"), quantity(2, "g")).says(r#"with "code": "mg" for "mg""#);
    range(named(1, "year"), named(17, "years")).is_clean();
    range(quantity(6, "mo"), quantity(17, "a")).is_clean();
    range(quantity(17, "a"), quantity(6, "mo")).has_ids(&["rng-2"]);
}
