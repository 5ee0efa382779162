//! Sets under FHIRPath's equality, so that `in`, `distinct` and `repeat` take linear time.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Value, compare};
use crate::element::Node;

#[derive(Default)]
pub struct ValueSet<'a> {
    /// Hashing an element reads all of it, so a lone item waits here for a second.
    first: Option<Value<'a>>,
    table: HashTable<(u64, Value<'a>)>,
}

impl<'a> ValueSet<'a> {
    /// Whether the value was new.
    pub fn insert(&mut self, value: &Value<'a>) -> bool {
        let Some(first) = &self.first else {
            self.first = Some(value.clone());
            return true;
        };
        let hash = hash(value);
        let is_new = !same(first, value) && self.find(hash, value).is_none();
        if is_new {
            self.table.insert_unique(hash, (hash, value.clone()), |entry| entry.0);
        }
        is_new
    }

    pub fn contains(&self, value: &Value<'a>) -> bool {
        self.first.as_ref().is_some_and(|first| same(first, value))
            || self.find(hash(value), value).is_some()
    }

    fn find(&self, hash: u64, value: &Value<'a>) -> Option<&(u64, Value<'a>)> {
        self.table.find(hash, |(known_hash, known)| *known_hash == hash && same(known, value))
    }
}

impl<'a> FromIterator<Value<'a>> for ValueSet<'a> {
    fn from_iter<I: IntoIterator<Item = Value<'a>>>(values: I) -> Self {
        let mut set = Self::default();
        for value in values {
            set.insert(&value);
        }
        set
    }
}

pub fn same<'a>(left: &Value<'a>, right: &Value<'a>) -> bool {
    left.as_node().is_some_and(|node| Some(node) == right.as_node())
        || matches!(compare::equal(left, right), Ok(Some(true)))
}

/// The same for any two values that are equal.
fn hash(value: &Value) -> u64 {
    if let Some(text) = value.as_str() {
        return FxBuildHasher.hash_one(text);
    }
    match value.to_system() {
        Ok(Some(Value::Node(node))) => hash_children(node),
        Ok(Some(Value::Boolean(value))) => value.into(),
        Ok(Some(Value::Temporal(temporal))) => FxBuildHasher.hash_one(temporal.identity()),
        Ok(Some(other)) => other
            .as_quantity()
            .map_or(0, |quantity| FxBuildHasher.hash_one(quantity.in_base_units())),
        Ok(None) | Err(_) => value.as_node().map_or(0, hash_children),
    }
}

/// Fields may come in any order, their items in only one.
fn hash_children(node: Node) -> u64 {
    let of_child = |child: Node| {
        FxBuildHasher.hash_one((child.name(), child.position(), hash(&Value::Node(child))))
    };
    node.children().map(of_child).fold(0, u64::wrapping_add)
}
