//! The report for scripts, one result on each line.

use serde::Serialize;

use super::{Renderer, Summary, text};
use crate::diagnostic::{Issue, Report};

pub struct Json;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'r> {
    file: &'r str,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    resource_type: Option<&'r str>,
    fhir_version: Option<&'r str>,
    profiles: &'r [String],
    valid: bool,
    issues: &'r [Issue],
}

impl Renderer for Json {
    fn render(&self, report: &Report) -> String {
        text::json(&Entry {
            file: &report.file,
            line: report.stream_line,
            resource_type: report.resource_type.as_deref(),
            fhir_version: report.fhir_version.as_deref(),
            profiles: &report.profiles,
            valid: report.is_valid(),
            issues: &report.issues,
        })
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
