//! Reads files and streams into inputs, within the limits.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::progress::Progress;
use crate::document::{self, Fault, FaultKind, MAX_BYTES, Span};
use crate::project::{self, Layout};

const MAX_LINE_BYTES: usize = 64 << 20;
const BUFFER_BYTES: usize = 64 << 10;
const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];
const UTF8_MARK: &[u8] = "\u{FEFF}".as_bytes();

type Stream = Box<dyn Read + Send>;

/// One resource's bytes, as far as they could be read.
pub struct Content {
    pub bytes: Vec<u8>,
    pub line: Option<usize>,
    pub fault: Option<Fault>,
}

pub enum Opened {
    One(Content),
    Lines(Lines),
}

impl Content {
    fn failed(fault: Fault, line: Option<usize>) -> Self {
        Self { bytes: Vec::new(), line, fault: Some(fault) }
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Reads a file that holds one resource.
pub fn one(path: &Path, progress: &Progress) -> io::Result<Content> {
    if is_stdin(path) {
        return whole(unzip(Box::new(io::stdin()))?, 0);
    }
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    progress.advance(size);
    if size > MAX_BYTES as u64 {
        return Ok(Content::failed(Fault::too_large(MAX_BYTES), None));
    }
    let content = whole(file, size as usize)?;
    if content.bytes.starts_with(&GZIP_MAGIC) {
        whole(MultiGzDecoder::new(&content.bytes[..]), 0)
    } else {
        Ok(content)
    }
}

/// Opens NDJSON, or a stream whose name does not say if it is that or one resource.
pub fn stream(path: &Path, progress: &Progress) -> io::Result<Opened> {
    let raw: Stream =
        if is_stdin(path) { Box::new(io::stdin()) } else { progress.watch(File::open(path)?) };
    open(raw, project::layout(path)).or_else(|error| damaged(error, None).map(Opened::One))
}

fn open(raw: Stream, layout: Option<Layout>) -> io::Result<Opened> {
    let (stream, warning) = to_utf8(unzip(raw)?)?;
    let (is_ndjson, stream) = match layout {
        Some(layout) => (layout == Layout::Lines, stream),
        None => starts_as_ndjson(stream)?,
    };
    if is_ndjson {
        let reader = Some(BufReader::with_capacity(BUFFER_BYTES, stream));
        return Ok(Opened::Lines(Lines { reader, line: 0, is_at_start: true, warning }));
    }
    let content = whole(stream, 0)?;
    Ok(Opened::One(Content { fault: content.fault.or(warning), ..content }))
}

/// UTF-16 must be decoded before it can be cut into lines.
fn to_utf8(stream: Stream) -> io::Result<(Stream, Option<Fault>)> {
    let (start, stream) = peek(stream)?;
    let (encoding, _) = document::sniff(&start);
    if encoding == encoding_rs::UTF_8 {
        return Ok((stream, None));
    }
    let decoder =
        DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(stream);
    Ok((Box::new(decoder), Some(document::utf16_warning())))
}

/// The first bytes, and the stream with them put back.
fn peek(mut stream: Stream) -> io::Result<(Vec<u8>, Stream)> {
    let mut start = Vec::new();
    stream.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

fn unzip(stream: Stream) -> io::Result<Stream> {
    let (start, stream) = peek(stream)?;
    Ok(if start.starts_with(&GZIP_MAGIC) { Box::new(MultiGzDecoder::new(stream)) } else { stream })
}

/// Whether the first line is a whole object and more follows, and the stream as it was.
fn starts_as_ndjson(stream: Stream) -> io::Result<(bool, Stream)> {
    let mut reader = BufReader::new(stream);
    let mut start = Vec::new();
    let mut next_line = |start: &mut Vec<u8>| {
        let known = start.len();
        while start[known..].trim_ascii().is_empty() && start.len() < MAX_LINE_BYTES {
            if reader.by_ref().take(MAX_LINE_BYTES as u64).read_until(b'\n', start)? == 0 {
                break;
            }
        }
        io::Result::Ok(known)
    };
    next_line(&mut start)?;
    let first = unpadded(&start);
    let is_whole =
        first.starts_with(b"{") && serde_json::from_slice::<serde::de::IgnoredAny>(first).is_ok();
    let second = if is_whole { next_line(&mut start)? } else { start.len() };
    Ok((!start[second..].trim_ascii().is_empty(), Box::new(Cursor::new(start).chain(reader))))
}

fn unpadded(line: &[u8]) -> &[u8] {
    line.strip_prefix(UTF8_MARK).unwrap_or(line).trim_ascii()
}

/// `size` is how many bytes are expected, or 0.
fn whole(mut reader: impl Read, size: usize) -> io::Result<Content> {
    // One spare byte shows the end, or that the limit is passed. Left to itself, the buffer would
    // double past the limit.
    let (mut bytes, mut room) = (Vec::new(), size + 1);
    while bytes.len() <= MAX_BYTES {
        bytes.reserve_exact(room);
        match reader.by_ref().take(room as u64).read_to_end(&mut bytes) {
            Ok(length) if length < room => return Ok(Content { bytes, line: None, fault: None }),
            Ok(_) => room = bytes.len().max(BUFFER_BYTES).min(MAX_BYTES + 1 - bytes.len()),
            Err(error) => return damaged(error, None),
        }
    }
    Ok(Content::failed(Fault::too_large(MAX_BYTES), None))
}

/// Damaged gzip data is the file's fault; any other error is the system's.
fn damaged(error: io::Error, line: Option<usize>) -> io::Result<Content> {
    match error.kind() {
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
            Ok(Content::failed(Fault::damaged(&error), line))
        }
        _ => Err(error),
    }
}

/// The lines of NDJSON that are not blank, one in memory at a time.
pub struct Lines {
    /// `None` once the stream has ended or failed.
    reader: Option<BufReader<Stream>>,
    line: usize,
    /// Whether all lines so far were blank.
    is_at_start: bool,
    /// To go with the first line.
    warning: Option<Fault>,
}

impl Lines {
    fn read(&mut self) -> io::Result<Option<Content>> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        loop {
            self.line += 1;
            let mut bytes = Vec::new();
            let length = reader.take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', &mut bytes)?;
            if length > MAX_LINE_BYTES && !bytes.ends_with(b"\n") {
                reader.skip_until(b'\n')?;
                return Ok(Some(Content::failed(
                    Fault::too_large(MAX_LINE_BYTES),
                    Some(self.line),
                )));
            }
            if length == 0 {
                return Ok(None);
            }
            let text = unpadded(&bytes);
            if text.is_empty() {
                continue;
            }
            if std::mem::take(&mut self.is_at_start) && matches!(text, b"{" | b"[" | b"[{") {
                self.reader = None;
                return Ok(Some(Content::failed(indented_json(), Some(self.line))));
            }
            bytes.truncate(bytes.trim_ascii_end().len());
            return Ok(Some(Content { bytes, line: Some(self.line), fault: self.warning.take() }));
        }
    }
}

/// One finding for the file, since each of its lines would be a syntax error.
fn indented_json() -> Fault {
    Fault {
        kind: FaultKind::Syntax,
        span: Span::default(),
        message: "this is JSON spread over many lines, not NDJSON".to_owned(),
        help: Some("write each resource on one line, or name a file of one resource .json".into()),
    }
}

impl Iterator for Lines {
    type Item = io::Result<Content>;

    fn next(&mut self) -> Option<Self::Item> {
        let outcome = self.read();
        if !matches!(outcome, Ok(Some(_))) {
            self.reader = None;
        }
        outcome.or_else(|error| damaged(error, Some(self.line)).map(Some)).transpose()
    }
}
