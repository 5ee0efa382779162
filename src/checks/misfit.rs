//! Words what binding found not to fit the types.

use super::context::Context;
use super::shared::releases::{LOAD_A_RELEASE, in_other_releases, unknown_resource_type};
use crate::definitions::{Catalogue, Form, Release, Shape};
use crate::diagnostic::{Finding, rules};
use crate::document::{Format, Kind, Namespace, Raw};
use crate::element::{Misfit, MisfitKind, Node, Tree};
use crate::fhirpath::Number;
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, tree: &'a Tree<'a>) {
    for &Misfit { kind, element, raw } in &tree.misfits {
        let (node, raw) = (tree.node(element), tree.document.get(raw));
        let finding = finding(context.session.catalogue, kind, node, raw);
        let owner = if finding.is(&rules::TYPE) { node.parent().unwrap_or(node) } else { node };
        context.report(finding.from(&owner.shape().origin));
    }
}

fn finding(catalogue: &Catalogue, kind: MisfitKind, node: Node, raw: Raw) -> Finding {
    let (key, name) = (raw.key(), node.key());
    let of_child = |rule, message: String| Finding {
        path: format!("{}.{key:.200}", node.path()),
        ..Finding::error(rule, node, message).at(raw.key_span())
    };
    let of_field = |rule, message: String| Finding {
        path: node.field_path(),
        ..Finding::error(rule, node, message).at(raw.key_span())
    };
    let of_value = |rule, message: String| {
        Finding::error(rule, node, message).at(if raw.children().next().is_some() {
            node.span()
        } else {
            raw.span()
        })
    };
    match kind {
        MisfitKind::UnknownElement => {
            let message = format!("{} has no element {}", node.shape().path, quote(key));
            of_child(&rules::UNKNOWN_ELEMENT, message)
                .label("unknown")
                .help(unknown_element_help(catalogue, node, key))
        }
        MisfitKind::DuplicateKey => {
            of_child(&rules::DUPLICATE_KEY, format!("{} is given twice", quote(key)))
                .label("given again")
                .help("keep one; several values go in one array")
        }
        MisfitKind::ArrayExpected => {
            of_field(&rules::TYPE, format!("{name} must be an array, even of one item"))
                .help(or_other_release(catalogue, node, raw, "put the value in [ and ]"))
        }
        MisfitKind::ArrayUnexpected => {
            of_field(&rules::TYPE, format!("{name} takes one value, not an array"))
                .help(or_other_release(catalogue, node, raw, "write one value, without [ and ]"))
        }
        MisfitKind::EmptyArray => of_field(&rules::VALUE, format!("{name} is an empty array"))
            .help("add an item, or leave the element out"),
        MisfitKind::Null => {
            of_value(&rules::TYPE, format!("{name} is null")).help("leave out what has no value")
        }
        MisfitKind::WrongTwin => {
            of_value(&rules::TYPE, format!("_{name} must be an object with an id or an extension"))
        }
        MisfitKind::WrongKind => of_value(
            &rules::TYPE,
            format!("{name} must be {}, not {}", expected(node.shape()), found(raw)),
        )
        .help(wrong_kind_help(catalogue, node, raw)),
        MisfitKind::UnknownResourceType
            if key == "resourceType"
                || matches!(raw.kind(), Kind::Element(_)) && key != node.name() =>
        {
            let (message, help) = unknown_resource_type(
                catalogue,
                Some(node.tree.release),
                if key == "resourceType" { raw.text() } else { key },
            );
            of_value(&rules::TYPE, message).help(help)
        }
        MisfitKind::UnknownResourceType => {
            of_value(&rules::TYPE, format!("{name} must be a resource, but names no resource type"))
        }
        MisfitKind::WrongNamespace => {
            let finding =
                Finding::error(&rules::SYNTAX, node, format!("<{key}> is not in FHIR's namespace"))
                    .at(raw.key_span());
            finding.help(format!("declare xmlns=\"{}\"", Namespace::FHIR_URI))
        }
        MisfitKind::OutOfOrder => {
            of_child(&rules::SYNTAX, format!("<{key}> is out of order")).help(order_help(node, key))
        }
        MisfitKind::StrayText => {
            of_value(&rules::SYNTAX, format!("<{name}> holds the text {}", quote(raw.text())))
                .help("a value goes in an attribute: value=\"...\"")
        }
        MisfitKind::StrayAttribute => {
            let help = if node.shape().lookup(key).is_some() {
                format!("write it as an element: <{key} value=\"...\"/>")
            } else {
                "remove it".to_owned()
            };
            Finding::error(
                &rules::UNKNOWN_ELEMENT,
                node,
                format!("<{name}> has no attribute {}", quote(key)),
            )
            .at(raw.key_span())
            .help(help)
        }
    }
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

fn wrong_kind_help(catalogue: &Catalogue, node: Node, raw: Raw) -> String {
    const MOST_NAMED: usize = 5;
    const COMMON_KEYS: [&str; 3] = ["id", "extension", "modifierExtension"];
    let text = raw.text().trim();
    let is_truth = ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
    match (node.shape().form, raw.kind()) {
        (Some(Form::Boolean), _) if is_truth => {
            format!("write {} without quotes", text.to_lowercase())
        }
        (Some(Form::Boolean), Kind::String | Kind::Number) => {
            "write true or false, without quotes".to_owned()
        }
        (Some(form), Kind::String) if form.is_json_number() => quoted_number_help(text),
        (Some(_), Kind::Number | Kind::Boolean) => {
            or_other_release(catalogue, node, raw, "put it in double quotes")
        }
        (Some(_), _) => releases_that_take(catalogue, node, raw)
            .unwrap_or_else(|| format!("write the value alone; {LOAD_A_RELEASE}")),
        (None, _) => {
            let own = node.shape().keys().filter(|key| !COMMON_KEYS.contains(key));
            let keys = wording::list(own.take(MOST_NAMED), "or");
            or_other_release(
                catalogue,
                node,
                raw,
                &format!("write an object with keys such as {keys}"),
            )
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

fn or_other_release(catalogue: &Catalogue, node: Node, raw: Raw, advice: &str) -> String {
    releases_that_take(catalogue, node, raw)
        .map_or(advice.to_owned(), |releases| format!("{advice}; {releases}"))
}

/// The other releases in which the element is written as it is here.
fn releases_that_take(catalogue: &Catalogue, node: Node, raw: Raw) -> Option<String> {
    let parent = node.parent()?;
    let is_array = raw.kind() == Kind::Array || raw.key().is_empty();
    let is_object = raw.items().next()?.kind() == Kind::Object;
    let is_string = raw.items().next()?.kind() == Kind::String;
    in_other_releases(catalogue, "that is how it is written", |release| {
        let Some((field, variant)) =
            release.shape(&parent.shape().path).and_then(|shape| shape.variant(node.key()))
        else {
            return false;
        };
        let form = release.follow_shape(&variant.shape).and_then(|shape| shape.form);
        field.repeats == is_array
            && form.map_or(is_object, |form| !is_object && form.is_json_string() == is_string)
            && !std::ptr::eq(release, node.tree.release)
    })
}

fn unknown_element_help(catalogue: &Catalogue, parent: Node, key: &str) -> String {
    let shape = parent.shape();
    let is_xml = parent.tree.document.format() == Format::Xml;
    let choice =
        shape.fields.iter().find(|field| field.is_choice && key.starts_with(field.name.as_str()));
    let guess = match (key.strip_prefix('_'), choice) {
        (Some(plain), _) if shape.lookup(plain).is_some() => {
            Some(format!("only a primitive has a _twin; put the extension inside \"{plain}\""))
        }
        _ if is_xml && shape.lookup(key).is_some() => {
            Some(format!("write it as an attribute: {key}=\"...\""))
        }
        (_, Some(field)) if field.variants.len() <= 8 => {
            Some(format!("write {}", wording::list(field.variants.iter().map(|it| &it.key), "or")))
        }
        _ => wording::did_you_mean(key, shape.keys()),
    };
    let has_it = |release: &Release| {
        !std::ptr::eq(release, parent.tree.release)
            && release.shape(&shape.path).is_some_and(|shape| shape.lookup(key).is_some())
    };
    match (guess, in_other_releases(catalogue, "it exists", has_it)) {
        (Some(guess), Some(releases)) => format!("{releases}; or {guess}"),
        (Some(only), None) | (None, Some(only)) => only,
        (None, None) => format!("remove it, or put it in an extension; {LOAD_A_RELEASE}"),
    }
}

fn order_help(parent: Node, key: &str) -> String {
    let index = |key| parent.shape().lookup(key).map(|(field, _)| field);
    let later = parent.children().find(|child| {
        index(child.key()) > index(key)
            && !child.field().is_some_and(|it| it.definition.xml_attribute)
    });
    later.map_or("move it up".to_owned(), |later| format!("move it before <{}>", later.key()))
}
