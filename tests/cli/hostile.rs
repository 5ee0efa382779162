//! Names and values from files stay text, whatever reads the output.
#![cfg(unix)]

use serde_json::json;

use crate::formats::FORMATS;
use crate::support::{Project, Run, text};

/// Terminal escapes, workflow commands, markup, and characters that hide or reorder text.
const PAYLOAD: &str =
    "::stop-commands::x\n::error::x\r\u{1B}[31m\u{9B}\u{202E}##[error]##vso[task]<b>&]]>%0A,\"";

fn file_name() -> String {
    format!("{PAYLOAD}.json")
}

fn run(format: &str) -> Run {
    let resource =
        json!({"resourceType": "Patient", PAYLOAD: 1, "gender": PAYLOAD, "birthDate": PAYLOAD});
    let project = Project::new()
        .file(&file_name(), resource.to_string())
        .file("raw.json", format!("{{\"a\": 1\n{PAYLOAD}"));
    let mut command = project.command(&format!("--statistics --format {format}"));
    Run::of(command.args([&file_name(), "raw.json", &format!("absent\n  {PAYLOAD}")])).exits(2)
}

#[track_caller]
fn assert_inert(output: &str, own_commands: &str) {
    let is_active = |c: char| c.is_control() && c != '\n' || c == '\u{202E}';
    assert!(!output.contains(is_active), "{output:?}");
    assert!(!output.contains("##[") && !output.contains("##vso["), "{output}");
    for line in output.lines().filter(|line| line.trim_start().starts_with("::")) {
        assert!(!own_commands.is_empty() && line.starts_with(own_commands), "{line}");
    }
}

#[test]
fn no_format_lets_a_control_character_or_command_through() {
    for format in FORMATS {
        let run = run(format).prints("stop-commands").says("stop-commands");
        assert_inert(&run.stdout, if format == "github" { "::error " } else { "" });
        assert_inert(&run.stderr, "");
    }
}

#[test]
fn json_gives_the_name_back_exactly() {
    assert_eq!(run("json").each("file"), [file_name(), "raw.json".to_owned()]);
}

#[test]
fn each_finding_is_one_line_of_short_and_github() {
    let findings = run("json").issues().len();
    for format in ["short", "github"] {
        assert_eq!(run(format).stdout.lines().filter(|it| it.contains("help: ")).count(), findings);
    }
}

#[test]
fn a_name_cannot_add_a_property_to_an_annotation() {
    let output = run("github").prints("%250A%2C").stdout;
    let properties = output.split("::").nth(1).unwrap().split(',');
    let keys: Vec<_> = properties.map(|it| it.split('=').next().unwrap()).collect();
    assert_eq!(keys, ["error file", "line", "col", "title"]);
}

#[test]
fn junit_has_only_its_own_elements() {
    let output = run("junit").stdout;
    let names: Vec<_> = xmlparser::Tokenizer::from(&*output)
        .filter_map(|token| match token.unwrap() {
            xmlparser::Token::ElementStart { local, .. } => Some(local.as_str()),
            _ => None,
        })
        .collect();
    let suite = ["testsuite", "testcase", "failure"];
    assert_eq!(
        names,
        [&["testsuites"], &suite[..], &suite[..], &["testsuite", "testcase", "error"]].concat()
    );
}

#[test]
fn sarif_encodes_the_name_and_leaves_brackets_as_they_are() {
    let sarif = run("sarif").json();
    let result = &sarif["runs"][0]["results"][0];
    let uri = text(&result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]);
    assert!(uri.starts_with("%3A%3Astop-commands%3A%3Ax%0A"), "{uri}");
    assert!(text(&result["message"]["text"]).contains("&]]>"), "{result}");
}

#[test]
fn the_outcome_still_validates() {
    Project::new().run_with_input("- --deny-warnings", run("outcome").stdout).exits(0);
}

#[test]
fn eval_shows_a_value_as_text() {
    let patient = json!({"resourceType": "Patient", "name": [{"text": PAYLOAD}]}).to_string();
    for format in ["pretty", "json"] {
        let arguments = format!("eval name.text.trace('name') - --format {format}");
        let run = Project::new().run_with_input(&arguments, &*patient).prints("stop-commands");
        assert_inert(&(run.stdout + &run.stderr), "");
    }
}
