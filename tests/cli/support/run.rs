//! What one run of the command came to, and assertions on it.

use std::process::{Command, Output};

use serde_json::Value;

use super::{items, text};

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let decode = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: decode(output.stdout),
            stderr: decode(output.stderr),
        }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Asserts that standard output has this text.
    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        assert!(self.stdout.contains(part), "no {part:?} on standard output: {self:#?}");
        self
    }

    /// Asserts that standard error has this text.
    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert!(self.stderr.contains(part), "no {part:?} on standard error: {self:#?}");
        self
    }

    #[track_caller]
    pub fn says_nothing(self) -> Self {
        assert_eq!(self.stderr, "");
        self
    }

    /// Asserts the findings of a JSON report, each as `line:column severity rule`.
    #[track_caller]
    pub fn finds<const N: usize>(self, expected: [&str; N]) -> Self {
        let describe = |it: &Value| {
            let (severity, rule) = (text(&it["severity"]), text(&it["rule"]));
            format!("{}:{} {severity} {rule}", it["line"], it["column"])
        };
        assert_eq!(self.issues().iter().map(describe).collect::<Vec<_>>(), expected, "{self:#?}");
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

    #[track_caller]
    pub fn issues(&self) -> Vec<Value> {
        self.each("issues").iter().flat_map(items).cloned().collect()
    }
}
