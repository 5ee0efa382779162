//! Sets under FHIRPath's equality, so that `in`, `distinct` and `repeat` take linear time.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::error::Result;
use super::{Evaluator, Value, compare};
use crate::element::Node;

#[derive(Default)]
pub struct ValueSet<'a> {
    /// Hashing an element reads all of it, so a lone item waits here for a second.
    first: Option<Value<'a>>,
    table: HashTable<(u64, Value<'a>)>,
}

impl<'a> ValueSet<'a> {
    /// Whether the value was new.
    pub fn insert(&mut self, evaluator: &Evaluator<'_, 'a>, value: &Value<'a>) -> Result<bool> {
        if self.first.is_none() {
            self.first = Some(value.clone());
            return Ok(true);
        }
        let Some(hash) = self.vacancy(evaluator, value)? else { return Ok(false) };
        self.table.insert_unique(hash, (hash, value.clone()), |entry| entry.0);
        Ok(true)
    }

    pub fn contains(&self, evaluator: &Evaluator<'_, 'a>, value: &Value<'a>) -> Result<bool> {
        Ok(self.vacancy(evaluator, value)?.is_none())
    }

    /// The value's hash, unless it is in the set. Values that differ can share a hash, such as
    /// quantities that differ only in their unit, so each comparison counts as work.
    fn vacancy(&self, evaluator: &Evaluator<'_, 'a>, value: &Value<'a>) -> Result<Option<u64>> {
        evaluator.spend_on_reading(value)?;
        let hash = hash(value);
        let alike = self.table.iter_hash(hash).filter(|entry| entry.0 == hash);
        for known in self.first.iter().chain(alike.map(|entry| &entry.1)) {
            if same(evaluator, known, value)? {
                return Ok(None);
            }
        }
        Ok(Some(hash))
    }
}

pub fn same<'a>(
    evaluator: &Evaluator<'_, 'a>,
    left: &Value<'a>,
    right: &Value<'a>,
) -> Result<bool> {
    evaluator.spend_on_comparing(left, right)?;
    Ok(left.as_node().is_some_and(|node| Some(node) == right.as_node())
        || matches!(compare::equal(left, right), Ok(Some(true))))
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
