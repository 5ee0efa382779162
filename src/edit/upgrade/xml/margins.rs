//! Which new element each old comment goes with.
//!
//! A comment follows the element that it stood beside, wherever that moves. If the element is gone,
//! the comment goes before what is left of it, or else before what came next.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::anatomy::{Anatomy, comments, is_element};
use crate::document::{Kind, Raw};
use crate::edit::upgrade::element::Element;

/// What to write around an element.
#[derive(Default)]
pub struct Margin<'a> {
    /// The comments of elements that are gone.
    pub inherited: Vec<&'a str>,
    /// The old text before it, if it is still in the same parent.
    pub gap: Option<&'a str>,
    /// The comments to put between that and the element.
    pub before: Vec<&'a str>,
    /// What ends its last line.
    pub after: Vec<&'a str>,
}

/// Old nodes are known by their indexes.
#[derive(Default)]
pub struct Margins<'a> {
    /// The nodes whose tags are written somewhere.
    written: FxHashSet<u32>,
    /// Those in whose place an element stands, be it moved or not.
    succeeded: FxHashSet<u32>,
    /// Those of them where that element is still in the same parent.
    stayed: FxHashSet<u32>,
    unclaimed: FxHashMap<u32, Margin<'a>>,
    /// The comments that nothing within a node is left to take.
    at_end: FxHashMap<u32, Vec<&'a str>>,
}

impl<'a> Margins<'a> {
    pub fn new(root: &Element, old_root: Raw<'a>, old: &'a str) -> Self {
        let mut margins = Self::default();
        margins.note_survivors(root);
        margins.gather_within(old_root, old, &mut Vec::new());
        margins
    }

    /// Each comment is given out once, though an element may have been copied.
    pub fn take(&mut self, child: &Element, parent: &Element) -> Margin<'a> {
        let has_stayed = has_stayed(child, parent);
        let place = place_of(child).filter(|it| has_stayed || !self.stayed.contains(it));
        let source = child.content.first.map(Raw::index).filter(|it| !self.succeeded.contains(it));
        let mut margin = place.and_then(|it| self.unclaimed.remove(&it)).unwrap_or_default();
        if let Some(gap) = margin.gap.take_if(|_| !has_stayed) {
            margin.before.splice(..0, comments(gap));
        }
        if let Some(inner) = source.and_then(|it| self.unclaimed.remove(&it)) {
            margin.before.extend(inner.inherited);
            margin.before.extend(inner.gap.into_iter().flat_map(comments));
            margin.after.extend(inner.after);
        }
        margin
    }

    pub fn take_at_end(&mut self, parent: &Element) -> Vec<&'a str> {
        tags_of(parent).and_then(|it| self.at_end.remove(&it)).unwrap_or_default()
    }

    fn note_survivors(&mut self, element: &Element) {
        let halves = element.content.first.into_iter().chain(element.content.second);
        self.written.extend(halves.map(Raw::index));
        for child in &element.children {
            self.succeeded.extend(place_of(child));
            self.stayed.extend(place_of(child).filter(|_| has_stayed(child, element)));
            self.note_survivors(child);
        }
    }

    /// `homeless` are the comments that wait for the next element that survives.
    fn gather_within(&mut self, node: Raw<'a>, old: &'a str, homeless: &mut Vec<&'a str>) {
        if node.kind() == Kind::Markup {
            return;
        }
        let anatomy = Anatomy::of(node, old);
        let is_written = self.written.contains(&node.index());
        if !is_written {
            homeless.extend(comments(anatomy.opening).chain(comments(anatomy.closing)));
        }
        for child in anatomy.children {
            let index = child.raw.index();
            if self.written.contains(&index) || self.succeeded.contains(&index) {
                let (inherited, mut before) = (mem::take(homeless), Vec::new());
                self.gather_within(child.raw, old, &mut before);
                let (gap, after) = (Some(child.before), vec![child.after]);
                self.unclaimed.insert(index, Margin { inherited, gap, before, after });
            } else {
                homeless.extend(comments(child.before).chain(comments(child.after)));
                self.gather_within(child.raw, old, homeless);
            }
        }
        if is_written && !homeless.is_empty() {
            self.at_end.insert(node.index(), mem::take(homeless));
        }
    }
}

fn place_of(element: &Element) -> Option<u32> {
    element.slot.first.map(|slot| slot.item).filter(|&item| is_element(item)).map(Raw::index)
}

/// The old node whose tags are around the element's children.
fn tags_of(element: &Element) -> Option<u32> {
    element.content.second.or(element.content.first).map(Raw::index)
}

fn has_stayed(child: &Element, parent: &Element) -> bool {
    child.slot.first.is_some_and(|slot| Some(slot.parent) == tags_of(parent))
}
