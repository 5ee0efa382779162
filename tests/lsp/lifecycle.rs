use serde_json::{Value, json};

use crate::editor::{Editor, errors, notification, request};
use crate::text::Units;

fn patient(gender: &str) -> String {
    format!(r#"{{"resourceType": "Patient", "gender": "{gender}"}}"#)
}

#[test]
fn the_exit_status_tells_whether_it_was_shut_down() {
    let mut editor = Editor::plain();
    assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.response("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert!(editor.process.wait().unwrap().success());

    // Waiting closes its input, as a client's crash does.
    assert_eq!(Editor::plain().process.wait().unwrap().code(), Some(1));
    for mut editor in [Editor::plain(), Editor::uninitialised()] {
        editor.notify("exit", Value::Null);
        assert_eq!(editor.process.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn what_is_no_message_gets_an_error_response() {
    for mut editor in [Editor::plain(), Editor::uninitialised()] {
        for (body, id, code) in [
            ("{nope", Value::Null, -32700),
            ("", Value::Null, -32700),
            ("[]", Value::Null, -32600),
            (r#"{"id": 7, "method": 1}"#, json!(7), -32600),
        ] {
            editor.send_raw(&[body.to_owned()]);
            assert_eq!(editor.response_to(&id)["error"]["code"], code, "{body}");
        }
    }
}

#[test]
fn half_a_surrogate_pair_keeps_the_text_in_step() {
    let mut editor = Editor::plain();
    editor.open("a.json", &patient("male"));
    let at = patient("male").find("male").unwrap();
    let replacing = |length: usize, text: &str| {
        let [start, end] = [at, at + length].map(|it| json!({"line": 0, "character": it}));
        json!([{"range": {"start": start, "end": end}, "text": text}])
    };
    let half = editor.change("a.json", 2, replacing(0, "HALF")).to_string();
    editor.send_raw(&[half.replace("HALF", r"\ud83d")]);
    assert_eq!(errors(&editor.pull("a.json")), ["binding"]);
    editor.send(&[editor.change("a.json", 3, replacing(1, "fe"))]);
    assert_eq!(errors(&editor.pull("a.json")), [""; 0]);
}

#[test]
fn bad_messages_are_refused_and_the_next_is_served() {
    assert_eq!(Editor::uninitialised().response("shutdown", Value::Null)["error"]["code"], -32002);
    let mut editor = Editor::plain();
    assert_eq!(editor.response("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.response("textDocument/hover", json!([1]))["error"]["code"], -32602);
    editor.send_raw(&["{".to_owned()]);
    editor.notify("textDocument/didOpen", json!(7));
    let logged = editor.receive(|it| it["params"]["type"] == 1)["params"].take();
    assert!(logged["message"].as_str().unwrap().contains("textDocument/didOpen"), "{logged}");
    editor.send(&[editor.change("never-opened.json", 2, json!([{"text": ""}]))]);
    assert!(editor.pull("never-opened.json").is_empty());

    editor.open("a.json", &patient("x"));
    assert_eq!(errors(&editor.published("a.json")), ["binding"]);
}

#[test]
fn every_place_in_every_cut_of_a_text_can_be_asked_about() {
    let whole =
        r##"{"resourceType":"Patient","_id":{},"link":[{"other":{"reference":"#é😀\""}}]}"##;
    let mut editor = Editor::plain();
    for (cut, _) in whole.char_indices().skip(20) {
        for text in [&whole[..cut], whole] {
            editor.open("a.json", text);
            let mut params = editor.document("a.json");
            params["position"] = Units::Utf16.position(text, cut);
            for method in ["completion", "hover", "definition"] {
                editor.request(&format!("textDocument/{method}"), params.clone());
            }
        }
    }
}

/// So large that the messages after it are all read while it is being validated.
fn large(gender: &str) -> String {
    let names: Vec<_> = (0..5000).map(|it| json!({"text": format!("{it}")})).collect();
    json!({"resourceType": "Patient", "gender": gender, "name": names}).to_string()
}

#[test]
fn versions_that_are_typed_over_are_not_validated() {
    const LAST: usize = 50;
    let mut editor = Editor::plain();
    editor.open("a.json", &large("male"));
    let start = json!({"line": 0, "character": 0});
    let space = json!([{"range": {"start": start, "end": start}, "text": " "}]);
    let changes: Vec<_> = (2..=LAST).map(|it| editor.change("a.json", it, space.clone())).collect();
    editor.send(&changes);

    editor.receive(|it| it["params"]["version"] == LAST);
    assert!(editor.unread.len() < LAST / 2, "{} versions were validated", editor.unread.len());
}

#[test]
fn a_request_that_is_cancelled_or_stale_is_not_worked_on() {
    let mut editor = Editor::with(json!({"textDocument": {"diagnostic": {}}}));
    editor.open("large.json", &large("male"));
    editor.open("a.json", &patient("male"));
    let pull =
        |id: &str, name| request(&json!(id), "textDocument/diagnostic", editor.document(name));
    let messages = [
        pull("busy", "large.json"),
        pull("cancelled", "a.json"),
        pull("stale", "a.json"),
        notification("$/cancelRequest", json!({"id": "cancelled"})),
        editor.change("a.json", 2, json!([{"text": patient("x")}])),
    ];
    editor.send(&messages);

    assert_eq!(editor.response_to(&json!("cancelled"))["error"]["code"], -32800);
    let error = &editor.response_to(&json!("stale"))["error"];
    assert_eq!(
        (&error["code"], &error["data"]["retriggerRequest"]),
        (&json!(-32802), &json!(true))
    );
    assert_eq!(errors(&editor.pull("a.json")), ["binding"]);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_over_ten_thousand_edits() {
    const WARM_UP: usize = 500;
    const MOST_GROWTH_KB: usize = 1024;
    let resident_kb = |editor: &Editor| -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", editor.process.id()));
        let line =
            status.unwrap().lines().find(|it| it.starts_with("RssAnon:")).unwrap().to_owned();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    };
    let mut editor = Editor::plain();
    editor.write("ebm-validate.toml", "fhir-version = 'r5'");
    editor.open("a.json", &patient("male"));
    editor.published("a.json");

    // Each version is new and is validated. To keep even its text would take 5 MB.
    let mut before = 0;
    for version in 2..WARM_UP + 10_000 {
        let text = format!(r#"{{"resourceType": "Patient", "id": "{version:>500}"}}"#);
        editor.send(&[editor.change("a.json", version, json!([{"text": text}]))]);
        assert!(!errors(&editor.published("a.json")).is_empty());
        if version == WARM_UP {
            before = resident_kb(&editor);
        }
    }
    let growth = resident_kb(&editor).saturating_sub(before);
    assert!(growth < MOST_GROWTH_KB, "it grew by {growth} kB");
}
