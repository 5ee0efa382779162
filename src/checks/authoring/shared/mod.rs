//! What two of these checks or more share.

pub mod code_syntax;
pub mod codes;
pub mod questionnaire;
pub mod standard_property;
pub mod typed_value;
