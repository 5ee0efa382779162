//! A project that follows its configuration and guides on disk.

use std::path::{Path, PathBuf};

use super::index::{Index, Scope};
use super::stamp::Watched;
use crate::diagnostic::Setting;
use crate::project::{self, CONFIG_NAME, ConfigFile, Overrides};
use crate::run::Run;

pub enum Notice {
    Fault(String),
    Remark(String),
}

#[derive(Default)]
pub struct WatchedProject {
    /// The last that could be opened or, failing that, one without any configuration.
    pub run: Option<Run>,
    pub index: Index,
    /// What the project was read from, and what it would be read from if that came to exist.
    sources: Watched,
    /// Why the configured project cannot be opened.
    fault: Option<String>,
}

impl WatchedProject {
    pub fn checks_references(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.project.check_references)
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
        let is_due = has_changed || self.run.is_none() || self.fault.is_some();
        if is_due && self.reopen(scope, notices) {
            return true;
        }
        let Some(run) = &self.run else { return false };
        self.index.refresh(scope, run) && run.project.check_references
    }

    /// Whether there is a new run.
    fn reopen(&mut self, scope: &Scope, notices: &mut Vec<Notice>) -> bool {
        let config = ConfigFile::Nearest(scope.root.clone());
        match open(config) {
            Ok(run) => {
                log::info!("loaded the settings and the guides for {}", scope.root.display());
                let told = self.run.as_ref().map_or(&[][..], |old| &old.project.notices);
                let news = run.project.notices.iter().filter(|notice| !told.contains(notice));
                notices.extend(news.cloned().map(Notice::Remark));
                self.sources.add(run.project.sources());
                (self.run, self.index, self.fault) = (Some(run), Index::default(), None);
                true
            }
            Err(fault) => {
                if self.fault.as_ref() != Some(&fault) {
                    notices.push(Notice::Fault(fault.clone()));
                }
                self.fault = Some(fault);
                let is_first = self.run.is_none();
                if is_first {
                    self.run = open(ConfigFile::None).ok();
                }
                is_first
            }
        }
    }
}

fn open(config: ConfigFile) -> Result<Run, String> {
    let mut run = Run::open(Overrides { config, ..Overrides::default() })
        .map_err(|error| error.to_string())?;
    run.connect(None)?;
    run.word_setting = word_setting;
    Ok(run)
}

/// An editor passes no flags, so its user changes a setting in the configuration.
fn word_setting(setting: &Setting) -> Option<String> {
    let entry = match setting {
        Setting::Guide => "guides".to_owned(),
        Setting::Release(alias) => format!("fhir-version = \"{alias}\""),
        Setting::CheckReferences => "check-references = true".to_owned(),
        Setting::Fix => return Some("the quick fix".to_owned()),
        _ => return None,
    };
    Some(format!("{entry} in {CONFIG_NAME}"))
}

/// The files that would configure what is in or below the folder, whether or not they exist.
fn configurations_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let names = project::SUSHI_CONFIG_NAMES.into_iter().chain([CONFIG_NAME]);
    names.map(|name| folder.join(name))
}
