//! Baselines, `--select`, and ignores that name a missing element.

use crate::support::{INVALID, NONE, Project, VALID, WARNED, lines};

const VERSION_1: &str = include_str!("data/baseline-1.json");
const BARE: &str = r#"{"resourceType":"Observation"}"#;

fn old_files() -> Project {
    Project::new().file("old/a.json", INVALID).file("old/b.json", BARE).file("old/c.json", WARNED)
}

/// The ids are an addition to the format, which the fixture is older than.
fn without_ids(baseline: &str) -> String {
    regex::Regex::new(r#""id":"[^"]*","#).unwrap().replace_all(baseline, "").into_owned()
}

fn baselined() -> Project {
    old_files().file("known.json", VERSION_1).config("baseline = \"known.json\"")
}

#[test]
fn a_baseline_is_written_sorted_with_a_line_for_each_finding() {
    let project = old_files();
    let run = project.run("old/c.json old/a.json old/b.json --write-baseline known.json");
    run.exits(0).says("Recorded 4 findings in known.json");
    assert_eq!(without_ids(&project.read("known.json")), VERSION_1);
}

#[test]
fn version_1_is_read_by_flag_and_by_configuration() {
    baselined().run("old --deny-warnings").exits(0).prints("holds back 4 findings\n");
    baselined().run("old --no-config --baseline known.json").exits(0);
    baselined().run("old --no-baseline").exits(1).prints("3 errors");
}

#[test]
fn it_survives_moved_lines_and_another_working_folder() {
    let project = baselined().file("old/a.json", INVALID.replace(',', ",\n\n\"id\": \"a\",\n"));
    project.report("old").exits(0).finds(NONE);
    let from_below = project.command("a.json").current_dir(project.path("old")).output().unwrap();
    assert_eq!(from_below.status.code(), Some(0));
}

#[test]
fn a_new_finding_in_an_old_file_shows() {
    let another_value = INVALID.replace("yes", "no");
    baselined().file("old/a.json", another_value).report("old").exits(1).finds(["1:36 error type"]);
    baselined().file("old/new.json", INVALID).report("old").finds(["1:36 error type"]);
}

#[test]
fn one_more_of_an_old_kind_shows() {
    let project = Project::new().file("a.ndjson", lines(&[INVALID; 2]));
    project.run("a.ndjson --write-baseline known.json").exits(0);
    let project = project.file("a.ndjson", lines(&[INVALID; 3]));
    project.report("a.ndjson --baseline known.json").finds(["3:36 error type"]);
}

#[test]
fn stale_entries_are_counted_but_not_those_of_files_left_out() {
    let project = baselined().file("old/b.json", VALID);
    project.run("old").exits(0).prints("holds back 2 findings; 2 entries are stale");
    assert_eq!(project.report("old/a.json").json()["summary"]["baseline"]["stale"], 0);
    project.run("old/b.json --write-baseline known.json").exits(0);
    project.run("old").prints("holds back 2 findings\n");
}

#[test]
fn another_file_is_neither_read_as_a_baseline_nor_replaced_by_one() {
    let project = old_files().file("later.json", r#"{"version": 2}"#);
    project.run("old --baseline later.json").exits(2).says("version 2");
    project.run("old --baseline absent.json").exits(2).says("writes a baseline");
    project.run("old --write-baseline old/a.json").exits(2).says("would overwrite");
    assert_eq!(project.read("old/a.json"), INVALID);
}

#[test]
fn select_reports_only_its_rules() {
    old_files().report("old --select type").exits(1).finds(["1:36 error type"]);
    old_files().report("old --select stat-*,ele-1").exits(0).finds(NONE);
}

#[test]
fn a_misspelt_selection_is_no_pass() {
    old_files().run("old --select cardinalty").exits(2).says("did you mean \"cardinality\"");
}

#[test]
fn an_ignore_can_name_one_missing_element() {
    let ignore = "[[ignore]]\npath = \"Observation.status\"\nreason = \"Set on import\"";
    let run = old_files().config(ignore).report("old/b.json");
    run.finds(["1:1 error cardinality"]).prints("code is missing");
}

#[test]
fn a_stale_ignore_fails_only_when_reported_and_denied() {
    let project = Project::new().file("a.json", VALID);
    project.run("a.json --ignore type --deny-warnings").exits(0);
    project.run("a.json --ignore type --report-unused-ignores").exits(0);
    project.run("a.json --ignore type --report-unused-ignores --deny-warnings").exits(1);
}

const UNREADABLE: [&str; 3] =
    [r#"{"resourceType":"Patient","#, r#"{"resourceType":"Patiend"}"#, r#"{"active":true}"#];

#[test]
fn no_selection_passes_a_file_that_could_not_be_validated() {
    for content in UNREADABLE {
        Project::new().file("a.json", content).run("a.json --select binding").exits(1);
    }
}

#[test]
fn nor_does_a_baseline() {
    for content in UNREADABLE {
        let project = Project::new().file("a.json", content);
        project.run("a.json --write-baseline known.json").exits(1).says("Recorded 0 findings");
        project.run("a.json --baseline known.json").exits(1);
    }
    let by_hand = r#"{"version":1,"findings":[{"file":"a.json","path":"Patiend","rule":"type","subject":"Patiend","severity":"error","count":1}]}"#;
    let project = Project::new().file("a.json", UNREADABLE[1]).file("known.json", by_hand);
    project.run("a.json --baseline known.json").exits(1);
}

#[test]
fn what_a_run_did_not_look_for_is_neither_stale_nor_dropped() {
    let broken = baselined().file("old/a.json", UNREADABLE[0]);
    for (project, flags) in
        [(baselined(), "--select type"), (baselined(), "--ignore cardinality"), (broken, "")]
    {
        let report = project.report(&format!("old {flags}")).json();
        assert_eq!(report["summary"]["baseline"]["stale"], 0, "{flags}");
        project.run(&format!("old {flags} --write-baseline known.json"));
        assert_eq!(without_ids(&project.read("known.json")), VERSION_1);
    }
    baselined().file("old/a.json", VALID).run("old --select type").prints("1 entry is stale");
}

#[test]
fn a_finding_in_another_entry_of_a_bundle_is_new() {
    let json = |patients: [(&str, &str); 2]| {
        let entries = patients.map(|(id, gender)| {
            format!(r#"{{"fullUrl":"http://a.test/Patient/{id}","resource":{{"resourceType":"Patient","id":"{id}","gender":"{gender}"}}}}"#)
        });
        format!(
            r#"{{"resourceType":"Bundle","type":"collection","entry":[{}]}}"#,
            entries.join(",")
        )
    };
    let xml = |patients: [(&str, &str); 2]| {
        let entries = patients.map(|(id, gender)| {
            format!(r#"<entry><fullUrl value="http://a.test/Patient/{id}"/><resource><Patient><id value="{id}"/><gender value="{gender}"/></Patient></resource></entry>"#)
        });
        format!(
            r#"<Bundle xmlns="http://hl7.org/fhir"><type value="collection"/>{}</Bundle>"#,
            entries.concat()
        )
    };
    let versions =
        [[("a", "F"), ("b", "male")], [("b", "male"), ("a", "F")], [("a", "male"), ("b", "F")]];
    for (name, [old, reordered, new]) in
        [("a.json", versions.map(json)), ("a.xml", versions.map(xml))]
    {
        let project = Project::new().file(name, old);
        project.run(&format!("{name} --write-baseline known.json")).exits(0);
        assert!(project.read("known.json").contains(r#""resource":"Patient/a""#));
        let (project, run) =
            (project.file(name, reordered), format!("{name} --baseline known.json"));
        project.run(&run).exits(0);
        project.file(name, new).run(&run).exits(1).prints("1 entry is stale");
    }
}

fn intervals(bounds: &[(f64, f64)]) -> String {
    let statistic = |(low, high): &(f64, f64)| serde_json::json!({"attributeEstimate": [{"range": {"low": {"value": low}, "high": {"value": high}}}]});
    let statistics: Vec<_> = bounds.iter().map(statistic).collect();
    let variables = [serde_json::json!({"variableRole": "outcome"})];
    serde_json::json!({"resourceType": "Evidence", "status": "active", "variableDefinition": variables, "statistic": statistics})
        .to_string()
}

#[test]
fn a_new_failure_of_an_invariant_is_not_hidden_by_one_that_was_mended() {
    let project = Project::new().file("a.json", intervals(&[(2.0, 0.5), (3.0, 9.0)]));
    project.run("a.json --write-baseline known.json").exits(0);
    let project = project.file("a.json", intervals(&[(3.0, 9.0), (2.0, 0.5)]));
    project.run("a.json --baseline known.json").exits(0);
    let project = project.file("a.json", intervals(&[(0.5, 2.0), (2.0, 1.0)]));
    project.run("a.json --baseline known.json").exits(1).prints("rng-2");
}

#[test]
fn an_entry_that_was_encoded_twice_cannot_be_selected_away() {
    let entry = serde_json::json!(format!(r#"{{"resource":{INVALID}}}"#));
    let bundle = format!(r#"{{"resourceType":"Bundle","type":"collection","entry":[{entry}]}}"#);
    Project::new()
        .file("a.json", bundle)
        .run("a.json --select binding")
        .exits(1)
        .prints("encoded twice");
}

#[test]
fn an_entry_that_could_not_be_read_is_never_held_back() {
    let bundle = r#"{"resourceType":"Bundle","type":"collection","entry":[
        {"fullUrl":"urn:uuid:0f84e138-8cdb-52b7-9cdd-23d5e25025c1","resource":{"resourceType":"Evidnce"}}]}"#;
    let project = Project::new().file("a.json", bundle);
    project.run("a.json --write-baseline known.json").exits(1);
    for flags in ["--baseline known.json", "--ignore type", "--select binding"] {
        project.run(&format!("a.json {flags}")).exits(1).prints("Evidnce");
    }
}
