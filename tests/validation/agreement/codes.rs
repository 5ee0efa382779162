use super::*;

const GENDER: &str = "http://hl7.org/fhir/administrative-gender";
const OPEN: &str = "https://fevir.net/resources/CodeSystem/179423";
const AT_SYSTEM: &str = "code Observation.code.coding[0].system";
const AT_CODE: &str = "code Observation.code.coding[0].code";
const AT_DISPLAY: &str = "code Observation.code.coding[0].display";

fn coded(system: &str, code: &str) -> Value {
    observation(json!({"code": {"coding": [coding(system, code)]}}))
}

fn shown(system: &str, code: &str, display: &str) -> Value {
    let coding = coding(system, code).with(json!({"display": display}));
    observation(json!({"code": {"coding": [coding]}}))
}

#[test]
fn the_address_of_a_systems_page_is_mended_to_its_name() {
    for address in [
        "HTTP://hl7.org/fhir/administrative-gender",
        "https://www.hl7.org/fhir/administrative-gender/",
        "http://hl7.org/fhir/codesystem-administrative-gender.html",
        "https://build.fhir.org/codesystem-administrative-gender.html",
    ] {
        is_error_to_hl7(coded(address, "male"), AT_SYSTEM);
        assert_eq!(fixed(&coded(address, "male")), coded(GENDER, "male"));
    }
}

#[test]
fn a_quantitys_system_is_held_to_the_same() {
    let weighed = |system: &str| {
        observation(json!({"valueQuantity": quantity(70, "kg").with(json!({"system": system}))}))
    };
    let place = "code Observation.value.ofType(Quantity).system";
    r5().check(weighed("ucum")).finds(&format!("error {place}"));
    is_error_to_hl7(weighed("https://unitsofmeasure.org"), place);
    assert_eq!(fixed(&weighed("https://unitsofmeasure.org")), weighed(UCUM));
}

#[test]
fn an_edition_of_snomed_is_no_system_and_is_not_dropped_unasked() {
    let edition = coded("http://snomed.info/sct/900000000000207008", "22298006");
    is_error_to_hl7(&edition, AT_SYSTEM);
    assert_eq!(fixed(&edition), edition);
}

#[test]
fn a_system_in_fhirs_namespace_must_exist() {
    is_error_to_hl7(coded("http://hl7.org/fhir/administrative-gendre", "male"), AT_SYSTEM);
    let of_r4 = "http://hl7.org/fhir/device-statement-status";
    let tagged = patient(json!({"meta": {"tag": [coding(of_r4, "active")]}}));
    is_found_for_hl7_alone(tagged, "code Patient.meta.tag[0].system");
    as_hl7().check(coded(of_r4, "active")).is_clean();
    as_hl7().check(coded("http://hl7.org/fhir/sid/icd-10", "I21")).is_clean();
    as_hl7().check(coded(LOCAL, "a")).is_clean();
}

#[test]
fn a_stray_space_in_a_display_is_removed() {
    for display in ["Male ", " male", "Male\n"] {
        is_error_to_hl7(shown(GENDER, "male", display), AT_DISPLAY);
        assert_eq!(fixed(&shown(GENDER, "male", display)), shown(GENDER, "male", "Male"));
    }
}

#[test]
fn a_display_may_differ_in_letter_case_alone() {
    as_hl7().check(shown(GENDER, "male", "MALE")).is_clean();
    for display in ["Male.", "Female"] {
        is_error_to_hl7(shown(GENDER, "male", display), AT_DISPLAY);
        assert_eq!(fixed(&shown(GENDER, "male", display)), shown(GENDER, "male", display));
    }
    let translated = shown(GENDER, "male", "Männlich").with(json!({"language": "de"}));
    is_found_for_hl7_alone(translated, AT_DISPLAY);
}

#[test]
fn a_near_miss_in_an_open_system_warns_and_a_new_code_does_not() {
    is_error_to_hl7(coded(OPEN, "subgruop"), AT_CODE);
    r5().check(coded(OPEN, "subgruop")).says("did you mean \"subgroup\"");
    is_error_to_hl7(shown(OPEN, "part", "Subgroup"), AT_CODE);
    let new = shown(OPEN, "quite-new", "Quite new");
    r5().check(&new).finds("info not-checked Observation.code.coding[0].code");
    as_hl7().check(&new).of_rule("code").finds(&format!("error {AT_CODE}"));
}

#[test]
fn a_code_that_our_copy_of_sevco_lacks_is_not_checked() {
    const SEVCO: &str = "https://fevir.net/sevco";
    for (version, system) in [
        ("r5", "https://fevir.net/resources/CodeSystem/181513"),
        ("r5", SEVCO),
        ("r6-ballot5", SEVCO),
    ] {
        let check = |code| {
            release(version)
                .check(resource("Basic", json!({"code": {"coding": [coding(system, code)]}})))
        };
        check("STATO:9999999").finds("info not-checked Basic.code.coding[0].code");
        check("SEVCO:00002").is_clean();
    }
}

#[test]
fn sevco_is_held_against_its_old_list_under_its_new_name() {
    const SEVCO: &str = "https://fevir.net/sevco";
    let ballot5 = release("r6-ballot5");
    let check = |code, display| ballot5.check(shown(SEVCO, code, display)).of_rule("code");
    let (at_code, at_display) = (format!("warning {AT_CODE}"), format!("warning {AT_DISPLAY}"));
    for slip in ["SEVCO:0002", "SEVC0:00002", "SEVCO-00002", "SEVCO:20000"] {
        check(slip, "selection bias").finds(&at_code).says("did you mean \"SEVCO:00002\"");
    }
    ballot5
        .check(coded(SEVCO, "STAT0:0000182"))
        .of_rule("code")
        .finds(&at_code)
        .says("STATO:0000182");
    check("SEVCO:00002", "detection bias").finds(&at_display).says("SEVCO:00020");
    check("SEVCO:00002", "selektion bias").finds(&at_display);
    check("SEVCO:00002", "mortality").finds(&at_display);

    check("SEVCO:00002", "Selection Bias").is_clean();
    // Reworded since, and numbered since.
    check("SEVCO:00192", "undetermined risk of bias").is_clean();
    check("STATO:0000677", "hazard ratio").is_clean();
}

#[test]
fn ballot5_borrows_the_codes_of_sections_from_ballot3() {
    let check = |code| release("r6-ballot5").check(coded(OPEN, code)).of_rule("code");
    check("outcome-desirabilty").finds(&format!("warning {AT_CODE}"));
    check("outcome-desirability").is_clean();
    check("quite-new").is_clean();
}

#[test]
fn the_next_code_of_a_series_is_no_slip() {
    let system = definition("CodeSystem", "terms").with(
        json!({"content": "fragment", "caseSensitive": true, "concept": [{"code": "TERM:0041"}]}),
    );
    let check = |code| knowing(std::slice::from_ref(&system)).check(coded(&own("terms"), code));
    check("TERM:0042").is_clean();
    for slip in ["TERM:041", "term:0041", "TREM:0041"] {
        check(slip).finds(&format!("warning {AT_CODE}"));
    }
}

#[test]
fn a_coding_of_fhirs_own_names_the_releases_version_or_none() {
    let of_version = |version: &str| {
        let coding = coding(GENDER, "male").with(json!({"version": version}));
        observation(json!({"code": {"coding": [coding]}}))
    };
    as_hl7().check(of_version("5.0.0")).is_clean();
    is_error_to_hl7(of_version("5.0.0-cibuild"), "code Observation.code.coding[0].version");
}

#[test]
fn a_system_of_another_release_is_judged_by_that_release() {
    let rated = |code| coded("http://hl7.org/fhir/certainty-rating", code);
    let ballot5 = release("r6-ballot5");
    let check = |code| ballot5.check(rated(code)).of_rule("code");
    check("moderate").is_clean();
    check("medium").finds(&format!("warning {AT_CODE}"));
    check("Moderate").says(r#"did you mean "moderate""#);
}
