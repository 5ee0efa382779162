//! Words a value of the wrong kind, such as a string for a number.

use super::{Place, fixes};
use crate::checks::shared::releases::in_other_releases;
use crate::definitions::{Form, Shape};
use crate::diagnostic::{Finding, rules};
use crate::document::{Kind, Raw};
use crate::fhirpath::Number;
use crate::wording;

pub(super) fn finding(place: Place) -> Finding {
    let Place { node, raw, .. } = place;
    let message = format!("{} must be {}, not {}", node.key(), expected(node.shape()), found(raw));
    place.of_value(&rules::TYPE, message).help(help(place)).fix(fixes::requote(node, raw))
}

fn expected(shape: &Shape) -> String {
    match shape.form {
        Some(Form::Boolean) => "true or false".to_owned(),
        Some(form) if form.is_json_number() => "a number".to_owned(),
        Some(_) => "a string".to_owned(),
        None if shape.path.contains('.') => "an object".to_owned(),
        None => format!("an object ({})", wording::a(&shape.path)),
    }
}

fn found(raw: Raw) -> &'static str {
    match raw.kind() {
        Kind::String => "a string",
        Kind::Number => "a number",
        Kind::Boolean => "a Boolean",
        Kind::Array => "an array",
        Kind::Object => "an object",
        _ => "markup",
    }
}

fn help(place: Place) -> String {
    const MOST_NAMED: usize = 5;
    let (shape, text) = (place.node.shape(), place.raw.text().trim());
    let is_truth = ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
    match (shape.form, place.raw.kind()) {
        (Some(Form::Boolean), _) if is_truth => {
            format!("write {} without quotes", text.to_lowercase())
        }
        (Some(Form::Boolean), Kind::String | Kind::Number) => {
            "write true or false, without quotes".to_owned()
        }
        (Some(form), Kind::String) if form.is_json_number() => quoted_number_help(text),
        (Some(_), Kind::Number | Kind::Boolean) => {
            with_other_releases(place, "put it in double quotes")
        }
        (Some(_), _) => with_other_releases(place, "write the value alone"),
        (None, _) => {
            let keys = wording::list(super::own_keys(shape).take(MOST_NAMED), "or");
            with_other_releases(place, &format!("write an object with keys such as {keys}"))
        }
    }
}

fn quoted_number_help(text: &str) -> String {
    const DECIMAL_COMMA: &str = "write it without quotes, with a decimal point in place of a \
        decimal comma, and without thousands separators";
    const BOUND: &str = "write the number without quotes, and its sign beside it, as in \
        \"value\": 0.001, \"comparator\": \"<\"";
    match Number::parse(&text.replace(',', ".")) {
        Some(_) if text.contains(',') => DECIMAL_COMMA.to_owned(),
        Some(_) => format!("write {text:.40} without quotes"),
        None if text.starts_with(['<', '>', '≤', '≥']) => BOUND.to_owned(),
        None if !text.contains(|c: char| c.is_ascii_digit()) => {
            "write a number, or leave the element out if there is none".to_owned()
        }
        None => "write the number alone, without quotes or units".to_owned(),
    }
}

/// The advice, and the other releases in which the element is right as it stands.
pub(super) fn with_other_releases(place: Place, advice: &str) -> String {
    match releases_that_take(place) {
        Some(releases) => format!("{advice}; {releases}"),
        None => advice.to_owned(),
    }
}

fn releases_that_take(Place { catalogue, node, raw }: Place) -> Option<String> {
    let (parent, kind) = (node.parent()?, raw.items().next()?.kind());
    let is_array = raw.kind() == Kind::Array || raw.key().is_empty();
    in_other_releases(catalogue, "as it stands, it is only right", |release| {
        let shape = release.shape(&parent.shape().path);
        let Some((field, variant)) = shape.and_then(|shape| shape.variant(node.key())) else {
            return false;
        };
        let takes_kind = match release.follow_shape(&variant.shape).and_then(|shape| shape.form) {
            None => kind == Kind::Object,
            Some(Form::Boolean) => kind == Kind::Boolean,
            Some(form) if form.is_json_number() => kind == Kind::Number,
            Some(_) => kind == Kind::String,
        };
        field.repeats == is_array && takes_kind && release.version != node.tree.release.version
    })
}
