//! Asks the project's run about one open document, as if the editor's text had been saved.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::contents::Contents;
use super::document::OpenDocument;
use super::index::Index;
use crate::diagnostic::{Applicability, Issue, Report};
use crate::document::{Source, Span};
use crate::engine::Parsed;
use crate::language::{self, EditedText, Resource};
use crate::run::{LinkIndex, Run};
use crate::stream::Layout;

/// What a file that cannot be parsed must hold to count as FHIR. The command takes any file that
/// is cut short for a damaged resource, but in an editor all files are cut short at times.
const SIGNS_OF_FHIR: [&str; 3] = ["resourceType", "hl7.org/fhir", " value="];

#[derive(Clone, Copy)]
pub struct Analysis<'w> {
    pub document: &'w OpenDocument,
    pub(super) run: &'w Run,
    pub(super) index: &'w Index,
    pub(super) all_open: &'w BTreeMap<String, OpenDocument>,
}

impl<'w> Analysis<'w> {
    pub fn text(self) -> &'w str {
        &self.document.source.text
    }

    /// In NDJSON too, the spans that lie in this document count from the start of its text.
    pub fn issues(self) -> &'w [Issue] {
        self.document.issues.get_or_init(|| {
            let own = self.document.contents().parsed(self.run);
            let reports = self.run.validate_among(own, &self.related_resources());
            let line_starts = self.line_starts();
            let mut issues = Vec::new();
            for (Parsed { source, .. }, report) in own.iter().zip(reports) {
                let Some(report) = report.filter(|it| !self.is_other_file_unfinished(it)) else {
                    continue;
                };
                let start = source.stream_line.and_then(|number| line_starts.get(number - 1));
                let start = start.map_or(0, |&start| start as u32);
                issues.extend(report.issues.into_iter().map(|it| shifted(it, source, start)));
            }
            issues
        })
    }

    /// The text with every safe fix made, if there is any.
    pub fn fixed(self) -> Option<&'w str> {
        let fix = || {
            let (file, others) = (&self.document.contents().file, self.related_resources());
            let fixed = self.run.fix(file, self.text(), Applicability::Safe, &others);
            for note in &fixed.notes {
                log::warn!("{}: {note}", file.name());
            }
            fixed.text
        };
        self.document.fixed.get_or_init(fix).as_deref()
    }

    /// Asks about the resource at an offset. An excluded file gets no answer.
    pub fn ask_at<T>(self, offset: u32, question: fn(EditedText, u32) -> Option<T>) -> Option<T> {
        if self.run.project.excludes(&self.document.path) {
            return None;
        }
        let is_ndjson = self.document.contents().file.layout == Some(Layout::Lines);
        let edited = EditedText {
            text: &language::resource_at(self.text(), offset as usize, is_ndjson),
            engine: self.run.engine(),
            placement: &self.run.placement(&self.document.path),
            resources: &|| self.resources(),
        };
        question(edited, offset)
    }

    /// As NDJSON counts lines, where a carriage return alone ends none.
    fn line_starts(self) -> Vec<usize> {
        let after_breaks = self.text().match_indices('\n').map(|(at, _)| at + 1);
        std::iter::once(0).chain(after_breaks).collect()
    }

    fn is_other_file_unfinished(self, report: &Report) -> bool {
        report.resource_type.is_none()
            && report.issues.iter().all(|issue| issue.rule == "syntax")
            && !SIGNS_OF_FHIR.iter().any(|sign| self.text().contains(sign))
    }

    /// Those of other files that can bear on the findings. A keystroke does not pay for all the rest.
    fn related_resources(self) -> Vec<&'w Parsed> {
        if !self.run.project.check_references {
            return Vec::new();
        }
        let own = self.document.contents().outline(self.run);
        if own.resources.is_empty() {
            return Vec::new();
        }
        let mut files = self.files();
        files.remove(self.document.path.as_path());
        let (mut places, mut links) = (Vec::new(), Vec::new());
        for contents in files.into_values() {
            let of_file = &contents.outline(self.run).links;
            places.extend((0..of_file.len()).map(|position| (contents, position)));
            links.extend(of_file);
        }
        let related = LinkIndex::new(links).targets(&own.links).into_iter().map(|it| places[it]);
        related.filter_map(|(contents, position)| contents.parsed(self.run).get(position)).collect()
    }

    /// Those that have a file of their own come first, as they do for the engine.
    fn resources(self) -> Vec<&'w Resource> {
        let outlines = self.files().into_values().map(|contents| contents.outline(self.run));
        let mut all: Vec<_> = outlines.flat_map(|outline| &outline.resources).collect();
        all.sort_by_key(|resource| resource.is_entry);
        all
    }

    /// The text in the editor stands in for that on disk.
    fn files(self) -> BTreeMap<&'w Path, &'w Contents> {
        let scope = &self.document.scope;
        let open = self.all_open.values().filter(|it| it.has_file && it.scope == *scope);
        let mut files: BTreeMap<&Path, &Contents> =
            open.map(|document| (document.path.as_path(), document.contents())).collect();
        for (path, file) in self.index.files(scope, self.run) {
            files.entry(path).or_insert_with(|| file.contents(path));
        }
        files
    }
}

fn shifted(mut issue: Issue, own: &Arc<Source>, distance: u32) -> Issue {
    let labels = issue.labels.iter_mut().filter(|label| Arc::ptr_eq(&label.source, own));
    let edits = issue.fix.iter_mut().flat_map(|fix| &mut fix.edits);
    for span in labels.map(|label| &mut label.span).chain(edits.map(|edit| &mut edit.span)) {
        *span = Span { start: span.start + distance, end: span.end + distance };
    }
    issue
}
