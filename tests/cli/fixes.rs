//! `--fix`, `--diff` and `--unsafe-fixes`.

use serde_json::json;

use crate::support::{INVALID, Project, VALID, gzip, lines, powershell};

const QUOTED: &str = r#"{"resourceType":"Patient","active":"true"}"#;
const MISSPELT: &str = r#"{"resourceType":"Patient","activ":true}"#;

fn fixed(name: &str, content: &str, flags: &str) -> String {
    let project = Project::new().file(name, content);
    project.run(&format!("{name} --fix {flags}"));
    project.read(name)
}

#[test]
fn only_the_text_at_fault_changes() {
    let with = |status: &str, value: &str| {
        format!(
            "\u{FEFF}{{\r\n\t\"status\" : {status},\r\n\t\"resourceType\":\"Observation\", \
             \"code\": {{\"text\": \"caf\\u00e9\"}},\r\n\t\"valueQuantity\": {{\"value\": {value}}}\r\n}}"
        )
    };
    assert_eq!(fixed("a.json", &with("\"Final \"", "\"0.50\""), ""), with("\"final\"", "0.50"));
}

#[test]
fn the_run_reports_what_is_left() {
    let project = Project::new().file("a.json", QUOTED).file("b.json", INVALID);
    project.run("a.json --fix").exits(0).prints("Made 1 fix\n");
    project.report("b.json --fix").exits(1).finds(["1:36 error type"]);
    assert_eq!((project.read("a.json"), project.read("b.json")), (VALID.into(), INVALID.into()));
}

#[test]
fn a_guess_is_made_only_when_asked_for() {
    assert_eq!(fixed("a.json", MISSPELT, ""), MISSPELT);
    assert_eq!(fixed("a.json", MISSPELT, "--unsafe-fixes"), VALID);
}

#[test]
fn one_fix_uncovers_the_next() {
    assert_eq!(fixed("a.json", r#"{"resourceType":"patient","Active":["TRUE"],}"#, ""), VALID);
}

#[test]
fn each_line_of_ndjson_is_fixed_on_its_own() {
    let export = |first| lines(&[first, "", "{broken", first]);
    for name in ["a.ndjson", "export.part1"] {
        assert_eq!(fixed(name, &export(QUOTED), ""), export(VALID));
    }
}

#[test]
fn xml_is_fixed() {
    let with = |gender| {
        format!(
            "<Patient xmlns=\"http://hl7.org/fhir\"><!-- x --><gender value='{gender}'/></Patient>"
        )
    };
    assert_eq!(fixed("a.xml", &with("Female"), ""), with("female"));
}

#[test]
fn the_encoding_and_the_compression_stay() {
    let project = Project::new().file("a.json", powershell(QUOTED)).file("b.json.gz", gzip(QUOTED));
    project.run(". --fix").exits(0).prints("Made 2 fixes");
    assert_eq!(std::fs::read(project.path("a.json")).unwrap(), powershell(VALID));
    assert_eq!(std::fs::read(project.path("b.json.gz")).unwrap()[..2], gzip("")[..2]);
}

#[test]
#[cfg(unix)]
fn a_link_and_a_mode_stay() {
    let project = Project::new().file("real.json", QUOTED);
    let script =
        "chmod 640 real.json; ln -s real.json a.json; $EBM a.json --fix -q; ls -l a.json real.json";
    project.shell(script).prints("a.json -> real.json").prints("-rw-r-----");
    assert_eq!(project.read("real.json"), VALID);
}

#[test]
fn a_good_file_of_another_release_is_not_rewritten() {
    let of_r6 = include_str!("../../docs/samples/trial.json");
    assert_eq!(fixed("a.json", of_r6, "--unsafe-fixes --fhir-version r5"), of_r6);
}

#[test]
fn only_the_rules_that_are_reported_are_fixed() {
    let both = r#"{"resourceType":"Patient","active":"true","gender":"Male"}"#;
    let expected = both.replace("Male", "male");
    assert_eq!(fixed("a.json", both, "--select binding"), expected);
    assert_eq!(fixed("a.json", both, "--ignore type"), expected);
}

#[test]
fn a_diff_writes_nothing() {
    let project = Project::new().file("a.json", lines(&[QUOTED])).file("b.json", VALID);
    let run = project.run("a.json b.json --diff").exits(1).says("Would fix 1 finding in 1 file");
    assert_eq!(run.stdout, format!("--- a.json\n+++ a.json\n@@ -1 +1 @@\n-{QUOTED}\n+{VALID}\n"));
    assert_eq!(project.read("a.json"), lines(&[QUOTED]));
    project.run("b.json --diff").exits(0).says("Nothing to fix");
}

#[test]
fn an_empty_diff_does_not_pass_a_faulty_file() {
    Project::new().file("a.json", INVALID).run("a.json --diff").exits(1).says("Nothing can be");
}

#[test]
fn standard_input_is_fixed_onto_standard_output() {
    let run = Project::new().run_with_input("- --fix", QUOTED).exits(0).says("Made 1 fix");
    assert_eq!(run.stdout, VALID);
    assert_eq!(Project::new().run_with_input("- --fix", INVALID).exits(1).stdout, INVALID);
}

#[test]
fn findings_say_that_they_are_fixable() {
    let project = Project::new().file("a.json", QUOTED).file("b.json", MISSPELT);
    let counts = "1 finding can be fixed with --fix, and 1 more with --unsafe-fixes";
    project.run(".").prints("--fix will ").prints("--fix --unsafe-fixes will ").prints(counts);

    let report = project.report("a.json");
    let edit = json!({"line": 1, "column": 36, "endLine": 1, "endColumn": 42, "text": "true"});
    assert_eq!(report.issues()[0]["fix"]["edits"], json!([edit]));
    assert_eq!(report.issues()[0]["fix"]["safe"], true);
    assert_eq!(report.json()["summary"]["fixable"], 1);

    let sarif = project.run("a.json --format sarif").json();
    let change = &sarif["runs"][0]["results"][0]["fixes"][0]["artifactChanges"][0];
    assert_eq!(change["replacements"][0]["insertedContent"]["text"], "true");
    assert_eq!(change["replacements"][0]["deletedRegion"]["endColumn"], 42);
}

#[track_caller]
fn assert_left_alone(name: &str, content: &str) {
    let project = Project::new().file(name, content);
    project.run(". --fix");
    project.run(&format!("{name} --fix")).exits(1);
    assert_eq!(project.read(name), content);
}

#[test]
fn bare_text_is_not_respelt_as_a_number() {
    for value in ["+4412345", ".5", "0·72", "True"] {
        let text = format!(
            r#"{{"resourceType":"Patient","telecom":[{{"system":"phone","value":{value}}}]}}"#
        );
        assert_left_alone("a.json", &text);
    }
    let with =
        |value| format!(r#"{{"resourceType":"Observation","valueQuantity":{{"value":{value}}}}}"#);
    for value in [".72", "0·72", "+0.72"] {
        assert_eq!(fixed("a.json", &with(value), ""), with("0.72"));
    }
}

#[test]
fn a_whole_number_with_a_point_keeps_its_quotes() {
    let with = |value| format!(r#"{{"resourceType":"Patient","multipleBirthInteger":{value}}}"#);
    assert_left_alone("a.json", &with("\"1.200\""));
    assert_eq!(fixed("a.json", &with("\"1200\""), ""), with("1200"));
}

#[test]
fn a_file_of_another_format_is_not_rewritten() {
    for text in [
        r#"{"ResourceType":"Instance"}"#,
        r#"{"ResourceType":"Group","Arn":"a","Path":null}"#,
        r#"{"resourceType":"group","members":[],"owner":null}"#,
        r#"{"resourceType":["Instance"]}"#,
    ] {
        assert_left_alone("a.json", text);
    }
    assert_left_alone("a.xml", "<Group><Name>Staff</Name><member/></Group>");
    let project =
        Project::new().file("a.json", VALID).file("b.json", r#"{"ResourceType":"Instance"}"#);
    project.run(".").exits(0).prints("1 skipped");
    assert_eq!(fixed("a.json", &VALID.replace("resourceT", "ResourceT"), ""), VALID);
}

#[test]
fn an_xml_element_is_removed_only_if_nothing_goes_with_it() {
    let with = |it| format!(r#"<Patient xmlns="http://hl7.org/fhir">{it}</Patient>"#);
    for element in [
        "<name><!-- ask Ann --></name>",
        "<name><?todo ask Ann?></name>",
        "<gender><!-- ask Ann --></gender>",
        r#"<gender value=""><!-- ask Ann --></gender>"#,
        r#"<gender value="">female</gender>"#,
    ] {
        assert_left_alone("a.xml", &with(element));
    }
    assert_eq!(fixed("a.xml", &with(r#"<name/><gender value=""/>"#), ""), with(""));
}

#[test]
#[cfg(unix)]
fn a_file_and_its_links_are_fixed_once() {
    let project = Project::new().file("a.json", QUOTED);
    for number in 0..8 {
        std::os::unix::fs::symlink("a.json", project.path(&format!("link{number}.json"))).unwrap();
    }
    project.run("a.json link0.json --diff").says("Would fix 1 finding in 1 file");
    project.run(". --fix --jobs 8").exits(0).says_nothing().prints("Made 1 fix\n");
    assert_eq!(project.read("a.json"), VALID);
}

#[test]
fn a_file_that_cannot_be_fixed_gets_the_reason() {
    let mut tar = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_ustar();
    header.set_size(QUOTED.len() as u64);
    tar.append_data(&mut header, "a.json", QUOTED.as_bytes()).unwrap();
    let project = Project::new()
        .file("all.tgz", gzip(tar.into_inner().unwrap()))
        .file("d/a.json", b"{\"resourceType\":\"Patient\",\"active\":\"true\",\"id\":\"\xE9\"}")
        .file("d/pom.xml", b"<project>\xE9</project>");
    for flag in ["--fix", "--diff"] {
        project.run(&format!("all.tgz {flag}")).says("cannot fix all.tgz: it is an archive");
        let run = project.run(&format!("d {flag}")).says("a.json: it is not UTF-8 text");
        assert!(!run.stderr.contains("pom.xml"), "{run:#?}");
    }
}

#[test]
fn an_apostrophe_stays_one() {
    let with = |name| format!("{{'resourceType': 'Patient', 'name': [{{'text': '{name}'}}]}}");
    let expected = r#"{"resourceType": "Patient", "name": [{"text": "Ada O'Neil"}]}"#;
    assert_eq!(fixed("a.json", &with("Ada O'Neil"), ""), expected);
    assert_left_alone("a.json", &with("the Smiths', of Bath"));
}

#[test]
fn a_declaration_is_mended_only_if_the_file_then_means_the_same() {
    let with = |encoding, name| {
        format!(
            "<?xml version='1.0' encoding='{encoding}'?>\
             <Patient xmlns='http://hl7.org/fhir'><name><text value='{name}'/></name></Patient>"
        )
    };
    assert_eq!(fixed("a.xml", &with("ISO-8859-1", "Ada"), ""), with("UTF-8", "Ada"));
    assert_left_alone("a.xml", &with("ISO-8859-1", "Åse"));
    let project = Project::new().file("a.xml", powershell(&with("UTF-16", "Åse")));
    project.run("a.xml --fix").exits(0);
    assert_eq!(std::fs::read(project.path("a.xml")).unwrap(), powershell(&with("UTF-16", "Åse")));
}

#[test]
fn signed_content_is_left_to_its_author() {
    let signature = json!({"when": "2024-01-01T00:00:00Z", "who": {"display": "Ada"}});
    let entry = |number: u8, resource| json!({"fullUrl": format!("urn:uuid:00000000-0000-4000-8000-00000000000{number}"), "resource": resource});
    let bundle =
        |entries| json!({"resourceType": "Bundle", "type": "collection", "entry": entries});
    let faulty = entry(1, json!({"resourceType": "Patient", "active": "true"}));
    let mut signed = bundle(json!([faulty]));
    signed["signature"] = signature.clone();
    let provenance = json!({"resourceType": "Provenance", "target": [{"reference": faulty["fullUrl"]}],
        "agent": [{"who": {"display": "Ada"}}], "signature": [signature]});
    for text in [signed.to_string(), bundle(json!([faulty, entry(2, provenance)])).to_string()] {
        let project = Project::new().file("a.json", &text);
        project.run("a.json --fix --unsafe-fixes --format short").exits(1).prints("signature");
        assert_eq!(project.read("a.json"), text);
    }
    let beside = bundle(json!([faulty, entry(2, signed)])).to_string();
    assert_eq!(fixed("a.json", &beside, ""), beside.replacen("\"true\"", "true", 1));
}

#[test]
fn two_keys_never_become_one() {
    let with =
        |first, second| format!(r#"{{"resourceType":"Patient","{first}":true,"{second}":false}}"#);
    assert_eq!(fixed("a.json", &with("Active", "ACTIVE"), ""), with("active", "ACTIVE"));
    assert_eq!(fixed("a.json", &with("activ", "acive"), "--unsafe-fixes"), with("active", "acive"));
}

/// Valid, but for the count. Without the `s` of `https`, a type's code would be an error.
fn evidence_with_harmful_fixes(how_many: usize, count: &serde_json::Value) -> String {
    let system = "https://terminology.hl7.org/CodeSystem/synthesis-type";
    let types = vec![json!({"coding": [{"system": system, "code": "own"}]}); how_many];
    let evidence = json!({"resourceType": "Evidence", "status": "active", "synthesisType": types,
        "variableDefinition": [{"variableRole": "population"}], "statistic": [{"numberOfEvents": count}]});
    evidence.to_string()
}

#[test]
fn harmful_fixes_neither_hide_behind_a_good_one_nor_stop_it() {
    for how_many in [1, 60] {
        let with = |count| evidence_with_harmful_fixes(how_many, &count);
        assert_eq!(fixed("a.json", &with(json!("3")), ""), with(json!(3)));
    }
}

fn patient_profile(id: &str, element: &serde_json::Value) -> String {
    let profile = json!({
        "resourceType": "StructureDefinition", "id": id, "url": format!("http://trials.test/{id}"),
        "name": id, "fhirVersion": "5.0.0", "type": "Patient", "kind": "resource",
        "derivation": "constraint", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient",
        "differential": {"element": [element]},
    });
    profile.to_string()
}

#[test]
fn a_fix_that_brings_more_errors_than_it_mends_is_withheld_and_named() {
    let rule =
        |key| json!({"key": key, "severity": "error", "human": key, "expression": "$this = false"});
    let element = json!({"path": "Patient.active", "constraint": [rule("own-1"), rule("own-2")]});
    let project =
        Project::new().file("a.json", QUOTED).file("own.json", patient_profile("own", &element));
    project
        .run("a.json --profile own.json --fix")
        .exits(1)
        .says("(remove the quotes) was not made");
    assert_eq!(project.read("a.json"), QUOTED);
}

#[test]
fn two_profiles_do_not_undo_each_others_fixes() {
    let fixing =
        |gender| patient_profile(gender, &json!({"path": "Patient.gender", "fixedCode": gender}));
    let text = r#"{"resourceType":"Patient","gender":"male"}"#;
    let project = Project::new()
        .file("a.json", text)
        .file("f.json", fixing("female"))
        .file("m.json", fixing("male"));
    project
        .run("a.json --profile f.json --profile m.json --fix --unsafe-fixes")
        .says("was not made");
    assert_eq!(project.read("a.json"), text);
}

#[test]
fn slips_within_slips_are_all_mended() {
    let nested = |key: &str| {
        let opening = format!(r#""{key}":[{{"url":"http://trials.test/a","#).repeat(40);
        format!(r#"{{"resourceType":"Patient",{opening}"valueCode":"a"{}}}"#, "}]".repeat(40))
    };
    assert_eq!(fixed("a.json", &nested("Extension"), ""), nested("extension"));
}
