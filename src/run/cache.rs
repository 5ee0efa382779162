//! Remembers the reports on files, so that after a change only what it bears on is validated again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::SystemTime;

use super::conclusion::{Conclusion, Verdict};
use super::file::{File, Files};
use super::links::{LinkIndex, Links};
use super::settings::Run;
use super::threads::map_in_order;
use super::validation::{Checked, Options, Validation};
use crate::diagnostic::Report;
use crate::engine::{Across, Parsed};

/// It holds only for the [`Run`] that it was filled by.
#[derive(Default)]
pub struct Cache {
    files: BTreeMap<PathBuf, CachedFile>,
    /// Of each resource that has come, gone or changed since the last validation.
    changes: Vec<Links>,
}

struct CachedFile {
    stamp: Stamp,
    resources: Vec<Result<Resource, Verdict>>,
}

/// A file's size and time, if it can be read.
type Stamp = Option<(u64, SystemTime)>;

struct Resource {
    parsed: Parsed,
    links: Links,
    /// The engine's.
    report: Option<Report>,
    is_new: bool,
}

impl Cache {
    /// Reads the files that are new or have changed, and forgets those that are gone. Says whether
    /// there were any.
    pub fn update(&mut self, run: &Run, files: &Files, threads: usize) -> bool {
        let mut outdated = std::mem::take(&mut self.files);
        let mut to_read = Vec::new();
        for file in &files.files {
            // The stamp is taken before the file is read, so that a change in between shows next time.
            let stamp = stamp_of(file);
            if outdated.get(&file.path).is_some_and(|known| known.stamp == stamp) {
                self.files.extend(outdated.remove_entry(&file.path));
            } else {
                to_read.push((file, stamp));
            }
        }
        let read =
            |(file, stamp): (&File, Stamp)| (file.path.clone(), CachedFile::read(run, file, stamp));
        let fresh = map_in_order(threads, to_read.into_iter(), read);
        let has_changed = !fresh.is_empty() || !outdated.is_empty();
        for file in outdated.values().chain(fresh.iter().map(|(_, file)| file)) {
            self.changes.extend(file.resources.iter().flatten().map(|it| it.links.clone()));
        }
        self.files.extend(fresh);
        has_changed
    }

    /// Gives all that [`Run::validate`] would, for the files of the last update.
    pub fn validate<T: Send, E: Send>(
        &mut self,
        run: &Run,
        files: &Files,
        options: &Options,
        prepare: impl Fn(Vec<Verdict>) -> T + Sync,
        mut deliver: impl FnMut(T) -> Result<(), E> + Send,
    ) -> (Conclusion, Result<(), E>) {
        let validation = Validation::new(run, files, options);
        self.check_changes(run, validation.across(), options.threads);
        let cached = files.files.iter().filter_map(|file| self.files.get(&file.path));
        let checked = cached.flat_map(|file| &file.resources).map(|resource| match resource {
            Ok(resource) => validation.checked(resource.report.clone(), &resource.parsed),
            Err(verdict) => Checked::Other(verdict.clone()),
        });
        let outcome = validation
            .opening()
            .chain(checked)
            .try_for_each(|checked| deliver(prepare(validation.add_up(vec![checked]))))
            .and_then(|()| deliver(prepare(validation.closing())));
        (validation.into_conclusion(), outcome)
    }

    fn check_changes(&mut self, run: &Run, across: Option<Across>, threads: usize) {
        let changes = std::mem::take(&mut self.changes);
        let files = self.files.values_mut();
        let mut all: Vec<&mut Resource> =
            files.flat_map(|it| it.resources.iter_mut().flatten()).collect();
        let mut due: BTreeSet<usize> = (0..all.len()).filter(|&index| all[index].is_new).collect();
        let parsed = |index: &usize| &all[*index].parsed;
        let reports = if let Some(across) = across {
            let links = LinkIndex::new(all.iter().map(|resource| &resource.links));
            due.extend(links.referrers(&changes));
            let targets = links.targets(due.iter().map(|&index| &all[index].links));
            let others: Vec<&Parsed> = targets.difference(&due).map(parsed).collect();
            run.check_together(&due.iter().map(parsed).collect::<Vec<_>>(), &others, across)
        } else {
            map_in_order(threads, due.iter().map(parsed), |resource| {
                run.check_one_of_many(resource)
            })
        };
        for (index, report) in due.into_iter().zip(reports) {
            all[index].report = report;
            all[index].is_new = false;
        }
    }
}

impl CachedFile {
    fn read(run: &Run, file: &File, stamp: Stamp) -> Self {
        let unchecked =
            |parsed| Resource { links: Links::of(&parsed), parsed, report: None, is_new: true };
        let resources = run.parse_all(std::slice::from_ref(file)).into_iter();
        Self { stamp, resources: resources.map(|resource| resource.map(unchecked)).collect() }
    }
}

fn stamp_of(file: &File) -> Stamp {
    let metadata = file.path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}
