//! Tells an archive by its first bytes, whatever its name.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use crate::document::binary::ZIP_SIGNATURES;

/// How many of a file's first bytes [`is_archive`] needs, if the file has that many.
pub const SIGNATURE_BYTES: usize = 4096;

const TAR_MARK: &[u8] = b"ustar";
const TAR_MARK_OFFSET: usize = 257;
const TAR_SIGNATURE_BYTES: usize = TAR_MARK_OFFSET + TAR_MARK.len();

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Zip,
    Gzip,
    Tar,
}

impl Kind {
    pub(super) fn by_signature(start: &[u8]) -> Option<Self> {
        if ZIP_SIGNATURES.iter().any(|signature| start.starts_with(signature)) {
            Some(Self::Zip)
        } else if start.starts_with(&[0x1F, 0x8B]) {
            Some(Self::Gzip)
        } else {
            is_tar(start).then_some(Self::Tar)
        }
    }
}

/// Whether a file that starts so is a zip or a tar, gzipped or not. One gzipped resource is not.
pub fn is_archive(start: &[u8]) -> bool {
    match Kind::by_signature(start) {
        Some(Kind::Gzip) => {
            let mut header = [0; TAR_SIGNATURE_BYTES];
            MultiGzDecoder::new(start).read_exact(&mut header).is_ok() && is_tar(&header)
        }
        other => other.is_some(),
    }
}

/// Text may hold the mark by chance ("mustard"), but never the zeros that pad a header's fields.
fn is_tar(start: &[u8]) -> bool {
    start.get(TAR_MARK_OFFSET..TAR_SIGNATURE_BYTES) == Some(TAR_MARK)
        && start[..TAR_MARK_OFFSET].contains(&0)
}
