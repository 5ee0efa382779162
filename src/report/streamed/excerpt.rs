//! The few lines around some labels, for miette. Real files are often one minified line of
//! megabytes, so a long line is cut to a window on each label, and keeps its true columns.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::document::{Source, Span};
use crate::report::text;

/// In bytes: a line that is shown whole, what is shown on each side of a label, and a label.
const LONGEST_LINE: usize = 120;
const MARGIN: usize = 32;
const LONGEST_LABEL: usize = 60;

pub struct Excerpt {
    name: String,
    text: String,
    /// Each line's number in the file, and its place in `text` with its line break.
    lines: Vec<(usize, Range<usize>)>,
    /// The true column of each label, by its offset in `text`.
    columns: BTreeMap<usize, usize>,
    /// Each label's place in `text`.
    pub spans: Vec<SourceSpan>,
}

impl Excerpt {
    pub fn new(source: &Source, labels: &[Span]) -> Self {
        let positions: Vec<_> = labels.iter().map(|span| source.position(span.start)).collect();
        let numbers: BTreeSet<usize> =
            positions.iter().flat_map(|at| at.line.saturating_sub(1)..=at.line + 1).collect();
        let name = text::plain(&source.name).into_owned();
        let mut excerpt = Self {
            name,
            text: String::new(),
            lines: Vec::new(),
            columns: BTreeMap::new(),
            spans: vec![(0, 0).into(); labels.len()],
        };
        for (number, line) in
            numbers.into_iter().filter_map(|number| Some((number, source.line(number)?)))
        {
            let clip = |span: Span| {
                let start = (span.start as usize).min(line.end);
                start
                    ..source
                        .text
                        .floor_char_boundary(
                            (span.end as usize).min(line.end).min(start + LONGEST_LABEL),
                        )
                        .max(start)
            };
            let own: Vec<(usize, Range<usize>)> = (0..labels.len())
                .filter(|&it| positions[it].line == number)
                .map(|it| (it, clip(labels[it])))
                .collect();
            if own.is_empty() && line.start == source.text.len() {
                continue;
            }
            let start = excerpt.text.len();
            excerpt.add_line(&source.text, line, &own);
            excerpt.lines.push((number, start..excerpt.text.len()));
        }
        excerpt.columns = excerpt
            .spans
            .iter()
            .zip(&positions)
            .map(|(span, at)| (span.offset(), at.column))
            .collect();
        excerpt
    }

    fn add_line(&mut self, source: &str, line: Range<usize>, labels: &[(usize, Range<usize>)]) {
        let mut windows: Vec<Range<usize>> = match labels {
            _ if line.len() <= LONGEST_LINE => vec![line.clone()],
            [] => std::iter::once(line.start..line.start + LONGEST_LINE - MARGIN).collect(),
            _ => labels
                .iter()
                .map(|(_, it)| {
                    it.start.saturating_sub(MARGIN).max(line.start)..(it.end + MARGIN).min(line.end)
                })
                .collect(),
        };
        windows.sort_by_key(|window| window.start);
        // Where each character that is shown, and each window's end, lies in the excerpt.
        let mut offsets = BTreeMap::new();
        let mut done = line.start;
        for window in windows {
            let (start, end) = (
                source.floor_char_boundary(window.start).max(done),
                source.floor_char_boundary(window.end).max(done),
            );
            if start > done {
                self.text.push('…');
            }
            for (offset, c) in source[start..end].char_indices() {
                offsets.insert(start + offset, self.text.len());
                let is_command =
                    c == '[' && (self.text.ends_with("##") || self.text.ends_with("##vso"));
                self.text.push(if c == '\t' {
                    c
                } else if text::is_unsafe(c) || is_command {
                    '\u{FFFD}'
                } else {
                    c
                });
            }
            offsets.insert(end, self.text.len());
            done = end;
        }
        self.text.push_str(if done < line.end { "…\n" } else { "\n" });
        for (index, label) in labels {
            let place =
                |offset: usize| offsets.range(..=offset).next_back().map_or(0, |(_, &place)| place);
            self.spans[*index] = (place(label.start)..place(label.end)).into();
        }
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let index_of = |offset| {
            self.lines
                .iter()
                .position(|(_, range)| range.contains(&offset))
                .ok_or(MietteError::OutOfBounds)
        };
        let (first, last) = (index_of(span.offset())?, index_of(span.offset() + span.len())?);
        let wanted = self.lines[first].0.saturating_sub(before)..=self.lines[last].0 + after;
        let shown: Vec<_> =
            self.lines.iter().filter(|(number, _)| wanted.contains(number)).collect();
        let (&(number, start), &(_, end)) =
            shown.first().zip(shown.last()).ok_or(MietteError::OutOfBounds)?;
        let column = if before == 0 {
            self.columns.get(&span.offset()).map_or(0, |column| column - 1)
        } else {
            0
        };
        let range = start.start..end.end;
        let data = &self.text.as_bytes()[range.clone()];
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            data,
            range.into(),
            number - 1,
            column,
            shown.len(),
        )))
    }
}
