//! Reports a name that the type does not have, and says what to write instead.

use super::{Place, own_keys};
use crate::checks::shared::releases::other_releases;
use crate::checks::shared::suggestion::letters;
use crate::definitions::{Release, Role};
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::document::{Json, Kind, RESOURCE_TYPE};
use crate::element::{Node, RESOURCE_DEFINITION};
use crate::wording::{self, quote};

declare_findings! {
    /// The type has no element of this name.
    ///
    /// Most often the name is misspelt, is in the wrong letter case or at the wrong level, or belongs
    /// to another release of FHIR. An element that has a choice of types carries the type in its name,
    /// as in `valueQuantity`. What FHIR has no element for goes in an extension. A name that is near
    /// a known one but may mean something else, as `numberUnaffected` does, has no fix.
    /// See <https://hl7.org/fhir/R5/validation.html>.
    UNKNOWN_ELEMENT = "unknown-element/name", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "birthdate": "1985-12-10"}"#,
        correction: ("birthdate", "birthDate"),
    }
}

const ATTRIBUTE_TYPES: &str = "http://terminology.hl7.org/CodeSystem/attribute-estimate-type";

/// The elements of an attribute estimate that hold its numbers.
#[derive(Clone, Copy)]
enum Numbers {
    Quantity,
    Range,
    LevelAndRange,
}

/// What people write as keys of a statistic, each with the code of the attribute that holds it.
const ATTRIBUTES: [(&[&str], &str, Numbers); 5] = [
    (&["confidenceinterval", "ci", "ci95", "95ci", "interval"], "C53324", Numbers::LevelAndRange),
    (&["pvalue", "p", "pval"], "C44185", Numbers::Quantity),
    (&["standarddeviation", "sd"], "C53322", Numbers::Quantity),
    (&["standarderror", "se"], "0000037", Numbers::Quantity),
    (&["interquartilerange", "iqr"], "C53245", Numbers::Range),
];

pub(super) fn finding(place: Place) -> Finding {
    let Place { catalogue, node: parent, raw } = place;
    let (shape, key) = (parent.shape(), raw.key());
    let message = format!("{} has no element {}", shape.path, quote(key));
    let finding = place.on_child(&UNKNOWN_ELEMENT, message).label("unknown");
    let has_it = |release: &Release| {
        release.version != parent.tree.release.version
            && release.shape(&shape.path).is_some_and(|shape| shape.lookup(key).is_some())
    };
    match other_releases(catalogue, "it exists", has_it) {
        // A name from another release is no typing mistake, so it has no fix.
        Some(releases) => releases.add_to(finding.maybe_help(advice(place))),
        None => finding.help(advice(place).unwrap_or_else(|| allowed_keys(parent))).fix(fix(place)),
    }
}

fn advice(Place { node: parent, raw, .. }: Place) -> Option<String> {
    const MOST_VARIANTS: usize = 8;
    let (shape, key) = (parent.shape(), raw.key());
    let is_element = matches!(raw.kind(), Kind::Element(_) | Kind::Markup);
    if let Some(plain) = key.strip_prefix('_').filter(|plain| shape.lookup(plain).is_some()) {
        return Some(match plain {
            _ if is_element => format!("put the extension inside <{plain}>"),
            "div" => "a narrative's div takes no extension; put it on the narrative".to_owned(),
            _ => format!(
                "only a primitive has a key with an underscore; put the extension inside \"{plain}\""
            ),
        });
    }
    let is_marker = key == RESOURCE_DEFINITION && shape.additional.is_some();
    if is_marker || is_element && shape.lookup(key).is_some() {
        return Some(format!("write it as an attribute: {key}=\"...\""));
    }
    if shape.field("resource").is_some()
        && (key == RESOURCE_TYPE || parent.tree.release.resource(key).is_some())
    {
        let resource = parent.tree.document.format().name("resource");
        return Some(format!("put the whole resource inside {resource}"));
    }
    if key == RESOURCE_DEFINITION && shape.is_resource() {
        return Some("remove it: only a resource that a guide defines is marked so".to_owned());
    }
    match choice_keys(parent, key) {
        keys if (1..=MOST_VARIANTS).contains(&keys.len()) => {
            Some(format!("write {}", wording::list(keys, "or")))
        }
        keys if !keys.is_empty() && shape.field(key).is_some() => {
            Some(format!("add the value's type to the name, as in {key}String or {key}Quantity"))
        }
        _ => attribute_estimate(parent, key).or_else(|| wording::did_you_mean(key, shape.keys())),
    }
}

/// The keys of the choice that `key` starts as. An extension's definition narrows its value's.
fn choice_keys<'a>(parent: Node<'a>, key: &str) -> Vec<&'a str> {
    let mut fields = parent.shape().fields.iter();
    let Some(field) = fields.find(|it| it.is_choice && key.starts_with(it.name.as_str())) else {
        return Vec::new();
    };
    let wanted = value_types(parent);
    let variants = field.variants.iter();
    let allowed = variants.filter(|it| wanted.is_empty() || wanted.contains(&it.shape.url()));
    allowed.map(|variant| variant.key.as_str()).collect()
}

fn value_types(extension: Node<'_>) -> Vec<&str> {
    if extension.role() != Role::Extension {
        return Vec::new();
    }
    let url = extension.text_of("url");
    let value = url.and_then(|url| extension.tree.release.profile(url)?.root.find_child("value"));
    let rules = value.into_iter().flat_map(|value| std::iter::once(value).chain(&value.slices));
    rules.flat_map(|rule| &rule.definition.types).map(|it| it.code.as_str()).collect()
}

fn attribute_estimate(statistic: Node, key: &str) -> Option<String> {
    statistic.shape().field("attributeEstimate")?;
    let word = letters(key);
    let (_, code, numbers) = ATTRIBUTES.iter().find(|(words, ..)| words.contains(&&*word))?;
    let coding = Json::object([("system", ATTRIBUTE_TYPES.into()), ("code", (*code).into())]);
    let estimate = Json::object([("type", Json::object([("coding", Json::array([coding]))]))]);
    let estimate = match numbers {
        Numbers::Quantity => estimate.with("quantity", blank_quantity()),
        Numbers::Range => estimate.with("range", blank_range()),
        Numbers::LevelAndRange => {
            estimate.with("level", Json::number("0.95")).with("range", blank_range())
        }
    };
    Some(format!("write {}", statistic.snippet("attributeEstimate", &Json::array([estimate]))))
}

fn blank_quantity() -> Json {
    Json::object([("value", Json::dots())])
}

fn blank_range() -> Json {
    Json::object([("low", blank_quantity()), ("high", blank_quantity())])
}

fn allowed_keys(parent: Node) -> String {
    let shape = parent.shape();
    let name = |key| match shape.variant(key) {
        Some((field, _)) if field.is_choice => format!("{}[x]", field.name),
        _ => key.to_owned(),
    };
    let mut keys: Vec<String> = own_keys(shape).map(name).collect();
    keys.dedup();
    if keys.is_empty() {
        return "remove it, or put it in an extension".to_owned();
    }
    let (members, keys) = (parent.tree.document.format().member_word(), wording::list(keys, "and"));
    format!("the {members}s allowed here are {keys}; anything else goes in an extension")
}

fn fix(Place { node: parent, raw, .. }: Place) -> Option<Fix> {
    let (document, written) = (parent.tree.document, raw.key());
    let (underscore, key) = written.strip_prefix('_').map_or(("", written), |plain| ("_", plain));
    let same_but_for_case =
        only(parent.shape().keys().filter(|it| it.eq_ignore_ascii_case(key.trim())));
    let meant = format!("{underscore}{}", same_but_for_case.or_else(|| guess(parent, key))?);
    if meant == written || !document.has_room_for(parent.content()?, &meant) {
        return None;
    }
    let (description, edits) = (format!("write \"{meant}\""), document.rename(raw, &meant));
    Some(match same_but_for_case {
        Some(_) => Fix::safe(description, edits).revealing(),
        None => Fix::guess(description, edits),
    })
}

/// The one name that `key` can be a mistake for.
fn guess<'a>(parent: Node<'a>, key: &str) -> Option<&'a str> {
    let shape = parent.shape();
    if shape.field(key).is_some_and(|field| field.is_choice) {
        return only(choice_keys(parent, key));
    }
    let word = letters(key);
    only(shape.keys().filter(|it| letters(it) == word)).or_else(|| {
        only(wording::slips_for(key, shape.keys())).filter(|it| wording::is_misspelling(key, it))
    })
}

fn only<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    match (items.next(), items.next()) {
        (only, None) => only,
        _ => None,
    }
}
