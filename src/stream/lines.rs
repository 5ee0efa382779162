//! Cuts NDJSON into batches of its lines, a few in memory at a time.

use std::io::{self, BufRead, BufReader, Read};

use super::content::{BUFFER_BYTES, Batch, Batches, Content, damaged};
use crate::document::{Fault, Span};

pub const MAX_LINE_BYTES: usize = 64 << 20;
const UTF8_MARK: &[u8] = "\u{FEFF}".as_bytes();
/// Even the shortest line has a report, which takes memory too.
const MOST_LINES_IN_BATCH: usize = 512;

pub struct Lines<R> {
    /// `None` once the stream has ended or failed.
    reader: Option<BufReader<R>>,
    line: usize,
    /// Whether all lines so far were blank.
    is_at_start: bool,
    /// To go with the first line.
    warning: Option<Fault>,
}

impl<R: Read> Lines<R> {
    pub fn new(reader: R, warning: Option<Fault>) -> Self {
        let reader = Some(BufReader::with_capacity(BUFFER_BYTES, reader));
        Self { reader, line: 0, is_at_start: true, warning }
    }

    fn next_line(&mut self) -> Option<io::Result<Content>> {
        let outcome = self.read();
        if !matches!(outcome, Ok(Some(_))) {
            self.reader = None;
        }
        outcome.or_else(|error| damaged(error, Some(self.line)).map(Some)).transpose()
    }

    /// The next line that is not blank.
    fn read(&mut self) -> io::Result<Option<Content>> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        loop {
            self.line += 1;
            let (mut bytes, line) = (Vec::new(), Some(self.line));
            let length = reader.take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', &mut bytes)?;
            if length > MAX_LINE_BYTES && !bytes.ends_with(b"\n") {
                reader.skip_until(b'\n')?;
                return Ok(Some(Content::failed(Fault::too_large(MAX_LINE_BYTES), line)));
            }
            if length == 0 {
                return Ok(None);
            }
            let text = unpadded(&bytes);
            if text.is_empty() {
                continue;
            }
            if std::mem::take(&mut self.is_at_start)
                && let Some(fault) = not_ndjson(text)
            {
                self.reader = None;
                return Ok(Some(Content::failed(fault, line)));
            }
            bytes.truncate(bytes.trim_ascii_end().len());
            return Ok(Some(Content { line, fault: self.warning.take(), ..Content::of(bytes) }));
        }
    }

    fn has_line_at_hand(&self) -> bool {
        self.reader.as_ref().is_some_and(|it| it.buffer().trim_ascii_start().contains(&b'\n'))
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = Batch;

    /// A batch never waits for more input, since whoever writes a pipe may be waiting for its answer.
    fn next(&mut self) -> Option<Batch> {
        let mut batch = vec![self.next_line()?];
        while batch.len() < MOST_LINES_IN_BATCH && self.has_line_at_hand() {
            batch.extend(self.next_line());
        }
        Some(batch)
    }
}

/// Where one line of a file holds a resource, all must. Unless that is known beforehand, it holds
/// from the batch with the first resource on, since a pipe cannot be read twice.
pub fn mark_lines_among_resources(batches: Batches, mut has_resource: bool) -> Batches {
    Box::new(batches.map(move |mut batch| {
        has_resource = has_resource || batch.iter().flatten().any(Content::is_resource_line);
        for content in batch.iter_mut().flatten() {
            content.is_among_resources = has_resource;
        }
        batch
    }))
}

pub fn unpadded(line: &[u8]) -> &[u8] {
    line.strip_prefix(UTF8_MARK).unwrap_or(line).trim_ascii()
}

/// What a first line shows of the whole file, where each line would be a syntax error.
fn not_ndjson(first: &[u8]) -> Option<Fault> {
    let (message, help) = if matches!(first, b"{" | b"[" | b"[{") {
        (
            "this is JSON spread over many lines, not NDJSON",
            "write each resource on one line, or name a file of one resource .json",
        )
    } else if memchr::memmem::find(first, b"}\r{").is_some() {
        (
            "the lines end in CR alone, as on old Macs, so they read as one",
            "save the file with LF or CRLF line ends",
        )
    } else {
        return None;
    };
    Some(Fault::syntax(Span::default(), message).with_help(help))
}
