//! `convert --output` and `--transaction`.

use std::fs;

use crate::support::*;

const TO_R4: &str = "convert --fhir-version r6-ballot5 --to r4";
const PERSON: &str = r#"{"resourceType":"Practitioner","id":"a"}"#;
const ADULTS: &str =
    r#"{"resourceType":"Group","id":"b","type":"person","membership":"definitional"}"#;

fn requests(bundle: &Value) -> Vec<String> {
    let entries = bundle["entry"].as_array().unwrap().iter().map(|entry| &entry["request"]);
    entries
        .map(|it| format!("{} {}", it["method"].as_str().unwrap(), it["url"].as_str().unwrap()))
        .collect()
}

#[test]
fn each_result_goes_into_the_folder_under_its_own_path() {
    let folder = Folder::with(&[("a.json", PERSON), ("groups/b.json", ADULTS)]);
    for _ in 0..2 {
        let run = folder.run(&format!("{TO_R4} . --output out"), 0);
        assert!(
            run.stderr.contains("Converted 1 file to FHIR 4.0.1; 1 needed no change"),
            "{run:?}"
        );
    }
    assert_eq!([folder.read("groups/b.json"), folder.read("out/a.json")], [ADULTS, PERSON]);
    assert_eq!(folder.json("out/groups/b.json")["actual"], false);
}

#[test]
fn no_source_and_no_other_result_is_overwritten() {
    let folder = Folder::with(&[("a.json", ADULTS), ("other/a.json", PERSON)]);
    let run = folder.run(&format!("{TO_R4} a.json --output ."), 2);
    assert!(run.stderr.contains("it is one of the files to convert"), "{run:?}");
    assert_eq!(folder.read("a.json"), ADULTS);

    let run = folder.run(&format!("{TO_R4} a.json other/a.json --output out"), 2);
    assert!(run.stderr.contains("would go there"), "{run:?}");
    assert_eq!(folder.json("out/a.json")["resourceType"], "Group");
}

#[test]
fn a_transaction_puts_each_resource_once_and_is_valid() {
    let uuid = "5f0c2a9e-3b1d-4c7a-9e21-0a6b8d4f1c33";
    let entry = json!([{"fullUrl": format!("urn:uuid:{uuid}"), "resource": {"resourceType": "Organization", "name": "A"}}]);
    let export =
        json!({"resourceType": "Bundle", "type": "collection", "entry": entry}).to_string();
    let xml = r#"<Practitioner xmlns="http://hl7.org/fhir"><id value="a"/></Practitioner>"#;
    let lines = format!("{PERSON}\n{ADULTS}\n");
    let folder = Folder::with(&[("a.xml", xml), ("b.ndjson", &lines), ("c.json", &export)]);
    let printed = folder.run(&format!("{TO_R4} . --transaction"), 0).stdout;
    assert_eq!(
        requests(&serde_json::from_str(&printed).unwrap()),
        ["PUT Practitioner/a", "PUT Group/b", &format!("PUT Organization/{uuid}")]
    );
    assert_eq!(folder.read("b.ndjson"), lines);

    folder.run(&format!("{TO_R4} . --transaction --output out"), 0);
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 1);
    assert_eq!(folder.read("out/transaction.json"), printed);
    folder.run("out --fhir-version r4", 0);
}

#[test]
fn what_a_transaction_cannot_put_is_named() {
    let other = r#"{"resourceType":"Practitioner","id":"a","active":true}"#;
    let files =
        [("a.json", PERSON), ("b.json", other), ("c.json", r#"{"resourceType":"Practitioner"}"#)];
    let run = Folder::with(&files).run(&format!("{TO_R4} a.json b.json c.json --transaction"), 2);
    assert!(run.stderr.contains("leaves out b.json: a.json has another Practitioner/a"), "{run:?}");
    assert!(run.stderr.contains("leaves out c.json: Practitioner has no valid id"), "{run:?}");
    assert_eq!(requests(&serde_json::from_str(&run.stdout).unwrap()), ["PUT Practitioner/a"]);
}

#[test]
fn a_reference_from_another_file_follows_a_group_that_becomes_a_basic() {
    let concept = r#"{"resourceType":"Group","id":"a","membership":"conceptual"}"#;
    let list = json!({"resourceType": "List", "status": "current", "mode": "working",
        "entry": [{"item": {"reference": "Group/a"}}, {"item": {"reference": "Group/b"}}]});
    let folder =
        Folder::with(&[("a.json", concept), ("b.json", ADULTS), ("c.json", &list.to_string())]);
    folder.run(&format!("{TO_R4} ."), 0);
    let entries = &folder.json("c.json")["entry"];
    assert_eq!(
        [&entries[0]["item"]["reference"], &entries[1]["item"]["reference"]],
        ["Basic/a", "Group/b"]
    );
    folder.run("convert . --to r4 --diff", 0);
    folder.run("convert c.json --to r6-ballot5", 0);
    assert_eq!(folder.json("c.json"), list);
}
