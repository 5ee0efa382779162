//! What a user's profile can say.

mod faults;
mod slicing;
mod values;
