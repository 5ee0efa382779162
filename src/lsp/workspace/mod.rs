//! The open documents, the projects that they belong to, and the files around them.

mod contents;
mod document;
mod findings;
mod index;
mod site;
mod stamp;
mod subject;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub use self::contents::title_of;
pub use self::document::OpenDocument;
use self::index::Scope;
pub use self::site::Notice;
use self::site::Site;
pub use self::subject::Subject;
use crate::project;

/// Above this many, the projects without an open document are dropped.
const MOST_SITES: usize = 8;

#[derive(Default)]
pub struct Workspace {
    /// Those that the editor has open.
    pub folders: Vec<PathBuf>,
    /// What the user has yet to be told.
    pub notices: Vec<Notice>,
    /// By the name that the editor has for each.
    documents: BTreeMap<String, OpenDocument>,
    sites: BTreeMap<Scope, Site>,
}

impl Workspace {
    /// Text that has never been saved has no path, and counts as lying in the first folder.
    pub fn open(&mut self, name: String, path: Option<PathBuf>, version: i32, text: String) {
        let unsaved = || self.folders.first().map_or(Path::new("."), |it| it).join("untitled.json");
        let has_file = path.is_some();
        let path = project::normalise(&path.unwrap_or_else(unsaved));
        let scope = scope_of(&path, &self.folders);
        let document = OpenDocument::new(path, has_file, scope.clone(), version, text);
        self.documents.insert(name, document);
        self.look_at_disk();
        self.outdate_neighbours(&scope);
    }

    pub fn edit(&mut self, name: &str, change: impl FnOnce(&mut OpenDocument)) {
        let Some(document) = self.documents.get_mut(name) else { return };
        change(document);
        let scope = document.scope.clone();
        self.outdate_neighbours(&scope);
    }

    pub fn close(&mut self, name: &str) {
        let Some(document) = self.documents.remove(name) else { return };
        self.outdate_neighbours(&document.scope);
        if self.sites.len() > MOST_SITES {
            self.sites.retain(|scope, _| self.documents.values().any(|it| it.scope == *scope));
        }
    }

    pub fn subject(&self, name: &str) -> Option<Subject<'_>> {
        let document = self.documents.get(name)?;
        Subject::new(document, self.sites.get(&document.scope)?, &self.documents)
    }

    pub fn documents(&self) -> impl Iterator<Item = (&str, &OpenDocument)> {
        self.documents.iter().map(|(name, document)| (name.as_str(), document))
    }

    /// Catches up with configurations, guides and other files.
    pub fn look_at_disk(&mut self) {
        for document in self.documents.values_mut() {
            let scope = scope_of(&document.path, &self.folders);
            if scope != document.scope {
                document.scope = scope;
                document.outdate();
            }
        }
        let scopes: BTreeSet<Scope> = self.documents.values().map(|it| it.scope.clone()).collect();
        for scope in scopes {
            let mut members: Vec<_> =
                self.documents.values_mut().filter(|it| it.scope == scope).collect();
            let paths: Vec<&Path> = members.iter().map(|it| it.path.as_path()).collect();
            let site = self.sites.entry(scope.clone()).or_default();
            if site.refresh(&scope, &paths, &mut self.notices) {
                members.iter_mut().for_each(|document| document.outdate());
            }
        }
    }

    /// Where references are checked, each document's findings hang on the others.
    fn outdate_neighbours(&mut self, scope: &Scope) {
        if self.sites.get(scope).is_some_and(Site::checks_references) {
            let neighbours = self.documents.values_mut().filter(|it| it.scope == *scope);
            neighbours.for_each(OpenDocument::outdate_findings);
        }
    }
}

/// The folder of the configuration, or else the editor's folder, or else the file's own.
fn scope_of(file: &Path, folders: &[PathBuf]) -> Scope {
    let own = file.parent().unwrap_or(file);
    let innermost = || folders.iter().filter(|it| own.starts_with(it)).max().cloned();
    match project::root_of(own).or_else(innermost) {
        Some(root) => Scope { root, has_subfolders: true },
        None => Scope { root: own.to_owned(), has_subfolders: false },
    }
}
