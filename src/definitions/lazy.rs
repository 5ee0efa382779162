//! Work that is done on first use, once, and shared across threads.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Definitions of one kind, each loaded when it is first asked for.
pub struct Registry<T> {
    slots: RwLock<FxHashMap<Box<str>, Option<usize>>>,
    items: boxcar::Vec<T>,
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self { slots: RwLock::default(), items: boxcar::Vec::new() }
    }
}

impl<T> Registry<T> {
    pub fn get(&self, key: &str, load: impl FnOnce() -> Option<T>) -> Option<&T> {
        self.items.get(self.slot(key, load)?)
    }

    #[inline]
    pub fn follow(&self, link: &Link<T>, load: impl FnOnce() -> Option<T>) -> Option<&T> {
        self.items.get((*link.slot.get_or_init(|| self.slot(&link.url, load)))?)
    }

    fn slot(&self, key: &str, load: impl FnOnce() -> Option<T>) -> Option<usize> {
        // Keys come from users' files, so a long stream must not grow the map without end.
        const MOST_KEYS_WITH_MISSES: usize = 20_000;
        const LONGEST_MISS: usize = 256;
        if let Some(&slot) = self.slots.read().unwrap_or_else(PoisonError::into_inner).get(key) {
            return slot;
        }
        // Loading may ask this registry for more, so no lock is held meanwhile.
        let item = load();
        let mut slots = self.slots.write().unwrap_or_else(PoisonError::into_inner);
        if item.is_none() && (slots.len() >= MOST_KEYS_WITH_MISSES || key.len() > LONGEST_MISS) {
            return None;
        }
        *slots.entry(key.into()).or_insert_with(|| item.map(|item| self.items.push(item)))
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
    slot: OnceLock<Option<usize>>,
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

/// Where a later layer keeps what it compiled from a definition. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct Memo(Arc<OnceLock<Box<dyn Any + Send + Sync>>>);

impl Memo {
    /// Gives `None` only if the memo was first filled with another type.
    #[inline]
    pub fn get_or_init<T: Any + Send + Sync>(&self, compile: impl FnOnce() -> T) -> Option<&T> {
        self.0.get_or_init(|| Box::new(compile())).downcast_ref()
    }
}

/// A memo says nothing about the definition that holds it.
impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
