//! Counts what an evaluation does, so that none takes unbounded time or memory.

use std::cell::Cell;

use super::Value;
use crate::definitions::Role;
use crate::element::Node;
use crate::fhirpath::error::{Error, ErrorKind, Result};

/// The items that one evaluation may visit or make, and how many more for each element of the file.
const BASE_WORK: usize = 2_000_000;
const WORK_PER_ELEMENT: usize = 100;

const BYTES_PER_ELEMENT: usize = 64;
const TEXT_BYTES_PER_STEP: usize = 16;
/// What looking up a quantity's unit counts as.
const UNIT_WORK: usize = 20;

pub struct Budget<'a> {
    spent: Cell<usize>,
    /// An element of the file, whose size raises the limit.
    context: Option<Node<'a>>,
}

impl<'a> Budget<'a> {
    pub fn new(context: Option<Node<'a>>) -> Self {
        Self { spent: Cell::new(0), context }
    }

    /// Counts work, and fails past the limit.
    #[inline]
    pub fn spend(&self, amount: usize) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(amount));
        if self.spent.get() <= BASE_WORK { Ok(()) } else { self.check_work() }
    }

    #[cold]
    fn check_work(&self) -> Result<()> {
        let size = |node: Node| {
            node.tree.element_count() + node.tree.document.source().text.len() / BYTES_PER_ELEMENT
        };
        let limit = BASE_WORK + WORK_PER_ELEMENT * self.context.map_or(0, size);
        if self.spent.get() <= limit {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Limit, format!("evaluation was stopped after {limit} steps")))
    }

    /// Counts the work of reading or making so many bytes of text.
    #[inline]
    pub fn spend_on_text(&self, bytes: usize) -> Result<()> {
        self.spend(bytes / TEXT_BYTES_PER_STEP)
    }

    /// Counts hashing, copying or printing all that an item holds.
    #[inline]
    pub fn spend_on_reading(&self, item: &Value<'a>) -> Result<()> {
        self.spend(1 + weight(item))
    }

    /// A comparison ends with the smaller item.
    #[inline]
    pub fn spend_on_comparing(&self, left: &Value<'a>, right: &Value<'a>) -> Result<()> {
        self.spend(1 + weight(left).min(weight(right)))
    }
}

/// The steps that reading an item takes beyond the first.
#[inline]
pub(super) fn weight(item: &Value) -> usize {
    match item {
        Value::String(text) => text.len() / TEXT_BYTES_PER_STEP,
        Value::Quantity(quantity) => UNIT_WORK + quantity.unit.len() / TEXT_BYTES_PER_STEP,
        Value::Node(node) => match node.text() {
            Some(text) => text.len() / TEXT_BYTES_PER_STEP,
            None => complex_weight(*node),
        },
        Value::Instance(made) => made.weight,
        _ => 0,
    }
}

fn complex_weight(node: Node) -> usize {
    let unit = if node.role() == Role::Quantity { UNIT_WORK } else { 0 };
    unit + node.descendants().len() / 4 + node.raw().span().range().len() / BYTES_PER_ELEMENT
}
