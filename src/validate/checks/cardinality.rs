//! How many items an element may have.

use std::sync::Arc;

use super::pattern::literal_as_json;
use crate::definitions::{
    ElementDefinition, Field, Form, Origin, Release, Rule, Strength, Variant,
};
use crate::element::Node;
use crate::terminology;
use crate::validate::finding::Finding;
use crate::validate::rules;
use crate::validate::session::Check;
use crate::wording;

/// The children that the element's own type requires.
#[inline]
pub fn check_required<'a>(check: &mut Check<'_, 'a>, node: Node<'a>) {
    let shape = node.shape();
    for field in shape.required.iter().map(|&index| &shape.fields[index]) {
        let found = node.named(&field.name).len();
        if found < field.definition.min.unwrap_or(0) as usize {
            check.report(too_few(
                node,
                field.name.as_str(),
                found,
                &field.definition,
                &shape.origin,
            ));
        }
    }
}

#[inline]
pub fn check_minimum<'a>(check: &mut Check<'_, 'a>, parent: Node<'a>, found: usize, rule: &Rule) {
    if found < rule.definition.min.unwrap_or(0) as usize {
        check.report(too_few(parent, rule.name.as_str(), found, &rule.definition, &rule.origin));
    }
}

/// Reports the first item past the maximum.
#[inline]
pub fn check_excess<'a>(
    check: &mut Check<'_, 'a>,
    item: Node<'a>,
    definition: &ElementDefinition,
    origin: &Arc<Origin>,
) {
    if let Some(parent) = item.parent().filter(|_| definition.max == Some(item.position() as u32)) {
        check.report(too_many(
            parent,
            item,
            item.name(),
            item.position(),
            item.siblings().len(),
            origin,
        ));
    }
}

pub fn check_slice_maximum<'a>(
    check: &mut Check<'_, 'a>,
    parent: Node<'a>,
    items: &[Node<'a>],
    slice: &Rule,
) {
    let max = slice.definition.max.unwrap_or(ElementDefinition::UNBOUNDED) as usize;
    if let Some(&excess) = items.get(max) {
        let what = format!(
            "{} of the kind \"{}\"",
            slice.name,
            slice.slice_name.as_deref().unwrap_or_default()
        );
        check.report(too_many(parent, excess, &what, max, items.len(), &slice.origin));
    }
}

fn too_many(
    parent: Node,
    excess: Node,
    what: &str,
    max: usize,
    found: usize,
    origin: &Arc<Origin>,
) -> Finding {
    let (message, label, help) = match max {
        0 => (
            format!("{} does not allow {what}", origin.name),
            "not allowed",
            "remove it".to_owned(),
        ),
        _ => (
            format!("{} allows at most {max} {what}, but there are {found}", origin.name),
            "one too many",
            format!("keep {max} and remove the rest"),
        ),
    };
    let is_whole_field = max == 0 && excess.siblings().len() == found
        || excess.field().is_some_and(|field| !field.repeats);
    let span = if is_whole_field { excess.key_span() } else { excess.span() };
    Finding::error(rules::CARDINALITY, parent, message)
        .at(span)
        .label(label)
        .help(help)
        .from(origin)
        .aspect(what)
}

fn too_few(
    parent: Node,
    name: &str,
    found: usize,
    definition: &ElementDefinition,
    origin: &Arc<Origin>,
) -> Finding {
    let message = match definition.min {
        Some(min @ 2..) => {
            format!("{} requires at least {min} {name} items, but has {found}", origin.name)
        }
        _ => format!("{name} is missing, and {} requires it", origin.name),
    };
    let help =
        parent.shape().field(name).map(|field| what_to_add(parent.tree.release, field, definition));
    Finding::error(rules::CARDINALITY, parent, message)
        .label(format!("needs {name}"))
        .maybe_help(help)
        .from(origin)
        .aspect(name)
}

const MOST_LISTED: usize = 8;

fn what_to_add(release: &Release, field: &Field, definition: &ElementDefinition) -> String {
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
    let [variant] = allowed_variants(field, definition).collect::<Vec<_>>()[..] else {
        return None;
    };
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
