//! What is asked of a terminology server. Nothing here opens a socket.

/// Whether a code exists or, with a value set, whether it is in that.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Question {
    pub system: String,
    pub code: String,
    /// The version of the code system.
    pub version: Option<String>,
    /// A canonical URL, with or without `|version`.
    pub value_set: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    /// With the reason, as a clause: "the terminology server does not know its system".
    Unknown(String),
}

pub trait Terminology: Send + Sync {
    /// One answer for each question, in their order.
    fn answer(&self, questions: &[Question]) -> Vec<Answer>;
}
