//! `--watch`: reports again after each change to the files, the configuration or a guide.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use super::flags::Validate;
use super::reports::Reporter;
use crate::cli::{Outcome, terminal};
use crate::project::{CONFIG_NAME, SUSHI_CONFIG_NAMES, normalise};
use crate::run::{Cache, Run};
use crate::stream;

/// One save is several events. They are over when none has come for this long.
const PAUSE: Duration = Duration::from_millis(15);
/// A file that is written without a pause must not hold the others up.
const LONGEST_WAIT: Duration = Duration::from_millis(250);

pub fn run(flags: &Validate) -> Outcome {
    let mut changes = Changes::new()?;
    let mut run = flags.open()?;
    let mut cache = None;
    let reports: Vec<PathBuf> = flags.report_files().iter().map(|(_, it)| real_path(it)).collect();
    loop {
        changes.watch(&flags.paths, &settings_of(flags, &run))?;
        report_if_changed(flags, &run, &mut cache)?;
        let changed = changes.wait()?;
        let settings = settings_of(flags, &run);
        if !changed.iter().any(|path| is_setting(path, &settings, &reports)) {
            continue;
        }
        // A configuration that is half written, or a guide that is being built, will change again.
        run = loop {
            match flags.open() {
                Ok(run) => break run,
                Err(error) => terminal::say("error", &error.to_string()),
            }
            terminal::print_aside("Waiting for that to change\n");
            changes.watch(&flags.paths, &settings)?;
            changes.wait()?;
        };
        cache = None;
    }
}

fn report_if_changed(flags: &Validate, run: &Run, cache: &mut Option<Cache>) -> Outcome<()> {
    let (files, is_first) = (flags.discover(run)?, cache.is_none());
    let cache = cache.get_or_insert_default();
    if !cache.update(run, &files, flags.threads(&files)) && !is_first {
        return Ok(());
    }
    // The warnings on the settings stay in view until the first change.
    if !is_first && io::stdout().is_terminal() {
        terminal::print("\x1b[2J\x1b[H")?;
    }
    Reporter { flags, run, files: &files, fixed: None }.validate(Some(cache))?;
    terminal::print_aside("Watching for changes; press Ctrl-C to stop\n");
    Ok(())
}

/// The files and folders that the run was opened from.
fn settings_of(flags: &Validate, run: &Run) -> Vec<PathBuf> {
    let profiles = flags.checks.profiles.iter().map(PathBuf::from).filter(|path| path.is_file());
    let mut settings: Vec<PathBuf> = run.project.sources().into_iter().chain(profiles).collect();
    settings.push(CONFIG_NAME.into());
    settings.iter().map(|path| real_path(path)).collect()
}

/// Whether the run must be opened again. In a guide's folder only definitions and folders count,
/// since a log or a report that is written there would otherwise start one run after another.
fn is_setting(changed: &Path, settings: &[PathBuf], reports: &[PathBuf]) -> bool {
    let is_hidden = changed.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
    let may_be_definition = stream::layout(changed).is_some() || changed.extension().is_none();
    let counts_within = may_be_definition && !is_hidden && !reports.iter().any(|it| it == changed);
    let touches =
        |it: &PathBuf| it.starts_with(changed) || counts_within && changed.starts_with(it);
    SUSHI_CONFIG_NAMES.iter().any(|name| changed.ends_with(name)) || settings.iter().any(touches)
}

/// The path as the system reports changes to it, whether or not it exists now.
fn real_path(path: &Path) -> PathBuf {
    let path = normalise(path);
    let through =
        |folder: &Path| Some(folder.canonicalize().ok()?.join(path.strip_prefix(folder).ok()?));
    path.ancestors()
        .find_map(through)
        .map_or_else(|| path.clone(), |real| real.components().collect())
}

/// The changes to some files and folders.
struct Changes {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    watched: BTreeMap<PathBuf, RecursiveMode>,
}

impl Changes {
    fn new() -> Outcome<Self> {
        let (sender, events) = mpsc::channel();
        let watcher =
            notify::recommended_watcher(sender).map_err(|it| format!("cannot watch: {it}"))?;
        Ok(Self { watcher, events, watched: BTreeMap::new() })
    }

    /// Editors replace a file, and SUSHI a whole folder, so the folder around each path is watched
    /// too. If that is gone, the nearest one above it is.
    fn watch(&mut self, inputs: &[PathBuf], settings: &[PathBuf]) -> Outcome<()> {
        for path in inputs.iter().chain(settings).map(|path| real_path(path)) {
            if let Some(around) = path.ancestors().skip(1).find(|folder| folder.is_dir()) {
                // The path itself can be validated although the folder around it cannot be read.
                let _ = self.add(around, RecursiveMode::NonRecursive);
            }
            if path.is_dir() {
                self.add(&path, RecursiveMode::Recursive)
                    .map_err(|error| format!("cannot watch {}: {error}", path.display()))?;
            }
        }
        Ok(())
    }

    fn add(&mut self, folder: &Path, mode: RecursiveMode) -> notify::Result<()> {
        let covers = |(watched, known): (&PathBuf, &RecursiveMode)| match known {
            RecursiveMode::Recursive => folder.starts_with(watched),
            RecursiveMode::NonRecursive => folder == watched && mode == RecursiveMode::NonRecursive,
        };
        if !self.watched.iter().any(covers) {
            self.watcher.watch(folder, mode)?;
            self.watched.insert(folder.to_owned(), mode);
        }
        Ok(())
    }

    /// Waits for the next change, and gives the paths that it touched.
    fn wait(&mut self) -> Outcome<Vec<PathBuf>> {
        let mut paths = loop {
            if let Some(paths) = changed_paths(self.events.recv()?) {
                break paths;
            }
        };
        let started = Instant::now();
        while started.elapsed() < LONGEST_WAIT
            && let Ok(event) = self.events.recv_timeout(PAUSE)
        {
            paths.extend(changed_paths(event).unwrap_or_default());
        }
        // A folder that was deleted and made again must be watched anew.
        self.watched.retain(|folder, _| !paths.iter().any(|path| folder.starts_with(path)));
        Ok(paths)
    }
}

/// `None` if nothing changed, as when a file is only read. After an error, anything may have.
fn changed_paths(event: notify::Result<Event>) -> Option<Vec<PathBuf>> {
    let Event { kind, mut paths, .. } = match event {
        Ok(event) => event,
        Err(error) => return Some(error.paths),
    };
    match kind {
        EventKind::Access(_) => return None,
        EventKind::Modify(ModifyKind::Name(_)) => {}
        // Some systems call a folder modified whenever anything in it is.
        EventKind::Modify(_) => paths.retain(|path| !path.is_dir()),
        _ => {}
    }
    Some(paths)
}
