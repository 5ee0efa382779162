//! What a user's profile can say.

mod bindings;
mod extensions;
mod faults;
mod inheritance;
mod slicing;
mod values;
