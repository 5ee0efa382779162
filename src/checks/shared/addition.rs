//! What to write where something is missing.

use super::edits::as_xml;
use super::literal::literal_as_json;
use crate::definitions::{
    ElementDefinition, Field, Form, Literal, Release, Shape, Strength, Variant,
};
use crate::document::Format;
use crate::element::{Node, Tree};
use crate::{terminology, wording};

const MOST_LISTED: usize = 8;

pub fn what_to_add(parent: Node, field: &Field, definition: &ElementDefinition) -> String {
    match addition(parent.tree, field, definition) {
        Some(Addition { member, kind }) => format!("add {member}{kind}"),
        None => {
            let keys = allowed_variants(field, definition).take(MOST_LISTED).map(|it| &it.key);
            format!("add one of {}", wording::list(keys, "or"))
        }
    }
}

fn allowed_variants<'f>(
    field: &'f Field,
    definition: &ElementDefinition,
) -> impl Iterator<Item = &'f Variant> {
    let is_open = !field.is_choice || definition.types.is_empty();
    let is_allowed = move |code: &str| is_open || definition.types.iter().any(|it| it.code == code);
    field.variants.iter().filter(move |variant| is_allowed(variant.shape.url()))
}

/// `None` if there is a choice of types.
pub fn only_variant<'f>(field: &'f Field, definition: &ElementDefinition) -> Option<&'f Variant> {
    let mut variants = allowed_variants(field, definition);
    variants.next().filter(|_| variants.next().is_none())
}

pub struct Addition {
    /// A key with its value, or with dots for it.
    pub member: String,
    /// What the dots stand for.
    pub kind: String,
}

/// The text to paste into a file, as far as the definitions tell it; `None` if there is a choice of
/// types.
pub fn addition(tree: &Tree, field: &Field, definition: &ElementDefinition) -> Option<Addition> {
    let (release, variant) = (tree.release, only_variant(field, definition)?);
    let (key, shape) = (&variant.key, release.follow_shape(&variant.shape)?);
    let literal = definition.fixed.as_ref().or(definition.pattern.as_ref());
    let member = match (tree.document.format(), literal) {
        (Format::Json, _) => {
            let value = literal
                .map_or_else(|| blank_json(shape), |it| literal_as_json(release, Some(shape), it));
            let value = if field.repeats { format!("[{value}]") } else { value };
            format!("\"{key}\": {value}")
        }
        (Format::Xml, _) if field.is_attribute => {
            let value = literal.and_then(Literal::text).unwrap_or("...");
            format!("the attribute {key}=\"{}\"", wording::escape_markup(value))
        }
        (Format::Xml, Some(literal)) => as_xml(release, shape, key, literal)?,
        (Format::Xml, None) if shape.form.is_some_and(|form| form != Form::Xhtml) => {
            format!("<{key} value=\"...\"/>")
        }
        (Format::Xml, None) => format!("<{key}>...</{key}>"),
    };
    let kind = literal.is_none().then(|| kind_of_value(release, field, definition, shape));
    Some(Addition { member, kind: kind.unwrap_or_default() })
}

fn blank_json(shape: &Shape) -> String {
    let of_primitive = |form: Form| if form.is_json_string() { "\"...\"" } else { "..." };
    shape.form.map_or("{...}", of_primitive).to_owned()
}

fn kind_of_value(
    release: &Release,
    field: &Field,
    definition: &ElementDefinition,
    shape: &Shape,
) -> String {
    let mut bindings = definition.bindings.iter().chain(&field.definition.bindings);
    let binding = bindings.find(|it| it.strength == Strength::Required);
    let codes = binding
        .filter(|_| shape.form == Some(Form::Code))
        .and_then(|it| release.follow_value_set(&it.value_set))
        .map(|it| terminology::known_codes(release, it));
    if let Some(codes) = codes.filter(|codes| (1..=MOST_LISTED).contains(&codes.len())) {
        return format!(" with {}", wording::list(codes.iter().map(|it| it.code), "or"));
    }
    let needed = shape.required.iter().map(|&index| &shape.fields[index].name);
    match shape.required.len() {
        0 if shape.path.contains('.') => String::new(),
        0 => format!(" ({})", wording::a(shape.type_name())),
        _ => format!(" with {}", wording::list(needed, "and")),
    }
}
