//! The reports for scripts, with one result on each line.

use super::Renderer;
use crate::diagnostic::Report;
use crate::report::{Summary, text};

/// One document.
pub struct Json;

/// Each result a document of its own, whole as soon as it is written.
pub struct Ndjson;

impl Renderer for Json {
    fn render(&self, report: &Report) -> String {
        text::json(report)
    }

    fn header(&self) -> String {
        "{\"results\":[\n".to_owned()
    }

    fn separator(&self) -> &'static str {
        ",\n"
    }

    fn footer(&self, summary: &Summary) -> String {
        format!("\n],\"summary\":{}}}\n", text::json(summary))
    }
}

impl Renderer for Ndjson {
    fn render(&self, report: &Report) -> String {
        text::json(report) + "\n"
    }

    fn footer(&self, _: &Summary) -> String {
        String::new()
    }
}
