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

    /// Whether this is the name, compared in words: for text so short, calling `memcmp` costs more
    /// than comparing.
    #[inline]
    pub fn is(&self, text: &str) -> bool {
        let (own, other) = (self.text.as_bytes(), text.as_bytes());
        own.len() == other.len()
            && match own.len() {
                4..8 => have_same_ends::<4>(own, other),
                8..=16 => have_same_ends::<8>(own, other),
                0..4 => own.iter().zip(other).all(|(left, right)| left == right),
                _ => own == other,
            }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

#[inline]
fn have_same_ends<const LENGTH: usize>(left: &[u8], right: &[u8]) -> bool {
    left.first_chunk::<LENGTH>() == right.first_chunk()
        && left.last_chunk::<LENGTH>() == right.last_chunk()
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_any_length_differ_in_any_one_letter() {
        for length in 0..40 {
            let text = "a".repeat(length);
            let name = Name::new(&text);
            assert!(name.is(&text) && !name.is(&format!("{text}a")));
            for at in 0..length {
                assert!(!name.is(&format!("{}b{}", &text[..at], &text[at + 1..])), "{length} {at}");
            }
        }
    }
}
