//! Input past the limits is a finding, and needs no more memory than the limit itself.

use crate::support::{Project, VALID};

#[test]
fn a_finding_in_a_minified_file_of_10_mb_prints_a_few_lines() {
    let name = format!(r#"{{"text":"{}"}},"#, "a".repeat(50_000));
    let before = format!(r#"{{"resourceType":"Patient","name":[{}{{"#, name.repeat(100));
    let content = format!(r#"{before}"txet":"b"}},{}{{"text":"c"}}]}}"#, name.repeat(100));
    assert!(content.len() > 10_000_000);
    let run = Project::new().file("a.json", content).run("a.json").exits(1);
    let run = run.prints(&format!("a.json:1:{}", before.len() + 1)).prints(r#"{"txet":"b"}"#);
    assert!(run.stdout.lines().count() < 15 && run.stdout.len() < 1500, "{run:#?}");
}

#[test]
fn deep_nesting_within_the_limit_is_validated() {
    let open = r#"{"linkId":"a","type":"group","item":["#.repeat(120);
    let content = format!(
        r#"{{"resourceType":"Questionnaire","status":"draft","item":[{open}{{"linkId":"b","type":"display","x":1}}{}]}}"#,
        "]}".repeat(120)
    );
    let project = Project::new().file("a.json", content).file("b.json", VALID);
    for jobs in [1, 2] {
        project.run(&format!(". --jobs {jobs}")).exits(1).prints("[unknown-element");
    }
}

#[cfg(target_os = "linux")]
mod under_a_memory_cap {
    use std::fs::File;

    use crate::support::{INVALID, Project, Run, VALID, gzip, lines};

    /// The JSON report on one file, from a process that may write to only so much memory.
    fn capped(project: &Project, mebibytes: usize, file: &str) -> Run {
        project.shell(&format!(
            "ulimit -d {} && exec \"$EBM\" {file} --format json --jobs 1",
            mebibytes << 10
        ))
    }

    /// Gzip members that unpack to so many mebibytes of one byte.
    fn bomb(byte: u8, mebibytes: usize) -> Vec<u8> {
        gzip(vec![byte; 1 << 20]).repeat(mebibytes)
    }

    #[test]
    fn a_huge_file_is_not_read() {
        let project = Project::new();
        File::create(project.path("a.json")).unwrap().set_len(4 << 30).unwrap();
        capped(&project, 128, "a.json").exits(1).finds(["1:1 error limit"]).prints("256 MiB");
    }

    #[test]
    fn a_gzip_bomb_is_unpacked_only_to_the_limit() {
        let project = Project::new().file("a.json.gz", bomb(b' ', 4096));
        capped(&project, 1024, "a.json.gz").exits(1).finds(["1:1 error limit"]);
    }

    #[test]
    fn a_huge_line_is_passed_and_the_next_is_validated() {
        let content = [gzip(lines(&[VALID])), bomb(b'x', 600), gzip(lines(&["", INVALID]))];
        let project = Project::new().file("a.ndjson.gz", content.concat());
        capped(&project, 512, "a.ndjson.gz").exits(1).finds(["2:1 error limit", "3:36 error type"]);
    }

    #[test]
    fn endless_nesting_stops_at_the_limit() {
        let project =
            Project::new().file("a.json", "[".repeat(1 << 20)).file("a.xml", "<a>".repeat(1 << 20));
        for file in ["a.json", "a.xml"] {
            let issues = capped(&project, 128, file).exits(1).prints("256 levels").issues();
            assert_eq!(issues.iter().map(|it| &it["rule"]).collect::<Vec<_>>(), ["limit"]);
        }
    }

    #[test]
    fn ndjson_may_be_larger_than_memory() {
        let line = format!("{}{VALID}\n", " ".repeat(256 << 10));
        let project = Project::new().file("a.ndjson.gz", gzip(line).repeat(640));
        assert_eq!(capped(&project, 128, "a.ndjson.gz").exits(0).each("valid"), [true; 640]);
    }
}
