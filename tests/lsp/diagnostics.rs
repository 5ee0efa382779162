use std::process::Command;

use serde_json::{Value, json};

use crate::editor::{BINARY, Editor, errors, list};
use crate::text::Units;

const FAULTY: &str =
    "{\"resourceType\": \"Patient\",\r\n \"name\": [{\"text\": \"é😀\"}], \"gender\": \"femal\"}";

fn with_encodings(encodings: Value) -> Editor {
    Editor::with(json!({"general": {"positionEncodings": encodings}}))
}

#[test]
fn they_are_those_of_the_command_under_the_same_configuration() {
    let text = include_str!("../../docs/samples/mistakes.json");
    let mut editor = Editor::plain();
    let config = "[[profiles]]\nfiles = 'trials/*'\nprofile = 'single-study-evidence'\n";
    editor.write("ebm-validate.toml", &format!("{config}[severity]\nbinding = 'info'"));
    editor.write("trials/a.json", text);
    editor.open("trials/a.json", text);

    let mut command = Command::new(BINARY);
    command.current_dir(editor.path("")).args(["--format", "json", "trials/a.json"]);
    let report: Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
    let issues = list(&report["results"][0]["issues"]);
    let diagnostics = editor.published("trials/a.json");

    assert!(issues.len() > 1);
    assert_eq!(diagnostics.len(), issues.len());
    for (diagnostic, issue) in diagnostics.iter().zip(&issues) {
        let [line, column] = ["line", "column"].map(|key| issue[key].as_u64().unwrap() - 1);
        let severity = ["error", "warning", "info"].iter().position(|it| issue["severity"] == *it);
        assert_eq!(diagnostic["range"]["start"], json!({"line": line, "character": column}));
        assert_eq!(diagnostic["code"], issue["rule"]);
        assert_eq!(diagnostic["severity"], severity.unwrap() + 1);
        let message = diagnostic["message"].as_str().unwrap();
        assert!(message.starts_with(issue["message"].as_str().unwrap()));
    }
}

#[test]
fn positions_and_edits_are_in_the_agreed_encoding() {
    for (offered, agreed, units) in [
        (json!(null), "utf-16", Units::Utf16),
        (json!(["utf-7", "utf-16"]), "utf-16", Units::Utf16),
        (json!(["utf-8", "utf-16"]), "utf-8", Units::Utf8),
    ] {
        let mut editor = with_encodings(offered);
        assert_eq!(editor.capabilities["positionEncoding"], agreed);
        editor.open("a.json", FAULTY);
        let range = editor.published("a.json")[0]["range"].clone();
        assert_eq!(units.slice(FAULTY, &range), r#""femal""#);

        editor.send(&[editor.change("a.json", 2, json!([{"range": range, "text": "\"female\""}]))]);
        assert_eq!(errors(&editor.published("a.json")), [""; 0]);
    }
}

#[test]
fn a_byte_order_mark_counts_as_a_character() {
    let text = format!("\u{FEFF}{}", FAULTY.replace("\r\n", ""));
    let mut editor = Editor::plain();
    editor.open("a.json", &text);
    assert_eq!(Units::Utf16.slice(&text, &editor.published("a.json")[0]["range"]), r#""femal""#);
}

#[test]
fn a_client_that_pulls_is_sent_none_unasked() {
    let mut editor = Editor::with(json!({"textDocument": {"diagnostic": {}}}));
    assert!(editor.capabilities["diagnosticProvider"].is_object());
    editor.open("a.json", FAULTY);
    assert_eq!(errors(&editor.pull("a.json")), ["binding"]);
    editor.send(&[editor.change("a.json", 2, json!([{"text": FAULTY.replace("femal", "male")}]))]);
    assert_eq!(errors(&editor.pull("a.json")), [""; 0]);
    assert!(editor.unread.is_empty(), "{:?}", editor.unread);
}

#[test]
fn xml_and_broken_text_get_them_until_the_file_is_closed() {
    let xml = r#"<Patient xmlns="http://hl7.org/fhir"><gender value="femal"/></Patient>"#;
    let mut editor = Editor::plain();
    editor.open("a.xml", xml);
    editor.open("b.json", r#"{"resourceType": "Patient", "#);
    assert!(Units::Utf16.slice(xml, &editor.published("a.xml")[0]["range"]).contains("femal"));
    assert_eq!(errors(&editor.published("b.json")), ["syntax"]);

    editor.notify("textDocument/didClose", editor.document("a.xml"));
    assert!(editor.published("a.xml").is_empty());
}

#[test]
fn other_files_and_excluded_ones_get_none() {
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", "exclude = ['drafts/']");
    for (name, text) in [
        ("package.json", r#"{"name": "a"}"#),
        ("tsconfig.json", "{\n// strict\n\"a\": 1,}"),
        ("pom.xml", "<project/>"),
        ("new.json", ""),
        ("unfinished.json", r#"{"name": "a", "#),
        ("unfinished.xml", "<proj"),
        ("drafts/a.json", FAULTY),
    ] {
        editor.open(name, text);
        assert!(editor.published(name).is_empty(), "{name}");
    }
}

#[test]
fn text_that_is_unsaved_or_oddly_named_gets_them() {
    let mut editor = Editor::plain();
    for uri in ["untitled:Untitled-1".to_owned(), editor.uri("[é] a.json")] {
        let item = json!({"uri": uri, "languageId": "json", "version": 1, "text": FAULTY});
        editor.notify("textDocument/didOpen", json!({"textDocument": item}));
        let published = editor.hear("textDocument/publishDiagnostics");
        assert_eq!(errors(&list(&published["diagnostics"])), ["binding"]);
    }
}

#[test]
fn a_further_label_is_related_information_even_in_another_file() {
    let (first, second) = (
        "{\"resourceType\": \"Patient\",\n\"name\": [{\"text\": \"😀\"}], \"id\": \"p\"}",
        r#"{"resourceType": "Patient", "id": "p"}"#,
    );
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", "check-references = true");
    editor.write("a.json", first);
    editor.open("b.json", second);

    let diagnostics = editor.published("b.json");
    let twice = diagnostics.iter().find(|it| it["code"] == "reference").unwrap();
    let location = &twice["relatedInformation"][0]["location"];
    assert_eq!(location["uri"], editor.uri("a.json"));
    assert_eq!(Units::Utf16.slice(first, &location["range"]), r#""p""#);
}

#[test]
fn each_line_of_a_stream_is_a_resource() {
    let line = FAULTY.replace("\r\n", "");
    let text = format!("{line}\r\n\n{}\n", line.replace("femal", "mal"));
    for config in ["", "check-references = true"] {
        let mut editor = Editor::plain();
        editor.write("ebm-validate.toml", config);
        editor.open("a.ndjson", &text);
        let diagnostics = editor.published("a.ndjson");
        let marked: Vec<_> =
            diagnostics.iter().map(|it| Units::Utf16.slice(&text, &it["range"])).collect();
        assert_eq!(marked, [r#""femal""#, r#""mal""#]);
    }
}
