//! Names of elements.

/// The multiplier of Fibonacci hashing.
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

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

    /// From the length and three letters. Names are short and differ in those, and this is cheap
    /// enough to take of every key in a file.
    #[expect(clippy::inline_always, reason = "it runs for every key of every file")]
    #[inline(always)]
    pub fn hash_of(text: &str) -> u32 {
        let bytes = text.as_bytes();
        let letter = |at: usize| bytes.get(at).copied().unwrap_or_default();
        let (middle, last) = (bytes.len() / 2, bytes.len().wrapping_sub(1));
        let sample = [letter(0), letter(middle), letter(last), bytes.len() as u8];
        (u64::from(u32::from_le_bytes(sample)).wrapping_mul(GOLDEN_RATIO) >> u32::BITS) as u32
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

/// The letters and digits in lower case, which makes `single-study-evidence` and
/// `SingleStudyEvidence` one key.
pub fn name_key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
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
