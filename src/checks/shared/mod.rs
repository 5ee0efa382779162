//! What two checks or more share. Nothing here imports a check.

pub mod addition;
pub mod constraint;
pub mod count;
pub mod literal;
pub mod profiles;
pub mod releases;
pub mod suggestion;
pub mod text;
