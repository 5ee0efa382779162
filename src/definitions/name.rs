//! Names of elements.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// An element's name with its hash, so that telling two names apart is one comparison.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Name {
    hash: u32,
    text: Box<str>,
}

impl Name {
    pub fn new(text: &str) -> Self {
        Self { hash: Self::hash_of(text), text: text.into() }
    }

    #[inline]
    pub fn hash_of(text: &str) -> u32 {
        FxBuildHasher.hash_one(text) as u32
    }

    pub fn hash(&self) -> u32 {
        self.hash
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.text)
    }
}
