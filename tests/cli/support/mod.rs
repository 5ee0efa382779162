//! A scratch project to run the command in, and what the tests put there.

pub mod package;
mod run;
pub mod server;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;
use tempfile::TempDir;

pub use run::Run;

pub const BINARY: &str = env!("CARGO_BIN_EXE_ebm-validate");

/// A valid single study.
pub const GOOD: &str = include_str!("../data/good.json");
/// The same with a misspelt key and a code in the wrong case.
pub const BAD: &str = include_str!("../data/bad.json");
pub const BAD_FINDINGS: [&str; 2] = ["3:3 error unknown-element", "4:13 error binding"];

/// Resources of one line: a valid one, one with an error, and one with a warning.
pub const VALID: &str = r#"{"resourceType":"Patient","active":true}"#;
pub const INVALID: &str = r#"{"resourceType":"Patient","active":"yes"}"#;
pub const WARNED: &str =
    r#"{"resourceType":"Patient","meta":{"profile":["http://trials.test/absent"]}}"#;

pub const VALID_XML: &str =
    r#"<Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient>"#;
pub const NOT_FHIR: &str = r#"{"name": "site", "version": "1.0.0"}"#;
pub const NONE: [&str; 0] = [];

/// A folder that is both the working folder and the home of each run.
pub struct Project(TempDir);

impl Project {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn config(self, content: &str) -> Self {
        self.file("ebm-validate.toml", content)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The environment is empty, so that the user's proxy, cache and colour settings play no part.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_clear();
        command.env("HOME", self.0.path()).env("USERPROFILE", self.0.path());
        command
            .envs(["PATH", "SYSTEMROOT"].map(|it| (it, std::env::var_os(it).unwrap_or_default())));
        command
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs with `--format json`.
    pub fn report(&self, arguments: &str) -> Run {
        self.run(&format!("{arguments} --format json"))
    }

    pub fn run_with_input(&self, arguments: &str, input: impl Into<Vec<u8>>) -> Run {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        command.write_stdin(input).output().unwrap().into()
    }

    /// Runs a shell script, in which `$EBM` is the command.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        Run::of(self.program("sh").env("EBM", BINARY).args(["-c", script]))
    }
}

/// The JSON report on one file.
pub fn report_on(name: &str, content: impl AsRef<[u8]>) -> Run {
    Project::new().file(name, content).report(name)
}

pub fn lines(lines: &[&str]) -> String {
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// As Windows PowerShell's `>` writes it: little-endian, with a byte-order mark and CRLF.
pub fn powershell(text: &str) -> Vec<u8> {
    let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

pub fn text(string: &Value) -> &str {
    string.as_str().unwrap()
}
