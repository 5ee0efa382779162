//! Builders for validators, definitions and resources, and assertions on what is found.

mod checker;
mod definitions;
mod outcome;
mod resources;

pub use checker::*;
pub use definitions::*;
pub use outcome::*;
pub use resources::*;
pub use serde_json::{Value, json};
