//! `new`, and the checks on Questionnaires and on the definitions that a guide's author writes.

#![allow(clippy::unwrap_used, clippy::panic)]

mod answers;
mod expressions;
#[cfg(feature = "cli")]
mod new;
mod placeholder;
mod questionnaire;
mod response;
mod structure;
mod support;
mod terminology;
#[cfg(feature = "cli")]
mod walk;
