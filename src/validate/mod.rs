//! One walk of the bound tree, with one file for each check.

mod checks;
mod conformance;
mod detect;
mod engine;
mod evidence;
mod finding;
mod input;
mod report;
mod resolve;
pub mod rules;
mod session;
mod setup;
mod slicing;
mod walk;
mod wanted;

pub use checks::pattern::literal_as_json;
pub use engine::Engine;
pub use evidence::evidence_rules;
pub use finding::Label;
pub use input::{Input, Parsed, Standing};
pub use report::{Issue, Report};
pub use rules::explanations;
pub use session::{Options, Session};
pub use setup::Setup;
pub use wanted::Wanted;
