//! Configuration and file discovery, for every front that has a file system.

mod config;
mod discover;
mod globs;
mod settings;
mod text_file;

pub use discover::{Discovery, Found, Layout, discover, layout};
pub use globs::normalise;
pub use settings::{ConfigFile, Error, Overrides, Project};
pub use text_file::TextFile;
