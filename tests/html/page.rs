//! The verdict and the findings.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn opens_with_the_verdict_and_the_counts_by_rule() {
    let page = page_of(&json!({"resourceType": "Patient", "active": 1, "a": 1, "b": 1}));
    assert_eq!(between(&page, "<h1>", "</h1>"), ["Not valid: 3 errors"]);
    let counts = rows(between(&page, r#"<table id="rules">"#, "</table>")[0]);
    assert!(counts[1].starts_with("2 error unknown-element"), "{counts:?}");
    assert!(counts[2].starts_with("1 error "), "{counts:?}");
}

#[test]
fn a_valid_file_is_listed_and_has_no_findings() {
    let page = page_of(&json!({"resourceType": "Patient"}));
    assert_eq!(between(&page, "<h1>", "</h1>"), ["Valid"]);
    assert!(!page.contains(r#"id="findings""#) && !page.contains(r#"id="evidence""#));
    assert_eq!(rows(&page)[1], "input.json Patient · FHIR 5.0.0 valid");
}

#[test]
fn a_finding_marks_the_text_to_edit_and_helps() {
    let page = page_of(&json!({"resourceType": "Patient", "gendre": "other"}));
    assert_eq!(between(&page, "<mark>", "</mark>"), ["&quot;gendre&quot;"]);
    assert!(between(&page, "<b>Help: </b>", "</p>")[0].contains("&quot;gender&quot;"));
}

#[test]
fn a_long_line_is_cut_round_the_finding() {
    let name = "é".repeat(5000);
    let text = format!(r#"{{"resourceType":"Patient","name":[{{"text":"{name}"}}],"active":1}}"#);
    let page = page_of_files([("long.json", text)]);
    let excerpt = words(between(&page, "<pre>", "</pre>")[0]);
    assert!(excerpt.starts_with("…éé") && excerpt.len() < 300, "{excerpt}");
}

#[test]
fn text_that_is_not_json_is_shown_too() {
    let files = [("empty.json", ""), ("cut.json", "{\n\t\"resourceType\": \"Pat")];
    let page = page_of_files(files.map(|(name, text)| (name, text.to_owned())));
    assert_eq!(between(&page, "<h1>", "</h1>"), ["2 of 2 files are invalid"]);
    assert_eq!(page.matches(r#"<div class="finding error""#).count(), 2);
}

#[test]
fn a_files_text_stays_text() {
    fn mark_up(value: &mut Value) {
        for (key, value) in value.as_object_mut().into_iter().flatten() {
            match (key.as_str(), value) {
                ("title" | "description" | "unit", text) => *text = json!("\"><blink>\u{202E}"),
                (_, Value::Array(items)) => items.iter_mut().for_each(mark_up),
                (_, other) => mark_up(other),
            }
        }
    }
    let mut review = review();
    review["<blink>"] = json!("</pre><blink>");
    mark_up(&mut review);
    let page = page_of(&review);
    assert!(page.matches("&lt;blink&gt;").count() > 10);
    assert!(!page.contains("<blink") && !page.contains('\u{202E}'));
}

#[test]
fn many_files_are_counted_and_the_invalid_are_named_first() {
    let (good, bad) = (r#"{"resourceType":"Patient"}"#, r#"{"resourceType":"Patient","a":1}"#);
    let files = [("a.json", good), ("b.json", bad), ("c.json", good)];
    let page = page_of_files(files.map(|(name, text)| (name, text.to_owned())));
    assert_eq!(between(&page, "<h1>", "</h1>"), ["1 of 3 files is invalid"]);
    assert!(
        rows(between(&page, r#"<table id="rules">"#, "</table>")[0])[1]
            .ends_with("In 1 file b.json")
    );
    let listed = rows(between(&page, r#"<section id="files">"#, "</section>")[0]);
    assert!(listed[1].starts_with("b.json") && listed[2].starts_with("a.json"), "{listed:?}");
}

#[test]
fn an_invariant_is_described_in_its_own_words_in_the_counts_and_on_its_flag() {
    let page = page_of(&evidence([estimate("risk ratio", [1.0, 2.0, 0.5])]));
    let counts = words(between(&page, r#"<table id="rules">"#, "</table>")[0]);
    for text in [counts, words(plots(&page)[0])] {
        assert!(
            text.contains("rng-2 If present, low SHALL have a lower value than high"),
            "{text}"
        );
    }
}
