//! Sets under FHIRPath's equality, so that `in`, `distinct` and `repeat` take linear time.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Budget, Value, compare};
use crate::definitions::Role;
use crate::fhirpath::error::Result;

#[derive(Default)]
pub struct ValueSet<'a> {
    /// Hashing an element reads all of it, so a lone item waits here for a second.
    first: Option<Value<'a>>,
    table: HashTable<(u64, Value<'a>)>,
    /// A year is 12 months of 30 days, and also 365 days, so no hash suits calendar durations.
    durations: Vec<Value<'a>>,
}

impl<'a> ValueSet<'a> {
    /// Whether the value was new.
    pub fn insert(&mut self, budget: &Budget<'a>, value: &Value<'a>) -> Result<bool> {
        if self.first.is_none() {
            self.first = Some(value.clone());
            return Ok(true);
        }
        let Some(hash) = self.vacancy(budget, value)? else { return Ok(false) };
        if is_calendar_duration(value) {
            self.durations.push(value.clone());
        } else {
            self.table.insert_unique(hash, (hash, value.clone()), |entry| entry.0);
        }
        Ok(true)
    }

    pub fn contains(&self, budget: &Budget<'a>, value: &Value<'a>) -> Result<bool> {
        Ok(self.vacancy(budget, value)?.is_none())
    }

    /// The value's hash, unless it is in the set. Values that differ can share a hash, such as
    /// quantities that differ only in their unit, so each comparison counts as work.
    fn vacancy(&self, budget: &Budget<'a>, value: &Value<'a>) -> Result<Option<u64>> {
        budget.spend_on_reading(value)?;
        let hash = hash(value);
        let alike = self.table.iter_hash(hash).filter(|entry| entry.0 == hash);
        for known in self.first.iter().chain(alike.map(|entry| &entry.1)) {
            if same(budget, known, value)? {
                return Ok(None);
            }
        }
        Ok((!self.has_unhashed(budget, value)?).then_some(hash))
    }

    /// Whether the value equals one that its hash does not lead to.
    fn has_unhashed(&self, budget: &Budget<'a>, value: &Value<'a>) -> Result<bool> {
        if !matches!(value, Value::Quantity(_)) && !value.has_role(Role::Quantity) {
            return Ok(false);
        }
        let hashed = is_calendar_duration(value).then(|| self.table.iter().map(|entry| &entry.1));
        for known in self.durations.iter().chain(hashed.into_iter().flatten()) {
            if same(budget, known, value)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn is_calendar_duration(value: &Value) -> bool {
    matches!(value, Value::Quantity(quantity) if quantity.is_calendar())
}

pub fn same<'a>(budget: &Budget<'a>, left: &Value<'a>, right: &Value<'a>) -> Result<bool> {
    budget.spend_on_comparing(left, right)?;
    Ok(left.as_node().is_some_and(|node| Some(node) == right.as_node())
        || matches!(compare::equal(left, right), Ok(Some(true))))
}

/// The same for any two values that are equal.
fn hash(value: &Value) -> u64 {
    if let Some(text) = value.as_str() {
        return FxBuildHasher.hash_one(text);
    }
    match value.to_system() {
        Ok(Some(Value::Node(_) | Value::Instance(_)) | None) | Err(_) => hash_children(value),
        Ok(Some(Value::Boolean(value))) => value.into(),
        Ok(Some(Value::Temporal(temporal))) => FxBuildHasher.hash_one(temporal.identity()),
        Ok(Some(other)) => other
            .as_quantity()
            .map_or(0, |quantity| FxBuildHasher.hash_one(quantity.in_base_units())),
    }
}

/// Fields may come in any order, their items in only one.
fn hash_children(element: &Value) -> u64 {
    let of_field = |name: &str| {
        let add = |so_far: u64, item: Value| FxBuildHasher.hash_one((so_far, hash(&item)));
        element.named(name).fold(FxBuildHasher.hash_one(name), add)
    };
    element.field_names().map(of_field).fold(0, u64::wrapping_add)
}
