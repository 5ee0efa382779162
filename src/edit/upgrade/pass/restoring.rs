//! Turns cross-version extensions into elements again, and drops what only stood in for them.

use std::ptr;

use super::equivalents::{Translation, Translator};
use super::{Direction, Pass, references};
use crate::definitions::Field;
use crate::edit::upgrade::content::{Fields, Parent, is_of_field, is_same};
use crate::edit::upgrade::extensions;
use crate::element::Draft;

/// An element that was in an extension.
pub struct Restored<'a> {
    pub field: &'a Field,
    pub element: Draft<'a>,
}

/// How many repetitions at the end of a field were listed in extensions.
pub struct Listed<'a> {
    field: &'a Field,
    count: usize,
}

/// Takes out the extensions that stand for elements of `parent`, and gives those elements.
pub fn take_restored<'a>(
    element: &mut Draft<'a>,
    parent: Parent<'a>,
    direction: Direction,
) -> Vec<Restored<'a>> {
    let mut restored: Vec<Restored> = Vec::new();
    let mut try_restore = |extension: &Draft<'a>| {
        let Some((field, child)) = extensions::restore(extension, parent) else { return false };
        // The code may be another ballot's. On the way back it is what the file had, right or wrong.
        let place = parent.place(&child.name).zip(child.value.as_deref());
        if direction != Direction::Back && place.is_some_and(|(place, code)| !place.allows(code)) {
            return false;
        }
        let has_room = field.repeats || !restored.iter().any(|it| ptr::eq(it.field, field));
        if has_room {
            restored.push(Restored { field, element: child });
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

impl<'a> Pass<'_, 'a> {
    /// Drops what was only written because the old release could not say more.
    pub(super) fn drop_stand_ins(
        &self,
        element: &mut Draft<'a>,
        restored: &[Restored<'a>],
        parent: Parent<'a>,
    ) {
        if self.direction == Direction::Back {
            element.children.retain(|child| !self.is_droppable(child, parent));
        }
        let originals = Draft::complex("", restored.iter().map(|it| it.element.clone()).collect());
        let mut seen = Fields::default();
        for Restored { field, element: original } in
            restored.iter().filter(|it| seen.insert(it.field))
        {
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
        // The element itself may have its new type by now, but its children still know the old one.
        let home = element.children.iter().find_map(|child| child.types.home);
        let old_path = &home.map_or(parent.shape, |home| home.parent).path;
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
}

/// The fields that may have a repetition twice. That takes a field that repeats in both releases.
pub fn listed<'a>(restored: &[Restored<'a>], were_single: &Fields<'a>) -> Vec<Listed<'a>> {
    let mut seen = Fields::default();
    let fields = restored.iter().map(|it| it.field).filter(|field| seen.insert(field));
    let count = |field| restored.iter().filter(|it| ptr::eq(it.field, field)).count();
    let repeating = fields.filter(|field| field.repeats && !were_single.contains(field));
    repeating.map(|field| Listed { field, count: count(field) }).collect()
}

/// Drops the repetitions that were both elements and listed in extensions. The listed ones have the
/// right order. Copies can be told only now that all are in the new release's form.
pub fn drop_copies(element: &mut Draft, fields: &[Listed]) {
    for &Listed { field, count } in fields {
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
