//! Upgrades and conversions of a text.

use ebm_validate::{ConversionStatus, Validator};
use serde_json::Value;

use crate::support::{VALID, rules};

const EVIDENCE: &str = r#"{"resourceType": "Evidence", "status": "active", "variableDefinition": [{"variableRole": {"coding": [{"system": "http://terminology.hl7.org/CodeSystem/variable-role", "code": "population"}]}}]}"#;

fn pinned(release: &str) -> Validator {
    Validator::builder().fhir_version(release).build().unwrap()
}

#[test]
fn an_upgrade_keeps_the_mark_and_a_second_one_changes_nothing() {
    let marked = format!("\u{FEFF}{EVIDENCE}");
    let upgraded = pinned("r5").upgrade("a.json", &marked, "r6-ballot5").unwrap();
    assert_eq!(upgraded.status, ConversionStatus::Converted);
    let resource: Value = upgraded.text.strip_prefix('\u{FEFF}').unwrap().parse().unwrap();
    assert_eq!(resource["variableDefinition"][0]["variableRole"], "population");

    let again = pinned("r6-ballot5").upgrade("a.json", &upgraded.text, "r6-ballot5").unwrap();
    assert_eq!((again.status, again.text), (ConversionStatus::UpToDate, upgraded.text));
}

#[test]
fn all_the_lines_of_ndjson_are_upgraded_or_none_is() {
    let text = format!("{EVIDENCE}\n{{\n");
    let left = pinned("r5").upgrade("a.ndjson", &text, "r6-ballot5").unwrap();
    assert_eq!((left.status, left.text), (ConversionStatus::NeedsPerson, text));
    assert_eq!((left.reports[0].line(), rules(&left.reports[0])), (Some(2), vec!["syntax"]));
}

#[test]
fn only_a_conversion_goes_down() {
    assert!(pinned("r5").upgrade("a.json", VALID, "r4").is_err());
    assert_eq!(pinned("r5").convert("a.json", VALID, "r4").unwrap().text, VALID);
}
