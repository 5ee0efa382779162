//! Names the likely cause of an XML syntax error, and its fix.

use xmlparser::{Error, StreamError, TextPos};

use crate::document::{Fault, Span};

pub(super) fn explain(source: &str, error: Error) -> Fault {
    let at = |position| Span::of_char(source, offset_of(source, position));
    let rest = &source[offset_of(source, error.pos())..];
    let (position, message, help) = match error {
        Error::InvalidAttribute(StreamError::InvalidChar(b'<', _, position), _) => (
            position,
            "an attribute's value holds a <, or lacks its closing quote",
            "write < as &lt;, and end the value with \"",
        ),
        Error::InvalidAttribute(StreamError::InvalidQuote(byte, position), _) => {
            if byte.is_ascii() {
                (position, "an attribute's value must be in quotes", "write it as value=\"0.95\"")
            } else {
                (position, "XML does not allow curly quotes", "use straight double quotes: \"")
            }
        }
        Error::InvalidDeclaration(StreamError::InvalidString("1.", position), _) => {
            return unknown_version(at(position));
        }
        _ if rest.starts_with("<<<<<<<") => (
            error.pos(),
            "the file holds a merge conflict",
            "resolve the conflict and remove its markers",
        ),
        Error::UnknownToken(position) if rest.starts_with("<?xml") => (
            position,
            "an XML declaration may stand only at the very start of the file",
            "remove what comes before it, even an empty line; keep one resource in each file",
        ),
        Error::UnknownToken(position) => (
            position,
            "this is not valid XML: unexpected text",
            "a file holds one resource, with nothing before or after it",
        ),
        _ => return Fault::syntax(at(error.pos()), format!("this is not valid XML: {error}")),
    };
    Fault::syntax(at(position), message).with_help(help)
}

pub(super) fn unknown_version(span: Span) -> Fault {
    Fault::syntax(span, "the XML declares a version of XML that does not exist")
        .with_help("write version=\"1.0\": this is the version of XML, not that of FHIR")
}

fn offset_of(source: &str, position: TextPos) -> usize {
    let lines = source.split_inclusive('\n').take((position.row as usize).saturating_sub(1));
    let line_start: usize = lines.map(str::len).sum();
    let column = source[line_start..].char_indices().nth((position.col as usize).saturating_sub(1));
    line_start + column.map_or(0, |(offset, _)| offset)
}
