//! Lets a later layer keep what it compiled from a definition, in a type that this layer cannot name.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// The size of a cache's first page. Each further page is twice as large as the one before.
const FIRST_PAGE: usize = 256;

/// Stands for a definition in a [`Cache`]. It gets its number on first use, and clones share that.
#[derive(Debug, Clone, Default)]
pub struct CacheKey(Arc<OnceLock<usize>>);

/// A key says nothing about the definition that holds it.
impl PartialEq for CacheKey {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Numbers the keys of one catalogue without gaps, so that a cache can be an array.
#[derive(Debug, Clone, Default)]
pub struct KeyCounter(Arc<AtomicUsize>);

/// A value for each key of one catalogue, made once for all threads and read without a lock.
pub struct Cache<T> {
    /// The pages never move, so a value can be borrowed while others are added.
    pages: [OnceLock<Box<[OnceLock<T>]>>; usize::BITS as usize],
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self { pages: std::array::from_fn(|_| OnceLock::new()) }
    }
}

impl<T> Cache<T> {
    #[inline]
    pub fn get_or_init(
        &self,
        counter: &KeyCounter,
        key: &CacheKey,
        make: impl FnOnce() -> T,
    ) -> &T {
        let position = key.0.get_or_init(|| counter.0.fetch_add(1, Ordering::Relaxed)) + FIRST_PAGE;
        let page_number = position.ilog2() as usize;
        let size = 1 << page_number;
        let page =
            self.pages[page_number].get_or_init(|| (0..size).map(|_| OnceLock::new()).collect());
        page[position - size].get_or_init(make)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_keeps_its_first_value_in_each_cache() {
        let (counter, numbers, texts) = (KeyCounter::default(), Cache::default(), Cache::default());
        let keys: Vec<CacheKey> = (0..8 * FIRST_PAGE).map(|_| CacheKey::default()).collect();
        for (number, key) in keys.iter().enumerate() {
            numbers.get_or_init(&counter, key, || number);
        }
        for (number, key) in keys.iter().enumerate() {
            assert_eq!(*numbers.get_or_init(&counter, &key.clone(), || usize::MAX), number);
            assert_eq!(
                *texts.get_or_init(&counter, key, || number.to_string()),
                number.to_string()
            );
        }
    }
}
