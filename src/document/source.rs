//! A document's text, and where an offset lies in it.

use std::ops::Range;
use std::sync::OnceLock;

/// A range of bytes in a [`Source`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The character of `text` that covers `offset`.
    pub fn of_char(text: &str, offset: usize) -> Self {
        let start = text.floor_char_boundary(offset);
        Self::new(start, text.ceil_char_boundary(start + 1))
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both counted from 1, the column in characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// The decoded text of a file, or of one line of an NDJSON stream.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Which line of an NDJSON stream this is.
    pub stream_line: Option<usize>,
    index: OnceLock<Index>,
}

/// Makes each look-up cheap, even with many findings on one line of megabytes.
#[derive(Debug)]
struct Index {
    line_starts: Vec<usize>,
    /// The number of characters before each block of [`BLOCK`] bytes.
    block_chars: Vec<usize>,
}

const BLOCK: usize = 256;

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), stream_line: None, index: OnceLock::new() }
    }

    /// The name, with the line if this is one of a stream.
    pub fn place(&self) -> String {
        self.stream_line.map_or_else(|| self.name.clone(), |line| format!("{}:{line}", self.name))
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.text.len().min(offset as usize);
        let line_starts = &self.index().line_starts;
        let line = line_starts.partition_point(|&start| start <= offset) - 1;
        let column = self.chars_before(offset) - self.chars_before(line_starts[line]) + 1;
        Position { line: line + self.first_line(), column }
    }

    /// The bytes of a line, less its line break.
    pub fn line(&self, number: usize) -> Option<Range<usize>> {
        let line_starts = &self.index().line_starts;
        let line = number.checked_sub(self.first_line())?;
        let start = *line_starts.get(line)?;
        let end = line_starts.get(line + 1).copied().unwrap_or(self.text.len());
        Some(start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len())
    }

    fn first_line(&self) -> usize {
        self.stream_line.unwrap_or(1)
    }

    fn chars_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.index().block_chars[block] + count_chars(&self.text.as_bytes()[block * BLOCK..offset])
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let breaks = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
            let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
                *total += count_chars(block);
                Some(*total)
            });
            Index {
                line_starts: std::iter::once(0).chain(breaks.map(|at| at + 1)).collect(),
                block_chars: std::iter::once(0).chain(totals).collect(),
            }
        })
    }
}

fn count_chars(bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_on_a_long_line() {
        let source = Source::new("", format!("a\r\n{}x", "é".repeat(1000)));
        assert_eq!(source.position(2003), Position { line: 2, column: 1001 });
        assert_eq!(source.line(1), Some(0..1));
    }

    #[test]
    fn an_offset_past_the_end_is_the_end() {
        assert_eq!(Source::new("", "ab\n").position(99), Position { line: 2, column: 1 });
    }
}
