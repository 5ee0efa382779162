//! NDJSON, gzip and standard input.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::thread;

use crate::support::{
    BAD, BAD_FINDINGS, INVALID, NONE, Project, VALID, VALID_XML, gzip, lines, powershell, report_on,
};

fn export() -> String {
    lines(&[VALID, "", INVALID, "{broken", "  ", VALID])
}

const EXPORT_FINDINGS: [&str; 2] = ["3:36 error type", "4:2 error syntax"];

#[test]
fn ndjson_has_true_line_numbers_however_it_is_saved() {
    let export = export();
    let (start, end) = export.split_at(50);
    for (name, content) in [
        ("a.ndjson", export.clone().into_bytes()),
        ("a.ndjson", export.trim_end().into()),
        ("a.ndjson", format!("\u{FEFF}{}", export.replace('\n', "\r\n")).into()),
        ("a.ndjson.gz", gzip(&export)),
        ("a.ndjson.gz", [gzip(start), gzip(end)].concat()),
        ("export.part1", export.clone().into()),
    ] {
        assert_eq!(report_on(name, content).finds(EXPORT_FINDINGS).each("line"), [1, 3, 4, 6]);
    }
}

#[test]
fn utf16_ndjson_is_warned_of_once() {
    let [first, second] = EXPORT_FINDINGS;
    report_on("a.ndjson", powershell(&export())).finds(["1:1 warning syntax", first, second]);
}

#[test]
fn a_byte_order_mark_on_a_blank_line_is_no_resource() {
    assert_eq!(report_on("a.ndjson", lines(&["\u{FEFF}", VALID])).exits(0).each("line"), [2]);
}

#[test]
fn indented_json_in_an_ndjson_file_is_one_finding() {
    for content in [BAD.to_owned(), format!("[\n{BAD},\n{BAD}]")] {
        report_on("a.ndjson", content).finds(["1:1 error syntax"]).prints("not NDJSON");
    }
}

#[test]
fn standard_input_is_told_by_its_content() {
    let report = |input: &[u8]| Project::new().run_with_input("- --format json", input);
    assert_eq!(report(BAD.as_bytes()).finds(BAD_FINDINGS).each("file"), ["<stdin>"]);
    report(VALID_XML.as_bytes()).exits(0).finds(NONE);
    report(&gzip(BAD)).finds(BAD_FINDINGS);
    report(export().as_bytes()).finds(EXPORT_FINDINGS);
    report(&gzip(export())).finds(EXPORT_FINDINGS);
    report(&powershell(VALID)).exits(0).finds(["1:1 warning syntax"]);
    report(b"").exits(1).prints("empty");
}

#[test]
fn cut_off_gzip_is_a_finding() {
    let cut = |content: &str| {
        let whole = gzip(content);
        whole[..whole.len() - 12].to_vec()
    };
    let runs = [
        report_on("a.json.gz", cut(BAD)),
        report_on("a.ndjson.gz", cut(&lines(&[VALID; 5000]))),
        Project::new().run_with_input("- --format json", cut(VALID)),
    ];
    for run in runs {
        assert_eq!(run.exits(1).prints("damaged or cut off").issues().len(), 1);
    }
}

#[test]
fn the_report_starts_before_the_input_ends() {
    const FAR_MORE_THAN_IS_BUFFERED: usize = 200_000;
    let project = Project::new();
    let mut command = project.command("- --format short --jobs 1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let feeder = thread::spawn(move || {
        (0..FAR_MORE_THAN_IS_BUFFERED).try_for_each(|_| writeln!(input, "{INVALID}"))
    });
    let first = BufReader::new(output).lines().next().unwrap().unwrap();
    assert!(first.starts_with("<stdin>:1:36: error[type"), "{first}");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(feeder.join().unwrap().is_err(), "all of the input was read first");
}

#[test]
fn a_pipe_is_answered_line_by_line_while_it_stays_open() {
    for (format, severity) in [("ndjson", "/issues/0/severity"), ("outcome", "/issue/0/severity")] {
        let project = Project::new();
        let mut command = project.command(&format!("- --input-format ndjson --format {format}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for (resource, is_invalid) in [(INVALID, true), (VALID, false)] {
            input.write_all(lines(&[resource]).as_bytes()).unwrap();
            let answer: serde_json::Value = answers.next().unwrap().unwrap().parse().unwrap();
            assert_eq!(answer.pointer(severity).is_some_and(|it| it == "error"), is_invalid);
        }
        drop(input);
        assert!(answers.next().is_none());
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn a_stated_form_means_the_same_for_one_line_and_for_two() {
    let run = |form: &str, count: usize| {
        let arguments = format!("- --format json --input-format {form}");
        Project::new().run_with_input(&arguments, lines(&vec![VALID; count]))
    };
    assert_eq!(run("ndjson", 1).each("line"), [1]);
    assert_eq!(run("ndjson", 2).each("line"), [1, 2]);
    run("resource", 1).finds(NONE);
    run("resource", 2).finds(["2:1 error syntax"]);
}

#[test]
fn what_is_named_ndjson_and_is_not_gets_one_finding() {
    let table = "study,events,total\nA,1,10\nB,2,20\n";
    report_on("a.ndjson", table).finds(["1:1 error syntax"]).prints("CSV");
    report_on("a.ndjson", [VALID; 3].join("\r")).finds(["1:1 error syntax"]).prints("CR alone");
}
