//! XML as XML 1.0 reads it.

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
fn a_slip_gets_its_cause_and_its_fix() {
    explained(patient(r#"<id value="<0.001"/>"#), "holds a <", "&lt;");
    explained(patient("<active value=true/>"), "in quotes", "value=\"");
    explained(patient("<active value=“true”/>"), "curly quotes", "straight");
    explained(format!("\n<?xml version=\"1.0\"?>{}", patient("")), "very start", "empty line");
    explained(patient("").repeat(2), "unexpected text", "one resource");
    explained(patient("\n<<<<<<< HEAD\n"), "merge conflict", "resolve");
}
