//! Several reports from one run, and what a run says of itself.

use serde_json::Value;

use crate::support::{GOOD, INVALID, Project, Run, VALID, lines};

const CHILD: &str =
    r#"{"resourceType":"Patient","managingOrganization":{"reference":"Organization/a"}}"#;
const CLINIC: &str = r#"{"resourceType":"Organization","id":"a","name":"Clinic"}"#;

#[test]
fn each_report_is_what_its_format_gives_alone() {
    let project = Project::new().file("in/a.json", INVALID).file("in/b.json", GOOD);
    let formats = ["sarif", "markdown", "json", "junit", "html"];
    let flags = formats.map(|format| format!("--report {format}=out.{format}")).join(" ");
    let run = project.run(&format!("in {flags}")).exits(1);
    assert_eq!(run.stdout, project.run("in").stdout);
    for format in formats {
        let alone = project.run(&format!("in --format {format}")).stdout;
        assert_eq!(project.read(&format!("out.{format}")), alone, "{format}");
    }
}

#[test]
fn a_report_is_not_validated_and_replaces_no_resource() {
    let project = Project::new().file("a.json", VALID);
    for _ in 0..2 {
        project.run(". --report outcome=out.json").exits(0).prints("Checked 1 resource");
    }
    project.run(". --report json=a.json").exits(2).says("--report would overwrite a.json");
    assert_eq!(project.read("a.json"), VALID);
}

#[test]
fn reports_that_cannot_all_be_written_are_refused() {
    let project = Project::new().file("a.json", VALID);
    project.run("a.json --report json").exits(2).says("sarif=report.sarif");
    project.run("a.json --report yaml=a.yaml").exits(2).says("the formats are pretty");
    project.run("a.json --report json=out --output ./out").exits(2).says("writes already");
    project.run("a.json --summary --format json").exits(2).says("--report");
}

#[test]
fn a_second_format_wins_with_a_warning() {
    let project = Project::new().file("a.json", VALID);
    let run =
        project.run("a.json --format sarif --format json").exits(0).says("--report FORMAT=FILE");
    assert_eq!(run.each("valid"), [true]);
    project.run("a.json --format json --format json").says_nothing();
}

#[test]
fn the_summary_has_each_distinct_finding_once_with_its_first_place() {
    let project = Project::new().file("a.ndjson", lines(&[VALID]) + &lines(&[INVALID; 2000]));
    let run = project.run("a.ndjson --summary --jobs 4").exits(1).prints("a.ndjson:2:");
    assert!(run.stdout.lines().count() < 12, "{}", run.stdout);
}

#[test]
fn verbose_says_what_was_used_and_changes_no_report() {
    let project = Project::new().config("best-practice = true").file("a.json", GOOD);
    let run =
        project.report("a.json --verbose").says("ebm-validate.toml").says("best-practice: true");
    let run = run.says("guide: the built-in EBM guide").says("a.json is read as FHIR 5.0.0");
    assert_eq!(run.stdout, project.report("a.json").says_nothing().stdout);
}

#[test]
fn a_configuration_from_a_parent_folder_is_named() {
    let project = Project::new().config("").file("inner/a.json", VALID);
    Run::of(project.command("a.json").current_dir(project.path("inner"))).prints("parent folder");
    assert!(!project.run("inner").stdout.contains("parent folder"));
}

#[test]
fn files_that_refer_to_each_other_are_told_once_that_more_can_be_checked() {
    let advice = |project: &Project, flags: &str| {
        project.run(&format!(". {flags}")).stdout.matches("--check-references").count()
    };
    let project = Project::new().file("a.json", CHILD).file("c.json", CHILD);
    assert_eq!(advice(&project, ""), 0);
    let project = project.file("b.json", CLINIC);
    assert_eq!(advice(&project, ""), 1);
    assert_eq!(advice(&project, "--check-references"), 0);
    assert_eq!(advice(&Project::new().file("a.ndjson", lines(&[CLINIC, CHILD])), ""), 1);
}

#[test]
fn a_page_checks_the_evidence_across_its_files_and_no_reference() {
    let evidence = |id: &str, count: u32| {
        format!(
            r#"{{"resourceType":"Evidence","id":"{id}","status":"active",
            "variableDefinition":[{{"variableRole":{{"text":"population"}},"description":"{id}"}}],
            "statistic":[{{"statisticType":{{"text":"count"}},"quantity":{{"value":{count}}}}}]}}"#
        )
    };
    let report = r#"{"resourceType":"Composition","status":"final","type":{"text":"report"},
        "title":"Results","date":"2026-01-15","author":[{"reference":"Practitioner/absent"}],"section":[{"entry":[
        {"reference":"Evidence/Drug"},{"reference":"Evidence/Placebo"},{"reference":"Evidence/Total"}]}]}"#;
    let project = Project::new()
        .file("in/report.json", report)
        .file("in/drug.json", evidence("Drug", 21))
        .file("in/placebo.json", evidence("Placebo", 17))
        .file("in/total.json", evidence("Total", 83));
    let rules = |flags: &str| -> Vec<Value> {
        project
            .report(&format!("in {flags}"))
            .issues()
            .iter()
            .map(|it| it["rule"].clone())
            .collect()
    };
    assert!(rules("").is_empty());
    assert_eq!(rules("--report html=page.html"), ["stat-total"]);
    assert!(project.read("page.html").contains("stat-total"));
}

#[test]
fn an_exclude_that_leaves_nothing_is_no_pass() {
    for pattern in ["*", "**", "*.json"] {
        let project =
            Project::new().config(&format!("exclude = '{pattern}'")).file("in/a.json", INVALID);
        for arguments in ["in/a.json", "in/a.json --skip-non-fhir", ".", "in", "in/a.json --diff"] {
            project.run(arguments).exits(2).says("`exclude` in");
        }
    }
    let project = Project::new().config("exclude = 'in/'").file("in/a.json", INVALID);
    project.run("in").exits(2).says("matches all that was found");
    project.run("in/a.json").exits(0).prints("1 skipped");
}
