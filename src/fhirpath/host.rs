//! What the engine asks of the validator.

use super::value::{Collection, Number, Value};
use crate::definitions::Release;
use crate::element::Node;

pub trait Host<'a> {
    /// The resource that a reference or canonical URL names, seen from the element `from`.
    fn resolve(&self, from: Node<'a>, reference: &str) -> Result<Node<'a>, Doubt>;

    fn member_of(
        &self,
        release: &'a Release,
        value: &Value<'a>,
        value_set: &str,
    ) -> Result<bool, Doubt>;

    /// `None` if there is no such profile.
    fn conforms_to(&self, node: Node<'a>, profile: &str) -> Option<Result<bool, Doubt>>;

    /// Whether the element belongs to the profile's slice with this name or id.
    fn is_in_slice(&self, node: Node<'a>, profile: &str, slice: &str) -> Result<bool, Doubt>;

    /// The weight that an answer or a code has in scoring, if it has one.
    fn weight(&self, node: Node<'a>) -> Result<Option<Number>, Doubt>;

    fn shows_traces(&self) -> bool;

    /// Takes what `trace()` is given, if traces are shown.
    fn trace(&self, label: &str, values: &Collection<'a>);
}

/// Why a question has no answer offline.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Doubt {
    /// It needs the code system or value set with this URL.
    Terminology(String),
    /// It needs the resource that this reference names.
    Absent(String),
    Other(String),
}

impl std::fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Terminology(url) => {
                write!(formatter, "the codes of {url} are not all available offline")
            }
            Self::Absent(reference) => write!(
                formatter,
                "the resource {} is not at hand",
                crate::wording::quote(reference)
            ),
            Self::Other(reason) => formatter.write_str(reason),
        }
    }
}
