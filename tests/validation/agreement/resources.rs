use super::*;

#[test]
fn a_label_is_given_once() {
    let twice = [coding(LOCAL, "a"), coding(LOCAL, "b"), coding(LOCAL, "a")];
    is_error_to_hl7(
        patient(json!({"meta": {"security": twice}})),
        "value Patient.meta.security[2]",
    );
    is_always_a_warning(patient(json!({"meta": {"tag": twice}})), "value Patient.meta.tag[2]");
}

#[test]
fn a_resources_id_has_no_extension() {
    let extended = patient(json!({"id": "1", "_id": absent()}));
    is_error_to_hl7(extended, "extension Patient.id.extension[0]");
}

#[test]
fn values_at_the_edge_of_their_type() {
    for (type_name, value) in [
        ("integer", "-0"),
        ("time", "\"10:00:00.1234567891\""),
        ("instant", "\"2024-03-01T10:00:00.1234567891Z\""),
    ] {
        r5().check(carrying(type_name, value))
            .finds(&format!("error value {}", carried(type_name)));
    }
    is_error_to_hl7(carrying("code", "\"a\u{a0}\""), &format!("value {}", carried("code")));
    r5().check(carrying("time", "\"10:00:00.123456789\"")).is_clean();
    r5().check(patient(json!({"photo": [{"size": "-1"}]})))
        .finds("error value Patient.photo[0].size");
}

#[test]
fn a_text_link_joins_things_that_exist() {
    let linked = |html: &str, data: &str| {
        let parts =
            json!([{"url": "htmlid", "valueString": html}, {"url": "data", "valueUri": data}]);
        let link = json!({"extension": [{"url": core("textLink"), "extension": parts}]});
        let text = narrative("<p id='shown'>Ann</p>").with(link);
        r5().check(patient(json!({"text": text, "name": [{"id": "name", "text": "Ann"}]})))
    };
    linked("shown", "#name").is_clean();
    linked("hidden", "#name")
        .finds("error extension Patient.text.extension[0].extension[0].value.ofType(string)");
    linked("shown", "#age")
        .finds("error extension Patient.text.extension[0].extension[1].value.ofType(uri)");
}

#[test]
fn a_search_parameter_can_be_run() {
    let searching = |expression: &str| {
        let members = json!({
            "url": own("sex"), "name": "Sex", "status": "draft", "description": "By sex", "code": "sex",
            "base": ["Patient"], "type": "token", "processingMode": "normal", "expression": expression,
        });
        resource("SearchParameter", members)
    };
    as_hl7().check(searching("Patient.gender")).is_clean();
    r5().check(searching("Patient.(")).finds("error value SearchParameter.expression");
    is_error_to_hl7(searching("Patient.sex"), "value SearchParameter.expression");
    let composite = searching("Patient").with(json!({"type": "composite"}));
    is_error_to_hl7(composite, "cardinality SearchParameter");
}

#[test]
fn a_measure_in_cql_has_a_library() {
    let criteria = json!({"language": "text/cql-identifier", "expression": "Adults"});
    let groups = json!([{"population": [{"criteria": criteria}]}]);
    let measure = resource("Measure", json!({"status": "draft", "group": groups}));
    is_error_to_hl7(&measure, "reference Measure.group[0].population[0].criteria");
    as_hl7().check(measure.with(json!({"library": [own("logic")]}))).is_clean();
}

#[test]
fn an_elements_id_is_plain_and_its_own() {
    let named = |id: &str| patient(json!({"id": "ann", "name": [{"id": id, "text": "Ann"}]}));
    is_error_to_hl7(named("first name"), "value Patient.name[0].id");
    is_error_to_hl7(named("first_name"), "value Patient.name[0].id");
    release("r4").check(named("first_name")).is_clean();
    release("r4").check(named("first name")).finds("warning value Patient.name[0].id");
    is_found_for_hl7_alone(named("ann"), "value Patient.name[0]");
    let extension =
        json!({"id": "a b", "url": core("patient-interpreterRequired"), "valueBoolean": true});
    Checker::new(pinned("r6-ballot5").hl7_severities(true))
        .check(patient(json!({"extension": [extension]})))
        .finds("error value Patient.extension[0].id");
}

#[test]
fn hl7_wants_no_zero_before_an_exponent() {
    for (written, proper) in [("1e-05", "1e-5"), ("2.5E+010", "2.5E+10"), ("1e-00", "1e0")] {
        let text = carrying("decimal", written);
        is_found_for_hl7_alone(&text, &format!("value {}", carried("decimal")));
        let fixed = as_hl7().0.fix("input", &text, Applicability::Safe).unwrap();
        assert_eq!(fixed.text, carrying("decimal", proper));
    }
    as_hl7().check(carrying("decimal", "1e-10")).is_clean();
}

#[test]
fn xml_has_no_processing_instruction() {
    let holding = |content: &str| {
        format!(r#"<?xml version="1.0"?><Patient xmlns="http://hl7.org/fhir">{content}</Patient>"#)
    };
    is_error_to_hl7(holding("<?page break?>"), "syntax Patient");
    as_hl7().check(holding("<!-- <?page break?> -->")).is_clean();
}

#[test]
fn a_maps_rule_sees_the_variables_of_the_rules_around_it() {
    let mapping = |rules: Value| {
        let inputs = json!([{"name": "form", "type": "Questionnaire", "mode": "source"}]);
        let structures = json!([{"url": core("Questionnaire"), "mode": "source"}]);
        let groups = json!([{"name": "main", "input": inputs, "rule": rules}]);
        let members = json!({"url": own("map"), "name": "Map", "status": "draft", "group": groups});
        resource("StructureMap", members).with(json!({"structure": structures}))
    };
    let naming = json!({"source": [{"context": "form", "element": "item", "variable": "item"}]});
    let using = json!({"source": [{"context": "item"}]});
    as_hl7().check(mapping(json!([naming.clone().with(json!({"rule": [using]}))]))).is_clean();
    let place = "reference StructureMap.group[0].rule[1].source[0].context";
    is_error_to_hl7(mapping(json!([naming, using])), place);
    let misspelt = json!([{"source": [{"context": "form", "element": "items"}]}]);
    is_error_to_hl7(mapping(misspelt), "reference StructureMap.group[0].rule[0].source[0].element");
    let of_type =
        |name| json!([{"source": [{"context": "form", "element": "title", "type": name}]}]);
    as_hl7().check(mapping(of_type("string"))).is_clean();
    let place = "reference StructureMap.group[0].rule[0].source[0].type";
    is_error_to_hl7(mapping(of_type("Quantity")), place);
}

#[test]
fn a_narrative_has_no_idref() {
    let text = narrative("<span idref='name'>Ann</span>");
    is_error_to_hl7(patient(json!({"text": text})), "value Patient.text.div");
}

#[test]
fn a_resources_language_is_registered() {
    let written_in = |tag: &str| patient(json!({"language": tag}));
    is_error_to_hl7(written_in("oo"), "code Patient.language");
    is_always_a_warning(written_in("en-UK"), "code Patient.language");
    for tag in ["en", "en-GB", "zh-Hans", "es-419", "yue", "x-local"] {
        as_hl7().check(written_in(tag)).is_clean();
    }
}

#[test]
fn a_guide_names_the_resource_and_package_of_each_dependency() {
    let needing = |uri: &str, package: &str| {
        let members = json!({
            "url": own("guide"), "name": "Guide", "status": "draft", "packageId": "own.guide",
            "fhirVersion": ["5.0.0"], "dependsOn": [{"uri": uri, "packageId": package}],
        });
        resource("ImplementationGuide", members)
    };
    let uri = "https://other.test/ImplementationGuide/other.guide";
    as_hl7().check(needing(uri, "other.guide")).is_clean();
    let place = "value ImplementationGuide.dependsOn[0]";
    is_error_to_hl7(needing("https://other.test", "other.guide"), &format!("{place}.uri"));
    is_error_to_hl7(needing(uri, "Other"), &format!("{place}.packageId"));
}

#[test]
fn an_operations_input_is_profiled_as_parameters() {
    let taking = |type_name: &str| {
        let members = json!({
            "name": "Pool", "status": "draft", "kind": "operation", "code": "pool",
            "system": true, "type": false, "instance": false, "inputProfile": core(type_name),
        });
        r5().check(resource("OperationDefinition", members))
    };
    taking("Parameters").is_clean();
    taking("Evidence").finds("error reference OperationDefinition.inputProfile");
}

#[test]
fn an_extension_for_no_element_of_another_release_is_unknown() {
    let url = "http://hl7.org/fhir/4.0/StructureDefinition/extension-Patient.none";
    let extended = patient(json!({"extension": [{"url": url, "valueString": "a"}]}));
    is_error_to_hl7(extended, "extension Patient.extension[0]");
}

#[test]
fn an_extension_is_not_used_after_its_last_release() {
    let comment = json!({"url": core("codesystem-concept-comments"), "valueString": "Rare"});
    let concepts = json!([{"code": "a", "extension": [comment]}]);
    let system = resource(
        "CodeSystem",
        json!({"status": "draft", "content": "complete", "concept": concepts}),
    );
    is_error_to_hl7(&system, "extension CodeSystem.concept[0].extension[0]");
    release("r4b").check(&system).is_clean();
}

#[test]
fn hl7_spares_an_examples_extension_only_if_its_scheme_is_in_lower_case() {
    let extended = |url: &str| patient(json!({"extension": [{"url": url, "valueString": "a"}]}));
    is_always_a_warning(extended("http://example.org/a"), "extension Patient.extension[0]");
    is_error_to_hl7(extended("HTTP://example.org/a"), "extension Patient.extension[0]");
}

#[test]
fn base64_has_no_white_space_from_r5_on() {
    let binary = |data| resource("Binary", json!({"contentType": "text/plain", "data": data}));
    for data in ["RmFs bHM=", "RmFs\r\nbHM=", "RmFsbHM=\n"] {
        r5().check(binary(data)).finds("error value Binary.data").says("without spaces");
        assert_eq!(fixed(&binary(data)), binary("RmFsbHM="));
        release("r4").check(binary(data)).is_clean();
    }
}

#[test]
fn a_responses_status_starts_with_an_http_code() {
    let check = |status| {
        let entry = json!({"response": {"status": status}});
        r5().check(resource("Bundle", json!({"type": "batch-response", "entry": [entry]})))
    };
    for status in ["Created", "20", "2000", "HTTP 200"] {
        check(status).finds("error bundle Bundle.entry[0].response.status");
    }
    for status in ["200", "404 Not Found"] {
        check(status).is_clean();
    }
}
