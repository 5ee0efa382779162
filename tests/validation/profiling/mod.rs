//! What a user's profile can say.

mod advice;
mod bindings;
mod cross_version;
mod extensions;
mod faults;
mod implied;
mod inheritance;
mod limits;
mod slice_identity;
mod slicing;
mod values;
