//! Inputs to reports: release detection, the passes, ignores and severities. Every front runs this.

mod detect;
mod input;
mod policy;
mod run;
mod setup;
mod wanted;

pub use input::{Input, Parsed, Placement, Standing};
pub use policy::{FileSet, Ignore, Policy};
pub use run::Engine;
pub use setup::{Guide, Setup, SetupError};
pub use wanted::Wanted;
