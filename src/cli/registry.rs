//! Replaced by `net::packages`.
