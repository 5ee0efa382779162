//! `serve`, as a client on loopback sees it.
#![cfg(all(feature = "cli", feature = "server"))]
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod client;
mod java;
mod limits;
mod operation;
