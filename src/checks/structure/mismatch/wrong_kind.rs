//! Words a value of the wrong kind, such as a string for a number.

use super::{Place, fixes};
use crate::checks::shared::releases::in_other_releases;
use crate::checks::shared::respelling::separator_advice;
use crate::definitions::{Form, Release, Role, Shape};
use crate::diagnostic::{Finding, rules};
use crate::document::{Format, Kind, Raw};
use crate::wording;

const MOST_NAMED: usize = 5;

pub(super) fn finding(place: Place) -> Finding {
    let Place { node, raw, .. } = place;
    if node.tree.document.format() == Format::Xml {
        return in_xml(place);
    }
    // An item has no key. Where there should be no array at all, that is what the author wrote.
    let is_in_stray_array = raw.key().is_empty() && node.field().is_some_and(|it| !it.repeats);
    let written = if is_in_stray_array { "an array" } else { found(raw) };
    let message = format!("{} must be {}, not {written}", node.key(), expected(node.shape()));
    place.of_value(&rules::TYPE, message).help(help(place)).fix(fixes::requote(node, raw))
}

fn in_xml(place: Place) -> Finding {
    let Place { node, raw, .. } = place;
    let (name, shape) = (node.key(), node.shape());
    let (problem, advice) = match shape.form {
        Some(_) => ("must have a value, not elements", format!("write <{name} value=\"...\"/>")),
        None if raw.kind() == Kind::Markup => {
            ("must hold FHIR's elements, not markup", format!("write {}", some_elements(shape)))
        }
        None => (
            "must hold elements, not a value",
            match shape.lookup("value") {
                Some(_) => {
                    format!("write it as an element within <{name}>: <value value=\"...\"/>")
                }
                None => format!("write {}", some_elements(shape)),
            },
        ),
    };
    let finding = place.of_value(&rules::TYPE, format!("<{name}> {problem}"));
    finding.help(with_other_releases(place, &advice))
}

fn some_elements(shape: &Shape) -> String {
    let names = super::own_keys(shape).take(MOST_NAMED).map(|name| format!("<{name}>"));
    format!("elements such as {} within it", wording::list(names, "or"))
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
    let (shape, text) = (place.node.shape(), place.raw.text().trim());
    let is_truth = ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
    match (shape.form, place.raw.kind()) {
        (_, Kind::Array) => "an array cannot hold another; remove the inner [ and ]".to_owned(),
        (Some(Form::Boolean), _) if is_truth => {
            format!("write {} without quotes", text.to_lowercase())
        }
        (Some(Form::Boolean), Kind::String | Kind::Number) => {
            "write true or false, without quotes".to_owned()
        }
        (Some(form), Kind::String) if form.is_json_number() => quoted_number_help(form, text),
        (Some(_), Kind::Number | Kind::Boolean) => {
            with_other_releases(place, "put it in double quotes")
        }
        (Some(_), _) => with_other_releases(place, "write the value alone"),
        (None, Kind::Number) if shape.role == Role::Quantity => {
            with_other_releases(place, &format!("write {{\"value\": {text:.40}}}"))
        }
        (None, Kind::Number) if shape.is_a("Range") => {
            with_other_releases(place, r#"write {"low": {"value": ...}, "high": {"value": ...}}"#)
        }
        (None, _) => {
            let keys = wording::list(super::own_keys(shape).take(MOST_NAMED), "or");
            with_other_releases(place, &format!("write an object with keys such as {keys}"))
        }
    }
}

fn quoted_number_help(form: Form, text: &str) -> String {
    const BOUND: &str = "write the number without quotes, and its sign beside it, as in \
        \"value\": 0.001, \"comparator\": \"<\"";
    if fixes::is_number_of(form, text) {
        format!("write {text:.40} without quotes")
    } else if let Some(advice) = separator_advice(form, text) {
        format!("{advice}, without quotes")
    } else if text.starts_with(['<', '>', '≤', '≥']) {
        BOUND.to_owned()
    } else if !text.contains(|c: char| c.is_ascii_digit()) {
        "write a number, or leave the element out if there is none".to_owned()
    } else if form == Form::Decimal {
        "write the number alone, as in 0.95, without quotes or units".to_owned()
    } else {
        "write a whole number alone, without quotes or units".to_owned()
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
    let takes_it = |release: &Release| {
        let (field, variant) = release.shape(&parent.shape().path)?.variant(node.key())?;
        let form = release.follow_shape(&variant.shape)?.form;
        let json_kind = match form {
            None => Kind::Object,
            Some(Form::Boolean) => Kind::Boolean,
            Some(form) if form.is_json_number() => Kind::Number,
            Some(_) => Kind::String,
        };
        Some(match kind {
            Kind::Attribute(_) => form.is_some(),
            Kind::Element(_) => form.is_none(),
            _ => field.repeats == is_array && raw.items().all(|item| item.kind() == json_kind),
        })
    };
    in_other_releases(catalogue, "as it stands, it is only right", |release| {
        release.version != node.tree.release.version && takes_it(release) == Some(true)
    })
}
