//! XML gets the findings of JSON, and its own.

use crate::support::*;

fn xml(type_name: &str, content: &str) -> String {
    format!(r#"<{type_name} xmlns="http://hl7.org/fhir">{content}</{type_name}>"#)
}

#[test]
fn both_formats_get_the_same_findings() {
    let absent_reason = format!(
        r#"<extension url="{}"><valueCode value="unknown"/></extension>"#,
        core("data-absent-reason")
    );
    let script = r#"<div xmlns="http://www.w3.org/1999/xhtml">a<script/></div>"#;
    for (members, content, expected) in [
        (
            json!({"gender": "F"}),
            r#"<gender value="F"/>"#.to_owned(),
            &["error binding Patient.gender"][..],
        ),
        (
            json!({"birthDate": "2023-02-30"}),
            r#"<birthDate value="2023-02-30"/>"#.to_owned(),
            &["error value Patient.birthDate"],
        ),
        (json!({"_birthDate": absent()}), format!("<birthDate>{absent_reason}</birthDate>"), &[]),
        (
            json!({"nmae": "Ada"}),
            r#"<nmae value="Ada"/>"#.to_owned(),
            &["error unknown-element Patient.nmae"],
        ),
        (
            json!({"name": [{"id": "a"}]}),
            r#"<name id="a"/>"#.to_owned(),
            &["error ele-1 Patient.name[0]"],
        ),
        (
            json!({"link": [{"type": "seealso"}]}),
            r#"<link><type value="seealso"/></link>"#.to_owned(),
            &["error cardinality Patient.link[0]"],
        ),
        (
            json!({"contained": [patient(json!({"id": "a"}))]}),
            r#"<contained><Patient><id value="a"/></Patient></contained>"#.to_owned(),
            &["error dom-3 Patient"],
        ),
        (
            json!({"text": narrative("a<script/>")}),
            format!(r#"<text><status value="generated"/>{script}</text>"#),
            &["error txt-1 Patient.text.div"],
        ),
    ] {
        r5().check(patient(members)).finds_all(expected);
        r5().check(xml("Patient", &content)).finds_all(expected);
    }
}

#[test]
fn the_namespace_is_fhirs() {
    r5().check(r#"<Patient><active value="true"/></Patient>"#)
        .finds("error syntax Patient")
        .says("xmlns");
    r5().check(r#"<f:Patient xmlns:f="http://hl7.org/fhir"><f:active value="true"/></f:Patient>"#)
        .is_clean();
}

#[test]
fn elements_keep_the_order_of_their_definition() {
    r5().check(xml("Patient", r#"<gender value="male"/><active value="true"/>"#))
        .finds("error syntax Patient.active")
        .says("before <gender>");
}

#[test]
fn a_single_element_cannot_repeat() {
    r5().check(xml("Patient", r#"<active value="true"/><active value="true"/>"#))
        .finds("error cardinality Patient");
}

#[test]
fn stray_text_and_attributes_are_errors() {
    r5().check(xml("Patient", "<active>true</active>"))
        .finds("error syntax Patient.active")
        .says("value=");
    r5().check(xml("Patient", r#"<active value="true" note="x"/>"#))
        .finds("error unknown-element Patient.active");
}

#[test]
fn a_doctype_is_refused_and_no_entity_is_expanded() {
    let body = xml("Patient", r#"<gender value="&g;"/>"#);
    r5().check(format!(r#"<!DOCTYPE Patient [<!ENTITY g "male">]>{body}"#))
        .finds("error syntax")
        .says("DOCTYPE");
    r5().check(body).finds("error syntax");
    r5().check(xml("Patient", r#"<gender value="m&#97;l&#x65;"/>"#)).is_clean();
}

#[test]
fn what_xml_forbids_is_a_syntax_error() {
    for content in [
        r#"<gender value="m&#+97;le"/>"#,
        r#"<active value="true" value="true"/>"#,
        r#"<active xmlns:a="urn:a" xmlns:a="urn:b" value="true"/>"#,
        r#"<active value="true">"#,
    ] {
        r5().check(xml("Patient", content)).finds("error syntax");
    }
}

#[test]
fn help_shows_xml() {
    r5().check(xml("Basic", "")).says("add <code>...</code> (a CodeableConcept)");
    r5().check(xml("Parameters", r#"<parameter><valueCode value="a"/></parameter>"#))
        .says(r#"add <name value="..."/>"#);
    r5().check(xml("Patient", r#"<extension><valueCode value="a"/></extension>"#))
        .says(r#"add the attribute url="...""#);
    r5().check(xml("Patient", "<contained><Patient/></contained>"))
        .of_rule("cardinality")
        .says(r#"add <id value="..."/>"#);
}

#[test]
fn help_on_an_xml_file_shows_xml() {
    let status = r#"<clinicalStatus><coding><code value="active"/></coding></clinicalStatus>"#;
    let contained = format!("<contained><Condition>{status}</Condition></contained>");
    let statistic = r#"<statistic><ci value="0.7 to 0.9"/></statistic>"#;
    r5().check(format!(
        r#"<Evidence xmlns="http://hl7.org/fhir">{contained}{statistic}</Evidence>"#
    ))
    .says(r#"add <id value="..."/>"#)
    .says(r#"write <system value="http://terminology.hl7.org/CodeSystem/condition-clinical"/>"#)
    .says(r#"</type><level value="0.95"/><range><low><value value="..."/></low>"#);
}
