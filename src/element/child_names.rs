//! Which names an element's children have, in one word.

use std::ops::BitOr;

use crate::definitions::Name;

/// A set with one bit for each name, by its hash. Names can share a bit, so only absence is sure.
#[derive(Debug, Clone, Copy, Default)]
pub struct ChildNames(u64);

impl ChildNames {
    #[inline]
    pub fn of(name: &Name) -> Self {
        Self::of_hash(name.hash())
    }

    #[inline]
    pub(super) fn of_hash(hash: u32) -> Self {
        Self(1 << (hash % u64::BITS))
    }

    #[inline]
    pub fn covers(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for ChildNames {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
