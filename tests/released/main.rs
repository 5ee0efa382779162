//! The interface of version 0.1.0, which programs rely on.
//!
//! These tests may grow, but no assertion in them is ever weakened. They leave the wording free, and
//! let commands, flags, rules and fields be added. They share no helper with the other tests, so
//! that no change made for those can loosen them.
#![allow(clippy::unwrap_used, clippy::panic)]

mod commands;
mod configuration;
mod flags;
mod formats;
mod library;
mod names;
mod support;
