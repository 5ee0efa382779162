//! The commands, the forms of input, and the exit statuses.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread;

use serde_json::json;

use crate::support::{Folder, MANIFEST, PARTICIPANT, VALID, assert_includes, gzip, package};

const VALID_XML: &str = r#"<Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient>"#;

#[test]
fn exit_statuses() {
    let folder = Folder::with_samples().file("empty/notes.txt", "").file("broken.toml", "key = 1");
    for (arguments, status) in [
        ("valid.json", 0),
        ("warned.json", 0),
        ("invalid.json", 1),
        ("valid.json invalid.json", 1),
        ("warned.json --deny-warnings", 1),
        ("eval name.frist()", 1),
        ("", 2),
        ("valid.json --no-such-flag", 2),
        ("valid.json --config broken.toml", 2),
        ("absent.json", 2),
        ("invalid.json absent.json", 2),
        ("valid.json --profile absent", 2),
        ("guide --profile single-study-evidence", 2),
        ("valid.json --fhir-version r2", 2),
        ("valid.json --ig absent", 2),
        ("empty", 2),
        ("profiles absent", 2),
        ("explain absent", 2),
    ] {
        assert_eq!(folder.run(arguments).status, status, "{arguments}");
    }
}

#[test]
fn each_form_of_input_is_read() {
    let stream = format!("{VALID}\n{VALID}\n");
    for (name, content, resources) in [
        ("a.json", VALID, 1),
        ("A.JSON", VALID, 1),
        ("a.xml", VALID_XML, 1),
        ("a.ndjson", &stream, 2),
        ("a.jsonl", &stream, 2),
    ] {
        let zipped = format!("{name}.gz");
        let folder = Folder::empty()
            .file(&format!("data/{name}"), content)
            .file(&format!("data/{zipped}"), gzip(content.as_bytes()));
        let count = |path: &str| folder.report(path).exits(0).each("valid").len();
        assert_eq!(count(&format!("data/{name}")), resources, "{name}");
        assert_eq!(count(&format!("data/{zipped}")), resources, "{zipped}");
        assert_eq!(count("data"), 2 * resources, "{name} in a folder");
        let piped = folder.run_with_input("- --format json", content).exits(0);
        assert_eq!(piped.each("file"), vec!["<stdin>"; resources]);
    }
}

#[test]
fn eval() {
    let folder = Folder::with_samples();
    folder.run("eval 20+22").exits(0).prints("42");
    folder.run("eval -1 --format pretty").exits(0).prints("-1");
    folder.run_with_input("eval active -", VALID).exits(0).prints("true");
    let result = folder.report("eval active valid.json").exits(0).json();
    assert_includes(&result, &json!([{"type": "boolean", "value": "true"}]));
    assert_eq!(folder.report("eval actve valid.json").exits(0).json(), json!([]));
    folder.run("eval actve valid.json --strict").exits(1);
}

#[test]
fn profiles() {
    let folder = Folder::with_samples();
    folder.run("profiles").exits(0).prints("single-study-evidence");
    folder.run("profiles single-study-evidence").exits(0).prints("synthesisType");
    folder.run("profiles participant --ig guide").exits(0).prints("gender");
}

#[test]
fn explain() {
    let folder = Folder::empty();
    folder.run("explain").exits(0).prints("cardinality");
    folder.run("explain pld-3").exits(0).prints("goalId");
}

#[test]
fn each_command_that_reads_definitions_takes_their_flags() {
    let folder = Folder::empty()
        .file("other.toml", "version = 1")
        .file("valid.json", VALID)
        .file("vendor/trials.guide#1.0.0/package/package.json", MANIFEST)
        .file("vendor/trials.guide#1.0.0/package/participant.json", PARTICIPANT);
    let flags = "--fhir-version r5 --ig trials.guide#1.0.0 --package-cache vendor";
    for command in ["valid.json", "eval 1", "profiles participant", "explain dom-6"] {
        folder.run(&format!("{command} {flags} --config other.toml")).exits(0);
        folder.run(&format!("{command} {flags} --no-config")).exits(0);
    }
}

#[test]
fn completions_manual_help_and_version() {
    let folder = Folder::empty();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        folder.run(&format!("completions {shell}")).exits(0).prints("fhir-version");
    }
    folder.run("man").exits(0).prints(".TH ebm-validate");
    for flag in ["-h", "--help", "help"] {
        folder.run(flag).exits(0).prints("--profile");
    }
    for flag in ["-V", "--version"] {
        folder.run(flag).exits(0).prints(concat!("ebm-validate ", env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn fetch() {
    let fetch = format!("fetch --registry {}", start_registry());
    let folder = Folder::empty();
    let has = |cache: &str| {
        folder.path(&format!("{cache}/trials.guide#1.0.0/package/participant.json")).is_file()
    };
    folder.run(&format!("{fetch} trials.guide#1.0.0 --max-size 0")).exits(2);
    folder.run(&format!("{fetch} absent#1.0.0")).exits(2);
    assert!(!has(".fhir/packages"));
    folder.run(&format!("{fetch} trials.guide#1.0.0 --max-size 1")).exits(0);
    assert!(has(".fhir/packages"));
    folder.run("profiles participant --ig trials.guide#1.0.0").exits(0);

    for (cache, version) in [("a", ""), ("b", "#latest"), ("c", "#1.0.x")] {
        folder.run(&format!("{fetch} trials.guide{version} --package-cache {cache}")).exits(0);
        assert!(has(cache), "{version}");
    }
}

/// The URL of a registry on loopback that has one package.
fn start_registry() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let listing = json!({"dist-tags": {"latest": "1.0.0"}, "versions": {"1.0.0": {}}});
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request: String = lines.take_while(|line| !line.is_empty()).collect();
            let (status, body) = match request.split(' ').nth(1) {
                Some("/trials.guide") => (200, listing.to_string().into_bytes()),
                Some("/trials.guide/1.0.0") => (200, package()),
                _ => (404, Vec::new()),
            };
            let head = format!("HTTP/1.1 {status} \r\nConnection: close\r\n\r\n");
            let _ = stream.write_all(&[head.as_bytes(), &body].concat());
        }
    });
    url
}
