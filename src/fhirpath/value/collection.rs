//! What every expression gives. The common cases need no allocation.

use std::cell::OnceCell;
use std::rc::Rc;

use super::set::{self, ValueSet};
use super::{Budget, Value, budget};
use crate::element::{Node, Nodes};
use crate::fhirpath::error::{Error, Result};

#[derive(Clone, Default)]
pub enum Collection<'a> {
    #[default]
    Empty,
    One(Value<'a>),
    Nodes(Nodes<'a>),
    Many(Vec<Value<'a>>),
    Shared(Rc<Shared<'a>>),
}

/// A collection that is read many times, with an index for looking items up in it.
pub struct Shared<'a> {
    items: Collection<'a>,
    index: OnceCell<ValueSet<'a>>,
}

impl<'a> Collection<'a> {
    /// Makes the collection cheap to clone and to search.
    pub fn into_shared(self) -> Self {
        if self.len() <= 1 || matches!(self, Self::Shared(_)) {
            return self;
        }
        Self::Shared(Rc::new(Shared { items: self, index: OnceCell::new() }))
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Empty => 0,
            Self::One(_) => 1,
            Self::Nodes(nodes) => nodes.len(),
            Self::Many(items) => items.len(),
            Self::Shared(shared) => shared.len(),
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Value<'a>> {
        match self {
            Self::Empty => None,
            Self::One(item) => (index == 0).then(|| item.clone()),
            Self::Nodes(nodes) => nodes.get(index).map(Value::Node),
            Self::Many(items) => items.get(index).cloned(),
            Self::Shared(shared) => shared.get(index),
        }
    }

    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Value<'a>> + Clone {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node<'a>> {
        self.iter().filter_map(|item| item.as_node())
    }

    #[inline]
    pub fn push(&mut self, item: Value<'a>) {
        match self {
            Self::Many(items) => items.push(item),
            _ if self.is_empty() => *self = Self::One(item),
            _ => *self = Self::Many(self.iter().chain([item]).collect()),
        }
    }

    #[inline]
    pub fn append(&mut self, other: Self) {
        if self.is_empty() {
            *self = other;
        } else {
            other.iter().for_each(|item| self.push(item));
        }
    }

    /// The only item, if any. Several are an error.
    #[inline]
    pub fn single(&self) -> Result<Option<Value<'a>>> {
        match self.len() {
            0 | 1 => Ok(self.get(0)),
            length => Err(Error::evaluation(format!("expected one item, but there are {length}"))
                .with_help(
                    "pick one with first() or where(), or test each with all() or exists()"
                        .to_owned(),
                )),
        }
    }

    /// The only item, as a FHIRPath value.
    #[inline]
    pub fn system_value(&self) -> Result<Option<Value<'a>>> {
        self.single()?.map_or(Ok(None), |item| item.to_system())
    }

    /// The collection as a Boolean: any one item that is not a Boolean counts as true.
    #[inline]
    pub fn truth(&self) -> Result<Option<bool>> {
        match self {
            Self::One(Value::Boolean(value)) => Ok(Some(*value)),
            Self::Empty => Ok(None),
            _ => Ok(self.system_value()?.map(|value| !matches!(value, Value::Boolean(false)))),
        }
    }

    /// The items, without those that equal an earlier one.
    pub fn distinct(budget: &Budget<'a>, items: impl Iterator<Item = Value<'a>>) -> Result<Self> {
        let (mut seen, mut output) = (ValueSet::default(), Self::Empty);
        for item in items {
            if seen.insert(budget, &item)? {
                output.push(item);
            }
        }
        Ok(output)
    }

    /// About how much memory the collection holds, in steps of work.
    pub fn footprint(&self) -> usize {
        let owned = |item: Value| if item.as_node().is_some() { 0 } else { budget::weight(&item) };
        match self {
            Self::Nodes(_) => 1,
            Self::Shared(shared) => shared.items.footprint(),
            _ => 1 + self.len() + self.iter().map(owned).sum::<usize>(),
        }
    }

    pub fn contains(&self, budget: &Budget<'a>, wanted: &Value<'a>) -> Result<bool> {
        if let Self::Shared(shared) = self {
            return shared.index(budget)?.contains(budget, wanted);
        }
        for item in self.iter() {
            if set::same(budget, &item, wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<'a> Shared<'a> {
    // The recursion ends here, so that a collection's own `len` and `get` can be inlined.
    #[inline(never)]
    fn len(&self) -> usize {
        self.items.len()
    }

    #[inline(never)]
    fn get(&self, index: usize) -> Option<Value<'a>> {
        self.items.get(index)
    }

    fn index(&self, budget: &Budget<'a>) -> Result<&ValueSet<'a>> {
        if let Some(index) = self.index.get() {
            return Ok(index);
        }
        let mut index = ValueSet::default();
        for item in self.items.iter() {
            index.insert(budget, &item)?;
        }
        Ok(self.index.get_or_init(|| index))
    }
}

impl<'a> From<Option<Value<'a>>> for Collection<'a> {
    #[inline]
    fn from(item: Option<Value<'a>>) -> Self {
        item.map_or(Self::Empty, Self::One)
    }
}

impl From<Option<bool>> for Collection<'_> {
    #[inline]
    fn from(truth: Option<bool>) -> Self {
        truth.map(Value::Boolean).into()
    }
}

impl From<bool> for Collection<'_> {
    #[inline]
    fn from(truth: bool) -> Self {
        Self::One(Value::Boolean(truth))
    }
}

impl<'a> FromIterator<Value<'a>> for Collection<'a> {
    fn from_iter<I: IntoIterator<Item = Value<'a>>>(items: I) -> Self {
        let mut collection = Self::Empty;
        items.into_iter().for_each(|item| collection.push(item));
        collection
    }
}
