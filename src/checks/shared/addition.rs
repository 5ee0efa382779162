//! What to write where something is missing.

use super::literal::literal_as_json;
use crate::definitions::{ElementDefinition, Field, Form, Release, Strength, Variant};
use crate::{terminology, wording};

const MOST_LISTED: usize = 8;

pub fn what_to_add(release: &Release, field: &Field, definition: &ElementDefinition) -> String {
    match json_to_add(release, field, definition) {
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

/// The JSON to paste, as far as the definitions tell it; `None` if there is a choice of types.
pub fn json_to_add(
    release: &Release,
    field: &Field,
    definition: &ElementDefinition,
) -> Option<Addition> {
    let variant = only_variant(field, definition)?;
    let shape = release.follow_shape(&variant.shape)?;
    let binding = definition
        .bindings
        .iter()
        .chain(&field.definition.bindings)
        .find(|it| it.strength == Strength::Required);
    let codes = binding
        .and_then(|it| release.follow_value_set(&it.value_set))
        .map(|it| terminology::known_codes(release, it));
    let (value, kind) =
        match (definition.fixed.as_ref().or(definition.pattern.as_ref()), shape.form, codes) {
            (Some(literal), ..) => (literal_as_json(release, Some(shape), literal), String::new()),
            (_, Some(Form::Code), Some(codes)) if (1..=MOST_LISTED).contains(&codes.len()) => (
                "\"...\"".to_owned(),
                format!(" with {}", wording::list(codes.iter().map(|it| it.code), "or")),
            ),
            (_, form, _) => {
                let value = form
                    .map_or("{...}", |form| if form.is_json_string() { "\"...\"" } else { "..." });
                let needed = shape.required.iter().map(|&index| &shape.fields[index].name);
                let kind = match shape.required.len() {
                    0 if shape.path.contains('.') => String::new(),
                    0 => format!(" ({})", wording::a(shape.type_name())),
                    _ => format!(" with {}", wording::list(needed, "and")),
                };
                (value.to_owned(), kind)
            }
        };
    let value = if field.repeats { format!("[{value}]") } else { value };
    Some(Addition { member: format!("\"{}\": {value}", variant.key), kind })
}
