//! Changes and makes the text of resources: fixes, upgrades and skeletons. Nothing here writes a file.

mod fixing;
mod lines;
pub mod skeleton;
pub mod upgrade;

pub use fixing::{Fixed, fix_all};
pub use lines::edit_lines;

pub const KINDS: crate::diagnostic::Kinds = crate::diagnostic::Kinds::All(&[]);
