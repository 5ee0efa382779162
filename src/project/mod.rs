//! Configuration and file discovery, for every front that has a file system.

mod assigned;
mod baseline;
mod config;
mod discover;
mod globs;
mod interrupt;
mod open;
mod settings;
mod sushi;
mod text_file;
pub mod write;

pub use baseline::{Baseline, Tally};
#[cfg(any(feature = "cli", feature = "lsp"))]
pub use config::FILE_NAME as CONFIG_NAME;
pub use config::Severities;
pub use discover::{Discovery, discover};
pub use globs::normalise;
pub use interrupt::clean_up_on_interrupt;
pub use open::{Project, root_of};
pub use settings::{BaselineFile, ConfigFile, Overrides};
#[cfg(feature = "lsp")]
pub use sushi::FILE_NAMES as SUSHI_CONFIG_NAMES;
pub use text_file::{NotText, TextFile};
