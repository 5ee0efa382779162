//! Other formats are named.

use crate::explained;

const RESOURCE: &str = r#"{"resourceType": "Evidence", "status": "active"}"#;

#[test]
fn other_text_is_named_with_any_line_ends() {
    for (text, cause, fix) in [
        ("// A trial\nInstance: trial\nInstanceOf: Evidence\n* status = #active", "FSH", "SUSHI"),
        ("Alias: $sct = http://snomed.info/sct", "FSH", "SUSHI"),
        ("@prefix fhir: <http://hl7.org/fhir/> .\n[] a fhir:Evidence .", "Turtle", "_format=json"),
        ("<http://example.org/a> a <http://hl7.org/fhir/Evidence> .", "Turtle", "JSON"),
        ("resourceType: Evidence\nstatus: active", "YAML", "convert"),
        ("# trial\n---\nresourceType: Evidence", "YAML", "convert"),
        ("study,or,low\n\"Smith, 2020\",0.72,0.5", "CSV", "ebm-validate from-table"),
        ("Results\n\"study\";\"or\"\n\"Smith\";0,72", "CSV", "table"),
        ("study\tor\nSmith\t0.72", "TSV", "from-table"),
        ("{\\rtf1\\ansi\n\\{\"resourceType\": \"Evidence\"\\}}", "RTF", "plain text"),
        ("TY  - JOUR\nTI  - A trial\nER  -", "RIS", "convert"),
        ("MSH|^~\\&|lab", "version 2", "convert"),
        ("version https://git-lfs.github.com/spec/v1\nsize 1", "LFS", "git lfs pull"),
        ("HTTP/1.1 200 OK\nContent-Type: application/fhir+json\n\n{}", "headers", "body"),
        ("<!DOCTYPE html>\n<title>Sign in to continue</title>", "sign-in page", "login"),
        ("<html><input type=\"password\"></html>", "sign-in page", "login"),
        ("<html><body><h1>404</h1></body></html>", "web page", "Raw"),
        ("<!-- saved from url -->\n<!doctype html><p>A trial", "web page", "Raw"),
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            explained(text.replace('\n', line_end), cause, fix);
        }
    }
}

#[test]
fn what_surrounds_a_resource_is_named() {
    let chat = format!("Sure, here it is:\n\n```json\n{RESOURCE}\n```\nAnything else?");
    assert_eq!(explained(chat, "prose around a Markdown code fence", "between").line, 3);
    explained(format!("const trial = {RESOURCE};"), "text stands before", "remove");
    explained(format!("Here it is:\n{RESOURCE}"), "text stands before", "remove");
    explained(format!("// a trial\n{RESOURCE}"), "comments", "remove");
    explained(format!("{RESOURCE}\nThat is all."), "text follows", "remove");
    explained(format!("{RESOURCE}}}"), "has ended", "too many");
    explained(format!("{RESOURCE},"), "comma after", "remove");
    explained(&RESOURCE[1..], "opening brace", "{");
    explained(format!("{RESOURCE}\r{RESOURCE}\r"), "carriage return", "LF");
}

#[test]
fn a_binary_file_is_one_finding() {
    explained(b"%PDF-1.7\n%\xE2\xE3\xCF\xD3", "PDF", "copy");
    explained(b"PK\x03\x04\xFF word/document.xml", "Word document", "copy");
    explained(b"PK\x03\x04\xFF xl/workbook.xml", "Excel workbook", "from-table");
    explained(b"\xD0\xCF\x11\xE0\xA1\xB1", "Word or Excel", "copy");
    explained(b"\x89PNG\r\n", "PNG", "name a file");
    explained(b"7z\xBC\xAF\x27\x1C", "7-Zip", "unpack");
}
