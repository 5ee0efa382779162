//! A cross-version extension's value or parts, against the element that it stands for.

use indexmap::IndexMap;

use super::source::Source;
use crate::checks::extension::parts::UNKNOWN_PART;
use crate::checks::extension::url::at_url;
use crate::checks::shared::profiles::too_many;
use crate::definitions::{Shape, Strength, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::terminology::{self, Membership};
use crate::wording::{self, quote};

declare_findings! {
    /// A cross-version extension's value is of another type than its element.
    ///
    /// A backbone element, or a type that this release lacks, is written as one part for each child.
    /// See <https://hl7.org/fhir/R5/versions.html#extensions>.
    TYPE = "type/cross-version", Error {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "extension": [{"valueBoolean": true,
  "url": "http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.copyrightLabel"}]}"#,
        correction: (r#""valueBoolean": true"#, r#""valueString": "CC0""#),
        arguments: &["--fhir-version", "r4"],
    }

    /// A cross-version extension has a code that its element does not allow.
    ///
    /// The element's required binding holds as it does in its own release.
    /// See <https://hl7.org/fhir/R5/versions.html#extensions>.
    BINDING = "binding/cross-version", Error {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "item": [{"linkId": "a", "type": "text",
  "extension": [{"valueCode": "grey",
  "url": "http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.item.disabledDisplay"}]}]}"#,
        correction: ("grey", "protected"),
        arguments: &["--fhir-version", "r4"],
    }
}

/// Types that some release lacks, each with those that stand for it there.
const SUBSTITUTES: [(&str, &[&str]); 3] = [
    ("integer64", &["string"]),
    ("xhtml", &["string"]),
    ("CodeableReference", &["CodeableConcept", "Reference"]),
];

pub fn check(source: Source, extension: Node) -> Vec<Finding> {
    match extension.child("value") {
        Some(value) if value.is_broken() => Vec::new(),
        Some(value) => {
            Vec::from_iter(wrong_type(source, value).or_else(|| wrong_code(source, value)))
        }
        None => match type_of_parts(source, extension) {
            Ok(Some(shape)) => check_parts(source, shape, extension),
            Ok(None) => Vec::new(),
            Err(finding) => vec![*finding],
        },
    }
}

/// The type that the parts make up. For a choice, only the part `_datatype` can tell it.
fn type_of_parts<'r>(
    source: Source<'r>,
    extension: Node,
) -> Result<Option<&'r Shape>, Box<Finding>> {
    let is_marker = |part: &Node| part.text_of("url").map(canonical::shorten) == Some("_datatype");
    let marker = extension.all("extension").find(is_marker).and_then(|part| part.child("value"));
    let Some((holder, name)) = marker.and_then(|it| Some((it, it.text()?))) else {
        return Ok(source.only_shape());
    };
    let named = source.release.shape(name);
    if named.is_some_and(|named| {
        source.shapes().any(|it| it.path == name || it.is_abstract && named.is_a(&it.path))
    }) {
        return Ok(named);
    }
    let message = format!("{} cannot be {}", source.describe(), wording::a(name));
    let help =
        format!("its type is {}", wording::list(source.shapes().map(Shape::type_name), "or"));
    Err(Box::new(Finding::new(&TYPE, holder, message).help(help)))
}

/// Each child of the element is a part with that child's name.
fn check_parts(source: Source, shape: &Shape, extension: Node) -> Vec<Finding> {
    let mut parts: IndexMap<&str, Vec<Node>> = IndexMap::new();
    for part in extension.all("extension") {
        let is_child = |name: &&str| !canonical::is_absolute(name) && !name.starts_with('_');
        if let Some(name) = part.text_of("url").filter(is_child) {
            parts.entry(name).or_default().push(part);
        }
    }
    let mut findings = Vec::new();
    for (name, parts) in parts {
        let Some(child) = Source::child(source.release, shape, name) else {
            let message = format!("{} has no part {}", source.describe(), quote(name));
            let help = wording::did_you_mean(name, shape.fields.iter().map(|it| it.name.as_str()));
            let unknown = |&part| at_url(&UNKNOWN_PART, part, &message).maybe_help(help.clone());
            findings.extend(parts.iter().map(unknown));
            continue;
        };
        let most = child.max() as usize;
        if let Some(&excess) = parts.get(most) {
            findings.push(too_many(extension, excess, name, most, parts.len(), &shape.origin));
        }
        findings.extend(parts.into_iter().flat_map(|part| check(child, part)));
    }
    findings
}

fn wrong_type(source: Source, value: Node) -> Option<Finding> {
    let possible = &value.field()?.variants;
    let key_of = |name: &str| possible.iter().find(|it| it.shape.url() == name).map(|it| &it.key);
    let mut keys = Vec::new();
    for name in source.field.variants.iter().map(|variant| variant.shape.url()) {
        let substitutes = SUBSTITUTES.iter().find(|(lacking, _)| *lacking == name);
        match (key_of(name), substitutes) {
            (Some(key), _) => keys.push(key),
            (None, Some((_, others))) => keys.extend(others.iter().filter_map(|it| key_of(it))),
            // A backbone element is always written in parts.
            (None, None) if name.contains('.') => {}
            // How any other type is carried is not settled.
            (None, None) => return None,
        }
    }
    if keys.iter().any(|key| *key == value.key()) {
        return None;
    }
    let help = if keys.is_empty() {
        "write each of its children as an extension inside this one".to_owned()
    } else {
        format!("write {} instead", wording::list(keys, "or"))
    };
    let found = wording::a(value.shape().type_name());
    let message = format!("{} cannot be {found}", source.describe());
    Some(Finding::new(&TYPE, value, message).at(value.key_span()).help(help))
}

fn wrong_code(source: Source, value: Node) -> Option<Finding> {
    let mut bindings = source.field.definition.bindings.iter();
    let link = &bindings.find(|it| it.strength == Strength::Required)?.value_set;
    let (code, holder) = terminology::codes(terminology::coded_part(value)?).next()?;
    let value_set = source.release.follow_value_set(link)?;
    if terminology::element_membership(source.release, value_set, value) != Membership::No {
        return None;
    }
    let message = format!(
        "the code {} is not in the value set {} that {} requires",
        quote(code.code),
        canonical::tail(link.url()),
        source.describe()
    );
    let known = terminology::known_codes(source.release, value_set);
    let help = wording::did_you_mean(code.code, known.iter().map(|it| it.code));
    Some(Finding::new(&BINDING, value, message).at(holder.span()).maybe_help(help))
}
