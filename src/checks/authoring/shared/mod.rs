//! What two of these checks or more share.

pub mod code_form;
pub mod codes;
pub mod library;
pub mod raw;
pub mod standard_property;
