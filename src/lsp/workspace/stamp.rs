//! Tells whether files have changed, without reading them.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use rustc_hash::FxHasher;
use walkdir::{DirEntry, WalkDir};

/// Of one folder. Changes to any more go unseen.
const MOST_ENTRIES: usize = 100_000;

/// Sums up the names, sizes and times of files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp(u64);

impl Stamp {
    pub fn of_file(path: &Path) -> Self {
        let mut hasher = FxHasher::default();
        let metadata = path.metadata().ok();
        (path, metadata.map(|it| (it.len(), it.modified().ok()))).hash(&mut hasher);
        Self(hasher.finish())
    }

    /// Of a file, or of all that are in a folder, in whatever order they are listed.
    fn of_tree(path: &Path) -> Self {
        let is_visible = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let entries = WalkDir::new(path).into_iter().filter_entry(is_visible).flatten();
        let files = entries.take(MOST_ENTRIES).filter(|entry| !entry.file_type().is_dir());
        Self(files.map(|file| Self::of_file(file.path()).0).fold(0, u64::wrapping_add))
    }
}

/// Files and folders, which need not exist, as they were at the last look.
#[derive(Default)]
pub struct Watched(BTreeMap<PathBuf, Stamp>);

impl Watched {
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.0.entry(path).or_insert_with_key(|path| Stamp::of_tree(path));
        }
    }

    /// Whether any has changed.
    pub fn look(&mut self) -> bool {
        let mut has_changed = false;
        for (path, known) in &mut self.0 {
            let current = Stamp::of_tree(path);
            has_changed |= std::mem::replace(known, current) != current;
        }
        has_changed
    }
}
