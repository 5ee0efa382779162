//! Tells apart things that caches must not confuse, wherever they lie in memory.

use std::sync::atomic::{AtomicU64, Ordering};

/// Unique in the process. A clone gets one of its own, since it may be changed afterwards.
#[derive(Debug)]
pub struct Identity(u64);

impl Identity {
    pub fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    #[inline]
    pub fn key(&self) -> u64 {
        self.0
    }
}

impl Clone for Identity {
    fn clone(&self) -> Self {
        Self::fresh()
    }
}
