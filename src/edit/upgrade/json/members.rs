//! Sorts an element's children into the members of a JSON object.

use indexmap::IndexMap;

use crate::document::{Kind, Raw};
use crate::edit::upgrade::element::{Element, Halves, Slot};

/// The repetitions of one child under `name`, or their own children under `_name`.
pub struct Member<'e, 'a> {
    pub items: Vec<&'e Element<'a>>,
    pub is_twin: bool,
    /// The member of the same object that it was, perhaps under another name.
    pub old: Option<Raw<'a>>,
}

impl<'e, 'a> Member<'e, 'a> {
    fn new(items: Vec<&'e Element<'a>>, is_twin: bool, object: Option<Raw>) -> Self {
        let slots = items.iter().filter_map(|item| half(item.slot, is_twin));
        let old = { slots }.find(|slot| Some(slot.parent) == object.map(Raw::index));
        Self { old: old.map(|slot| slot.member), items, is_twin }
    }

    pub fn key(&self) -> String {
        format!("{}{}", if self.is_twin { "_" } else { "" }, self.items[0].name)
    }

    pub fn is_array(&self) -> bool {
        let was_array =
            || self.slot(self.items[0]).is_some_and(|it| it.member.kind() == Kind::Array);
        self.items.len() > 1 || self.items[0].manner.map_or_else(was_array, |it| it.repeats)
    }

    pub fn slot(&self, item: &Element<'a>) -> Option<Slot<'a>> {
        half(item.slot, self.is_twin)
    }

    pub fn content(&self, item: &Element<'a>) -> Option<Raw<'a>> {
        half(item.content, self.is_twin)
    }

    /// Whether the item has something to write in this member, other than `null`.
    pub fn holds(&self, item: &Element) -> bool {
        let is_primitive = item.looks_primitive() == Some(true);
        if self.is_twin {
            is_primitive && (!item.children.is_empty() || item.content.second.is_some())
        } else {
            !is_primitive || item.value.is_some()
        }
    }

    fn is_needed(&self) -> bool {
        let was_all_null =
            |old: Raw| old.key() == self.key() && old.items().all(|it| it.kind() == Kind::Null);
        self.items.iter().any(|item| self.holds(item)) || self.old.is_some_and(was_all_null)
    }

    fn rank(&self) -> Option<(usize, bool)> {
        self.items[0].manner.map(|manner| (manner.rank, self.is_twin))
    }
}

fn half<T>(halves: Halves<T>, is_twin: bool) -> Option<T> {
    if is_twin { halves.second } else { halves.first }
}

/// The old members in their old order, and each new one after the one that precedes it in FHIR.
pub fn members<'e, 'a>(children: &'e [Element<'a>], object: Option<Raw>) -> Vec<Member<'e, 'a>> {
    let mut groups: IndexMap<&str, Vec<&Element>> = IndexMap::new();
    for child in children {
        groups.entry(&child.name).or_default().push(child);
    }
    let both_halves = groups.into_values().flat_map(|items| {
        [Member::new(items.clone(), false, object), Member::new(items, true, object)]
    });
    let (mut members, mut new): (Vec<_>, Vec<_>) =
        both_halves.filter(Member::is_needed).partition(|member| member.old.is_some());
    members.sort_by_key(|member| member.old.map(Raw::index));
    new.sort_by_key(Member::rank);
    for member in new {
        let earlier = members.iter().enumerate().filter(|(_, it)| it.rank() <= member.rank());
        let place = earlier.max_by_key(|(_, it)| it.rank()).map_or(0, |(at, _)| at + 1);
        members.insert(place, member);
    }
    members
}
