//! XML as XML 1.0 reads it.

use ebm_validate::Severity;

use crate::{explained, issues};

fn patient(content: &str) -> String {
    format!(r#"<Patient xmlns="http://hl7.org/fhir">{content}</Patient>"#)
}

#[test]
fn white_space_in_an_attribute_is_a_space_unless_it_is_a_reference() {
    // A code may hold single spaces, and no other white space.
    let faults = |code: &str| {
        let status =
            format!(r#"<maritalStatus><coding><code value="{code}"/></coding></maritalStatus>"#);
        issues(patient(&status)).iter().filter(|issue| issue.rule == "value").count()
    };
    assert_eq!(["a\tb", "a\nb", "a\r\nb", "a\rb&amp;c"].map(faults), [0; 4]);
    assert_eq!(["a&#9;b", "a\n\nb", "a\nb&#10;c"].map(faults), [1; 3]);
}

#[test]
fn a_declaration_names_a_version_of_xml_and_utf_8() {
    let declaring = |attributes: &str| format!("<?xml {attributes}?>{}", patient(""));
    for version in ["1.2", "5.0"] {
        explained(declaring(&format!("version='{version}'")), "a version of XML", "1.0");
    }
    for encoding in ["ISO-8859-1", "US-ASCII", "UTF-16"] {
        let attributes = format!("version='1.0' encoding='{encoding}'");
        assert_eq!(explained(declaring(&attributes), encoding, "UTF-8").severity, Severity::Error);
    }
    for attributes in ["version='1.0' encoding='utf-8'", "version='1.1'"] {
        assert_eq!(issues(declaring(attributes)).len(), 0, "{attributes}");
    }
}

#[test]
fn a_slip_gets_its_cause_and_its_fix() {
    explained(patient(r#"<id value="<0.001"/>"#), "holds a <", "&lt;");
    explained(patient("<active value=true/>"), "in quotes", "value=\"");
    explained(patient("<active value=“true”/>"), "curly quotes", "straight");
    explained(format!("\n<?xml version=\"1.0\"?>{}", patient("")), "very start", "empty line");
    explained(patient("").repeat(2), "unexpected text", "one resource");
    explained(patient("\n<<<<<<< HEAD\n"), "merge conflict", "resolve");
}
