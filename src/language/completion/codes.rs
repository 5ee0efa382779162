//! The codes that an element's bindings allow, as far as they can be listed offline.

use super::suggestion::{Category, Suggestion};
use crate::definitions::{Binding, Literal, Release, Role, Strength};
use crate::diagnostic::Edit;
use crate::document::{Format, Json};
use crate::element::Node;
use crate::language::slot::Slot;
use crate::language::view::View;
use crate::terminology::{self, Code, Membership};

/// Of a code system that no binding narrows.
const MOST_CONCEPTS: usize = 2000;

/// A code with all that a Coding says of it.
struct Coding<'a> {
    system: &'a str,
    code: &'a str,
    display: Option<&'a str>,
}

impl<'a> Coding<'a> {
    /// `None` for a code that has been retired.
    fn new(release: &'a Release, system: &'a str, code: &'a str) -> Option<Self> {
        let concept = release.code_system(system).and_then(|it| it.concept(code));
        if concept.is_some_and(|it| it.inactive) {
            return None;
        }
        let display = concept.and_then(|it| it.displays.first()).map(String::as_str);
        Some(Self { system, code, display })
    }

    fn suggest(&self, json: String) -> Suggestion {
        Suggestion::new(Category::Code, self.code, self.display.unwrap_or_default(), json)
    }

    fn members(&self) -> String {
        let display = self.display.map(|display| member("display", display));
        let members = [member("system", self.system), member("code", self.code)];
        members.into_iter().chain(display).collect::<Vec<_>>().join(", ")
    }
}

fn member(key: &str, value: &str) -> String {
    Format::Json.snippet(key, &value.into())
}

/// For a primitive that is bound itself.
pub fn bare(slot: &Slot) -> Vec<Suggestion> {
    let codings = allowed(slot.release(), &[slot]);
    codings.iter().map(|coding| coding.suggest(Json::from(coding.code).to_string())).collect()
}

/// What goes between the braces of a Coding, a CodeableConcept or a CodeableReference.
pub fn as_members<'a>(view: &View<'_, 'a>, slot: &Slot<'a>) -> Vec<Suggestion> {
    let (opening, closing) = match slot.role() {
        Role::Coding => ("", ""),
        Role::CodeableConcept => (r#""coding": [{"#, "}]"),
        Role::CodeableReference => (r#""concept": {"coding": [{"#, "}]}"),
        _ => return Vec::new(),
    };
    let whole = |coding: &Coding| coding.suggest(format!("{opening}{}{closing}", coding.members()));
    codings_for(view, slot).iter().map(whole).collect()
}

/// For the `code` of a Coding or a Quantity. The system and the display come with it.
pub fn in_coding<'a>(view: &View<'_, 'a>, holder: Node<'a>) -> Vec<Suggestion> {
    let (release, system) = (view.release(), holder.text_of("system"));
    let mut codings = codings_of(view, holder);
    codings.retain(|coding| system.is_none_or(|system| system == coding.system));
    if let Some(url) = system
        && codings.is_empty()
    {
        let concepts = release.code_system(url).into_iter().flat_map(|it| &it.concepts);
        codings.extend(
            concepts.take(MOST_CONCEPTS).filter_map(|it| Coding::new(release, url, &it.code)),
        );
    }
    let complete = |coding: &Coding| {
        let mut parts = vec![Json::from(coding.code).to_string()];
        if system.is_none() {
            parts.push(member("system", coding.system));
        }
        let mut other_edits = Vec::new();
        match (coding.display, holder.child("display")) {
            // A Quantity has no display.
            _ if holder.role() != Role::Coding => {}
            (Some(display), None) => parts.push(member("display", display)),
            (Some(display), Some(old)) if old.text().is_some() => {
                other_edits.push(Edit::replace(
                    view.in_editor(old.span()),
                    Json::from(display).to_string(),
                ));
            }
            _ => {}
        }
        Suggestion { other_edits, ..coding.suggest(parts.join(", ")) }
    };
    codings.iter().map(complete).collect()
}

pub fn systems<'a>(view: &View<'_, 'a>, holder: Node<'a>) -> Vec<Suggestion> {
    let codings = codings_of(view, holder);
    codings.iter().map(|coding| Suggestion::string(Category::Url, coding.system, "")).collect()
}

pub fn displays(coding: Node) -> Vec<Suggestion> {
    let system = coding.text_of("system").and_then(|url| coding.tree.release.code_system(url));
    let concept = system.zip(coding.text_of("code")).and_then(|(it, code)| it.concept(code));
    let displays = concept.into_iter().flat_map(|concept| &concept.displays);
    displays.map(|display| Suggestion::string(Category::Value, display, "")).collect()
}

fn codings_of<'a>(view: &View<'_, 'a>, holder: Node<'a>) -> Vec<Coding<'a>> {
    Slot::of_item(view, holder).map(|slot| codings_for(view, &slot)).unwrap_or_default()
}

/// Those that a profile prescribes, then those of the bindings. Either may be stated on the
/// CodeableConcept or CodeableReference around the slot.
fn codings_for<'a>(view: &View<'_, 'a>, slot: &Slot<'a>) -> Vec<Coding<'a>> {
    let is_wrapper =
        |node: &Node| matches!(node.role(), Role::CodeableConcept | Role::CodeableReference);
    let wrappers = slot.parent.lineage().take_while(is_wrapper);
    let outer: Vec<Slot> = wrappers.filter_map(|node| Slot::of_item(view, node)).collect();
    let slots = || std::iter::once(slot).chain(&outer);

    let definitions = slots().flat_map(Slot::definitions);
    let literals = definitions.flat_map(|it| it.fixed.iter().chain(&it.pattern));
    let mut codings: Vec<Coding> =
        literals.flat_map(|literal| prescribed(view.release(), literal)).collect();
    codings.extend(allowed(view.release(), &slots().collect::<Vec<_>>()));
    codings
}

fn prescribed<'a>(release: &'a Release, literal: &'a Literal) -> impl Iterator<Item = Coding<'a>> {
    std::iter::once(literal).chain(literal.children("coding")).filter_map(|it| {
        let coding = Coding::new(release, it.text_of("system")?, it.text_of("code")?)?;
        Some(Coding { display: it.text_of("display").or(coding.display), ..coding })
    })
}

/// The members of each value set, less those that a required one rules out.
fn allowed<'a>(release: &'a Release, slots: &[&Slot<'a>]) -> Vec<Coding<'a>> {
    let bindings = || slots.iter().flat_map(|slot| slot.bindings());
    let value_set = |binding: &'a Binding| release.follow_value_set(&binding.value_set);
    let is_strict =
        |it: &&Binding| it.strength == Strength::Required && it.usage.is_empty() && !it.any;
    let required: Vec<_> = bindings().filter(is_strict).filter_map(value_set).collect();
    let is_allowed = |code: &Code| {
        required.iter().all(|it| terminology::membership(release, it, *code) != Membership::No)
    };
    let suggested = slots.iter().filter_map(|slot| release.value_set(slot.suggested_value_set()?));
    let value_sets = bindings().filter_map(value_set).chain(suggested);
    let members = value_sets.flat_map(|it| terminology::known_codes(release, it));
    members.filter(is_allowed).filter_map(|it| Coding::new(release, it.system?, it.code)).collect()
}
