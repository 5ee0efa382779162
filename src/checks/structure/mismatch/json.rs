//! The faults that only JSON can have: in its keys, arrays and nulls.

use super::Place;
use super::wrong_kind::with_other_releases;
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::document::Kind;
use crate::wording::quote;

declare_findings! {
    /// One JSON object has the same key twice.
    ///
    /// Programs differ in which of the two they read. Keep one; if the element repeats, put both
    /// values in one array. See <https://hl7.org/fhir/R5/json.html#xml>.
    DUPLICATE_KEY = "duplicate-key", Error {
        example: r#"{"resourceType": "Patient", "gender": "female", "gender": "male"}"#,
        correction: (r#", "gender": "male""#, ""),
    }

    /// An element that can repeat is not an array, or one that cannot repeat is an array.
    ///
    /// An element that can repeat is an array even if it has only one item.
    /// See <https://hl7.org/fhir/R5/json.html#repeat>.
    ARRAY = "type/array", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "name": [{"given": "Ada"}]}"#,
        correction: (r#""Ada""#, r#"["Ada"]"#),
    }

    /// An array has no items.
    ///
    /// An element that has no value is left out. See <https://hl7.org/fhir/R5/json.html#xml>.
    EMPTY_ARRAY = "value/empty-array", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "name": []}"#,
        correction: (r#", "name": []"#, ""),
    }

    /// A value is `null`.
    ///
    /// An element that has no value is left out. `null` only holds a place in an array of
    /// primitives, opposite an item that has extensions.
    /// See <https://hl7.org/fhir/R5/json.html#null>.
    NULL = "type/null", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "birthDate": null}"#,
        correction: (r#", "birthDate": null"#, ""),
    }

    /// A key that starts with an underscore does not hold the id and extensions of its primitive.
    ///
    /// It holds an object. If the primitive repeats, it holds an array with one item for each value.
    /// See <https://hl7.org/fhir/R5/json.html#primitive>.
    PRIMITIVE_EXTENSION = "type/primitive-extension", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "birthDate": "1985", "_birthDate": "b1"}"#,
        correction: (r#""b1""#, r#"{"id": "b1"}"#),
    }
}

pub(super) fn duplicate_key(place: Place) -> Finding {
    place
        .on_child(&DUPLICATE_KEY, format!("{} is given twice", quote(place.raw.key())))
        .label("given again")
        .help("keep one; several values go in one array")
}

pub(super) fn array_expected(place: Place) -> Finding {
    let finding = place
        .on_field(&ARRAY, format!("{} must be an array, even of one item", place.node.key()))
        .help("put the value in [ and ]")
        .fix(Fix::safe("put it in an array", place.raw.wrap_in_array()));
    with_other_releases(place, finding)
}

pub(super) fn array_unexpected(place: Place) -> Finding {
    let finding = place
        .on_field(&ARRAY, format!("{} takes one value, not an array", place.node.key()))
        .help("write one value, without [ and ]")
        .fix(place.raw.unwrap_array().map(|edits| Fix::safe("take it out of its array", edits)));
    with_other_releases(place, finding)
}

pub(super) fn empty_array(place: Place) -> Finding {
    place
        .on_field(&EMPTY_ARRAY, format!("{} is an empty array", place.node.key()))
        .help("add an item, or leave the element out")
        .fix(remove_if_empty(place))
}

pub(super) fn null(place: Place) -> Finding {
    place
        .on_value(&NULL, format!("{} is null", place.node.key()))
        .help("leave out what has no value")
        .fix(remove_if_empty(place))
}

pub(super) fn extras_not_an_object(place: Place) -> Finding {
    let message = format!("_{} must be an object with an id or an extension", place.node.key());
    place.on_value(&PRIMITIVE_EXTENSION, message).fix(remove_if_empty(place))
}

pub(super) fn extras_of_other_length(place: Place) -> Finding {
    let name = place.node.key();
    place
        .on_field(&PRIMITIVE_EXTENSION, format!("{name} and _{name} differ in length"))
        .help("the two arrays go item by item; fill the shorter one with null")
}

/// The fix for `null`, `[]` and `{}`.
fn remove_if_empty(Place { node, raw, .. }: Place) -> Option<Fix> {
    if !matches!(raw.kind(), Kind::Null | Kind::Array | Kind::Object) || raw.descendant_count() > 0
    {
        return None;
    }
    let is_item = raw.key().is_empty();
    let edit = if is_item { node.remove() } else { node.tree.document.remove(raw) };
    Some(Fix::safe("remove it", [edit?]))
}
