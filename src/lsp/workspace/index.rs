//! The FHIR files of a project on disk. They are listed and read when they are first needed.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::contents::Contents;
use super::stamp::Stamp;
use crate::run::{File, Run};
use crate::stream;

const MOST_FILES: usize = 50_000;
/// Of all files together, as they are on disk. One that would go past it is left out.
const MOST_BYTES: u64 = 256 << 20;

/// The folder whose files share a project, and can refer to each other.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope {
    pub root: PathBuf,
    /// Not for a lone file, whose folder may be the user's home.
    pub has_subfolders: bool,
}

#[derive(Default)]
pub struct Index {
    files: OnceCell<Files>,
}

type Files = BTreeMap<PathBuf, IndexedFile>;

pub struct IndexedFile {
    stamp: Stamp,
    contents: OnceCell<Contents>,
}

impl IndexedFile {
    /// What is no text, such as a gzipped export, counts as empty.
    pub fn contents(&self, path: &Path) -> &Contents {
        self.contents.get_or_init(|| {
            if let Ok(Ok(file)) = File::on_disk(path.to_owned(), false).load_text() {
                return Contents::new(path, &file.text);
            }
            log::info!("{} cannot be read as text, so no reference leads to it", path.display());
            Contents::new(path, "")
        })
    }
}

impl Index {
    pub fn files(&self, scope: &Scope, run: &Run) -> &Files {
        self.files.get_or_init(|| list(scope, run))
    }

    /// Whether any file has come, gone or changed.
    pub fn refresh(&mut self, scope: &Scope, run: &Run) -> bool {
        let Some(known) = self.files.get_mut() else { return false };
        let mut current = list(scope, run);
        let mut has_changed = false;
        for (path, file) in &mut current {
            match known.remove(path).filter(|old| old.stamp == file.stamp) {
                Some(unchanged) => *file = unchanged,
                None => has_changed = true,
            }
        }
        has_changed |= !known.is_empty();
        *known = current;
        has_changed
    }
}

fn list(scope: &Scope, run: &Run) -> Files {
    let paths = if scope.has_subfolders { vec![scope.root.clone()] } else { files_in(&scope.root) };
    let mut room = MOST_BYTES;
    let mut fits = |path: &Path| {
        let left = path.metadata().ok().and_then(|it| room.checked_sub(it.len()));
        left.inspect(|&left| room = left).is_some()
    };
    let found = run.discover(&paths).files.into_iter().map(|found| found.path);
    let with_file = |path: PathBuf| {
        let stamp = Stamp::of_file(&path);
        (path, IndexedFile { stamp, contents: OnceCell::new() })
    };
    found.filter(|path| fits(path)).take(MOST_FILES).map(with_file).collect()
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| stream::layout(path).is_some() && path.is_file()).collect()
}
