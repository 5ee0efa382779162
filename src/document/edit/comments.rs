//! Which new element each old comment goes with.
//!
//! A comment follows the element that it stood beside, wherever that moves. If the element is gone,
//! the comment goes before what is left of it, or else before what came next.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::tags::{Tags, comments, is_element};
use crate::document::{Kind, Raw};

/// What to write around an element.
#[derive(Default)]
pub struct Surroundings<'a> {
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
pub struct Comments<'a> {
    /// The nodes whose tags are written somewhere.
    written: FxHashSet<u32>,
    /// Those in whose place an element stands, be it moved or not.
    succeeded: FxHashSet<u32>,
    /// Those of them where that element is still in the same parent.
    stayed: FxHashSet<u32>,
    unclaimed: FxHashMap<u32, Surroundings<'a>>,
    /// The comments that nothing within a node is left to take.
    at_end: FxHashMap<u32, Vec<&'a str>>,
}

impl<'a> Comments<'a> {
    pub fn new<T>(root: &Draft<T>, old_root: Raw<'a>, old: &'a str) -> Self {
        let mut found = Self::default();
        found.written.insert(old_root.index());
        found.note_survivors(root);
        found.gather_within(old_root, old, &mut Vec::new());
        found
    }

    /// Each comment is given out once, though an element may have been copied.
    pub fn take<T>(&mut self, child: &Draft<T>, parent: &Draft<T>) -> Surroundings<'a> {
        let has_stayed = has_stayed(child, parent);
        let place = place_of(child).filter(|it| has_stayed || !self.stayed.contains(it));
        let source = child.content.main.map(Raw::index).filter(|it| !self.succeeded.contains(it));
        let mut around = place.and_then(|it| self.unclaimed.remove(&it)).unwrap_or_default();
        if !has_stayed && let Some(gap) = around.gap.take() {
            around.before.splice(..0, comments(gap));
        }
        if let Some(inner) = source.and_then(|it| self.unclaimed.remove(&it)) {
            around.before.extend(inner.inherited);
            around.before.extend(inner.gap.into_iter().flat_map(comments));
            around.after.extend(inner.after);
        }
        around
    }

    pub fn take_at_end<T>(&mut self, parent: &Draft<T>) -> Vec<&'a str> {
        tags_of(parent).and_then(|it| self.at_end.remove(&it)).unwrap_or_default()
    }

    fn note_survivors<T>(&mut self, element: &Draft<T>) {
        let parts = element.content.main.into_iter().chain(element.content.extra);
        self.written.extend(parts.map(Raw::index));
        for child in &element.children {
            self.succeeded.extend(place_of(child));
            if has_stayed(child, element) {
                self.stayed.extend(place_of(child));
            }
            self.note_survivors(child);
        }
    }

    /// `waiting` are the comments that wait for the next element that survives.
    fn gather_within(&mut self, node: Raw<'a>, old: &'a str, waiting: &mut Vec<&'a str>) {
        if node.kind() == Kind::Markup {
            return;
        }
        let tags = Tags::of(node, old);
        let is_written = self.written.contains(&node.index());
        if !is_written {
            waiting.extend(comments(tags.opening).chain(comments(tags.closing)));
        }
        for child in tags.children {
            let index = child.raw.index();
            if self.written.contains(&index) || self.succeeded.contains(&index) {
                let (inherited, mut before) = (mem::take(waiting), Vec::new());
                self.gather_within(child.raw, old, &mut before);
                let (gap, after) = (Some(child.before), vec![child.after]);
                self.unclaimed.insert(index, Surroundings { inherited, gap, before, after });
            } else {
                waiting.extend(comments(child.before).chain(comments(child.after)));
                self.gather_within(child.raw, old, waiting);
            }
        }
        if is_written && !waiting.is_empty() {
            self.at_end.insert(node.index(), mem::take(waiting));
        }
    }
}

fn place_of<T>(element: &Draft<T>) -> Option<u32> {
    element.place.main.map(|place| place.item).filter(|&item| is_element(item)).map(Raw::index)
}

/// The old node whose tags are around the element's children.
fn tags_of<T>(element: &Draft<T>) -> Option<u32> {
    element.content.extra.or(element.content.main).map(Raw::index)
}

fn has_stayed<T>(child: &Draft<T>, parent: &Draft<T>) -> bool {
    child.place.main.is_some_and(|place| Some(place.parent) == tags_of(parent))
}
