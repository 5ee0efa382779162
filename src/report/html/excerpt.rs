//! The lines that a finding points at. Real files are often one minified line of megabytes, so a
//! long line is cut to a window on each label.

use std::ops::Range;
use std::sync::Arc;

use maud::{Markup, html};

use super::words;
use crate::diagnostic::Label;
use crate::document::Source;
use crate::report::text;

const MOST_LABELS: usize = 8;
/// In bytes: what is shown on each side of a label, and of a label or a line without one.
const MARGIN: usize = 60;
const LONGEST: usize = 100;

struct Line<'l> {
    number: usize,
    bytes: Range<usize>,
    label: Option<&'l Label>,
}

pub fn of_labels(labels: &[Label]) -> Markup {
    let mut by_source: Vec<Vec<&Label>> = Vec::new();
    for label in labels.iter().take(MOST_LABELS) {
        match by_source.iter_mut().find(|it| Arc::ptr_eq(&it[0].source, &label.source)) {
            Some(group) => group.push(label),
            None => by_source.push(vec![label]),
        }
    }
    html! {
        @for (position, labels) in by_source.iter().enumerate() {
            @if position > 0 { p.about { "In " (words::name(&labels[0].source.name)) ":" } }
            (of_source(&labels[0].source, labels))
        }
    }
}

fn of_source(source: &Source, labels: &[&Label]) -> Markup {
    let lines = lines_to_show(source, labels);
    let indent = lines.iter().map(|line| line.indent(&source.text)).min().unwrap_or(0);
    html! {
        @if lines.iter().any(|line| !line.bytes.is_empty()) {
            pre { @for line in &lines { (line.draw(&source.text, indent)) } }
        }
    }
}

/// A line for each label, and the lines on either side of the first.
fn lines_to_show<'l>(source: &Source, labels: &[&'l Label]) -> Vec<Line<'l>> {
    let line = |number, label| Some(Line { number, bytes: source.line(number)?, label });
    let mut lines: Vec<Line> = (labels.iter())
        .filter_map(|&label| line(source.position(label.span.start).line, Some(label)))
        .collect();
    let first = lines.first().map_or(0, |line| line.number);
    for number in [first.saturating_sub(1), first + 1] {
        if lines.iter().all(|line| line.number != number) {
            lines.extend(line(number, None).filter(|line| !line.bytes.is_empty()));
        }
    }
    lines.sort_by_key(|line| (line.number, line.label.map(|label| label.span.start)));
    lines
}

impl Line<'_> {
    fn indent(&self, text: &str) -> usize {
        let start = text[self.bytes.clone()].bytes().take(MARGIN);
        start.take_while(|byte| matches!(byte, b' ' | b'\t')).count()
    }

    fn draw(&self, text: &str, indent: usize) -> Markup {
        let (start, end) = (self.bytes.start + indent, self.bytes.end);
        let within = |offset: usize| text.floor_char_boundary(offset.clamp(start, end));
        let span = self.label.map_or(start..end, |label| label.span.range());
        let subject = within(span.start)..within(span.end.clamp(span.start, span.start + LONGEST));
        let shown = within(subject.start.saturating_sub(MARGIN))..within(subject.end + MARGIN);
        let piece = |range: Range<usize>| text::plain(&text[range].replace('\t', " ")).into_owned();
        html! {
            span data-line=(self.number) {
                @if shown.start > start { "…" }
                @if self.label.is_some() {
                    (piece(shown.start..subject.start))
                    mark { (piece(subject.clone())) }
                    (piece(subject.end..shown.end))
                } @else {
                    (piece(shown.clone()))
                }
                @if shown.end < end { "…" }
                @if let Some(label) = self.label.filter(|label| !label.text.is_empty()) {
                    i { " ← " (words::name(&label.text)) }
                }
            }
        }
    }
}
