//! The language of a text, and the length and regular expression that a definition sets for it.

use crate::definitions::{ElementDefinition, Origin};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::matcher::{MatchError, Matcher};
use crate::wording;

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
    Some(Finding::error(&rules::VALUE, node, message).help(help))
}

/// `None` if the definition has no regular expression.
pub fn matches_regex(
    text: &str,
    definition: &ElementDefinition,
) -> Option<Result<bool, MatchError>> {
    let pattern = definition.regex.as_ref()?;
    let matcher = definition.compiled_regex.get_or_init(|| Matcher::whole(pattern))?;
    Some(matcher.as_ref().map_err(Clone::clone).and_then(|matcher| matcher.is_match(text)))
}

/// Whether the element's resource is in English, or does not say.
pub fn is_english(node: Node) -> bool {
    node.resource().text_of("language").is_none_or(|language| language.starts_with("en"))
}
