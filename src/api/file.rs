//! A file in memory, and the resources in it.

use crate::document::{self, Fault};
use crate::run::{self, ByteCount};

/// The name and bytes of a file: JSON, XML or NDJSON, gzipped or not, or a zip or tar of such files.
#[derive(Debug, Clone)]
pub struct File(pub(super) run::File);

impl File {
    /// A file that the user chose. It is an error if it is not FHIR, or if it is one resource of
    /// another type than a profile that was asked for.
    pub fn named(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self(run::File::in_memory(name.into(), content.into(), true))
    }

    /// A file of a folder. It is passed over if it is not FHIR, and gets the profiles of its type.
    pub fn found(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self(run::File::in_memory(name.into(), content.into(), false))
    }

    /// The name that it was given. Within an archive, that is `archive.zip/folder/file.json`.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The text that the findings' lines and columns count in: gunzipped, decoded, and without a
    /// byte-order mark. It is empty for a file that is no text.
    pub fn text(&self) -> String {
        self.decode().0
    }

    /// What is wrong with the bytes that [`Self::text`] no longer shows: they are damaged, too
    /// many, or not UTF-8.
    pub fn fault(&self) -> Option<String> {
        self.decode().1.map(|fault| fault.message)
    }

    /// The JSON, XML and NDJSON files of an archive, or else this file alone.
    ///
    /// What cannot be unpacked comes as an empty file, and validating that reports why.
    pub fn unpack(self) -> Vec<Self> {
        self.0.unpack().into_iter().map(Self).collect()
    }

    fn decode(&self) -> (String, Option<Fault>) {
        match self.0.read_whole(&ByteCount::default()) {
            Ok(content) if content.fault.is_none() => document::decode(content.bytes),
            Ok(content) => (String::new(), content.fault),
            Err(error) => (String::new(), Some(Fault::damaged(&error))),
        }
    }
}
