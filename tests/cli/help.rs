//! Help that suits the mistake, and the format of the file.

use crate::support::{Project, text};

/// The rule and help of the only error.
#[track_caller]
fn only_error(content: &str, flags: &str) -> [String; 2] {
    let run = Project::new().file("a", content).report(&format!("a {flags}")).exits(1);
    let errors: Vec<_> = run.issues().into_iter().filter(|it| it["severity"] == "error").collect();
    let [error] = &errors[..] else { panic!("{run:#?}") };
    [&error["rule"], &error["help"]].map(|it| text(it).to_owned())
}

#[track_caller]
fn help(content: &str) -> String {
    let [_, help] = only_error(content, "");
    help
}

fn xml(type_name: &str, content: &str) -> String {
    format!(r#"<{type_name} xmlns="http://hl7.org/fhir">{content}</{type_name}>"#)
}

fn evidence(role: &str, statistic: &str) -> String {
    let variable = format!("<variableDefinition>{role}</variableDefinition>");
    xml("Evidence", &format!(r#"<status value="active"/>{variable}{statistic}"#))
}

const ROLE_AS_CODE: &str = r#"<variableRole value="population"/>"#;
const ROLE_AS_CONCEPT: &str = r#"<variableRole><text value="population"/></variableRole>"#;

#[test]
fn xml_is_read_as_the_release_of_the_same_json() {
    let json = r#"{"resourceType":"Evidence","status":"active","variableDefinition":[{"variableRole":"population"}]}"#;
    let project = Project::new().file("a.json", json).file("a.xml", evidence(ROLE_AS_CODE, ""));
    assert_eq!(project.report(".").exits(0).each("fhirVersion"), ["6.0.0-ballot3"; 2]);
}

#[test]
fn so_is_xml_that_repeats_an_element() {
    let kinds = r#"<synthesisType><text value="A"/></synthesisType>"#.repeat(2);
    let json = r#"{"resourceType":"Evidence","status":"active","variableDefinition":[{"description":"A"}],"synthesisType":[{"text":"A"},{"text":"A"}]}"#;
    let xml = evidence(r#"<description value="A"/>"#, &kinds);
    let project = Project::new().file("a.json", json).file("a.xml", xml);
    // Neither has the role that it needs, which would tell the release by itself.
    assert_eq!(project.report(".").exits(1).each("fhirVersion"), ["6.0.0-ballot3"; 2]);
}

#[test]
fn xml_of_the_wrong_kind_names_the_releases_that_take_it() {
    let [rule, help] = only_error(&evidence(ROLE_AS_CODE, ""), "--fhir-version r5");
    assert_eq!(rule, "type");
    assert!(help.starts_with("write elements such as <coding> or <text> within it; "), "{help}");
    assert!(help.contains("only right in FHIR 6.0.0-ballot3, 6.0.0-ballot5"), "{help}");

    let [rule, help] = only_error(&evidence(ROLE_AS_CONCEPT, ""), "--fhir-version r6");
    assert_eq!(rule, "type");
    assert!(help.starts_with(r#"write <variableRole value="..."/>; "#), "{help}");
    assert!(help.contains("only right in FHIR 5.0.0"), "{help}");
}

#[test]
fn no_release_takes_an_array_in_an_array() {
    let help = help(r#"{"resourceType":"Patient","name":[{"given":[["A","B"]]}]}"#);
    assert_eq!(help, "an array cannot hold another; remove the inner [ and ]");
}

#[test]
fn help_for_xml_is_in_xml() {
    let in_statistic = |it| evidence(ROLE_AS_CODE, &format!("<statistic>{it}</statistic>"));
    for (content, part) in [
        (in_statistic(r#"<pValue value="0.05"/>"#), "write <attributeEstimate><type><coding>"),
        (in_statistic(r#"<quantity value="1"/>"#), r#"within <quantity>: <value value="..."/>"#),
        (xml("Patient", r#"<zzz value="a"/>"#), "the elements allowed here are"),
        (xml("Patient", r#"<_gender id="a"/>"#), "put the extension inside <gender>"),
        (xml("SingleStudyEvidence", ""), "name the type Evidence, and add <meta><profile value="),
    ] {
        let help = help(&content);
        assert!(help.contains(part), "{help}");
    }
}

#[test]
fn a_comma_in_a_number_gets_each_reading_that_the_type_allows() {
    let count = |it| format!(r#"{{"resourceType":"Patient","multipleBirthInteger":"{it}"}}"#);
    let amount = |it| {
        format!(
            r#"{{"resourceType":"Basic","code":{{"text":"A","extension":[{{"url":"http://a.test/b","valueDecimal":"{it}"}}]}}}}"#
        )
    };
    let either = "write 1200 if the comma separates thousands, or 1.200 if it is a decimal comma";
    for (content, expected) in [
        (count("1,200"), "if it means 1200, write that"),
        (count("1.200"), "if it means 1200, write that"),
        (count("1,5"), "write a whole number alone"),
        (amount("1,200"), either),
        (amount("0,720"), "write 0.720, with a decimal point"),
        (amount("1,200.5"), "if it means 1200.5, write that"),
        (
            xml("Patient", r#"<multipleBirthInteger value="1,200"/>"#),
            "if it means 1200, write that",
        ),
    ] {
        let help = help(&content);
        assert!(help.starts_with(expected), "{content}: {help}");
    }
}
