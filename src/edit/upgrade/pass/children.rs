//! Decides for each child of an element whether it stays, changes its form, or goes into an extension.

use std::{mem, ptr};

use super::equivalents::{Translation, Translator};
use super::{Direction, Pass, references};
use crate::definitions::{Field, canonical};
use crate::diagnostic::declare_findings;
use crate::edit::upgrade::content::{Parent, is_of_field, is_same, resource_type};
use crate::edit::upgrade::extensions;
use crate::edit::upgrade::set_aside::Reason;
use crate::element::Draft;

declare_findings! {
    /// A converted resource no longer claims one of its profiles.
    ///
    /// Only `convert` reports this. The new release lacks the profile, or the result does not meet its
    /// edition of it. The URL is kept in an extension on `meta`, and is claimed again on the way back.
    /// See <https://hl7.org/fhir/R5/resource.html#profile-tags>.
    PROFILE_NOT_CLAIMED = "upgrade/profile-not-claimed", Warning {}

    /// An element disagrees with the cross-version extension that stands beside it.
    ///
    /// Only `upgrade` and `convert` report this. One of the two may have been edited since the resource
    /// was last converted. The extension's value becomes the element, and the other is kept in an
    /// extension. See <https://hl7.org/fhir/R5/versions.html#extensions>.
    DISAGREEMENT = "upgrade/disagreement", Warning {}
}

/// What becomes of one child.
enum Fate<'a> {
    Stays,
    /// The new release says the same in this form.
    Becomes(Draft<'a>),
    /// It goes into an extension, perhaps beside the nearest that the new release can say.
    Kept(Option<Draft<'a>>),
}

/// The repetitions at the end of a field that were restored from extensions.
pub struct Restored<'a> {
    field: &'a Field,
    count: usize,
}

/// A short list of fields, told apart by identity.
#[derive(Default)]
struct Fields<'a>(Vec<&'a Field>);

impl<'a> Fields<'a> {
    fn contains(&self, field: &Field) -> bool {
        self.0.iter().any(|&it| ptr::eq(it, field))
    }

    /// Whether it is new.
    fn insert(&mut self, field: &'a Field) -> bool {
        let is_new = !self.contains(field);
        if is_new {
            self.0.push(field);
        }
        is_new
    }
}

impl<'a> Pass<'_, 'a> {
    /// Leaves the element with only such children as `parent` has a place for.
    pub(super) fn fit_children(
        &mut self,
        element: &mut Draft<'a>,
        parent: Parent<'a>,
    ) -> Vec<Restored<'a>> {
        if element.children.is_empty() {
            return Vec::new();
        }
        let restored = take_restored(element, parent, self.direction);
        self.drop_stand_ins(element, &restored, parent);
        let mut kept = self.rename_references(element);
        let repetitions = repetitions(element, &restored);
        kept.extend(self.sort_children(element, &restored, parent));
        element.children.extend(restored.into_iter().map(|(_, child)| child));
        if self.may_set_aside() {
            self.fill_required(element, &kept, parent);
        }
        for child in kept {
            let name = child.types.home.map_or("", |home| home.field.name.as_str());
            let is_kept = self.keeper.keep(child, element, parent.shape, self.notes);
            // A datatype cannot hold a modifier extension, but its own parent may.
            if !is_kept && self.may_set_aside() && resource_type(element).is_none() {
                self.set_aside.insert(self.new, element, Reason::Child(name));
            }
        }
        repetitions
    }

    /// Gives each child its new form, and takes out those that must go into extensions.
    fn sort_children(
        &mut self,
        element: &mut Draft<'a>,
        restored: &[(&'a Field, Draft<'a>)],
        parent: Parent<'a>,
    ) -> Vec<Draft<'a>> {
        let fates: Vec<Fate> =
            element.children.iter().map(|it| self.fate(it, element, parent)).collect();
        let from_extensions = Fields(restored.iter().map(|(field, _)| *field).collect());
        // A child that stays has the first right to its field.
        let staying =
            element.children.iter().zip(&fates).filter(|(_, it)| matches!(it, Fate::Stays));
        let field_of = |child: &Draft| parent.place_for(child).map(|place| place.field);
        let mut reserved = Fields::default();
        for field in staying.filter_map(|(child, _)| field_of(child)) {
            reserved.insert(field);
        }
        // Once a repetition is in an extension, all later ones are listed there too, to keep the order.
        let (mut filled, mut listed, mut kept) = (Fields::default(), Fields::default(), Vec::new());
        for (child, fate) in mem::take(&mut element.children).into_iter().zip(fates) {
            let old_field = child.types.home.map(|home| home.field);
            let did_repeat = old_field.is_some_and(|field| field.repeats);
            let (mut is_kept, new_form) = match fate {
                Fate::Stays => (false, None),
                Fate::Becomes(new_form) => (false, Some(new_form)),
                Fate::Kept(nearest) => (true, nearest),
            };
            let is_listed = old_field.is_some_and(|field| listed.contains(field));
            let mut has_room = !is_kept || new_form.is_some();
            if let Some(field) = field_of(new_form.as_ref().unwrap_or(&child))
                && has_room
                && !field.repeats
            {
                if from_extensions.contains(field) {
                    self.report_disagreement(&child, field, parent);
                    has_room = false;
                } else if new_form.is_some() {
                    has_room = !is_listed && !reserved.contains(field) && filled.insert(field);
                } else {
                    has_room = !is_listed && (filled.insert(field) || !did_repeat);
                }
            }
            is_kept |= is_listed || !has_room;
            if !is_kept {
                element.children.push(new_form.unwrap_or(child));
                continue;
            }
            if has_room {
                element.children.push(new_form.unwrap_or_else(|| child.clone()));
            }
            if let Some(field) = old_field {
                listed.insert(field);
            }
            kept.push(child);
        }
        kept
    }

    fn fate(&mut self, child: &Draft<'a>, element: &Draft<'a>, parent: Parent<'a>) -> Fate<'a> {
        // What the old release does not know either is an error that the file had, and stays one.
        if child.types.shape.is_none() {
            return Fate::Stays;
        }
        let (Some(home), true) = (child.types.home, self.is_converting()) else {
            return if parent.place_for(child).is_some() { Fate::Stays } else { Fate::Kept(None) };
        };
        let is_set_aside = self.may_set_aside()
            && resource_type(child).is_none()
            && self.set_aside.contains(self.new, child);
        if parent.shape.path == "Meta" && child.name == "profile" {
            return self.fate_of_claim(child, is_set_aside);
        }
        if is_set_aside || self.direction == Direction::Down && self.is_droppable(child, parent) {
            return Fate::Kept(None);
        }
        let old_parent = Parent { release: self.old, shape: home.parent };
        let translator = Translator { plan: self.plan, from: old_parent, to: parent };
        match translator.translate(child, element) {
            // A code that is wrong in the old release may be taken for a right one on the way back.
            Translation::Unchanged
                if self.direction == Direction::Down
                    && !home.field.repeats
                    && child.value.is_some()
                    && !translator.is_exact(child, child) =>
            {
                Fate::Kept(Some(child.clone()))
            }
            Translation::Unchanged => Fate::Stays,
            Translation::Into(new) if translator.is_exact(child, &new) => Fate::Becomes(new),
            // Among repetitions, the way back could not tell which one is only near.
            Translation::Into(new) if !home.field.repeats => Fate::Kept(Some(new)),
            Translation::Into(_) | Translation::None => Fate::Kept(None),
        }
    }

    fn fate_of_claim(&mut self, claim: &Draft<'a>, is_unmet: bool) -> Fate<'a> {
        let (Some(url), true) = (claim.value.as_deref(), self.may_set_aside()) else {
            return Fate::Stays;
        };
        let is_lacking = match self.new.structure(url) {
            Some(profile) => canonical::split(url)
                .1
                .zip(profile.version.as_deref())
                .is_some_and(|(wanted, actual)| !canonical::version_matches(wanted, actual)),
            // Going up, the user's own profiles are theirs to carry along.
            None => self.direction == Direction::Down || self.old.structure(url).is_some(),
        };
        if !is_lacking && !is_unmet {
            return Fate::Stays;
        }
        let (version, name) = (&self.new.version, canonical::tail(url));
        let reason = if is_lacking {
            format!("FHIR {version} has no profile {name}")
        } else {
            format!("in FHIR {version} this does not meet the profile {name}")
        };
        let message = format!("{reason}, so the profile is kept aside and not claimed");
        self.notes.add(&PROFILE_NOT_CLAIMED, claim.span(), message);
        Fate::Kept(None)
    }

    /// Drops what was only written because the old release could not say more.
    fn drop_stand_ins(
        &self,
        element: &mut Draft<'a>,
        restored: &[(&'a Field, Draft<'a>)],
        parent: Parent<'a>,
    ) {
        if self.direction == Direction::Back {
            element.children.retain(|child| !self.is_droppable(child, parent));
        }
        if restored.is_empty() {
            return;
        }
        let originals = Draft::complex("", restored.iter().map(|(_, it)| it.clone()).collect());
        for (field, original) in restored {
            let mut stand_ins = Vec::new();
            if !field.repeats {
                stand_ins = self.stand_ins_for(original, &originals, element, parent);
            }
            element.children.retain(|child| {
                let is_stand_in = stand_ins.iter().any(|it| is_same(it, child))
                    || references::is_stand_in(parent.shape, child, original)
                    || self.is_placeholder_for(child, field, parent);
                !is_stand_in
            });
        }
    }

    /// What each release would have beside the extension. A converted file often fits several
    /// releases, so the one that it was read as may not be the one that it was written for.
    fn stand_ins_for(
        &self,
        original: &Draft<'a>,
        siblings: &Draft<'a>,
        element: &Draft<'a>,
        parent: Parent<'a>,
    ) -> Vec<Draft<'a>> {
        let old_path = &element.types.shape.unwrap_or(parent.shape).path;
        let mut stand_ins = vec![original.clone()];
        for &release in self.releases {
            let Some(shape) = release.shape(old_path) else { continue };
            let down = Translator { plan: self.plan, from: parent, to: Parent { release, shape } };
            let Translation::Into(nearest) = down.translate(original, siblings) else { continue };
            // A step may have given it the new form by now.
            if let Translation::Into(again) = down.reversed().translate(&nearest, &Draft::default())
            {
                stand_ins.push(again);
            }
            stand_ins.push(nearest);
        }
        stand_ins
    }

    fn report_disagreement(&mut self, child: &Draft, field: &Field, parent: Parent) {
        let path = format!("{}.{}", parent.shape.path, field.name);
        let message = format!(
            "{} disagrees with the extension for {path}, whose value now takes its place",
            child.name
        );
        self.notes
            .add(&DISAGREEMENT, child.span(), message)
            .help("check which of the two is right");
    }
}

/// Takes out the extensions that stand for elements of `parent`, and gives those elements.
fn take_restored<'a>(
    element: &mut Draft<'a>,
    parent: Parent<'a>,
    direction: Direction,
) -> Vec<(&'a Field, Draft<'a>)> {
    let mut restored: Vec<(&Field, Draft)> = Vec::new();
    let mut try_restore = |extension: &Draft<'a>| {
        let Some((field, child)) = extensions::restore(extension, parent) else { return false };
        // The code may be another ballot's. On the way back it is what the file had, right or wrong.
        let place = parent.place(&child.name).zip(child.value.as_deref());
        if direction != Direction::Back && place.is_some_and(|(place, code)| !place.allows(code)) {
            return false;
        }
        let has_room = field.repeats || !restored.iter().any(|(it, _)| ptr::eq(*it, field));
        if has_room {
            restored.push((field, child));
        }
        has_room
    };
    element.children.retain_mut(|child| {
        if child.is_extension() {
            return !try_restore(child);
        }
        // Other tools put the extension for a code on the nearest code itself.
        let count = child.children.len();
        if child.types.shape.is_some_and(|shape| shape.form.is_some()) {
            child.children.retain(|extension| !try_restore(extension));
        }
        child.children.len() == count || !child.is_empty()
    });
    restored
}

/// Only a field that repeats in both releases can have a repetition twice.
fn repetitions<'a>(element: &Draft<'a>, restored: &[(&'a Field, Draft<'a>)]) -> Vec<Restored<'a>> {
    let mut fields = Fields::default();
    let is_single = |child: &Draft, field| {
        is_of_field(child, field) && child.types.home.is_some_and(|home| !home.field.repeats)
    };
    for &(field, _) in restored {
        if field.repeats && !element.children.iter().any(|child| is_single(child, field)) {
            fields.insert(field);
        }
    }
    let count = |field| restored.iter().filter(|(it, _)| ptr::eq(*it, field)).count();
    fields.0.into_iter().map(|field| Restored { field, count: count(field) }).collect()
}

/// Drops the repetitions that were both elements and listed in extensions. The listed ones have the
/// right order. Copies can be told only now that all are in the new release's form.
pub(super) fn drop_copies(element: &mut Draft, restored: &[Restored]) {
    for &Restored { field, count } in restored {
        let children = &element.children;
        let mut own: Vec<usize> =
            (0..children.len()).filter(|&index| is_of_field(&children[index], field)).collect();
        let listed = own.split_off(own.len().saturating_sub(count));
        let mut copies = Vec::new();
        // The copies are the last of the elements, in the order of the list.
        for &index in listed.iter().rev() {
            copies.extend(own.pop_if(|last| is_same(&children[*last], &children[index])));
        }
        for index in copies {
            element.children.remove(index);
        }
    }
}
