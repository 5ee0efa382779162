//! What to write where something is missing.

use crate::definitions::{ElementDefinition, Field, Form, Release, Shape, Strength, Variant};
use crate::document::Json;
use crate::element::{Node, Tree, literal_json};
use crate::{terminology, wording};

const MOST_LISTED: usize = 8;

pub fn what_to_add(parent: Node, field: &Field, definition: &ElementDefinition) -> String {
    if let Some(Addition { member, kind }) = addition(parent.tree, field, definition) {
        return format!("add {member}{kind}");
    }
    let keys = allowed_variants(field, definition).take(MOST_LISTED).map(|it| &it.key);
    format!("add one of {}", wording::list(keys, "or"))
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
    /// The element as the file's format writes it, with dots for what is not known.
    pub member: String,
    /// What the dots stand for.
    pub kind: String,
}

/// The text to paste into a file, as far as the definitions tell it; `None` if there is a choice of
/// types.
pub fn addition(tree: &Tree, field: &Field, definition: &ElementDefinition) -> Option<Addition> {
    let (key, value, kind) = new_element(tree.release, field, definition)?;
    Some(Addition { member: tree.snippet(field, key, &value), kind })
}

/// An extension to paste under `key`, whose value has this definition.
pub fn extension_addition(
    parent: Node,
    key: &str,
    url: &str,
    value: &ElementDefinition,
) -> Option<Addition> {
    let release = parent.tree.release;
    let field = release.shape("Extension")?.field("value")?;
    let (value_key, value, kind) = new_element(release, field, value)?;
    let extensions = Json::array([Json::object([("url", url.into()), (value_key, value)])]);
    Some(Addition { member: parent.snippet(key, &extensions), kind })
}

/// The key and the value of the element, and what any dots in that value stand for.
fn new_element<'f>(
    release: &Release,
    field: &'f Field,
    definition: &ElementDefinition,
) -> Option<(&'f str, Json, String)> {
    let variant = only_variant(field, definition)?;
    let shape = release.follow_shape(&variant.shape)?;
    let (value, kind) = match definition.fixed.as_ref().or(definition.pattern.as_ref()) {
        Some(literal) => (literal_json(release, Some(shape), literal), String::new()),
        None => (dots_for(shape), kind_of_value(release, field, definition, shape)),
    };
    Some((&variant.key, if field.repeats { Json::array([value]) } else { value }, kind))
}

fn dots_for(shape: &Shape) -> Json {
    match shape.form {
        None => Json::any_object(),
        Some(form) if form.is_json_string() => "...".into(),
        Some(_) => Json::dots(),
    }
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
