//! Turns byte offsets into the client's lines and characters, and back.

use std::cell::OnceCell;
use std::path::Path;

use lsp_types::{Location, Position, Range, TextEdit, Uri};

use super::uri;
use crate::diagnostic::Edit;
use crate::document::{Source, Span};
use crate::lsp::workspace::{Analysis, OpenDocument};

/// An open document, as the client names it and counts in it.
pub struct Page<'w> {
    pub analysis: Analysis<'w>,
    pub uri: Uri,
    pub positions: Positions<'w>,
    encoding: Encoding,
}

impl<'w> Page<'w> {
    pub fn new(analysis: Analysis<'w>, uri: Uri, encoding: Encoding) -> Self {
        Self { analysis, uri, positions: Positions::of(analysis.document, encoding), encoding }
    }

    /// A place in another file or, without one, in this document.
    pub fn location(&self, other_file: Option<&Source>, span: Span) -> Option<Location> {
        Some(match other_file {
            None => Location::new(self.uri.clone(), self.positions.range(span)),
            Some(source) => Location::new(
                uri::from_path(Path::new(&source.name))?,
                Positions::new(source, self.encoding).range(span),
            ),
        })
    }
}

/// What a position counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

pub struct Positions<'s> {
    source: &'s Source,
    encoding: Encoding,
    /// Of a byte-order mark that the client's text has before the source's.
    mark_width: usize,
    /// Where the characters are that take two units of UTF-16. With these, no finding on a line of
    /// megabytes needs that line counted again.
    pairs: OnceCell<Vec<usize>>,
}

impl<'s> Positions<'s> {
    pub fn new(source: &'s Source, encoding: Encoding) -> Self {
        Self { source, encoding, mark_width: 0, pairs: OnceCell::new() }
    }

    fn of(document: &'s OpenDocument, encoding: Encoding) -> Self {
        let mark_width = if document.has_mark { encoding.width('\u{FEFF}') } else { 0 };
        Self { mark_width, ..Self::new(&document.source, encoding) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn edit(&self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(edit.span), edit.text.clone())
    }

    fn position(&self, offset: u32) -> Position {
        let at = self.source.position(offset);
        let start = self.source.line(at.line).map_or(0, |line| line.start);
        let end = self.source.text.len().min(offset as usize);
        let units = match self.encoding {
            Encoding::Utf8 => end - start,
            Encoding::Utf16 => at.column - 1 + self.pairs_before(end) - self.pairs_before(start),
            Encoding::Utf32 => at.column - 1,
        };
        let mark = if at.line == 1 { self.mark_width } else { 0 };
        Position::new(at.line as u32 - 1, (mark + units) as u32)
    }

    fn pairs_before(&self, offset: usize) -> usize {
        const FIRST_OF_FOUR_BYTES: u8 = 0xF0;
        let pairs = self.pairs.get_or_init(|| {
            let bytes = self.source.text.bytes().enumerate();
            bytes.filter(|&(_, byte)| byte >= FIRST_OF_FOUR_BYTES).map(|(at, _)| at).collect()
        });
        pairs.partition_point(|&at| at < offset)
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    /// A position past the end of its line, or of the text, is that end. One within a character
    /// is its start.
    pub fn offset(&self, position: Position) -> u32 {
        let text = &self.source.text;
        let Some(line) = self.source.line(position.line as usize + 1) else {
            return text.len() as u32;
        };
        let mark = if position.line == 0 { self.mark_width } else { 0 };
        let wanted = (position.character as usize).saturating_sub(mark);
        let mut passed = 0;
        let within = text[line.clone()].char_indices().find(|&(_, character)| {
            passed += self.encoding.width(character);
            passed > wanted
        });
        within.map_or(line.end, |(at, _)| line.start + at) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_counts_its_own_units() {
        let source = Source::new("", "😀\r\né😀x\rz");
        for (encoding, character) in
            [(Encoding::Utf8, 6), (Encoding::Utf16, 3), (Encoding::Utf32, 2)]
        {
            let positions = Positions::new(&source, encoding);
            assert_eq!(positions.position(12), Position::new(1, character));
            assert_eq!(positions.offset(Position::new(1, character)), 12);
            assert_eq!(positions.position(14), Position::new(2, 0));
        }
    }

    #[test]
    fn a_position_that_does_not_exist_is_the_nearest_before_it() {
        let source = Source::new("", "😀\r\nb");
        let offset =
            |line, at| Positions::new(&source, Encoding::Utf16).offset(Position::new(line, at));
        assert_eq!([offset(0, 1), offset(0, 99), offset(99, 0)], [0, 4, 7]);
    }
}
