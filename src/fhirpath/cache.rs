//! What evaluations over the same documents share.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use super::value::{Collection, Temporal};
use crate::document::xhtml::Xhtml;
use crate::element::Node;

/// About so many items are kept. Then the cache starts afresh.
const MOST_KEPT: usize = 4_000_000;

/// The identity of a part of an expression whose result is kept. No two parts have the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct PartId(u64);

impl PartId {
    pub fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// A part, and the element that its result depends on.
type Key<'a> = (PartId, Option<Node<'a>>);

#[derive(Default)]
pub struct Cache<'a> {
    kept: RefCell<FxHashMap<Key<'a>, Collection<'a>>>,
    kept_size: Cell<usize>,
    /// One at most for each narrative of the documents.
    narratives: RefCell<FxHashMap<Node<'a>, Rc<Xhtml>>>,
    now: OnceCell<Temporal>,
}

impl<'a> Cache<'a> {
    pub fn xhtml(&self, node: Node<'a>) -> Rc<Xhtml> {
        let read = || Rc::new(Xhtml::read(node.text().unwrap_or_default()));
        Rc::clone(self.narratives.borrow_mut().entry(node).or_insert_with(read))
    }

    pub(super) fn now(&self) -> Temporal {
        *self.now.get_or_init(Temporal::now)
    }

    #[inline]
    pub(super) fn kept(&self, key: Key<'a>) -> Option<Collection<'a>> {
        self.kept.borrow().get(&key).cloned()
    }

    pub(super) fn keep(&self, key: Key<'a>, result: Collection<'a>) {
        let mut kept = self.kept.borrow_mut();
        if self.kept_size.get() > MOST_KEPT {
            kept.clear();
            self.kept_size.set(0);
        }
        self.kept_size.set(self.kept_size.get() + result.footprint());
        kept.insert(key, result);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fhirpath::value::Value;

    #[test]
    fn a_full_cache_forgets_all_but_the_newest() {
        let cache = Cache::default();
        let large = Collection::Many(vec![Value::from("a".repeat(1 << 20)); 40]);
        let parts = [PartId::fresh(), PartId::fresh(), PartId::fresh()];
        for part in parts {
            cache.keep((part, None), large.clone());
        }
        assert_eq!(parts.map(|part| cache.kept((part, None)).is_some()), [false, false, true]);
    }
}
