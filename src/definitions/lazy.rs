//! Work that is done on first use, once, and shared across threads.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::matcher::{MatchError, Matcher};

/// How many texts that lead nowhere a registry remembers.
const MOST_MISSES: usize = 512;

/// Definitions of one kind, each loaded when it is first asked for.
pub struct Registry<T> {
    slots: RwLock<FxHashMap<Box<str>, Slot>>,
    items: boxcar::Vec<T>,
    misses: AtomicUsize,
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self { slots: RwLock::default(), items: boxcar::Vec::new(), misses: AtomicUsize::new(0) }
    }
}

/// Where a registry keeps an item, if there is one.
pub type Slot = Option<usize>;

impl<T> Registry<T> {
    pub fn get(&self, key: &str, load: impl FnOnce() -> Option<T>) -> Option<&T> {
        self.at(self.slot(key, load))
    }

    #[inline]
    pub fn at(&self, slot: Slot) -> Option<&T> {
        self.items.get(slot?)
    }

    /// An item is kept for good, so it must have only one key.
    pub fn slot(&self, key: &str, load: impl FnOnce() -> Option<T>) -> Slot {
        if let Some(slot) = self.known(key) {
            return slot;
        }
        // Loading may ask this registry for more, so no lock is held meanwhile.
        let Some(item) = load() else { return self.remember(key, None) };
        let mut slots = self.slots.write().unwrap_or_else(PoisonError::into_inner);
        *slots.entry(key.into()).or_insert_with(|| Some(self.items.push(item)))
    }

    /// The slot for a text that is one of any number of ways to spell a key.
    pub fn slot_by_alias<'t>(
        &self,
        text: &'t str,
        key: impl FnOnce() -> Cow<'t, str>,
        load: impl FnOnce(&str) -> Option<T>,
    ) -> Slot {
        self.known(text).unwrap_or_else(|| {
            let key = key();
            self.remember(text, self.slot(&key, || load(&key)))
        })
    }

    fn known(&self, text: &str) -> Option<Slot> {
        self.slots.read().unwrap_or_else(PoisonError::into_inner).get(text).copied()
    }

    /// Misses and aliases come from users' files, so a long stream must not add them without end.
    fn remember(&self, text: &str, slot: Slot) -> Slot {
        const MOST_TEXTS: usize = 20_000;
        const LONGEST_TEXT: usize = 256;
        let mut slots = self.slots.write().unwrap_or_else(PoisonError::into_inner);
        // A miss is cheap to find again, and an editor makes a new one at each keystroke in a URL.
        if slot.is_none() && self.misses.fetch_add(1, Ordering::Relaxed) >= MOST_MISSES {
            slots.retain(|_, known| known.is_some());
            self.misses.store(0, Ordering::Relaxed);
        }
        if slots.len() < MOST_TEXTS && text.len() <= LONGEST_TEXT {
            slots.entry(text.into()).or_insert(slot);
        }
        slot
    }
}

/// A definition's reference to another, which remembers where it led.
///
/// Each release decodes its own copy of a definition, so a link is only ever followed in one.
#[derive(Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub struct Link<T> {
    url: String,
    #[serde(skip)]
    slot: OnceLock<Slot>,
    #[serde(skip)]
    target: PhantomData<fn() -> T>,
}

impl<T> Link<T> {
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), slot: OnceLock::new(), target: PhantomData }
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    #[inline]
    pub(super) fn slot(&self, find: impl FnOnce(&str) -> Slot) -> Slot {
        *self.slot.get_or_init(|| find(&self.url))
    }
}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        Self::new(&self.url)
    }
}

impl<T> PartialEq for Link<T> {
    fn eq(&self, other: &Self) -> bool {
        self.url == other.url
    }
}

impl<T> std::fmt::Debug for Link<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.url.fmt(formatter)
    }
}

/// A definition's regular expression, compiled on first use. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct CompiledRegex(Arc<OnceLock<Result<Matcher, MatchError>>>);

impl CompiledRegex {
    /// Whether the whole text matches the pattern, which must be the same in each call.
    #[inline]
    pub fn is_match(&self, pattern: &str, text: &str) -> Result<bool, MatchError> {
        self.0
            .get_or_init(|| Matcher::whole(pattern))
            .as_ref()
            .map_err(Clone::clone)?
            .is_match(text)
    }
}

/// It says nothing about the definition that holds it.
impl PartialEq for CompiledRegex {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_MISSES, Registry};

    #[test]
    fn misses_are_forgotten_and_items_kept() {
        let registry = Registry::default();
        registry.get("known", || Some(1));
        for number in 0..10 * MOST_MISSES {
            assert_eq!(registry.get(&number.to_string(), || None), None);
        }
        assert!(registry.slots.read().unwrap().len() <= MOST_MISSES + 2);
        assert_eq!(registry.get("known", || Some(2)), Some(&1));
    }
}
