//! What `--format html` writes. `.ci/html-report` looks at the same pages in a browser.
#![allow(clippy::unwrap_used, clippy::panic)]

mod downloads;
mod faithful;
mod limits;
mod page;
mod plots;
mod support;
mod tables;
