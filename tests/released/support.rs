//! A scratch folder to run the command in.

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

pub const VALID: &str = r#"{"resourceType":"Patient","active":true}"#;
/// One `type` error, at line 2 and column 10.
pub const INVALID: &str = "{\"resourceType\":\"Patient\",\n\"active\":\"yes\"}";
/// One `profile` warning.
pub const WARNED: &str =
    r#"{"resourceType":"Patient","meta":{"profile":["http://trials.test/absent"]}}"#;

/// A profile of Patient that requires `gender`.
pub const PARTICIPANT: &str = include_str!("fixtures/project/guide/participant.json");
pub const PARTICIPANT_URL: &str = "http://trials.test/StructureDefinition/participant";
pub const MANIFEST: &str = r#"{"name":"trials.guide","version":"1.0.0","fhirVersions":["5.0.0"]}"#;

/// The working folder and the home of each run.
pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with_samples() -> Self {
        Self::empty()
            .file("valid.json", VALID)
            .file("invalid.json", INVALID)
            .file("warned.json", WARNED)
            .file("guide/participant.json", PARTICIPANT)
    }

    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Run {
        self.run_with_input(arguments, "")
    }

    pub fn report(&self, arguments: &str) -> Run {
        self.run(&format!("{arguments} --format json"))
    }

    pub fn run_with_input(&self, arguments: &str, input: &str) -> Run {
        let output = Command::new(env!("CARGO_BIN_EXE_ebm-validate"))
            .current_dir(self.0.path())
            .env_clear()
            .envs(["HOME", "USERPROFILE"].map(|name| (name, self.0.path())))
            .env("SYSTEMROOT", std::env::var_os("SYSTEMROOT").unwrap_or_default())
            .args(arguments.split_whitespace())
            .write_stdin(input)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap();
        Run { status, stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        assert!(self.stdout.contains(part), "no {part:?} on standard output: {self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// One field of each result in a JSON report.
    #[track_caller]
    pub fn each(&self, field: &str) -> Vec<Value> {
        items(&self.json()["results"]).iter().map(|result| result[field].clone()).collect()
    }

    /// The findings of a JSON report, each as `severity rule`.
    #[track_caller]
    pub fn findings(&self) -> Vec<String> {
        let describe = |it: &Value| format!("{} {}", text(&it["severity"]), text(&it["rule"]));
        self.each("issues").iter().flat_map(items).map(describe).collect()
    }

    #[track_caller]
    pub fn has(&self, finding: &str) -> bool {
        self.findings().iter().any(|it| it == finding)
    }
}

#[track_caller]
pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

#[track_caller]
pub fn text(string: &Value) -> &str {
    string.as_str().unwrap()
}

/// Asserts that `actual` has all that `expected` has. Objects may have more keys, and arrays more
/// items at their end. The string `"<text>"` stands for any text that is not empty.
#[track_caller]
pub fn assert_includes(actual: &Value, expected: &Value) {
    fn includes(actual: Option<&Value>, expected: &Value) -> bool {
        let Some(actual) = actual else { return false };
        match expected {
            Value::Object(fields) => fields.iter().all(|(key, it)| includes(actual.get(key), it)),
            Value::Array(items) if !items.is_empty() => {
                items.iter().enumerate().all(|(index, it)| includes(actual.get(index), it))
            }
            _ if expected == "<text>" => actual.as_str().is_some_and(|text| !text.is_empty()),
            _ => actual == expected,
        }
    }
    assert!(includes(Some(actual), expected), "{actual:#}\ndoes not include\n{expected:#}");
}

pub fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, content).unwrap();
    encoder.finish().unwrap()
}

/// `trials.guide#1.0.0`, which holds the participant profile.
pub fn package() -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in [("package.json", MANIFEST), ("participant.json", PARTICIPANT)] {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        header.set_mode(0o644);
        archive.append_data(&mut header, format!("package/{name}"), content.as_bytes()).unwrap();
    }
    gzip(&archive.into_inner().unwrap())
}
