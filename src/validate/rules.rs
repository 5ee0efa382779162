//! The ids of the rules that are no invariant's key. `profiles/rules.toml` explains each.

use std::sync::LazyLock;

use serde::Deserialize;

pub const SYNTAX: &str = "syntax";
pub const LIMIT: &str = "limit";
pub const DUPLICATE_KEY: &str = "duplicate-key";
pub const UNKNOWN_ELEMENT: &str = "unknown-element";
pub const TYPE: &str = "type";
pub const VALUE: &str = "value";
pub const CARDINALITY: &str = "cardinality";
pub const PATTERN: &str = "pattern";
pub const FIXED: &str = "fixed";
pub const SLICE: &str = "slice";
pub const BINDING: &str = "binding";
pub const CODE: &str = "code";
pub const REFERENCE: &str = "reference";
pub const EXTENSION: &str = "extension";
pub const BUNDLE: &str = "bundle";
pub const PROFILE: &str = "profile";
pub const NOT_CHECKED: &str = "not-checked";
pub const RELEASE: &str = "release";

/// What `explain` prints, and `docs/rules.md` is made from.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Explanation {
    pub id: String,
    pub summary: String,
    pub explanation: String,
    /// What the examples are validated with.
    #[serde(default)]
    pub arguments: Vec<String>,
    pub failing: String,
    pub passing: String,
}

pub fn explanations() -> &'static [Explanation] {
    #[derive(Default, Deserialize)]
    struct Table {
        rule: Vec<Explanation>,
    }
    // A test runs each example, and so proves that the table parses.
    static TABLE: LazyLock<Table> = LazyLock::new(|| {
        toml::from_str(include_str!("../../profiles/rules.toml")).unwrap_or_default()
    });
    &TABLE.rule
}
