//! Validation through the library's API, on inline resources and small profiles of our own.

#![allow(clippy::unwrap_used, clippy::panic)]

mod agreement;
mod evidence;
mod fixes;
mod mutation;
mod ordered_distribution;
mod profiling;
mod prose;
mod releases;
mod support;
mod terminology;
mod traps;
mod unreadable;
mod xml;
