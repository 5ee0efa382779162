//! One open document with all that surrounds it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::contents::{Contents, Resource, unversioned};
use super::document::OpenDocument;
use super::findings;
use super::site::Site;
use crate::definitions::Release;
use crate::diagnostic::Issue;
use crate::engine::{Engine, Parsed};
use crate::project::Project;

#[derive(Clone, Copy)]
pub struct Subject<'w> {
    pub document: &'w OpenDocument,
    project: &'w Project,
    site: &'w Site,
    all_open: &'w BTreeMap<String, OpenDocument>,
}

impl<'w> Subject<'w> {
    pub(super) fn new(
        document: &'w OpenDocument,
        site: &'w Site,
        all_open: &'w BTreeMap<String, OpenDocument>,
    ) -> Option<Self> {
        Some(Self { document, project: site.project.as_ref()?, site, all_open })
    }

    pub fn text(self) -> &'w str {
        &self.document.source.text
    }

    pub fn engine(self) -> &'w Engine {
        &self.project.engine
    }

    /// Those that this document could come to be read as, in the order that they are tried.
    pub fn releases(self) -> &'w [Release] {
        let all = self.engine().catalogue.releases();
        let of_folder = || self.project.placement(&self.document.path).release;
        self.engine().pinned.or_else(of_folder).map_or(all, |index| &all[index..=index])
    }

    /// Reads a text as if it were this document's. `None` if the file is excluded.
    pub fn parse(self, text: &str) -> Option<Parsed> {
        Some(self.project.input(&self.document.path, text)?.parse())
    }

    pub fn issues(self) -> &'w [Issue] {
        self.document.issues.get_or_init(|| {
            let has_references = self.project.check_references
                && !self.contents_of(self.document).resources.is_empty();
            let related = has_references.then(|| self.related_files()).into_iter().flatten();
            let others: Vec<&Parsed> = related.flat_map(|it| it.parsed(self.project)).collect();
            findings::issues(self.project, &self.document.path, self.text(), &others)
        })
    }

    /// The text with every safe fix made, if there is any.
    pub fn fixed(self) -> Option<&'w str> {
        let fix = || findings::fixed(self.project, &self.document.path, self.text());
        self.document.fixed.get_or_init(fix).as_deref()
    }

    /// The other files that can bear on this one's findings: those that it leads to, at any
    /// remove, and its namesakes. A keystroke does not pay for binding all the rest.
    fn related_files(self) -> Vec<&'w Contents> {
        let mut files = self.files();
        files.remove(self.document.path.as_path());
        let mut holders: FxHashMap<&str, Vec<&Path>> = FxHashMap::default();
        for (&path, contents) in &files {
            contents.names().for_each(|name| holders.entry(name).or_default().push(path));
        }

        let own = self.contents_of(self.document);
        let mut names: Vec<&str> = own.names().collect();
        names.extend(own.mentions.iter().map(String::as_str));
        let mut related = BTreeSet::new();
        while let Some(name) = names.pop() {
            for path in holders.remove(name).unwrap_or_default() {
                if related.insert(path) {
                    names.extend(files[path].mentions.iter().map(String::as_str));
                }
            }
        }
        related.into_iter().map(|path| files[path]).collect()
    }

    /// Those that have a file of their own come first, as they do for the engine.
    pub fn resources(self) -> Vec<&'w Resource> {
        let mut all: Vec<_> = self.files().into_values().flat_map(|it| &it.resources).collect();
        all.sort_by_key(|resource| resource.is_entry);
        all
    }

    pub fn resource_at(self, address: &str) -> Option<&'w Resource> {
        let wanted = unversioned(address);
        self.resources().into_iter().find(|resource| resource.names().any(|name| name == wanted))
    }

    /// The text in the editor stands in for that on disk.
    fn files(self) -> BTreeMap<&'w Path, &'w Contents> {
        let scope = &self.document.scope;
        let is_counted = |it: &&OpenDocument| {
            it.has_file && it.scope == *scope && !self.project.excludes(&it.path)
        };
        let open = self.all_open.values().filter(is_counted);
        let mut files: BTreeMap<&Path, &Contents> =
            open.map(|document| (document.path.as_path(), self.contents_of(document))).collect();
        for (path, file) in self.site.index.files(scope, self.project) {
            files.entry(path).or_insert_with(|| file.contents(path, self.project));
        }
        files
    }

    fn contents_of(self, document: &'w OpenDocument) -> &'w Contents {
        let read = || Contents::read(&document.path, document.source.text.clone(), self.project);
        document.contents.get_or_init(read)
    }
}
