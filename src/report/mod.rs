//! Reports as people and programs read them.

pub mod html;
#[cfg(feature = "cli")]
mod streamed;
mod summary;
pub mod text;

#[cfg(feature = "cli")]
pub use streamed::{Format, Pretty, Renderer, Style, Writer, is_own_output};
pub use summary::{BaselineTotals, Summary};
