//! Describes an element under the profiles that apply to it.

use indexmap::IndexSet;

use super::EditedText;
use super::cursor::{Cursor, Expects};
use super::mend::Mended;
use super::slot::Slot;
use super::view::{View, inspect, inspect_mended};
use crate::checks::Options;
use crate::definitions::{Concept, Constraint, ElementDefinition, Role, Rule};
use crate::document::{Format, Span};
use crate::element::Node;
use crate::terminology;

/// Every element has it, so it says nothing of this one.
const UNIVERSAL_INVARIANT: &str = "ele-1";

pub struct Description {
    /// The name or value that is described.
    pub span: Span,
    pub path: String,
    pub facts: IndexSet<Fact>,
}

/// Such as "Invariant", "ref-1" and what that asks.
#[derive(PartialEq, Eq, Hash)]
pub struct Fact {
    pub label: &'static str,
    pub term: String,
    pub remark: String,
}

fn fact(label: &'static str, term: impl Into<String>, remark: impl Into<String>) -> Fact {
    Fact { label, term: term.into(), remark: remark.into() }
}

pub fn describe(edited: EditedText, offset: u32) -> Option<Description> {
    inspect(edited, |view| of_element(view, offset)).or_else(|| of_bare_key(edited, offset))
}

fn of_element(view: &View, offset: u32) -> Option<Description> {
    let (node, span) = view.element_at(offset)?;
    let slot = slot_at(view, node, span);
    let rules = slot.as_ref().map_or_else(|| view.rules_of(node), |slot| slot.rules.clone());

    let mut facts: IndexSet<Fact> = display(node, slot.as_ref()).into_iter().collect();
    match &slot {
        Some(slot) if node.shape().is_resource() => {
            facts.extend(of_slot(slot, node.shape().type_name()));
        }
        Some(slot) => facts.extend(of_slot(slot, &slot.type_name())),
        None => facts.extend([fact("FHIR", &view.release().version, "")]),
    }
    facts.extend(rules.iter().map(|rule| of_rule(rule)));
    if is_whole_array(node, span) {
        facts.extend(slot.iter().flat_map(Slot::slices).map(of_rule));
    }
    facts.extend(invariants(node, &rules, view.session.options));

    let path = if is_whole_array(node, span) { node.field_path() } else { node.path() };
    Some(Description { span: view.in_editor(span), path, facts })
}

/// A JSON key whose value has yet to be written, and which is thus no element.
fn of_bare_key(edited: EditedText, offset: u32) -> Option<Description> {
    let mended = Mended::new(edited.text, Some(offset as usize))?;
    let Some(Cursor { expects: Expects::Key(key), object, typed, .. }) = &mended.cursor else {
        return None;
    };
    inspect_mended(edited, &mended, |view| {
        let (parent, _) = view.object_at(*object)?;
        let slot = Slot::new(parent, &view.rules_of(parent), key)?;
        let path = format!("{}.{}", parent.path(), slot.field.name.as_str());
        let facts = of_slot(&slot, &slot.type_name()).into_iter().collect();
        Some(Description { span: *typed, path, facts })
    })?
}

/// The key of a JSON array stands for all its items.
fn is_whole_array(node: Node, span: Span) -> bool {
    node.field().is_some_and(|field| field.repeats)
        && node.tree.document.format() == Format::Json
        && span == node.key_span()
}

fn slot_at<'a>(view: &View<'_, 'a>, node: Node<'a>, span: Span) -> Option<Slot<'a>> {
    let parent = node.parent()?;
    if is_whole_array(node, span) {
        return Slot::new(parent, &view.rules_of(parent), node.key());
    }
    Slot::of_item(view, node)
}

fn of_slot(slot: &Slot, type_name: &str) -> Vec<Fact> {
    let mut facts = vec![fact("Type", type_name, ""), fact("Cardinality", slot.cardinality(), "")];
    for binding in slot.bindings() {
        let strength = format!("{:?}", binding.strength).to_lowercase();
        facts.push(fact("Binding", binding.value_set.url(), strength));
    }
    facts.extend(slot.suggested_value_set().map(|url| fact("Binding", url, "suggested")));
    for definition in slot.definitions() {
        facts.extend(definition.fixed.iter().map(|it| fact("Fixed value", it.to_string(), "")));
        facts.extend(definition.pattern.iter().map(|it| fact("Pattern", it.to_string(), "")));
    }
    facts
}

fn of_rule(rule: &Rule) -> Fact {
    let Some(slice) = &rule.slice_name else {
        return fact("Profile", &rule.origin.url, &rule.origin.name);
    };
    let cardinality = rule.definition.cardinality(&ElementDefinition::default());
    fact("Slice", slice, format!("{cardinality} in {}", rule.origin.name))
}

fn invariants<'a>(
    node: Node<'a>,
    rules: &[&'a Rule],
    options: Options,
) -> impl Iterator<Item = Fact> {
    let of_field = node.field().into_iter().flat_map(|field| &field.definition.constraints);
    let of_profiles = rules.iter().flat_map(|rule| &rule.definition.constraints);
    let all = of_profiles.chain(of_field).chain(&node.shape().invariants);
    all.filter(move |it| {
        it.key != UNIVERSAL_INVARIANT && (options.best_practice || !it.best_practice)
    })
    .map(|Constraint { key, message, .. }| fact("Invariant", key, message))
}

fn display(node: Node, slot: Option<&Slot>) -> Option<Fact> {
    let concept = of_coding(node).or_else(|| of_bare_code(node, slot?))?;
    Some(fact("Code", &concept.code, concept.displays.first()?))
}

/// The concept of the Coding or Quantity that this is, or that this is the code of.
fn of_coding(node: Node<'_>) -> Option<&Concept> {
    let coding = if node.name() == "code" && node.text().is_some() { node.parent()? } else { node };
    if !matches!(coding.role(), Role::Coding | Role::Quantity) {
        return None;
    }
    node.tree.release.code_system(coding.text_of("system")?)?.concept(coding.text_of("code")?)
}

fn of_bare_code<'a>(node: Node<'a>, slot: &Slot<'a>) -> Option<&'a Concept> {
    let (release, text) = (slot.release(), node.text()?);
    let value_sets = slot.bindings().filter_map(|it| release.follow_value_set(&it.value_set));
    let mut members = value_sets.flat_map(|it| terminology::known_codes(release, it));
    release.code_system(members.find(|it| it.code == text)?.system?)?.concept(text)
}
