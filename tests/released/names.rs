//! The ids of the rules, and the names of the releases.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::support::Folder;

#[derive(Deserialize)]
struct Example {
    severity: String,
    #[serde(default)]
    flags: String,
    input: String,
}

#[test]
fn each_rule_is_reported_ignored_and_explained_under_its_id() {
    let rules: BTreeMap<String, Example> =
        toml::from_str(include_str!("fixtures/rules.toml")).unwrap();
    assert_eq!(rules.len(), 27);
    for (id, Example { severity, flags, input }) in rules {
        let (folder, finding) = (Folder::empty().file("a.json", input), format!("{severity} {id}"));
        let run = folder.report(&format!("a.json {flags}"));
        assert!(run.has(&finding), "no {finding}: {run:#?}");
        assert!(!folder.report(&format!("a.json {flags} --ignore {id}")).has(&finding), "{id}");
        folder.run(&format!("explain {id}")).exits(0).prints(&id);
    }
}

#[test]
fn an_invariant_is_reported_under_its_key() {
    let resource = r#"{"resourceType": "Patient", "contact": [{"gender": "other"}]}"#;
    assert_eq!(
        Folder::empty().file("a.json", resource).report("a.json").findings(),
        ["error pat-1"]
    );
}

#[test]
fn each_name_of_a_release_keeps_its_meaning() {
    let bundle = r#"{"resourceType": "Bundle", "type": "collection"}"#;
    let folder = Folder::empty().file("a.json", bundle);
    for (version, names) in [
        ("4.0.1", ["r4", "R4", "4", "4.0", "4.0.0", "4.0.1"].as_slice()),
        ("4.3.0", &["r4b", "R4B", "4.3", "4.3.0"]),
        ("4.4.0", &["4.4", "4.4.0"]),
        ("5.0.0", &["auto", "r5", "5", "5.0", "5.0.0"]),
        ("6.0.0-ballot3", &["r6", "6.0.0-ballot3"]),
    ] {
        for name in names {
            let run = folder.report(&format!("a.json --fhir-version {name}")).exits(0);
            assert_eq!(run.each("fhirVersion"), [version], "{name}");
        }
    }
}
