//! The open documents, the projects that they belong to, and the files around them.

mod analysis;
mod contents;
mod document;
mod index;
mod project;
mod stamp;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub use self::analysis::Analysis;
pub use self::document::OpenDocument;
use self::index::Scope;
pub use self::project::Notice;
use self::project::WatchedProject;
use crate::project::{normalise, root_of};

/// Above this many, the projects without an open document are dropped.
const MOST_PROJECTS: usize = 8;

pub enum Place {
    File(PathBuf),
    /// The text has never been saved. It counts as a file of this name in the editor's first folder.
    Unsaved {
        file_name: &'static str,
    },
}

#[derive(Default)]
pub struct Workspace {
    /// Those that the editor has open.
    pub folders: Vec<PathBuf>,
    /// What the user has yet to be told.
    pub notices: Vec<Notice>,
    /// By the name that the editor has for each.
    documents: BTreeMap<String, OpenDocument>,
    projects: BTreeMap<Scope, WatchedProject>,
}

impl Workspace {
    pub fn open(&mut self, name: String, place: Place, version: i32, text: String) {
        let first_folder = self.folders.first().map_or(Path::new("."), |it| it);
        let (path, has_file) = match place {
            Place::File(path) => (normalise(&path), true),
            Place::Unsaved { file_name } => (normalise(&first_folder.join(file_name)), false),
        };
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
        if self.projects.len() > MOST_PROJECTS {
            self.projects.retain(|scope, _| self.documents.values().any(|it| it.scope == *scope));
        }
    }

    pub fn analysis(&self, name: &str) -> Option<Analysis<'_>> {
        let document = self.documents.get(name)?;
        let WatchedProject { run, index, .. } = self.projects.get(&document.scope)?;
        Some(Analysis { document, run: run.as_ref()?, index, all_open: &self.documents })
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
            let members: Vec<_> =
                self.documents.values_mut().filter(|it| it.scope == scope).collect();
            let paths: Vec<&Path> = members.iter().map(|it| it.path.as_path()).collect();
            let project = self.projects.entry(scope.clone()).or_default();
            if project.refresh(&scope, &paths, &mut self.notices) {
                members.into_iter().for_each(OpenDocument::outdate);
            }
        }
    }

    /// Where references are checked, each document's findings hang on the others.
    fn outdate_neighbours(&mut self, scope: &Scope) {
        if self.projects.get(scope).is_some_and(WatchedProject::checks_references) {
            let neighbours = self.documents.values_mut().filter(|it| it.scope == *scope);
            neighbours.for_each(OpenDocument::outdate_findings);
        }
    }
}

/// The folder of the configuration, or else the editor's folder, or else the file's own.
fn scope_of(file: &Path, folders: &[PathBuf]) -> Scope {
    let own = file.parent().unwrap_or(file);
    let innermost = || folders.iter().filter(|it| own.starts_with(it)).max().cloned();
    match root_of(own).or_else(innermost) {
        Some(root) => Scope { root, has_subfolders: true },
        None => Scope { root: own.to_owned(), has_subfolders: false },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::checks::remote::{Answer, Question, Terminology};

    struct Buggy;

    impl Terminology for Buggy {
        fn answer(&self, _: &[Question]) -> Vec<Answer> {
            unreachable!("a bug")
        }
    }

    #[test]
    fn a_panic_is_a_finding_on_its_line_and_the_other_lines_are_validated() {
        let folder = tempfile::tempdir().unwrap();
        let text = concat!(
            r#"{"resourceType":"Basic","code":{"coding":[{"system":"http://a.test","code":"b"}]}}"#,
            "\n",
            r#"{"resourceType":"Patient","active":"yes"}"#,
        );
        let mut workspace = Workspace::default();
        workspace.open("a".into(), Place::File(folder.path().join("a.ndjson")), 1, text.into());
        for project in workspace.projects.values_mut() {
            project.run.as_mut().unwrap().project.engine.server = Some(Box::new(Buggy));
        }
        let issues = workspace.analysis("a").unwrap().issues().iter();
        let found: Vec<_> = issues.map(|issue| (issue.line, issue.rule.as_str())).collect();
        assert_eq!(found, [(1, "internal-error"), (2, "type")]);
    }
}
