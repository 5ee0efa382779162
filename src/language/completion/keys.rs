//! The keys that an object may still get.

use super::suggestion::{Category, Suggestion};
use crate::document::{Json, Raw};
use crate::element::Node;
use crate::language::cursor::{Cursor, Expects};
use crate::language::slot::Slot;
use crate::language::view::View;

/// The required ones first, and otherwise in the order of the specification.
pub fn keys<'a>(
    view: &View<'_, 'a>,
    node: Node<'a>,
    object: Raw,
    cursor: &Cursor,
) -> Vec<Suggestion> {
    let (shape, rules) = (node.shape(), view.rules_of(node));
    let is_being_typed = |key: &str| matches!(&cursor.expects, Expects::Key(typed) if typed == key);
    let written = object.children().map(Raw::key).filter(|key| !is_being_typed(key));
    let filled: Vec<_> = written.filter_map(|key| Some(&shape.variant(key)?.0.name)).collect();

    let mut slots: Vec<Slot> =
        shape.keys().filter_map(|key| Slot::new(node, &rules, key)).collect();
    slots.retain(|slot| !slot.is_forbidden() && !filled.contains(&&slot.field.name));
    slots.sort_by_key(|slot| slot.minimum() == 0);
    slots.iter().map(|slot| suggestion(slot, cursor)).collect()
}

pub fn resource_type(key: &str, cursor: &Cursor) -> Suggestion {
    member(key, "required", ["\"", "\""].map(str::to_owned), cursor)
}

fn suggestion(slot: &Slot, cursor: &Cursor) -> Suggestion {
    let required = if slot.minimum() > 0 { ", required" } else { "" };
    let detail = format!("{} {}{required}", slot.type_name(), slot.cardinality());
    let (opening, closing) = match slot.shape().and_then(|shape| shape.form) {
        Some(form) if form.is_json_string() => ("\"", "\""),
        Some(_) => ("", ""),
        None => ("{", "}"),
    };
    let empty_value = if slot.field.repeats {
        [format!("[{opening}"), format!("{closing}]")]
    } else {
        [opening.to_owned(), closing.to_owned()]
    };
    member(&slot.variant.key, &detail, empty_value, cursor)
}

fn member(key: &str, detail: &str, [opening, closing]: [String; 2], cursor: &Cursor) -> Suggestion {
    if cursor.expects != Expects::Member {
        return Suggestion::string(Category::Key, key, detail);
    }
    let before_caret = format!("{}: {opening}", Json::from(key));
    Suggestion { after_caret: closing, ..Suggestion::new(Category::Key, key, detail, before_caret) }
}
