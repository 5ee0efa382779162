//! Resources to draw, and reading the page that they give.

use assert_cmd::Command;
use serde_json::{Value, json};
use tempfile::TempDir;

/// A summary of findings with a meta-analysis. Its fractures have a wrong risk ratio.
pub fn review() -> Value {
    serde_json::from_str(include_str!("../../docs/samples/review.json")).unwrap()
}

/// The resource of the review that has this id.
pub fn part<'r>(review: &'r mut Value, id: &str) -> &'r mut Value {
    review["contained"].as_array_mut().unwrap().iter_mut().find(|it| it["id"] == id).unwrap()
}

pub fn evidence(statistics: impl IntoIterator<Item = Value>) -> Value {
    json!({
        "resourceType": "Evidence",
        "status": "active",
        "variableDefinition": [{"description": "Falls", "variableRole": "outcome"}],
        "statistic": Vec::from_iter(statistics),
    })
}

pub fn estimate(kind: &str, [point, low, high]: [f64; 3]) -> Value {
    json!({
        "statisticType": {"text": kind},
        "quantity": {"value": point},
        "attributeEstimate": [{
            "type": {"text": "confidence interval"},
            "range": {"low": {"value": low}, "high": {"value": high}},
        }],
    })
}

pub fn page_of(resource: &Value) -> String {
    page_of_files([("input.json", format!("{resource:#}"))])
}

pub fn page_of_files(files: impl IntoIterator<Item = (impl AsRef<str>, String)>) -> String {
    let folder = TempDir::new().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
    for (name, content) in files {
        std::fs::write(folder.path().join(name.as_ref()), content).unwrap();
        command.arg(name.as_ref());
    }
    let arguments = ["--format", "html", "--no-config"];
    let output = command.current_dir(&folder).args(arguments).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// What lies between each `start` and the next `end`.
pub fn between<'p>(page: &'p str, start: &str, end: &str) -> Vec<&'p str> {
    page.split(start).skip(1).map(|rest| rest.split_once(end).unwrap().0).collect()
}

pub fn plots(page: &str) -> Vec<&str> {
    between(page, r#"<figure class="forest">"#, "</figure>")
}

/// The words of some markup, with a space for each tag.
pub fn words(markup: &str) -> String {
    let texts = markup.split('<').map(|piece| piece.split_once('>').map_or(piece, |it| it.1));
    texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// The words of each row of a table.
pub fn rows(table: &str) -> Vec<String> {
    between(table, "<tr", "</tr>").into_iter().map(words).collect()
}

/// The first summary of findings.
pub fn table(page: &str) -> &str {
    between(page, r#"<figure class="summary">"#, "</figure>")[0]
}

pub fn plot_of_studies(page: &str) -> &str {
    plots(page).into_iter().find(|plot| plot.contains("<polygon")).unwrap()
}
