//! Words an element or a slice that has too many items.

use std::sync::Arc;

use crate::definitions::Origin;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;

pub fn too_many(
    parent: Node,
    excess: Node,
    what: &str,
    max: usize,
    found: usize,
    origin: &Arc<Origin>,
) -> Finding {
    let (message, label, help) = match max {
        0 => (
            format!("{} does not allow {what}", origin.name),
            "not allowed",
            "remove it".to_owned(),
        ),
        _ => (
            format!("{} allows at most {max} {what}, but there are {found}", origin.name),
            "one too many",
            format!("keep {max} and remove the rest"),
        ),
    };
    let is_whole_field = max == 0 && excess.siblings().len() == found
        || excess.field().is_some_and(|field| !field.repeats);
    let span = if is_whole_field { excess.key_span() } else { excess.span() };
    Finding::error(&rules::CARDINALITY, parent, message)
        .at(span)
        .label(label)
        .help(help)
        .from(origin)
        .aspect(what)
}
