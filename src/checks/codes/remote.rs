//! What is asked of a terminology server. Nothing here opens a socket.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::element::Node;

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

/// Lets checks ask one code at a time, and the server be asked many at once: a pass notes its
/// questions, and is run again when they have been answered.
#[derive(Default)]
pub struct Inquiry {
    answered: RefCell<BTreeMap<Question, Answer>>,
    open: RefCell<BTreeSet<Question>>,
}

impl Question {
    /// With the primitive that holds the code.
    pub fn of_coding(coding: Node<'_>) -> Option<(Node<'_>, Self)> {
        let holder = coding.child("code")?;
        let question = Self {
            system: coding.text_of("system")?.to_owned(),
            code: holder.text()?.to_owned(),
            version: coding.text_of("version").map(str::to_owned),
            value_set: None,
        };
        Some((holder, question))
    }
}

impl Inquiry {
    pub fn ask(&self, question: &Question) -> Answer {
        self.answered.borrow().get(question).cloned().unwrap_or_else(|| {
            self.open.borrow_mut().insert(question.clone());
            Answer::Unknown("the terminology server was not asked".to_owned())
        })
    }

    /// Puts the open questions to the server. `false` if there were none.
    pub fn consult(&self, server: &dyn Terminology) -> bool {
        let questions: Vec<Question> = self.open.take().into_iter().collect();
        if questions.is_empty() {
            return false;
        }
        let answers = server.answer(&questions);
        self.answered.borrow_mut().extend(questions.into_iter().zip(answers));
        true
    }
}
