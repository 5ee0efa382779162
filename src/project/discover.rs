//! Finds the files to validate, in a stable order.

use std::path::{Path, PathBuf};

use ignore::Match;
use ignore::gitignore::Gitignore;
use walkdir::{DirEntry, WalkDir};

use super::globs::{Globs, normalise};
use super::open::Project;
use crate::stream::{is_passed_over, is_publishers, layout};

pub struct Found {
    pub path: PathBuf,
    /// Whether the user named this very file.
    pub is_named: bool,
}

#[derive(Default)]
pub struct Discovery {
    pub files: Vec<Found>,
    /// The named files that the configuration excludes.
    pub excluded: Vec<PathBuf>,
    /// How many files and folders the configuration excludes from the folders that were walked.
    pub excluded_in_folders: usize,
    /// Each path that could not be read, and why.
    pub failures: Vec<String>,
}

fn is_in_package(folder: &Path) -> bool {
    let manifest = std::fs::read_to_string(folder.with_file_name("package.json"));
    manifest.is_ok_and(|text| text.contains("\"fhirVersions\"") || text.contains("\"hl7.fhir."))
}

pub fn discover(paths: &[PathBuf], project: &Project) -> Discovery {
    let mut discovery = Discovery::default();
    for path in paths {
        if path.is_dir() {
            discovery.walk(path, &project.exclude);
        } else if project.exclude.matches(path) {
            discovery.excluded.push(path.clone());
        } else {
            discovery.files.push(Found { path: path.clone(), is_named: true });
        }
    }
    if paths.len() > 1 {
        let mut seen = rustc_hash::FxHashSet::default();
        discovery.files.retain(|file| seen.insert(normalise(&file.path)));
    }
    discovery
}

impl Discovery {
    fn walk(&mut self, folder: &Path, exclude: &Globs) {
        let mut ignores = Gitignores::above(folder);
        let is_wanted = |entry: &DirEntry| {
            let (is_folder, name) =
                (entry.file_type().is_dir(), entry.file_name().as_encoded_bytes());
            let is_junk = if is_folder {
                is_passed_over(name) || is_publishers(name) && is_in_package(entry.path())
            } else {
                name.starts_with(b"._")
            };
            let mut is_wanted = entry.depth() == 0 || !(is_junk || ignores.matches(entry));
            if is_wanted && entry.depth() > 0 && exclude.matches(entry.path()) {
                self.excluded_in_folders +=
                    usize::from(is_folder || layout(entry.path()).is_some());
                is_wanted = false;
            }
            if is_wanted && is_folder {
                ignores.enter(entry);
            }
            is_wanted
        };
        for entry in WalkDir::new(folder)
            .follow_links(true)
            .sort_by(|left, right| left.path().as_os_str().cmp(right.path().as_os_str()))
            .into_iter()
            .filter_entry(is_wanted)
        {
            match entry {
                Ok(entry) if entry.file_type().is_file() && layout(entry.path()).is_some() => {
                    self.files.push(Found { path: entry.into_path(), is_named: false });
                }
                Ok(_) => {}
                // What a loop leads to has been walked already, and a dead link may be to anything.
                Err(error)
                    if error.loop_ancestor().is_some()
                        || error
                            .path()
                            .is_some_and(|it| it.is_symlink() && layout(it).is_none()) => {}
                Err(error) => self.failures.push(describe(&error)),
            }
        }
    }
}

fn describe(error: &walkdir::Error) -> String {
    match error.path().zip(error.io_error()) {
        Some((path, _)) if path.is_symlink() && !path.exists() => {
            format!("cannot read {}: it is a link to nothing", path.display())
        }
        Some((path, cause)) => format!("cannot read {}: {cause}", path.display()),
        None => error.to_string(),
    }
}

/// The `.gitignore` files that are in force at the walk's current place, the innermost last.
struct Gitignores {
    /// Each with the depth of the entries that it starts to apply to.
    stack: Vec<(usize, Gitignore)>,
}

impl Gitignores {
    /// Those from the repository's root down to the folder, unless they ignore the folder itself:
    /// the user has asked for it by name.
    fn above(folder: &Path) -> Self {
        let folder = normalise(folder);
        let levels = folder.ancestors().position(|it| it.join(".git").exists()).unwrap_or(0);
        let mut stack: Vec<(usize, Gitignore)> = folder
            .ancestors()
            .skip(1)
            .take(levels)
            .filter_map(read)
            .map(|rules| (0, rules))
            .collect();
        stack.retain(|(_, rules)| !rules.matched_path_or_any_parents(&folder, true).is_ignore());
        stack.reverse();
        Self { stack }
    }

    fn enter(&mut self, folder: &DirEntry) {
        self.stack.extend(read(&normalise(folder.path())).map(|rules| (folder.depth() + 1, rules)));
    }

    fn matches(&mut self, entry: &DirEntry) -> bool {
        self.stack.retain(|(depth, _)| *depth <= entry.depth());
        if self.stack.is_empty() {
            return false;
        }
        let path = normalise(entry.path());
        let mut verdicts = self
            .stack
            .iter()
            .rev()
            .map(|(_, rules)| rules.matched(&path, entry.file_type().is_dir()));
        matches!(verdicts.find(|verdict| !verdict.is_none()), Some(Match::Ignore(_)))
    }
}

fn read(folder: &Path) -> Option<Gitignore> {
    let path = folder.join(".gitignore");
    path.is_file().then(|| Gitignore::new(path).0)
}
