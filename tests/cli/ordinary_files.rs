//! Files as editors, shells and people really save them.

use crate::support::{BAD, BAD_FINDINGS, Project, VALID, lines, powershell, report_on, text};

const BAD_XML: &str = "<?xml version=\"1.0\"?>
<Patient xmlns=\"http://hl7.org/fhir\">
  <name><text value=\"Zoë 😀\"/><nickname value=\"Z\"/></name>
</Patient>
";

/// The findings, with their places, of one sample as it is and as `save` writes it.
fn before_and_after(save: impl Fn(&str) -> Vec<u8>) -> [[Vec<serde_json::Value>; 2]; 2] {
    [("a.json", BAD), ("a.xml", BAD_XML)].map(|(name, clean)| {
        [report_on(name, clean).exits(1).issues(), report_on(name, save(clean)).issues()]
    })
}

#[test]
fn columns_count_characters() {
    report_on("a.json", BAD).finds(BAD_FINDINGS);
    report_on("a.json", r#"{"resourceType":"Patient","name":[{"text":"é😀"}],"x":1}"#)
        .finds(["1:50 error unknown-element"]);
}

#[test]
fn a_byte_order_mark_and_line_ends_change_nothing() {
    for (mark, line_end) in [("\u{FEFF}", "\n"), ("", "\r\n"), ("\u{FEFF}", "\r\n"), ("", "\r")] {
        let save = |text: &str| format!("{mark}{}", text.replace('\n', line_end)).into();
        for [clean, saved] in before_and_after(save) {
            assert_eq!(saved, clean);
        }
    }
}

#[test]
fn utf16_adds_only_a_warning() {
    let big_endian =
        |text: &str| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let unmarked = |text: &str| powershell(text).split_off(2);
    for save in [powershell, big_endian, unmarked] {
        for [clean, mut saved] in before_and_after(save) {
            let warning = saved.remove(0);
            assert_eq!(warning["severity"], "warning");
            assert_eq!(warning["message"], "the file is UTF-16, but FHIR requires UTF-8");
            assert_eq!(saved, clean);
        }
    }
}

#[test]
fn windows_1252_is_named_and_the_rest_is_still_checked() {
    let latin: Vec<u8> = BAD.chars().map(|c| u8::try_from(c).unwrap()).collect();
    let [first, second] = BAD_FINDINGS;
    report_on("a.json", latin)
        .finds([first, second, "7:34 error syntax"])
        .prints(r#"Windows-1252, where it is \"ü\""#)
        .prints("save the file as UTF-8");
}

#[test]
fn utf32_and_damaged_utf16_are_named() {
    let utf32: Vec<u8> =
        format!("\u{FEFF}{VALID}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    report_on("a.json", utf32).finds(["1:1 error syntax"]).prints("UTF-32");
    report_on("a.json", [powershell(VALID), vec![b' ']].concat())
        .exits(1)
        .prints("broken characters");
}

/// Asserts that the content has one finding: at this line and column, with this cause and fix.
#[track_caller]
fn assert_explained(content: &str, place: &str, cause: &str, fix: &str) {
    let issues = report_on("a.json", content).exits(1).issues();
    let [issue] = &issues[..] else { panic!("{content}: {issues:#?}") };
    assert_eq!(format!("{}:{}", issue["line"], issue["column"]), place, "{content}: {issue:#}");
    assert!(text(&issue["message"]).contains(cause), "{content}: {issue:#}");
    assert!(text(&issue["help"]).contains(fix), "{content}: {issue:#}");
}

#[test]
fn a_slip_in_a_line_gets_its_cause_and_its_fix() {
    for (line, column, cause, fix) in [
        (r#""active": true // checked"#, 16, "comments", "remove the comment"),
        (r#"/* checked */ "active": true"#, 1, "comments", "remove the comment"),
        (r#""active": true,"#, 15, "trailing comma", "remove this comma"),
        (r#""name": [{"text": "Ann"},]"#, 25, "trailing comma", "remove this comma"),
        (r#"“gender”: "male""#, 1, "curly quotes", "straight"),
        (r#""gender": “male”"#, 11, "curly quotes", "straight"),
        (r#""gender": "male”"#, 16, "curly quotes", "straight"),
        (r#""gender": "male”, "active": true"#, 16, "curly quotes", "straight"),
        (r#""gender": 'male'"#, 11, "single quotes", "double quotes"),
        (r#"gender: "male""#, 1, "double quotes", "\"name\": value"),
        (r#""active": True"#, 11, "not a JSON value", "lower case"),
        (r#""active": true "gender": "male""#, 16, "comma", "separate values"),
        (r#""id": "C:\data""#, 11, "escape", r"\\"),
        ("\"active\":\u{A0}true", 10, "invisible", "plain space"),
        ("<<<<<<< HEAD", 1, "merge conflict", "resolve"),
        (r#""multipleBirthInteger": 0,95"#, 26, "decimal comma", "0.95"),
        (r#""multipleBirthInteger": −1"#, 25, "minus", "hyphen"),
        (r#""multipleBirthInteger": 02"#, 26, "not a JSON number", "leading zeros"),
        (r#""multipleBirthInteger": NaN"#, 25, "NaN", "leave out"),
        (r#""multipleBirthInteger": -Infinity"#, 26, "Infinity", "leave out"),
        (r#""multipleBirthInteger": "<3""#, 25, "must be a number", "\"comparator\""),
        (r#""multipleBirthInteger": "NA""#, 25, "must be a number", "leave the element out"),
        (r#""birthdate": "2024-03-15""#, 1, "birthdate", "\"birthDate\""),
        (r#""gender": "Male""#, 11, "Male", "\"male\""),
        (r#""birthDate": "15/03/2024""#, 14, "not a valid date", "YYYY-MM-DD"),
        (r#""birthDate": "15 Mar 2024""#, 14, "not a valid date", "YYYY-MM-DD"),
    ] {
        let content = lines(&[r#"{"resourceType": "Patient","#, line, "}"]);
        assert_explained(&content, &format!("2:{column}"), cause, fix);
    }
}

#[test]
fn a_file_of_the_wrong_shape_gets_its_cause_and_its_fix() {
    assert_explained(&format!("[{VALID}, {VALID}]"), "1:1", "array of resources", "Bundle");
    assert_explained(&lines(&[VALID, VALID]), "2:1", "NDJSON", ".ndjson");
    assert_explained(&lines(&["```json", VALID, "```"]), "1:1", "Markdown", "remove");
    assert_explained(r#"{"ResourceType": "Patient"}"#, "1:2", "resourceType", "Letter case");
    assert_explained(r#"{"resourceType": "Patient""#, "1:26", "ends before", "cut off");
    assert_explained("", "1:1", "empty", "write a resource");
}

#[test]
fn a_file_cut_off_anywhere_is_drawn_without_a_panic() {
    let project = (0..BAD.trim_end().len()).fold(Project::new(), |project, end| {
        project.file(&format!("{end}.json"), &BAD.as_bytes()[..end])
    });
    let count = format!("Checked {} resources:", BAD.trim_end().len());
    let run = project.run(".").exits(1).says_nothing().prints(&count);
    assert!(!run.stdout.contains("Failed to read contents"));
}
