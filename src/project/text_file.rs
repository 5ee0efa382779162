//! A file that is read to be edited, and written back as it was but for the edits.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

use super::write::{self, Written};
use crate::document::MAX_BYTES;
use crate::document::archive::is_archive;

const GZIP_MAGIC: &[u8] = &[0x1F, 0x8B];

pub struct TextFile {
    path: PathBuf,
    /// What was on disk, to tell whether someone else has written since.
    stored: Vec<u8>,
    form: Form,
    /// Without a byte-order mark.
    pub text: String,
}

/// Why a file is no text that can be written back byte for byte.
#[derive(Debug, thiserror::Error)]
pub enum NotText {
    #[error("it is an archive; unpack it first")]
    Archive,
    #[error("it is larger than {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("its gzip data is damaged")]
    Damaged,
    #[error("it is not UTF-8 text; save it as UTF-8 first")]
    OtherEncoding,
}

/// How text is kept as bytes.
#[derive(Clone, Copy)]
struct Form {
    is_gzipped: bool,
    encoding: Encoding,
    has_mark: bool,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16 { is_big_endian: bool },
}

impl TextFile {
    pub fn load(path: &Path) -> io::Result<Result<Self, NotText>> {
        let stored = read_within_limit(File::open(path)?)?.ok_or(NotText::TooLarge);
        Ok(stored.and_then(|stored| Self::of_bytes(path, stored)))
    }

    pub fn of_bytes(path: &Path, stored: Vec<u8>) -> Result<Self, NotText> {
        // A tar of text files can be valid UTF-8.
        if is_archive(&stored) {
            return Err(NotText::Archive);
        }
        let is_gzipped = stored.starts_with(GZIP_MAGIC);
        let bytes = if is_gzipped {
            let unpacked = read_within_limit(MultiGzDecoder::new(&stored[..]));
            unpacked.map_err(|_| NotText::Damaged)?.ok_or(NotText::TooLarge)?
        } else {
            stored.clone()
        };
        let encoding = Encoding::of(&bytes);
        let mut text = encoding.decode(bytes).ok_or(NotText::OtherEncoding)?;
        let has_mark = text.starts_with('\u{FEFF}');
        if has_mark {
            text.remove(0);
        }
        let form = Form { is_gzipped, encoding, has_mark };
        Ok(Self { path: path.to_owned(), stored, form, text })
    }

    /// The bytes of this file, if it held `text`.
    pub fn bytes_with(&self, text: &str) -> io::Result<Vec<u8>> {
        let bytes = self.form.encoding.encode([self.byte_order_mark(), text].concat());
        if !self.form.is_gzipped {
            return Ok(bytes);
        }
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&bytes)?;
        encoder.finish()
    }

    /// Replaces the content in one step, unless the file has changed since it was read.
    pub fn replace(&self, text: &str) -> io::Result<Written> {
        let bytes = self.bytes_with(text)?;
        write::update(&self.path, |current| {
            if current.as_ref() != Some(&self.stored) {
                return Err(io::Error::other("it has changed since it was read"));
            }
            Ok(bytes)
        })
    }

    /// What stands before [`Self::text`] in the file.
    pub fn byte_order_mark(&self) -> &'static str {
        if self.form.has_mark { "\u{FEFF}" } else { "" }
    }

    pub fn is_utf16(&self) -> bool {
        matches!(self.form.encoding, Encoding::Utf16 { .. })
    }

    /// Whether the file's bytes are its text, so that a patch of the text applies to it.
    pub fn is_plain_utf8(&self) -> bool {
        !self.form.is_gzipped && matches!(self.form.encoding, Encoding::Utf8)
    }
}

fn read_within_limit(reader: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= MAX_BYTES).then_some(bytes))
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xFE, 0xFF, ..] | [0, _, ..] => Self::Utf16 { is_big_endian: true },
            [0xFF, 0xFE, ..] | [_, 0, ..] => Self::Utf16 { is_big_endian: false },
            _ => Self::Utf8,
        }
    }

    fn decode(self, bytes: Vec<u8>) -> Option<String> {
        let Self::Utf16 { is_big_endian } = self else { return String::from_utf8(bytes).ok() };
        let (pairs, []) = bytes.as_chunks::<2>() else { return None };
        let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
    }

    fn encode(self, text: String) -> Vec<u8> {
        let Self::Utf16 { is_big_endian } = self else { return text.into_bytes() };
        let pair = if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
        text.encode_utf16().flat_map(pair).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_that_changed_since_it_was_read_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        fs::write(&path, "first").unwrap();
        let file = TextFile::load(&path).unwrap().unwrap();
        fs::write(&path, "other").unwrap();

        assert_eq!(
            file.replace("ours").unwrap_err().to_string(),
            "it has changed since it was read"
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), "other");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn the_encoding_and_its_mark_stay() {
        let file = TextFile::of_bytes(Path::new("a"), vec![0xFF, 0xFE, b'a', 0]).unwrap();
        assert_eq!(file.text, "a");
        assert_eq!(file.bytes_with("é").unwrap(), [0xFF, 0xFE, 0xE9, 0]);
    }
}
