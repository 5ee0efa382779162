//! What a user's profile can say.

mod faults;
mod inheritance;
mod slicing;
mod values;
