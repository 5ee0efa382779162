//! Reads a package's archive as paths that are safe to write to.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Component, Path, PathBuf};

pub use crate::document::archive::MAX_UNPACKED_BYTES;
use crate::document::archive::{self, Entry};

/// Calls `visit` with the path, size and content of each plain file. Links are passed over, and a
/// path that leads out of the archive is an error.
pub fn for_each_file(
    compressed: impl Read,
    limit: u64,
    mut visit: impl FnMut(&Path, u64, &mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    let mut visit_entry = |entry: Entry| {
        let (path, size) = (inside(Path::new(entry.name))?, entry.size);
        let unreadable = |cause| io::Error::other(format!("{}: {cause}", path.display()));
        visit(&path, size, &mut entry.reader().map_err(|fault| unreadable(fault.message))?)
    };
    let mut outcome = Ok(());
    let whole = archive::for_each_file(compressed, limit, |entry| {
        outcome = visit_entry(entry);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome.and(whole.map_err(|fault| io::Error::other(fault.message)))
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
