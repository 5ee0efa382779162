//! Reads the start of a stream, to see how it is packed, encoded and laid out.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::content::{Batches, Content, GZIP_MAGIC, damaged, only, whole};
use super::layout::Layout;
use super::lines::{Lines, MAX_LINE_BYTES, unpadded};
use crate::document;
use crate::document::archive::{SIGNATURE_BYTES, is_archive};

/// Enough to tell an encoding or a compression, and less than any resource.
const MARK_BYTES: usize = 4;

pub type Stream = Box<dyn Read + Send>;

pub enum Opened {
    Resources(Batches),
    /// A zip or a tar, still to be unpacked.
    Archive(Stream),
}

/// `layout` is what a name or a flag says. A pipe's text is not read ahead, which could block.
pub fn open(raw: Stream, layout: Option<Layout>, is_pipe: bool) -> Opened {
    let (mark, raw) = peek(raw, MARK_BYTES);
    let is_gzipped = mark.starts_with(&GZIP_MAGIC);
    let is_packed = is_gzipped || mark.starts_with(b"PK");
    let ahead = if is_pipe && !is_packed { 0 } else { SIGNATURE_BYTES };
    let (start, raw) = peek(raw, ahead);
    if is_archive(&start) {
        return Opened::Archive(raw);
    }
    let stream = if is_gzipped { Box::new(MultiGzDecoder::new(raw)) } else { raw };
    let batches = resources(stream, layout, ahead);
    Opened::Resources(batches.unwrap_or_else(|error| only(damaged(error, None))))
}

/// Whether a text is NDJSON, by what its name or a flag says, or else by its lines.
pub fn has_lines(layout: Option<Layout>, text: &str) -> bool {
    layout.map_or_else(|| is_ndjson(text), |layout| layout == Layout::Lines)
}

pub fn is_ndjson(text: &str) -> bool {
    let mut lines = text.lines().filter(|line| !line.trim_ascii().is_empty());
    lines.next().is_some_and(|first| is_whole_object(first.as_bytes())) && lines.next().is_some()
}

/// Reads up to the first line of NDJSON that holds a resource.
pub fn has_resource_on_a_line(opened: Opened) -> bool {
    let Opened::Resources(batches) = opened else { return false };
    batches.flatten().flatten().any(|content| content.is_resource_line())
}

fn resources(stream: Stream, layout: Option<Layout>, ahead: usize) -> io::Result<Batches> {
    let (mark, stream) = peek(stream, MARK_BYTES);
    let (encoding, _) = document::sniff(&mark);
    let is_utf8 = encoding == encoding_rs::UTF_8;
    let (has_lines, stream) = match layout {
        Some(layout) => (layout == Layout::Lines, stream),
        None if is_utf8 => starts_as_ndjson(stream)?,
        None => {
            let (start, stream) = peek(stream, MAX_LINE_BYTES);
            (is_ndjson(&encoding.decode(&start).0), stream)
        }
    };
    // One resource keeps its bytes, so that it is decoded just as a file of one resource is.
    if !has_lines {
        return Ok(only(whole(stream, 0)));
    }
    let warning = (!is_utf8).then(document::utf16_warning);
    let (start, stream) = peek(to_utf8(stream, encoding), ahead);
    if !is_foreign(&start) {
        return Ok(Box::new(Lines::new(stream, warning)));
    }
    let content = whole(stream, 0)?;
    Ok(only(Ok(Content { line: Some(1), fault: content.fault.or(warning), ..content })))
}

/// Whether there is text, and no line of it starts as JSON does. Read whole, it gets one finding
/// that says what it is.
fn is_foreign(start: &[u8]) -> bool {
    let mut firsts = start.split(|&byte| byte == b'\n').filter_map(|line| unpadded(line).first());
    firsts.clone().nth(1).is_some() && !firsts.any(|first| matches!(first, b'{' | b'['))
}

/// UTF-16 must be decoded before it can be cut into lines.
fn to_utf8(stream: Stream, encoding: &'static Encoding) -> Stream {
    if encoding == encoding_rs::UTF_8 {
        return stream;
    }
    Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(stream))
}

/// The first bytes, and the stream with them put back. If reading fails, the stream gives the same
/// error at the same place, so that all that comes before it is still validated.
fn peek(mut stream: Stream, length: usize) -> (Vec<u8>, Stream) {
    let mut start = Vec::new();
    let rest: Stream = match stream.by_ref().take(length as u64).read_to_end(&mut start) {
        Ok(read) if read < length => Box::new(io::empty()),
        Ok(_) => stream,
        Err(error) => Box::new(Failing(Some(error))),
    };
    (start.clone(), Box::new(Cursor::new(start).chain(rest)))
}

struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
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
