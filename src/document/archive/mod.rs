//! Reads the files of a `.zip`, `.tgz` or `.tar` one by one, without trusting it and without a file
//! system.

mod kind;
#[cfg(test)]
mod tests;

use std::io::{self, Cursor, Read};
use std::ops::ControlFlow;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use kind::Kind;
pub use kind::{SIGNATURE_BYTES, is_archive};

use super::{Fault, MAX_BYTES, Span, binary};

/// The most that an archive may unpack to, unless the user says otherwise.
pub const MAX_UNPACKED_BYTES: u64 = 2 << 30;

/// The most files, folders and links in one archive.
const MAX_ENTRIES: usize = 200_000;

/// A file that is unpacked only if it is read.
pub struct Entry<'a> {
    /// Its path in the archive, with `/` between the parts. It may lead anywhere.
    pub name: &'a str,
    /// How many bytes it unpacks to.
    pub size: u64,
    content: Result<&'a mut dyn Read, Fault>,
}

impl<'a> Entry<'a> {
    fn new(name: &'a str, size: u64, content: Result<&'a mut dyn Read, Fault>) -> Self {
        Self { name: name.strip_prefix("./").unwrap_or(name), size, content }
    }

    fn is_from_macos(&self) -> bool {
        self.name.split('/').any(|part| part == "__MACOSX" || part.starts_with("._"))
    }

    /// The bytes as they are, and no more of them than the archive states.
    pub fn reader(self) -> Result<impl Read + 'a, Fault> {
        Ok(self.content?.take(self.size))
    }

    /// The bytes of a document. A further archive is refused, since what it unpacks to would escape
    /// the archive's limit. A gzipped document is given as it is, for the caller to count.
    pub fn read(self) -> Result<Vec<u8>, Fault> {
        if self.size > MAX_BYTES as u64 {
            return Err(Fault::too_large(MAX_BYTES));
        }
        let mut bytes = Vec::new();
        // Asking for one byte more reaches the end, where a zip's checksum is compared.
        let outcome = self.content?.take(self.size + 1).read_to_end(&mut bytes);
        if outcome.map_err(|error| Fault::damaged(&error))? as u64 != self.size {
            return Err(Fault::damaged(&"the file is not of the size that the archive states"));
        }
        if is_archive(&bytes) {
            return Err(Fault::syntax(Span::default(), "an archive inside an archive is not read")
                .with_help("unpack the outer archive, and name this file"));
        }
        Ok(bytes)
    }
}

/// Calls `visit` with each plain file, in the archive's order, until it breaks. Links, and what
/// macOS adds to an archive, are passed over.
///
/// The fault is the whole archive's: it is damaged, or unpacks to more than `limit` bytes. The files
/// before that point have been visited.
pub fn for_each_file(
    mut reader: impl Read,
    limit: u64,
    mut visit: impl FnMut(Entry) -> ControlFlow<()>,
) -> Result<(), Fault> {
    let mut start = Vec::new();
    reader.by_ref().take(SIGNATURE_BYTES as u64).read_to_end(&mut start).map_err(damaged)?;
    let kind = Kind::by_signature(&start);
    let reader = Cursor::new(start).chain(reader);
    let mut visit = |entry: Entry| {
        if entry.is_from_macos() { ControlFlow::Continue(()) } else { visit(entry) }
    };
    match kind {
        Some(Kind::Zip) => read_zip(reader, limit, &mut visit),
        Some(Kind::Gzip) => read_tar(MultiGzDecoder::new(reader), limit, &mut visit),
        Some(Kind::Tar) => read_tar(reader, limit, &mut visit),
        None => {
            Err(Fault::syntax(Span::default(), "the file is not a zip or a gzipped tar archive"))
        }
    }
}

type Visit<'v> = &'v mut dyn FnMut(Entry) -> ControlFlow<()>;

fn read_tar(reader: impl Read, limit: u64, visit: Visit) -> Result<(), Fault> {
    const HEADER_BYTES: u64 = 512;
    let mut archive = tar::Archive::new(reader.take(limit.saturating_add(1)));
    let mut total: u64 = 0;
    for (index, entry) in archive.entries().map_err(damaged)?.enumerate() {
        let mut entry = entry.map_err(damaged)?;
        total = total.saturating_add(entry.size()).saturating_add(HEADER_BYTES);
        check_limits(index + 1, total, limit)?;
        if entry.header().entry_type().is_file() {
            let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
            if visit(Entry::new(&name, entry.size(), Ok(&mut entry))).is_break() {
                return Ok(());
            }
        }
    }
    // The gzip checksum comes last, and shows whether the archive is whole.
    let mut rest = archive.into_inner();
    io::copy(&mut rest, &mut io::sink()).map_err(damaged)?;
    if rest.limit() == 0 { Err(too_large(limit)) } else { Ok(()) }
}

/// A zip's table of contents is at its end, so all of it is held in memory.
fn read_zip(reader: impl Read, limit: u64, visit: Visit) -> Result<(), Fault> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    if bytes.len() > MAX_BYTES {
        return Err(beyond_limit(format!("the archive is larger than {} MiB", MAX_BYTES >> 20)));
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if let Some(fault) = binary::office_document(|part| archive.index_for_name(part).is_some()) {
        return Err(fault);
    }
    let mut total: u64 = 0;
    for index in 0..archive.len() {
        let listed = archive.by_index_data(index).map_err(damaged)?;
        let (size, is_file) = (listed.size(), listed.is_file());
        let name = listed.name().map_err(damaged)?.replace('\\', "/");
        total = total.saturating_add(size);
        check_limits(index + 1, total, limit)?;
        if !is_file {
            continue;
        }
        let flow = match archive.by_index(index) {
            Ok(mut file) => visit(Entry::new(&name, size, Ok(&mut file))),
            Err(error) => visit(Entry::new(&name, size, Err(unreadable(error)))),
        };
        if flow.is_break() {
            break;
        }
    }
    Ok(())
}

fn unreadable(error: ZipError) -> Fault {
    let reason = match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => "is encrypted",
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            "is packed by another method than Deflate"
        }
        _ => return damaged(error),
    };
    Fault::syntax(Span::default(), format!("this file of the archive {reason}"))
        .with_help("unpack the archive, and validate its folder")
}

fn check_limits(entries: usize, bytes: u64, limit: u64) -> Result<(), Fault> {
    if entries > MAX_ENTRIES {
        return Err(beyond_limit(format!("the archive holds more than {MAX_ENTRIES} files")));
    }
    if bytes > limit { Err(too_large(limit)) } else { Ok(()) }
}

/// The fault of an archive that unpacks to more than `limit` bytes.
pub fn too_large(limit: u64) -> Fault {
    beyond_limit(format!("the archive unpacks to more than {} MiB", limit >> 20))
}

fn beyond_limit(message: String) -> Fault {
    Fault::limit(Span::default(), message).with_help("unpack it, and name its folder instead")
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::damaged(&cause)
}
