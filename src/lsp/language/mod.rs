//! What can be said of a place in a document, which may be unfinished.

mod completion;
mod cursor;
mod definition;
mod hover;
mod mend;
mod slot;
mod tokens;
mod view;

pub use completion::{Category, Completions, Suggestion, complete};
pub use definition::definition;
pub use hover::{Description, Fact, describe};
