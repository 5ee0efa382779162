//! Reports a value of the wrong kind, such as a string for a number.

use super::Place;
use crate::checks::shared::releases::{other_releases, unknown_resource_type};
use crate::checks::shared::separators::separator_advice;
use crate::definitions::{Form, Release, Role, Shape};
use crate::diagnostic::{Edit, Finding, Fix, declare_findings};
use crate::document::{self, Json, Kind, Raw};
use crate::element::Node;
use crate::wording;

declare_findings! {
    /// A value is of the wrong kind, such as a text where a number belongs.
    ///
    /// In JSON, numbers and Booleans have no quotes, and a complex type is an object. In XML, a
    /// primitive has the attribute `value`, and a complex type has child elements.
    /// See <https://hl7.org/fhir/R5/json.html#primitive>.
    WRONG_KIND = "type/wrong-kind", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "active": "true"}"#,
        correction: (r#""true""#, "true"),
    }

    /// A resource within another could not be read, so nothing in it was checked.
    ///
    /// Its type is missing or unknown, or it is not a resource at all. It may be a Bundle's entry, a
    /// contained resource or a parameter. No baseline and no choice of rules hides this finding.
    /// See <https://hl7.org/fhir/R5/json.html#resources>.
    UNREADABLE_RESOURCE = "type/nested-resource", Error {
        has_fix: true,
        example: r#"{"resourceType": "Parameters", "parameter": [{"name": "who", "resource": {"resourceType": "Patinet"}}]}"#,
        correction: ("Patinet", "Patient"),
    }
}

const MOST_NAMED: usize = 5;

pub(super) fn finding(place: Place) -> Finding {
    let Place { node, raw, .. } = place;
    if node.shape().is_resource() {
        return not_a_resource(place);
    }
    if matches!(raw.kind(), Kind::Element(_) | Kind::Attribute(_) | Kind::Markup) {
        return in_xml(place);
    }
    // An item has no key. Where there should be no array at all, that is what the author wrote.
    let is_in_stray_array = raw.key().is_empty() && node.field().is_some_and(|it| !it.repeats);
    let written = if is_in_stray_array { "an array" } else { found(raw) };
    let message = format!("{} must be {}, not {written}", node.key(), expected(node.shape()));
    let finding = place.on_value(&WRONG_KIND, message).fix(fix_quotes(node, raw));
    // Such as a Bundle's entry: the resource in it goes unchecked.
    if node.shape().field("resource").is_some() && raw.text().contains("resourceType") {
        let help =
            "it was JSON-encoded twice; put the object itself here, not a string that holds it";
        return finding.help(help).unreadable();
    }
    match help_with_text(node.shape(), raw) {
        Some(help) => finding.help(help),
        None => with_other_releases(place, finding.help(help_with_shape(node.shape(), raw))),
    }
}

pub(super) fn unknown_resource(place: Place) -> Finding {
    let Place { catalogue, node, raw } = place;
    let name = match raw.kind() {
        _ if raw.key() == "resourceType" => raw.text(),
        Kind::Element(_) if raw.key() != node.name() => raw.key(),
        _ => {
            let message = format!("{} must be a resource, but names no resource type", node.key());
            let help = "nothing in it was checked; name its type, such as Evidence";
            return place.on_value(&UNREADABLE_RESOURCE, message).help(help).unreadable();
        }
    };
    let document = node.tree.document;
    let unknown =
        unknown_resource_type(catalogue, Some(node.tree.release), name, document.format());
    let fix = unknown.fix(document, raw);
    let finding = place.on_value(&UNREADABLE_RESOURCE, unknown.message).unreadable();
    finding.help(unknown.help).needs(unknown.needs).fix(fix)
}

fn not_a_resource(place: Place) -> Finding {
    let Place { node, raw, .. } = place;
    let message = format!("{} must be a resource, not {}", node.key(), found(raw));
    let finding = place.on_value(&UNREADABLE_RESOURCE, message);
    let help = match raw.kind() {
        Kind::String if document::is_typed_object(raw.text().as_bytes()) => {
            "the resource was JSON-encoded twice; put the object itself here, not a string that holds it"
        }
        _ => "put the whole resource here, with its type",
    };
    finding.help(help).unreadable()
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
    let finding = place.on_value(&WRONG_KIND, format!("<{name}> {problem}"));
    with_other_releases(place, finding.help(advice))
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

/// For a value that no release of FHIR could take.
fn help_with_text(shape: &Shape, raw: Raw) -> Option<String> {
    let text = raw.text().trim();
    let is_truth = ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
    Some(match (shape.form, raw.kind()) {
        (_, Kind::Array) => "an array cannot hold another; remove the inner [ and ]".to_owned(),
        (Some(Form::Boolean), _) if is_truth => {
            format!("write {} without quotes", text.to_lowercase())
        }
        (Some(Form::Boolean), Kind::String | Kind::Number) => {
            "write true or false, without quotes".to_owned()
        }
        (Some(form), Kind::String) if form.is_json_number() => quoted_number_help(form, text),
        _ => return None,
    })
}

fn help_with_shape(shape: &Shape, raw: Raw) -> String {
    match (shape.form, raw.kind()) {
        (Some(_), Kind::Number | Kind::Boolean) => "put it in double quotes".to_owned(),
        (Some(_), _) => "write the value alone".to_owned(),
        (None, Kind::Number) if shape.role == Role::Quantity => {
            format!("write {{\"value\": {:.40}}}", raw.text())
        }
        (None, Kind::Number) if shape.is_a("Range") => {
            r#"write {"low": {"value": ...}, "high": {"value": ...}}"#.to_owned()
        }
        (None, _) => {
            let keys = wording::list(super::own_keys(shape).take(MOST_NAMED), "or");
            format!("write an object with keys such as {keys}")
        }
    }
}

fn quoted_number_help(form: Form, text: &str) -> String {
    const BOUND: &str = "write the number without quotes, and its sign beside it, as in \
        \"value\": 0.001, \"comparator\": \"<\"";
    if is_number_of(form, text) {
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

/// For a number or a Boolean in quotes, and for a text that lacks them.
fn fix_quotes(node: Node, raw: Raw) -> Option<Fix> {
    let (form, text) = (node.shape().form?, raw.text().trim());
    let (description, written) = match raw.kind() {
        Kind::String if text.is_empty() => return Some(Fix::safe("remove it", [node.remove()?])),
        Kind::String if form == Form::Boolean => {
            ("remove the quotes", Json::from(text.to_lowercase().parse::<bool>().ok()?))
        }
        Kind::String if is_number_of(form, text) => ("remove the quotes", Json::number(text)?),
        Kind::Number | Kind::Boolean if form.is_json_string() => ("put it in quotes", text.into()),
        _ => return None,
    };
    Some(Fix::safe(description, [Edit::replace(raw.span(), written.to_string())]))
}

/// Where only a whole number can stand, "1.200" may well be 1200.
fn is_number_of(form: Form, text: &str) -> bool {
    let is_whole = !text.contains(['.', 'e', 'E']);
    form.is_json_number() && Json::number(text).is_some() && (is_whole || form == Form::Decimal)
}

/// Adds the other releases in which the element is right as it stands.
pub(super) fn with_other_releases(place: Place, finding: Finding) -> Finding {
    let Place { catalogue, node, raw } = place;
    let Some((parent, first)) = node.parent().zip(raw.items().next()) else { return finding };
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
        Some(match first.kind() {
            Kind::Attribute(_) => form.is_some(),
            Kind::Element(_) => form.is_none(),
            _ => field.repeats == is_array && raw.items().all(|item| item.kind() == json_kind),
        })
    };
    let is_other_that_takes_it = |release: &Release| {
        release.version != node.tree.release.version && takes_it(release) == Some(true)
    };
    match other_releases(catalogue, "as it stands, it is only right", is_other_that_takes_it) {
        Some(releases) => releases.add_to(finding),
        None => finding,
    }
}
