//! Counts what an evaluation does, so that none takes unbounded time or memory.

use super::error::Result;
use super::{Error, ErrorKind, Evaluator, Value};
use crate::definitions::Role;
use crate::element::Node;

/// The items that one evaluation may visit or make, and how many more for each element of the file.
const BASE_WORK: usize = 2_000_000;
const WORK_PER_ELEMENT: usize = 100;

const BYTES_PER_ELEMENT: usize = 64;
const TEXT_BYTES_PER_STEP: usize = 16;
/// What looking up a quantity's unit counts as.
const UNIT_WORK: usize = 20;

impl<'a> Evaluator<'_, 'a> {
    /// Counts work, and fails past the limit.
    #[inline]
    pub(super) fn spend(&self, amount: usize) -> Result<()> {
        self.work.set(self.work.get().saturating_add(amount));
        if self.work.get() <= BASE_WORK { Ok(()) } else { self.check_work() }
    }

    #[cold]
    fn check_work(&self) -> Result<()> {
        let size = |node: Node| {
            node.tree.element_count() + node.tree.document.source().text.len() / BYTES_PER_ELEMENT
        };
        let limit = BASE_WORK + WORK_PER_ELEMENT * self.context.map_or(0, size);
        if self.work.get() <= limit {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Limit, format!("evaluation was stopped after {limit} steps")))
    }

    /// Counts the work of reading or making so many bytes of text.
    #[inline]
    pub(super) fn spend_on_text(&self, bytes: usize) -> Result<()> {
        self.spend(bytes / TEXT_BYTES_PER_STEP)
    }

    /// Counts hashing, copying or printing all that an item holds.
    #[inline]
    pub(super) fn spend_on_reading(&self, item: &Value<'a>) -> Result<()> {
        self.spend(1 + weight(item))
    }

    /// A comparison ends with the smaller item.
    #[inline]
    pub(super) fn spend_on_comparing(&self, left: &Value<'a>, right: &Value<'a>) -> Result<()> {
        self.spend(1 + weight(left).min(weight(right)))
    }
}

/// The steps that reading an item takes beyond the first.
#[inline]
fn weight(item: &Value) -> usize {
    match item {
        Value::String(text) => text.len() / TEXT_BYTES_PER_STEP,
        Value::Quantity(quantity) => UNIT_WORK + quantity.unit.len() / TEXT_BYTES_PER_STEP,
        Value::Node(node) => match node.text() {
            Some(text) => text.len() / TEXT_BYTES_PER_STEP,
            None => complex_weight(*node),
        },
        _ => 0,
    }
}

fn complex_weight(node: Node) -> usize {
    let unit = if node.role() == Role::Quantity { UNIT_WORK } else { 0 };
    unit + node.descendants().len() / 4 + node.raw().span().range().len() / BYTES_PER_ELEMENT
}
