//! What can be written at the cursor, in JSON.

mod codes;
mod keys;
mod references;
mod suggestion;
mod urls;

use rustc_hash::FxHashSet;

pub use self::suggestion::{Category, Suggestion};
use super::cursor::{Cursor, Expects};
use super::mend::Mended;
use super::slot::Slot;
use super::view::{View, inspect_mended};
use crate::definitions::{ElementDefinition, Form, Literal, Release, Role};
use crate::diagnostic::Edit;
use crate::document::Span;
use crate::element::{self, Node};
use crate::language::EditedText;

const TYPE_KEY: &str = "resourceType";

pub struct Completions {
    /// What each suggestion replaces.
    pub typed: Span,
    /// The likeliest first.
    pub suggestions: Vec<Suggestion>,
}

pub fn complete(edited: EditedText, offset: u32) -> Option<Completions> {
    let mended = Mended::new(edited.text, Some(offset as usize))?;
    let cursor = mended.cursor.as_ref()?;
    let mut suggestions = inspect_mended(edited, &mended, |view| suggest(edited, view, cursor))
        .unwrap_or_else(|| before_any_type(edited, &mended, cursor))?;

    let mut seen = FxHashSet::default();
    suggestions.retain(|it| seen.insert(it.before_caret.clone()));
    for suggestion in &mut suggestions {
        suggestion.other_edits.extend(cursor.missing_comma.map(|at| Edit::insert(at, ",")));
        if cursor.needs_comma {
            suggestion.after_caret.push(',');
        }
    }
    Some(Completions { typed: cursor.typed, suggestions })
}

/// A file that names no type may be any JSON, so it gets no more than the way to name one.
fn before_any_type(
    edited: EditedText,
    mended: &Mended,
    cursor: &Cursor,
) -> Option<Vec<Suggestion>> {
    match &cursor.expects {
        Expects::Member if mended.text == "{}" => Some(vec![keys::resource_type(TYPE_KEY, cursor)]),
        Expects::Value { key, .. } if key == TYPE_KEY && cursor.object == 0 => {
            let names = edited.releases().iter().flat_map(Release::resource_names);
            Some(names.map(|name| type_name(name)).collect())
        }
        _ => None,
    }
}

fn type_name(name: &str) -> Suggestion {
    Suggestion::string(Category::Type, name, "")
}

fn suggest(edited: EditedText, view: &View, cursor: &Cursor) -> Option<Vec<Suggestion>> {
    let (node, object) = view.object_at(cursor.object)?;
    let lacks_type = node.shape().is_resource() && node.shape().is_abstract;
    Some(match &cursor.expects {
        Expects::Value { key, .. } if key == TYPE_KEY && lacks_type => {
            view.release().resource_names().iter().map(|name| type_name(name)).collect()
        }
        Expects::Value { key, is_item } => {
            let slot = Slot::new(node, &view.rules_of(node), key)?;
            let lacks_brackets = slot.field.repeats && !is_item;
            let values = values(edited, view, &slot).into_iter();
            values.map(|it| if lacks_brackets { it.within("[", "]") } else { it }).collect()
        }
        _ if lacks_type => vec![keys::resource_type(TYPE_KEY, cursor)],
        Expects::Member if object.children().next().is_none() => {
            let mut suggestions = keys::keys(view, node, object, cursor);
            suggestions.extend(whole_contents(view, node));
            suggestions
        }
        Expects::Member | Expects::Key(_) => keys::keys(view, node, object, cursor),
    })
}

/// The members that fill an empty Coding or CodeableConcept at once.
fn whole_contents<'a>(view: &View<'_, 'a>, node: Node<'a>) -> Vec<Suggestion> {
    Slot::of_item(view, node).map(|slot| codes::as_members(view, &slot)).unwrap_or_default()
}

fn values<'a>(edited: EditedText, view: &View<'_, 'a>, slot: &Slot<'a>) -> Vec<Suggestion> {
    let as_suggestion = |literal: &Literal, detail: &str| {
        let json = element::literal_json(slot.release(), slot.shape(), literal).to_string();
        Suggestion::new(Category::Value, literal.text().unwrap_or(&json), detail, json.clone())
    };
    if let Some(literal) = slot.definitions().find_map(prescribed) {
        return vec![as_suggestion(literal, "as the profile requires")];
    }
    // The slices of a choice are its types, and the key has already chosen one.
    if slot.field.is_choice {
        return by_kind(edited, view, slot);
    }
    let slices = slot.rules.iter().flat_map(|rule| &rule.slices);
    let of_slices = slices.filter_map(|slice| {
        Some(as_suggestion(prescribed(&slice.definition)?, slice.slice_name.as_deref()?))
    });
    of_slices.chain(by_kind(edited, view, slot)).collect()
}

fn prescribed(definition: &ElementDefinition) -> Option<&Literal> {
    definition.fixed.as_ref().or(definition.pattern.as_ref())
}

fn by_kind<'a>(edited: EditedText, view: &View<'_, 'a>, slot: &Slot<'a>) -> Vec<Suggestion> {
    let parent = slot.parent;
    let of_parent = |suggest: &dyn Fn(&Slot<'a>) -> Vec<Suggestion>| {
        Slot::of_item(view, parent).map(|it| suggest(&it)).unwrap_or_default()
    };
    let in_object = |suggestions: Vec<Suggestion>, opening: &str| {
        suggestions.into_iter().map(|it| it.within(opening, "}")).collect()
    };
    match (parent.role(), slot.variant.key.as_str()) {
        (Role::Coding | Role::Quantity, "code") => return codes::in_coding(view, parent),
        (Role::Coding | Role::Quantity, "system") => return codes::systems(view, parent),
        (Role::Coding, "display") => return codes::displays(parent),
        (Role::Extension, "url") => return of_parent(&|it| urls::extensions(view, it)),
        (Role::Reference, "reference") => {
            return of_parent(&|it| references::addresses(edited, view, it));
        }
        (_, "profile") if parent.shape().is_a("Meta") => {
            return urls::profiles(edited, parent.resource());
        }
        (_, "goalId") => return references::goals(parent),
        _ => {}
    }
    match (slot.role(), slot.shape().and_then(|shape| shape.form)) {
        (Role::Extension, _) => in_object(urls::extensions(view, slot), r#"{"url": "#),
        (Role::Reference, _) => {
            in_object(references::addresses(edited, view, slot), r#"{"reference": "#)
        }
        (_, Some(Form::Canonical)) => references::canonicals(edited, slot),
        (_, Some(Form::Boolean)) => {
            ["true", "false"].map(|it| Suggestion::new(Category::Value, it, "", it)).into()
        }
        (_, Some(_)) => codes::bare(slot),
        (_, None) => in_object(codes::as_members(view, slot), "{"),
    }
}
