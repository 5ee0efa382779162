//! Tells by its content what a stream holds: one resource, NDJSON, or an archive.

mod content;
mod layout;
mod lines;

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use self::content::damaged;
pub use self::content::{Batch, Content, GZIP_MAGIC, whole};
pub use self::layout::{Layout, is_aside_in_archive, is_passed_over, is_publishers, layout};
pub use self::lines::Lines;
use self::lines::{MAX_LINE_BYTES, unpadded};
use crate::document::archive::{SIGNATURE_BYTES, is_archive};
use crate::document::{self, Fault};

/// Enough to tell an encoding or a compression, and less than any resource.
const MARK_BYTES: usize = 4;

pub type Stream = Box<dyn Read + Send>;
pub type Batches = Box<dyn Iterator<Item = Batch> + Send>;

pub enum Opened {
    Resources(Batches),
    /// A zip or a tar, still to be unpacked.
    Archive(Stream),
}

/// `layout` is what a name or a flag says. A pipe's text is not read ahead, which could block.
pub fn open(raw: Stream, layout: Option<Layout>, is_pipe: bool) -> Opened {
    try_open(raw, layout, is_pipe).unwrap_or_else(|error| only(damaged(error, None)))
}

/// Whether a text is NDJSON, by what its name or a flag says, or else by its lines.
pub fn has_lines(layout: Option<Layout>, text: &str) -> bool {
    layout.map_or_else(|| is_ndjson(text), |layout| layout == Layout::Lines)
}

pub fn is_ndjson(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim_ascii().is_empty());
    lines.next().is_some_and(|first| is_whole_object(first.as_bytes())) && lines.next().is_some()
}

fn try_open(raw: Stream, layout: Option<Layout>, is_pipe: bool) -> io::Result<Opened> {
    let (mark, raw) = peek(raw, MARK_BYTES)?;
    let is_packed = mark.starts_with(b"PK") || mark.starts_with(&GZIP_MAGIC);
    let ahead = if is_pipe && !is_packed { 0 } else { SIGNATURE_BYTES };
    let (start, raw) = peek(raw, ahead)?;
    if is_archive(&start) {
        return Ok(Opened::Archive(raw));
    }
    let (stream, warning) = to_utf8(unzip(raw)?)?;
    let (start, stream) = peek(stream, if is_packed { 0 } else { ahead })?;
    let (has_lines, stream) = match layout {
        Some(layout) => (layout == Layout::Lines, stream),
        None => starts_as_ndjson(stream)?,
    };
    if has_lines && !is_foreign(&start) {
        return Ok(Opened::Resources(Box::new(Lines::new(stream, warning))));
    }
    let content = whole(stream, 0)?;
    let line = has_lines.then_some(1);
    Ok(only(Ok(Content { line, fault: content.fault.or(warning), ..content })))
}

fn only(content: io::Result<Content>) -> Opened {
    Opened::Resources(Box::new(std::iter::once(vec![content])))
}

/// Whether there is text, and no line of it starts as JSON does. Read whole, it gets one finding
/// that says what it is.
fn is_foreign(start: &[u8]) -> bool {
    let mut firsts = start.split(|&byte| byte == b'\n').filter_map(|line| unpadded(line).first());
    firsts.clone().nth(1).is_some() && !firsts.any(|first| matches!(first, b'{' | b'['))
}

/// UTF-16 must be decoded before it can be cut into lines.
fn to_utf8(stream: Stream) -> io::Result<(Stream, Option<Fault>)> {
    let (start, stream) = peek(stream, MARK_BYTES)?;
    let (encoding, _) = document::sniff(&start);
    if encoding == encoding_rs::UTF_8 {
        return Ok((stream, None));
    }
    let decoder =
        DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(stream);
    Ok((Box::new(decoder), Some(document::utf16_warning())))
}

/// The first bytes, and the stream with them put back.
fn peek(mut stream: Stream, length: usize) -> io::Result<(Vec<u8>, Stream)> {
    let mut start = Vec::new();
    stream.by_ref().take(length as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

pub fn unzip(stream: Stream) -> io::Result<Stream> {
    let (start, stream) = peek(stream, MARK_BYTES)?;
    Ok(if start.starts_with(&GZIP_MAGIC) { Box::new(MultiGzDecoder::new(stream)) } else { stream })
}

/// Whether the first line is a whole object and more follows, and the stream as it was.
fn starts_as_ndjson(stream: Stream) -> io::Result<(bool, Stream)> {
    let mut reader = BufReader::new(stream);
    let mut start = Vec::new();
    let mut next_line = |start: &mut Vec<u8>| {
        let known = start.len();
        while start.len() < MAX_LINE_BYTES {
            let end = start.len();
            let length = reader.by_ref().take(MAX_LINE_BYTES as u64).read_until(b'\n', start)?;
            if length == 0 || !unpadded(&start[end..]).is_empty() {
                break;
            }
        }
        io::Result::Ok(known)
    };
    next_line(&mut start)?;
    let second = if is_whole_object(&start) { next_line(&mut start)? } else { start.len() };
    Ok((!start[second..].trim_ascii().is_empty(), Box::new(Cursor::new(start).chain(reader))))
}

fn is_whole_object(line: &[u8]) -> bool {
    let line = unpadded(line);
    line.starts_with(b"{") && serde_json::from_slice::<serde::de::IgnoredAny>(line).is_ok()
}
