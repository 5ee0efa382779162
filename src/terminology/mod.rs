//! Is this code in this value set: yes, no, or unknown without a terminology server. And the search
//! for a code.

mod coded;
mod filter;
mod search;
mod synonyms;
mod system;
pub mod ucum;
mod value_set;

pub use coded::{coded_part, codes, element_membership};
pub use search::{Closeness, Entry, Query, search};
pub use system::{Grammar, defines, system_for};
pub use value_set::{Code, known_codes, membership};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Membership<'r> {
    Yes,
    No,
    /// It hangs on the code system or value set with this URL, which is not at hand in full.
    Unknown(&'r str),
}

impl Membership<'_> {
    fn from_bool(is_member: bool) -> Self {
        if is_member { Self::Yes } else { Self::No }
    }

    pub fn any(answers: impl IntoIterator<Item = Self>) -> Self {
        let mut result = Self::No;
        for answer in answers {
            match answer {
                Self::Yes => return Self::Yes,
                Self::Unknown(_) if result == Self::No => result = answer,
                _ => {}
            }
        }
        result
    }

    fn all(answers: impl IntoIterator<Item = Self>) -> Self {
        Self::any(answers.into_iter().map(Self::negate)).negate()
    }

    fn negate(self) -> Self {
        match self {
            Self::Yes => Self::No,
            Self::No => Self::Yes,
            Self::Unknown(_) => self,
        }
    }
}
