//! What two checks or more share. Nothing here imports a check.

pub mod addition;
pub mod constraint;
pub mod count;
pub mod edits;
pub mod hl7;
pub mod literal;
pub mod near_miss;
pub mod profiles;
pub mod releases;
pub mod respelling;
pub mod server;
pub mod suggestion;
pub mod text;
