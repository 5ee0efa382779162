//! Reports as people and programs read them.

pub mod html;
#[cfg(feature = "cli")]
mod streamed;

pub use crate::diagnostic::{Summary, text};
#[cfg(feature = "cli")]
pub use streamed::{Format, Pretty, Renderer, Style, Writer, is_own_output, outcome_issues};
