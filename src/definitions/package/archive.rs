//! Reads a package's `.tgz` without trusting it.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use flate2::read::GzDecoder;

/// The most that a package may unpack to.
pub const MAX_UNPACKED_BYTES: u64 = 2 << 30;

/// Calls `visit` with the path, size and content of each plain file. Links are passed over, and a
/// path that leads out of the archive is an error.
pub fn for_each_file(
    compressed: impl Read,
    limit: u64,
    mut visit: impl FnMut(&Path, u64, &mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    const HEADER_BYTES: u64 = 512;
    let mut archive = tar::Archive::new(GzDecoder::new(compressed).take(limit.saturating_add(1)));
    let too_large = || io::Error::other(format!("it unpacks to more than {} MiB", limit >> 20));
    let mut total: u64 = 0;
    for entry in archive.entries()? {
        let mut entry = entry?;
        total = total.saturating_add(entry.size()).saturating_add(HEADER_BYTES);
        if total > limit {
            return Err(too_large());
        }
        let path = inside(&entry.path()?)?;
        if entry.header().entry_type().is_file() {
            visit(&path, entry.size(), &mut entry)?;
        }
    }
    // The gzip checksum comes last, and shows whether the archive is whole.
    let mut rest = archive.into_inner();
    io::copy(&mut rest, &mut io::sink())?;
    if rest.limit() == 0 { Err(too_large()) } else { Ok(()) }
}

fn inside(path: &Path) -> io::Result<PathBuf> {
    path.components()
        .filter(|part| *part != Component::CurDir)
        .map(|part| match part {
            Component::Normal(name) => Ok(name),
            _ => Err(io::Error::other(format!(
                "the path {} leads out of the package",
                path.display()
            ))),
        })
        .collect()
}
