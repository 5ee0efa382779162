//! Validation through the library's API, on inline resources and small profiles of our own.

#![allow(clippy::unwrap_used, clippy::panic)]
// The builders are given `json!` literals, which read best without a `&`.
#![allow(clippy::needless_pass_by_value)]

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
