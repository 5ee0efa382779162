//! Files that are not well-formed, what their authors are told, and that writing harms no file.
#![allow(clippy::unwrap_used, clippy::panic)]

mod formats;
mod json;
mod writing;
mod xml;

use ebm_validate::{Issue, Validator};

fn issues(content: impl Into<Vec<u8>>) -> Vec<Issue> {
    Validator::builder().build().unwrap().validate("input", content).issues
}

/// Asserts that the content has one finding, a syntax error with this cause and this fix.
#[track_caller]
fn explained(content: impl AsRef<[u8]>, cause: &str, fix: &str) -> Issue {
    let mut issues = issues(content.as_ref());
    let context = format!("{}: {issues:#?}", String::from_utf8_lossy(content.as_ref()));
    assert_eq!(issues.len(), 1, "{context}");
    let issue = issues.remove(0);
    assert_eq!(issue.rule, "syntax", "{context}");
    assert!(issue.message.contains(cause), "{context}");
    assert!(issue.help.as_ref().is_some_and(|help| help.contains(fix)), "{context}");
    issue
}
