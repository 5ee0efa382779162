//! One file of an archive.

use std::io::Read;

use super::kind::is_archive;
use crate::document::{Fault, MAX_BYTES, Span};

/// A file that is unpacked only if it is read.
pub struct Entry<'a> {
    /// Its path in the archive, with `/` between the parts. It may lead anywhere.
    pub name: &'a str,
    /// How many bytes it unpacks to.
    pub size: u64,
    content: Result<&'a mut dyn Read, Fault>,
}

impl<'a> Entry<'a> {
    pub(super) fn new(name: &'a str, size: u64, content: Result<&'a mut dyn Read, Fault>) -> Self {
        Self { name: name.strip_prefix("./").unwrap_or(name), size, content }
    }

    pub(super) fn is_from_macos(&self) -> bool {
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
