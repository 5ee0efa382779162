//! Where the results go: back into the files, into a diff, into a folder, or into one transaction.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Converted;
use crate::cli::{Outcome, rewrite, terminal};
use crate::edit::upgrade::Transaction;
use crate::project::write;
use crate::report::text;
use crate::run::File;
use crate::wording::count;

const TRANSACTION_FILE: &str = "transaction.json";

pub enum Destination {
    InPlace,
    Diff,
    Folder(Folder),
    /// Without a folder, it goes to standard output.
    Transaction(Transaction, Option<Folder>),
}

pub struct Folder {
    path: PathBuf,
    /// The paths that the user named. A file keeps its path below the one that it was found in.
    roots: Vec<PathBuf>,
    /// The real paths of the run's files, none of which may be overwritten.
    sources: FxHashSet<PathBuf>,
    /// The name of the file that each result came from.
    written: FxHashMap<PathBuf, String>,
}

impl Destination {
    pub fn folder(path: &Path, roots: &[PathBuf]) -> Self {
        Self::Folder(Folder::new(path, roots))
    }

    pub fn transaction(folder: Option<&Path>) -> Self {
        Self::Transaction(Transaction::default(), folder.map(|path| Folder::new(path, &[])))
    }

    pub fn takes_standard_output(&self) -> bool {
        matches!(self, Self::Diff | Self::Transaction(_, None))
    }

    pub fn changes_the_files(&self) -> bool {
        matches!(self, Self::InPlace | Self::Diff)
    }

    /// Leaves out what an earlier run wrote into the output folder, and guards the rest.
    pub fn choose_sources<'f>(&mut self, mut files: Vec<&'f File>) -> Vec<&'f File> {
        let (Self::Folder(folder) | Self::Transaction(_, Some(folder))) = self else {
            return files;
        };
        let real = |file: &File| file.path.canonicalize().ok();
        if let Ok(output) = folder.path.canonicalize() {
            let is_result = |file: &File| {
                !file.is_named && real(file).is_some_and(|it| it.starts_with(&output))
            };
            if !files.iter().all(|file| is_result(file)) {
                files.retain(|file| !is_result(file));
            }
        }
        folder.sources = files.iter().filter_map(|file| real(file)).collect();
        files
    }

    /// `new_text` is `None` for a file that needed no change.
    pub fn put(&mut self, converted: Converted, new_text: Option<&str>, verb: &str) -> Outcome<()> {
        let Converted { file, old, puts, .. } = converted;
        let name = text::plain(file.name());
        match (self, new_text) {
            (Self::InPlace | Self::Diff, None) => {}
            (Self::InPlace, Some(new)) => {
                rewrite::write(&file.path, &old, new)?;
                terminal::print_aside(&format!("{verb} {name}\n"));
            }
            (Self::Diff, Some(new)) => {
                terminal::print(&rewrite::diff(&file.path, &old, new, io::stdout().is_terminal()))?;
            }
            (Self::Folder(folder), _) => {
                let bytes = old.bytes_with(new_text.unwrap_or(&old.text))?;
                let path = folder.write(&folder.relative_path(file)?, file.name(), &bytes)?;
                terminal::print_aside(&format!("Wrote {}\n", text::plain(&path.to_string_lossy())));
            }
            (Self::Transaction(transaction, _), _) => {
                let added = puts.and_then(|puts| transaction.add(file.name(), puts));
                added.map_err(|fault| {
                    format!("the transaction leaves out {}: {fault}", file.name())
                })?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Outcome<()> {
        let Self::Transaction(transaction, folder) = self else { return Ok(()) };
        let resources = transaction.resource_count();
        if resources == 0 {
            return Ok(());
        }
        let bundle = transaction.into_json();
        let Some(mut folder) = folder else { return Ok(terminal::print(&bundle)?) };
        let path =
            folder.write(Path::new(TRANSACTION_FILE), "the transaction", bundle.as_bytes())?;
        let path = path.to_string_lossy();
        terminal::print_aside(&format!(
            "Wrote {} with {}\n",
            text::plain(&path),
            count(resources, "resource")
        ));
        Ok(())
    }
}

impl Folder {
    fn new(path: &Path, roots: &[PathBuf]) -> Self {
        let (sources, written) = Default::default();
        Self { path: path.to_owned(), roots: roots.to_vec(), sources, written }
    }

    fn relative_path(&self, file: &File) -> Result<PathBuf, String> {
        let below_roots = self.roots.iter().filter_map(|root| file.path.strip_prefix(root).ok());
        let below = below_roots
            .filter(|path| path.file_name().is_some())
            .max_by_key(|it| it.as_os_str().len());
        match (below, file.path.file_name()) {
            (Some(path), _) => Ok(path.to_owned()),
            (None, Some(name)) if !file.is_stdin() => Ok(name.into()),
            _ => Err(format!("{} has no name to write its result under", file.name())),
        }
    }

    fn write(&mut self, relative: &Path, source: &str, bytes: &[u8]) -> Result<PathBuf, String> {
        let path = self.path.join(relative);
        let cannot = |reason: String| format!("cannot write {}: {reason}", path.display());
        if path.canonicalize().is_ok_and(|real| self.sources.contains(&real)) {
            return Err(cannot(
                "it is one of the files to convert; choose another --output".to_owned(),
            ));
        }
        if let Some(other) = self.written.get(&path) {
            return Err(cannot(format!("both {other} and {source} would go there")));
        }
        let folder = path.parent().unwrap_or(&self.path);
        let written = fs::create_dir_all(folder).and_then(|()| write::file(&path, bytes));
        if let Some(notice) = written.map_err(|error| cannot(error.to_string()))?.notice {
            terminal::say("warning", &notice);
        }
        self.written.insert(path.clone(), source.to_owned());
        Ok(path)
    }
}
