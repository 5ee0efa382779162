//! A project that follows its configuration and guides on disk.

use std::path::{Path, PathBuf};

use super::index::{Index, Scope};
use super::stamp::Watched;
use crate::project::{self, ConfigFile, Overrides, Project};

pub enum Notice {
    Fault(String),
    Remark(String),
}

#[derive(Default)]
pub struct Site {
    /// The last that could be opened or, failing that, one without any configuration.
    pub project: Option<Project>,
    pub index: Index,
    /// What the project was read from, and what it would be read from if that came to exist.
    sources: Watched,
    /// Why the configured project cannot be opened.
    fault: Option<String>,
}

impl Site {
    pub fn checks_references(&self) -> bool {
        self.project.as_ref().is_some_and(|project| project.check_references)
    }

    /// Whether the findings in `open_files` may have changed.
    pub fn refresh(
        &mut self,
        scope: &Scope,
        open_files: &[&Path],
        notices: &mut Vec<Notice>,
    ) -> bool {
        // Stamps are taken before files are read, so that a change in between shows next time.
        let folders = open_files.iter().flat_map(|file| file.ancestors().skip(1));
        self.sources.add(folders.flat_map(configurations_in));
        let has_changed = self.sources.look();
        // A failed attempt does not say which files it read, so it is made anew each time.
        let is_due = has_changed || self.project.is_none() || self.fault.is_some();
        if is_due && self.reopen(scope, notices) {
            return true;
        }
        let Some(project) = &self.project else { return false };
        self.index.refresh(scope, project) && project.check_references
    }

    /// Whether there is a new project.
    fn reopen(&mut self, scope: &Scope, notices: &mut Vec<Notice>) -> bool {
        let config = ConfigFile::Nearest(scope.root.clone());
        match Project::open(Overrides { config, ..Overrides::default() }) {
            Ok(project) => {
                let told = self.project.as_ref().map_or(&[][..], |old| &old.notices);
                let news = project.notices.iter().filter(|notice| !told.contains(notice));
                notices.extend(news.cloned().map(Notice::Remark));
                self.sources.add(project.sources());
                (self.project, self.index, self.fault) = (Some(project), Index::default(), None);
                true
            }
            Err(error) => {
                let fault = error.to_string();
                if self.fault.as_ref() != Some(&fault) {
                    notices.push(Notice::Fault(fault.clone()));
                }
                self.fault = Some(fault);
                let is_first = self.project.is_none();
                if is_first {
                    self.project = Project::open(Overrides::default()).ok();
                }
                is_first
            }
        }
    }
}

/// The files that would configure what is in or below the folder, whether or not they exist.
fn configurations_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let names = project::SUSHI_CONFIG_NAMES.into_iter().chain([project::CONFIG_NAME]);
    names.map(|name| folder.join(name))
}
