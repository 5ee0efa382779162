//! Takes a member or an item out, with its comma and its line.

use super::{may_have_key, source, space_before, start_of};
use crate::diagnostic::Edit;
use crate::document::{Format, Kind, Raw, Span};
use crate::element::Node;

/// Removes an element. `None` where that would part an array's values from their `_twin`s, or
/// take more of the author's XML with it.
pub fn remove(node: Node) -> Option<Edit> {
    let raw = node.raw();
    if node.tree.document.format() == Format::Xml {
        return is_bare_element(source(node), raw).then(|| with_its_line(source(node), raw));
    }
    let is_item = raw.key().is_empty();
    let has_twin = || {
        let twin = format!("_{}", node.key());
        node.parent().is_some_and(|parent| may_have_key(parent.raw(), &twin))
    };
    (!is_item || !has_twin()).then(|| remove_member(source(node), raw))
}

/// Removes a member of a JSON object, or an item of an array.
pub fn remove_member(source: &str, raw: Raw) -> Edit {
    let (start, end) = (start_of(raw), raw.span().end as usize);
    let before = source[..start].trim_ascii_end();
    let after = source[end..].trim_ascii_start();
    let span = match (before.strip_suffix(','), after.strip_prefix(',')) {
        (Some(kept), _) => Span::new(kept.len(), end),
        (None, Some(rest)) => Span::new(start, source.len() - rest.trim_ascii_start().len()),
        (None, None) => Span::new(before.len(), source.len() - after.len()),
    };
    Edit::delete(span)
}

/// Whether there is nothing in it but a value: no text, other attribute, comment or instruction.
fn is_bare_element(source: &str, raw: Raw) -> bool {
    let is_value = |it: Raw| matches!(it.kind(), Kind::Attribute(_)) && it.key() == "value";
    matches!(raw.kind(), Kind::Element(_))
        && raw.children().all(is_value)
        && !["<!--", "<?"].iter().any(|opening| source[raw.span().range()].contains(opening))
}

fn with_its_line(source: &str, raw: Raw) -> Edit {
    let start = start_of(raw);
    Edit::delete(Span::new(start - space_before(source, start).len(), raw.span().end as usize))
}
