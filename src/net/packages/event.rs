//! What happens during a fetch, for a front to show.

use std::path::Path;

use crate::definitions::package::cache::PackageId;

pub enum Event<'e> {
    Cached(&'e PackageId),
    /// A dependency needs no download, since a built-in package serves for it.
    BuiltIn {
        wanted: &'e PackageId,
        built_in: &'e PackageId,
    },
    Fetching(&'e PackageId),
    /// A download starts, or starts again, with its size in bytes if that is known.
    Downloading(Option<u64>),
    /// So many more bytes came.
    Received(u64),
    Fetched {
        id: &'e PackageId,
        folder: &'e Path,
        had_checksum: bool,
    },
    Warning(String),
    /// The package could not be had, for this reason. The others are still fetched.
    Failed(&'e PackageId, String),
}

pub type Listener<'l> = &'l mut dyn FnMut(Event);
