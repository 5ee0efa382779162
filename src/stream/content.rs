//! The bytes of one resource.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::document::{self, Fault, MAX_BYTES};

pub const BUFFER_BYTES: usize = 64 << 10;
pub const GZIP_MAGIC: [u8; 2] = [0x1F, 0x8B];

/// What is handed to a thread at once.
pub type Batch = Vec<io::Result<Content>>;
pub type Batches = Box<dyn Iterator<Item = Batch> + Send>;

/// One resource's bytes, as far as they could be read.
#[derive(Default)]
pub struct Content {
    pub bytes: Vec<u8>,
    pub line: Option<usize>,
    /// The name of its file in an archive.
    pub member: Option<String>,
    pub fault: Option<Fault>,
    /// Whether it is a line of a file that has resources on some, so that all of them must be FHIR.
    pub is_among_resources: bool,
}

impl Content {
    pub fn of(bytes: Vec<u8>) -> Self {
        Self { bytes, ..Self::default() }
    }

    pub fn failed(fault: Fault, line: Option<usize>) -> Self {
        Self { line, fault: Some(fault), ..Self::default() }
    }

    pub fn gunzipped(self) -> io::Result<Self> {
        if !self.bytes.starts_with(&GZIP_MAGIC) {
            return Ok(self);
        }
        whole(MultiGzDecoder::new(&self.bytes[..]), 0)
    }

    pub fn is_resource_line(&self) -> bool {
        self.line.is_some() && document::is_typed_object(&self.bytes)
    }
}

pub fn only(content: io::Result<Content>) -> Batches {
    Box::new(std::iter::once(vec![content]))
}

/// `size` is how many bytes are expected, or 0.
pub fn whole(mut reader: impl Read, size: u64) -> io::Result<Content> {
    if size > MAX_BYTES as u64 {
        return Ok(Content::failed(Fault::too_large(MAX_BYTES), None));
    }
    // One spare byte shows the end, or that the limit is passed. Left to itself, the buffer would
    // double past the limit.
    let (mut bytes, mut room) = (Vec::new(), size as usize + 1);
    while bytes.len() <= MAX_BYTES {
        bytes.reserve_exact(room);
        match reader.by_ref().take(room as u64).read_to_end(&mut bytes) {
            Ok(length) if length < room => return Ok(Content::of(bytes)),
            Ok(_) => room = bytes.len().max(BUFFER_BYTES).min(MAX_BYTES + 1 - bytes.len()),
            Err(error) => return damaged(error, None),
        }
    }
    Ok(Content::failed(Fault::too_large(MAX_BYTES), None))
}

/// Damaged gzip data is the file's fault; any other error is the system's.
pub fn damaged(error: io::Error, line: Option<usize>) -> io::Result<Content> {
    match error.kind() {
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
            Ok(Content::failed(Fault::damaged(&error), line))
        }
        _ => Err(error),
    }
}
