//! Applies fixes and upgrades to the text.

mod apply;
mod lines;
pub mod skeleton;
pub mod upgrade;

pub use apply::apply;
pub use lines::edit_lines;
