//! Applies fixes and upgrades to the text.

mod fixing;
mod lines;
pub mod skeleton;
pub mod upgrade;

pub use fixing::fix_all;
pub use lines::edit_lines;

pub const KINDS: crate::diagnostic::Kinds = crate::diagnostic::Kinds::All(&[]);
