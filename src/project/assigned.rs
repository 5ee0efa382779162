//! The entries of `[[profiles]]`, and whether each guards anything.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use walkdir::WalkDir;

use super::config::{Assignment, File};
use super::globs::Globs;
use crate::engine::{Engine, Wanted};
use crate::wording::{self, quote};

pub struct Assigned {
    files: Globs,
    profile: Arc<Wanted>,
    /// The file, line and column of the entry.
    place: String,
    has_matched: AtomicBool,
}

impl Assigned {
    pub fn new(entry: Assignment, engine: &Engine, file: &File) -> Result<Self, String> {
        let place = file.locate(entry.profile.span().start, "");
        let profile = Wanted::find(&engine.catalogue, engine.pinned, entry.profile.get_ref())
            .map_err(|error| format!("{place}{error}"))?;
        let files = entry.files.relative_to(&file.root);
        Ok(Self { files, profile: Arc::new(profile), place, has_matched: AtomicBool::new(false) })
    }

    pub fn profile_for(&self, file: &Path) -> Option<Arc<Wanted>> {
        self.files.matches(file).then(|| {
            self.has_matched.store(true, Ordering::Relaxed);
            Arc::clone(&self.profile)
        })
    }

    /// Why the entry did nothing in the run that has ended, if that looks like a mistake. A hook is
    /// given a few files, so globs that matched none of the run's are tried on the whole project.
    pub fn idleness(&self) -> Option<String> {
        let globs = wording::list(self.files.patterns.iter().map(|it| quote(it)), "or");
        let profile = quote(&self.profile.text);
        if self.has_matched.load(Ordering::Relaxed) {
            let kind = wording::a(&self.profile.type_name);
            return (!self.profile.was_applied()).then(|| {
                format!("{}{profile} applied to nothing: no file of this run that matches {globs} is {kind}", self.place)
            });
        }
        if any_file(&self.files) {
            return None;
        }
        let help = if self.files.patterns.iter().any(|it| it.contains('\\')) {
            "write / between folders, on Windows too"
        } else if self.files.ignoring_case().is_some_and(|globs| any_file(&globs)) {
            "some do in another letter case, which matters here"
        } else {
            "globs are relative to the configuration's folder"
        };
        Some(format!(
            "{}no file matches {globs}, so {profile} guards nothing\n  help: {help}",
            self.place
        ))
    }
}

fn any_file(globs: &Globs) -> bool {
    let is_searched = |entry: &walkdir::DirEntry| {
        entry.depth() == 0
            || ![".git", "node_modules", "target"].iter().any(|it| entry.file_name() == *it)
    };
    let entries =
        WalkDir::new(globs.root()).follow_links(true).into_iter().filter_entry(is_searched);
    entries.flatten().any(|entry| entry.file_type().is_file() && globs.matches(entry.path()))
}
