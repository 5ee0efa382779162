//! The length and the regular expression that a definition sets for a text.

use crate::definitions::{ElementDefinition, Origin};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::matcher::MatchError;
use crate::wording;

declare_findings! {
    /// A text is longer or shorter than its definition allows.
    ///
    /// Any string may have 1,048,576 characters, and a profile can set its own limits.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.maxLength>.
    LENGTH = "value/length", Error {
        example: r#"{"resourceType": "Library", "status": "draft", "type": {"text": "Search strategy"},
 "title": "Falls among the old"}"#,
        correction: (" among the old", ""),
        other_files: &[("short.json", r#"{"resourceType": "StructureDefinition", "name": "Short",
 "url": "https://example.org/Short", "type": "Library", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Library",
 "differential": {"element": [{"path": "Library.title", "maxLength": 10}]}}"#)],
        arguments: &["--profile", "short.json"],
    }
}

#[inline]
pub fn check_length(
    node: Node,
    text: &str,
    definition: &ElementDefinition,
    origin: &Origin,
) -> Option<Finding> {
    // No text has more characters than bytes, so most need no counting.
    if definition.min_length.is_none()
        && definition.max_length.is_none_or(|most| text.len() <= most)
    {
        return None;
    }
    let length = text.chars().count();
    let (demand, help) = match (definition.min_length, definition.max_length) {
        (Some(least), _) if length < least => (format!("requires at least {least}"), "lengthen it"),
        (_, Some(most)) if length > most => (format!("allows at most {most}"), "shorten it"),
        _ => return None,
    };
    let (name, length) = (node.name(), wording::count(length, "character"));
    let message = format!("{name} has {length}, but {} {demand}", origin.name);
    Some(Finding::new(&LENGTH, node, message).help(help))
}

/// `None` if the definition has no regular expression.
pub fn matches_regex(
    text: &str,
    definition: &ElementDefinition,
) -> Option<Result<bool, MatchError>> {
    Some(definition.compiled_regex.is_match(definition.regex.as_ref()?, text))
}

/// Without an early exit the compiler can test many bytes at once.
#[inline]
#[expect(clippy::needless_bitwise_bool)]
pub fn has_space_or_control(text: &str) -> bool {
    text.bytes().fold(false, |found, byte| found | (byte <= b' '))
}
