use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::Command;

use serde_json::{Value, json};

use crate::editor::{BINARY, Editor, errors, list, rule};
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
        assert_eq!(diagnostic["code"], issue["id"]);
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
    assert!(editor.unasked().is_empty(), "{:?}", editor.unread);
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
    let twice = diagnostics.iter().find(|it| rule(it) == "reference").unwrap();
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

#[test]
fn a_line_that_is_no_resource_is_an_error_among_resources_only() {
    let mut editor = Editor::plain();
    editor.open("log.jsonl", "{\"foo\":1}\n{\"foo\":2}\n");
    assert!(editor.published("log.jsonl").is_empty());

    let text = "{\"resourceType\":\"Patient\",\"active\":true}\n{\"foo\":1}\n";
    for uri in [editor.uri("a.jsonl"), "untitled:Untitled-1".to_owned()] {
        let item = json!({"uri": uri, "languageId": "jsonl", "version": 1, "text": text});
        editor.notify("textDocument/didOpen", json!({"textDocument": item}));
        let diagnostics = list(&editor.hear("textDocument/publishDiagnostics")["diagnostics"]);
        assert_eq!(errors(&diagnostics), ["type"]);
        assert_eq!(diagnostics[0]["range"]["start"], json!({"line": 1, "character": 0}));
    }
}

#[test]
fn the_baseline_hides_old_findings_in_every_version_of_the_text() {
    let old = FAULTY.replace("\r\n", "");
    let mut editor = Editor::plain();
    editor.write("a.ndjson", &old);
    let mut command = Command::new(BINARY);
    command.current_dir(editor.path("")).args(["a.ndjson", "--write-baseline", "known.json"]);
    assert!(command.output().unwrap().status.success());
    editor.write("ebm-validate.toml", "baseline = 'known.json'");

    editor.open("a.ndjson", &old);
    assert_eq!(errors(&editor.published("a.ndjson")), [""; 0]);
    let text = format!("{old}\n{}", r#"{"resourceType": "Patient", "active": "yes"}"#);
    editor.send(&[editor.change("a.ndjson", 2, json!([{"text": text}]))]);
    assert_eq!(errors(&editor.published("a.ndjson")), ["type"]);
}

/// Answers one question, with "no".
fn terminology_server() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let mut stream = BufReader::new(listener.accept().unwrap().0);
        (&mut stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        let result = json!({"name": "result", "valueBoolean": false});
        let body = json!({"resourceType": "Parameters", "parameter": [result]}).to_string();
        let head =
            format!("HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}", body.len());
        write!(stream.get_mut(), "{head}\r\n\r\n{body}").unwrap();
        drop(stream.read_to_end(&mut Vec::new()));
    });
    url
}

#[test]
fn the_configured_terminology_server_is_asked() {
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", &format!("tx = '{}'", terminology_server()));
    let coding = json!({"system": "http://trials.test/outcomes", "code": "daeth"});
    editor.open(
        "a.json",
        &json!({"resourceType": "Basic", "code": {"coding": [coding]}}).to_string(),
    );
    assert_eq!(errors(&editor.published("a.json")), ["code"]);
}

#[test]
fn help_names_a_setting_as_the_configuration_has_it() {
    let mut editor = Editor::plain();
    let meta = json!({"profile": ["http://trials.test/StructureDefinition/absent"]});
    editor.open("a.json", &json!({"resourceType": "Patient", "meta": meta}).to_string());
    let message = editor.published("a.json")[0]["message"].to_string();
    assert!(message.contains("(guides in ebm-validate.toml)"), "{message}");
    assert!(!message.contains("--"), "{message}");
}

#[test]
fn every_release_can_be_configured() {
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", "fhir-version = 'r6-ballot2'");
    let hover = editor.ask_at("textDocument/hover", "a.json", r#"{"resourceType": "Pat‸ient"}"#);
    assert!(hover.to_string().contains("6.0.0-ballot2"), "{hover}");
}
