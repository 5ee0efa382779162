//! A Questionnaire of any release, as a flat list of its items.

mod datum;
mod item;

pub use datum::Datum;
pub use item::{Item, Openness};
use rustc_hash::FxHashMap;

use crate::document::Raw;

pub struct Form<'d> {
    pub raw: Raw<'d>,
    /// Each item comes before those within it.
    items: Vec<Item<'d>>,
    top: Vec<usize>,
    by_link_id: FxHashMap<&'d str, usize>,
}

impl<'d> Form<'d> {
    pub fn read(raw: Raw<'d>) -> Self {
        let mut form =
            Self { raw, items: Vec::new(), top: Vec::new(), by_link_id: FxHashMap::default() };
        form.top = form.add_items_of(raw, None);
        form
    }

    fn add_items_of(&mut self, holder: Raw<'d>, parent: Option<usize>) -> Vec<usize> {
        let mut added = Vec::new();
        for raw in holder.all("item") {
            let index = self.items.len();
            let item = Item::read(raw, index, parent);
            self.by_link_id.entry(item.link_id).or_insert(index);
            self.items.push(item);
            self.items[index].children = self.add_items_of(raw, Some(index));
            added.push(index);
        }
        added
    }

    pub fn items(&self) -> &[Item<'d>] {
        &self.items
    }

    pub fn find(&self, link_id: &str) -> Option<&Item<'d>> {
        self.by_link_id.get(link_id).map(|&index| &self.items[index])
    }

    /// The items directly within `parent`, or at the top.
    pub fn children(&self, parent: Option<&Item>) -> impl Iterator<Item = &Item<'d>> {
        let indexes = parent.map_or(&self.top, |it| &self.items[it.index].children);
        indexes.iter().map(|&index| &self.items[index])
    }

    pub fn parent(&self, item: &Item) -> Option<&Item<'d>> {
        item.parent.map(|index| &self.items[index])
    }

    /// Whether `inner` lies within `outer`, at any depth.
    pub fn encloses(&self, outer: &Item, inner: &Item) -> bool {
        std::iter::successors(self.parent(inner), |it| self.parent(it))
            .any(|it| it.index == outer.index)
    }
}
