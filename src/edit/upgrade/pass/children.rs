//! Decides for each child of an element whether it stays, changes its form, or goes into an extension.

use std::mem;

use super::equivalents::{Translation, Translator};
use super::restoring::{self, Listed, Restored};
use super::{Direction, Pass};
use crate::definitions::{Field, canonical};
use crate::diagnostic::declare_findings;
use crate::edit::upgrade::content::{Fields, Parent, resource_type};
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

/// Which of the new parent's fields are taken. It matters only for those that cannot repeat.
#[derive(Default)]
struct Room<'a> {
    /// By an element that was in an extension.
    restored: Fields<'a>,
    /// For a child that stays as it is, which has the first right to its field.
    reserved: Fields<'a>,
    filled: Fields<'a>,
}

/// The children that do not simply stay.
#[derive(Default)]
struct Sorted<'a> {
    /// For extensions.
    kept: Vec<Draft<'a>>,
    /// The new fields whose children could not repeat in the old release.
    were_single: Fields<'a>,
}

impl<'a> Room<'a> {
    /// Takes the field for a child if it is free.
    fn take(&mut self, field: &'a Field, child: &Draft, has_changed: bool) -> bool {
        if field.repeats {
            return true;
        }
        if self.restored.contains(field) || has_changed && self.reserved.contains(field) {
            return false;
        }
        // A second one that the old release did not allow either is an error that the file keeps.
        let was_too_many = !has_changed && child.types.home.is_none_or(|home| !home.field.repeats);
        self.filled.insert(field) || was_too_many
    }
}

impl<'a> Pass<'_, 'a> {
    /// Leaves the element with only such children as `parent` has a place for.
    pub(super) fn fit_children(
        &mut self,
        element: &mut Draft<'a>,
        parent: Parent<'a>,
    ) -> Vec<Listed<'a>> {
        if element.children.is_empty() {
            return Vec::new();
        }
        let restored = restoring::take_restored(element, parent, self.direction);
        self.drop_stand_ins(element, &restored, parent);
        let mut kept = self.rename_references(element);
        let sorted = self.sort_children(element, &restored, parent);
        kept.extend(sorted.kept);
        let listed = restoring::listed(&restored, &sorted.were_single);
        element.children.extend(restored.into_iter().map(|it| it.element));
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
        extensions::keep_together(element);
        listed
    }

    /// Gives each child its new form, and takes out those that must go into extensions.
    fn sort_children(
        &mut self,
        element: &mut Draft<'a>,
        restored: &[Restored<'a>],
        parent: Parent<'a>,
    ) -> Sorted<'a> {
        let fates: Vec<Fate> =
            element.children.iter().map(|it| self.fate(it, element, parent)).collect();
        let field_of = |child: &Draft| parent.place_for(child).map(|place| place.field);
        let staying =
            element.children.iter().zip(&fates).filter(|(_, it)| matches!(it, Fate::Stays));
        let mut room = Room {
            restored: restored.iter().map(|it| it.field).collect(),
            reserved: staying.filter_map(|(child, _)| field_of(child)).collect(),
            filled: Fields::default(),
        };
        // Once a repetition is in an extension, all later ones are listed there too, to keep the order.
        let (mut sorted, mut listed) = (Sorted::default(), Fields::default());
        for (child, fate) in mem::take(&mut element.children).into_iter().zip(fates) {
            let old_field = child.types.home.map(|home| home.field);
            let is_listed = old_field.is_some_and(|field| listed.contains(field));
            let has_room = match fate.form_of(&child).map(field_of) {
                None => false,
                Some(None) => true,
                Some(Some(field)) => {
                    if !field.repeats && room.restored.contains(field) {
                        self.report_disagreement(&child, field, parent);
                    }
                    if old_field.is_some_and(|old| !old.repeats) {
                        sorted.were_single.insert(field);
                    }
                    (field.repeats || !is_listed)
                        && room.take(field, &child, !matches!(fate, Fate::Stays))
                }
            };
            match fate {
                Fate::Stays if has_room && !is_listed => element.children.push(child),
                Fate::Becomes(new) if has_room && !is_listed => element.children.push(new),
                _ => {
                    if has_room {
                        element.children.extend(fate.form_of(&child).cloned());
                    }
                    listed.extend(old_field);
                    sorted.kept.push(child);
                }
            }
        }
        sorted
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

impl<'a> Fate<'a> {
    /// What is to stand in the new parent for the child.
    fn form_of<'f>(&'f self, child: &'f Draft<'a>) -> Option<&'f Draft<'a>> {
        match self {
            Self::Stays => Some(child),
            Self::Becomes(new) => Some(new),
            Self::Kept(nearest) => nearest.as_ref(),
        }
    }
}
