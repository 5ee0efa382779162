//! Files in memory: NDJSON, gzip, archives and encodings.

use ebm_validate::{File, Report};

use crate::support::{NOT_FHIR, QUOTED, VALID, gzip, rules, utf16, validator, zip};

fn verdicts(reports: &[Report]) -> Vec<(&str, Option<usize>, bool)> {
    reports.iter().map(|it| (it.file.as_str(), it.line(), it.is_valid())).collect()
}

#[test]
fn only_a_named_file_must_be_fhir() {
    let reports = validator()
        .validate_files([File::found("a.json", NOT_FHIR), File::named("b.json", NOT_FHIR)]);
    assert_eq!(verdicts(&reports), [("b.json", None, false)]);
}

#[test]
fn among_resources_each_line_must_be_fhir() {
    let mixed = File::found("a.ndjson", format!("{NOT_FHIR}\n{VALID}\n"));
    let foreign = File::found("b.ndjson", format!("{NOT_FHIR}\n{NOT_FHIR}\n"));
    let reports = validator().validate_files([mixed, foreign]);
    assert_eq!(verdicts(&reports), [("a.ndjson", Some(1), false), ("a.ndjson", Some(2), true)]);
}

#[test]
fn ndjson_is_told_by_its_name_or_its_lines() {
    let text = format!("{VALID}\r\n\r\n{QUOTED}\r\n");
    for (name, bytes) in [
        ("a.ndjson", text.clone().into_bytes()),
        ("a.JSONL.gz", gzip(&text)),
        ("a.ndjson", utf16(&text)),
        ("pasted", text.clone().into_bytes()),
    ] {
        let reports = validator().validate_files([File::named(name, bytes)]);
        assert_eq!(verdicts(&reports), [(name, Some(1), true), (name, Some(3), false)]);
        assert_eq!(reports[1].issues[0].line, 3);
    }
}

#[test]
fn an_archive_gives_its_json_and_xml() {
    let bytes = zip(&[("in/a.json", QUOTED), ("notes.txt", "-"), ("tsconfig.json", NOT_FHIR)]);
    let archive = File::named("all.zip", bytes);
    let members = archive.clone().unpack();
    let unpacked: Vec<_> = members.iter().map(|it| (it.name(), it.text())).collect();
    assert_eq!(
        unpacked,
        [("all.zip/in/a.json", QUOTED.to_owned()), ("all.zip/tsconfig.json", NOT_FHIR.to_owned())]
    );
    let reports = validator().validate_files([archive]);
    assert_eq!(verdicts(&reports), [("all.zip/in/a.json", None, false)]);
}

#[test]
fn damage_is_a_finding_and_the_rest_is_read() {
    let cut = |mut bytes: Vec<u8>| {
        bytes.truncate(bytes.len() - 12);
        bytes
    };
    let reports = validator().validate_files([
        File::found("a.zip", cut(zip(&[("a.json", VALID)]))),
        File::named("b.json.gz", cut(gzip(VALID))),
        File::named("c.json.gz", gzip(VALID)),
    ]);
    assert_eq!(
        reports.iter().map(rules).collect::<Vec<_>>(),
        [vec!["syntax"], vec!["syntax"], vec![]]
    );
    assert!(reports[..2].iter().all(|it| it.issues[0].message.contains("damaged or cut off")));
}

#[test]
fn the_text_is_unzipped_and_decoded() {
    assert_eq!(File::named("a.json.gz", gzip(utf16(VALID))).text(), VALID);
    assert_eq!(File::named("a.json", format!("\u{FEFF}{VALID}")).text(), VALID);
}

#[test]
fn what_the_text_hides_is_a_fault() {
    let fault = |bytes: &[u8]| File::named("a.json", bytes).fault();
    assert_eq!(fault(&gzip("{\"unfinished\": \"\u{FFFD}")), None);
    assert!(fault(&utf16(VALID)).unwrap().contains("UTF-16"));
    assert!(fault(b"{\"id\": \"Zo\xEB\"}").unwrap().contains("byte 0xEB is not UTF-8"));
    assert!(fault(&gzip(VALID)[..20]).unwrap().contains("damaged or cut off"));
}
