//! FHIR's JSON, the forms of its primitives, and the quirks of published packages.

use crate::support::*;

#[test]
fn an_extension_alone_meets_a_minimum() {
    r5().check(observation(json!({"status": null, "_status": absent()})))
        .of_rule("cardinality")
        .is_clean();
    r5().check(observation(json!({"status": null}))).finds("error cardinality Observation");
}

#[test]
fn an_extension_alone_exists_without_a_value() {
    let rule = invariant("own-1", "error", "title.exists() and title.hasValue().not()");
    let checker = constraining("PlanDefinition", json!([{"constraint": [rule]}]));
    checker.check(plan(json!({"_title": absent()}))).is_clean();
    checker
        .check(plan(json!({"title": "Statins", "_title": absent()})))
        .finds("error own-1 PlanDefinition");
}

#[test]
fn null_is_legal_only_opposite_an_item_with_extensions() {
    let check = |name: Value| r5().check(patient(json!({"name": [name]})));
    check(json!({"given": ["Ann", null], "_given": [null, absent()]})).is_clean();
    for (name, path) in [
        (json!({"given": ["Ann", null]}), "name[0].given[1]"),
        (json!({"given": ["Ann", null], "_given": [absent(), null]}), "name[0].given[1]"),
        (json!({"family": null}), "name[0].family"),
        (json!({"family": null, "_family": absent()}), "name[0].family"),
        (Value::Null, "name[0]"),
    ] {
        check(name).finds(&format!("error type Patient.{path}")).points_at("null");
    }
}

#[test]
fn what_is_empty_is_one_error() {
    for (members, finding) in [
        (json!({"maritalStatus": {}}), "error ele-1 Patient.maritalStatus"),
        (json!({"link": [{}]}), "error ele-1 Patient.link[0]"),
        (json!({"name": []}), "error value Patient.name"),
        (json!({"name": [{"text": ""}]}), "error value Patient.name[0].text"),
        (json!({"gender": ""}), "error value Patient.gender"),
    ] {
        r5().check(patient(members)).finds(finding);
    }
}

#[test]
fn a_duplicate_key_is_an_error_at_its_second_use() {
    r5().check(r#"{"resourceType": "Patient", "active": true, "active": false}"#)
        .finds("error duplicate-key Patient.active")
        .points_at(r#""active": false"#);
}

#[test]
fn an_array_stays_one_where_a_profile_allows_one_item() {
    let checker = constraining("PlanDefinition", json!([{"id": "library", "max": "1"}]));
    let check = |library: Value| checker.check(plan(json!({"library": library})));
    check(json!([own("a")])).is_clean();
    check(json!(own("a"))).finds("error type PlanDefinition.library");
    check(json!([own("a"), own("b")])).finds("error cardinality PlanDefinition");
}

fn decimal_where(expression: &str) -> Checker {
    let rule = invariant("own-1", "error", expression);
    constraining("Parameters", json!([{"id": "parameter", "constraint": [rule]}]))
}

#[test]
fn a_decimal_keeps_its_precision() {
    let checker = decimal_where("value.toString() = '0.050' and value.precision() = 3");
    checker.check(carrying("decimal", "0.050")).is_clean();
    checker.check(carrying("decimal", "0.05")).finds("error own-1 Parameters.parameter[0]");
}

#[test]
fn a_tiny_p_value_is_valid_and_above_zero() {
    let checker = decimal_where("value > 0 and value < 0.001");
    for tiny in ["3.2e-45", "1E-300"] {
        checker.check(carrying("decimal", tiny)).is_clean();
    }
    for other in ["-3.2e-45", "0e-45", "3.2e45"] {
        checker.check(carrying("decimal", other)).finds("error own-1 Parameters.parameter[0]");
    }
}

#[test]
fn an_exponent_needs_no_stray_brace() {
    for checker in ["r4", "r4b", "r5", "r6"].map(release) {
        checker.check(carrying("decimal", "1.5e+3")).is_clean();
    }
    let xml = r#"<Parameters xmlns="http://hl7.org/fhir">
        <parameter><name value="p"/><valueDecimal value="1.5e3}"/></parameter></Parameters>"#;
    r5().check(xml).finds(&format!("error value {}", carried("decimal")));
}

#[test]
fn a_no_break_space_is_not_white_space() {
    for checker in ["r4", "r5"].map(release) {
        for type_name in ["string", "markdown", "uri"] {
            checker.check(carrying(type_name, json!("\u{a0}5\u{a0}\u{a0}mg"))).is_clean();
        }
        // It is legal in a code too, but HL7's validator rejects it there.
        checker
            .check(carrying("code", json!("\u{a0}5\u{a0}\u{a0}mg")))
            .finds(&format!("warning value {}", carried("code")));
        checker
            .check(carrying("code", json!(" 5  mg")))
            .finds(&format!("error value {}", carried("code")));
    }
}

#[test]
fn a_profiles_regex_counts_a_no_break_space_as_no_space() {
    let regex = json!([{"url": core("regex"), "valueString": r"\S+"}]);
    let checker = constraining("PlanDefinition", json!([{"id": "title", "extension": regex}]));
    checker.check(plan(json!({"title": "5\u{a0}mg"}))).is_clean();
    checker.check(plan(json!({"title": "5 mg"}))).finds("error value PlanDefinition.title");
}

#[test]
fn a_date_exists_and_a_time_has_a_zone() {
    let checker = r5();
    for (type_name, valid, invalid) in [
        ("date", "2024-02-29", "2024-02-30"),
        ("date", "2000-02-29", "1900-02-29"),
        ("date", "2024-03", "2024-3"),
        ("date", "2024", "2024-03-01T10:00:00Z"),
        ("dateTime", "2024-04-30", "2024-04-31"),
        ("dateTime", "2024-03-01T10:00:00Z", "2024-03-01T10:00:00"),
        ("dateTime", "2024-03-01T10:00:00.5-03:30", "2024-03-01T10:00Z"),
        ("dateTime", "2016-12-31T23:59:60Z", "2024-03-01T24:00:00Z"),
        ("dateTime", "2024-03-01T10:00:00+14:00", "2024-03-01T10:00:00+15:00"),
        ("instant", "2024-03-01T10:00:00Z", "2024-03-01"),
        ("time", "10:00:00", "10:00:00Z"),
    ] {
        checker.check(carrying(type_name, json!(valid))).is_clean();
        checker
            .check(carrying(type_name, json!(invalid)))
            .finds(&format!("error value {}", carried(type_name)));
    }
}

#[test]
fn a_resources_id_is_an_id_and_an_elements_a_string() {
    for checker in ["r4", "r4b", "r5", "r6"].map(release) {
        checker.check(patient(json!({"id": "a_b"}))).finds("error value Patient.id");
    }
    let named = patient(json!({"name": [{"id": "name:a_b", "text": "Ann"}]}));
    for checker in ["r4", "r4b", "r6"].map(release) {
        checker.check(&named).is_clean();
    }
    // It is legal in R5 too, but HL7's validator rejects it there.
    r5().check(&named).finds("warning value Patient.name[0].id");
}

fn needs_a_name() -> Value {
    profile("main", "Patient", json!([{"id": "name", "min": 1}]))
}

fn manifest(fhir_version: &str, dependencies: Value) -> Value {
    json!({
        "name": "test.guide", "version": "1.0.0",
        "fhirVersions": [fhir_version], "dependencies": dependencies,
    })
}

#[test]
fn a_packages_files_may_start_with_a_byte_order_mark() {
    let files = [("package.json", manifest("4.0.1", json!({}))), ("main.json", needs_a_name())];
    let marked = files.map(|(name, content)| (name, format!("\u{feff}{content}")));
    Checker::with_files(pinned("auto").profile(own("main")), marked)
        .check(patient(json!({})))
        .is_read_as("4.0.1")
        .finds("error cardinality Patient");
}

#[test]
fn guides_may_depend_on_two_versions_of_one_package() {
    let other = tempfile::tempdir().unwrap();
    let pack = |version| manifest("5.0.0", json!({"hl7.fhir.uv.extensions.r5": version}));
    let other_manifest = pack("5.1.0").with(json!({"name": "test.other"}));
    std::fs::write(other.path().join("package.json"), other_manifest.to_string()).unwrap();

    let files = [("package.json", pack("5.2.0")), ("main.json", needs_a_name())];
    let builder = pinned("auto").guide(other.path()).profile(own("main"));
    let checker = Checker::with_files(builder, files.map(|(name, it)| (name, it.to_string())));

    checker.check(patient(json!({}))).finds("error cardinality Patient");
    for version in ["5.1.0", "5.2.0"] {
        let stand_in = format!("stands in for hl7.fhir.uv.extensions.r5#{version}");
        assert!(checker.0.notices().iter().any(|notice| notice.contains(&stand_in)), "{version}");
    }
}

#[test]
fn an_r6_guide_may_use_the_r5_extension_pack() {
    let dependencies = json!({"hl7.fhir.uv.extensions.r5": "5.2.0"});
    let files = [("package.json", manifest("6.0.0-ballot3", dependencies).to_string())];
    let wrong = json!({"extension": [{"url": core("patient-birthTime"), "valueString": "noon"}]});
    Checker::with_files(pinned("auto"), files)
        .check(patient(json!({"birthDate": "2024", "_birthDate": wrong})))
        .is_read_as("6.0.0-ballot3")
        .finds("warning type Patient.birthDate.extension[0].value.ofType(string)");
}

#[test]
fn a_bare_number_is_shown_its_object() {
    r5().check(observation(json!({"valueQuantity": 0.72}))).says(r#"write {"value": 0.72}"#);
    r5().check(observation(json!({"valueRange": [0.57, 0.91]})))
        .says("must be an object (a Range), not an array")
        .says(r#"write {"low": {"value": ...}"#);
}

#[test]
fn a_decimal_has_no_padding_and_a_limited_length() {
    let in_xml = |text: &str| {
        let part = format!(r#"<name value="a"/><valueDecimal value="{text}"/>"#);
        format!(
            r#"<Parameters xmlns="http://hl7.org/fhir"><parameter>{part}</parameter></Parameters>"#
        )
    };
    for text in ["0", "-0.50", "10", "0.12345678901234567", "123456789012345678", "1e3"] {
        r5().check(in_xml(text)).is_clean();
    }
    for text in ["01", "-", "1.", ".5", "1.2.3", "+1", "0.123456789012345678"] {
        r5().check(in_xml(text)).finds("error value Parameters.parameter[0].value.ofType(decimal)");
    }
}
