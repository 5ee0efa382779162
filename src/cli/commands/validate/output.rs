//! Where the report goes. It is never validated, and never replaces a user's work.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::cli::{Outcome, read};
use crate::document;
use crate::project::{Found, TextFile};
use crate::report;

const BUFFER_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination<'d> {
    Stdout,
    /// Standard output is taken by the fixed text.
    Stderr,
    File(&'d Path),
}

impl Destination<'_> {
    pub fn is_terminal(self) -> bool {
        match self {
            Self::Stdout => io::stdout().is_terminal(),
            Self::Stderr => io::stderr().is_terminal(),
            Self::File(_) => false,
        }
    }

    pub fn open(self) -> Outcome<BufWriter<Box<dyn Write + Send>>> {
        let out: Box<dyn Write + Send> = match self {
            Self::Stdout => Box::new(io::stdout()),
            Self::Stderr => Box::new(io::stderr()),
            Self::File(path) => Box::new(
                File::create(path)
                    .map_err(|error| format!("cannot write {}: {error}", path.display()))?,
            ),
        };
        Ok(BufWriter::with_capacity(BUFFER_BYTES, out))
    }
}

/// Refuses a path that holds an input, a setting or any resource, under whatever name. An earlier
/// report may be replaced, and is taken out of `files`.
pub fn make_room(path: &Path, files: &mut Vec<Found>, settings: &[PathBuf]) -> Outcome<()> {
    // Opening a named pipe would wait for its other end.
    let handle = |path: &Path| match read::is_stdin(path) {
        true => Handle::stdin().ok(),
        false => path.is_file().then(|| Handle::from_path(path).ok()).flatten(),
    };
    let Some(target) = handle(path) else { return Ok(()) };
    let is_target = |other: &Path| handle(other).is_some_and(|it| it == target);
    let among_inputs: Vec<Found> = files.extract_if(.., |file| is_target(&file.path)).collect();
    let reason = if among_inputs.iter().any(|file| file.is_named) {
        "is to be validated"
    } else if settings.iter().any(|source| is_target(source)) {
        "holds settings or definitions for this run"
    } else if may_hold_resource(path) {
        "holds a resource, not a report"
    } else {
        return Ok(());
    };
    Err(format!("--output would overwrite {}, which {reason}", path.display()).into())
}

fn may_hold_resource(path: &Path) -> bool {
    match TextFile::read(path) {
        Ok(Some(TextFile { text, .. })) => {
            !text.trim().is_empty() && !report::is_own_output(&text) && document::may_be_fhir(&text)
        }
        // We write only UTF-8, but a report can be past the limit on inputs.
        _ => path.metadata().is_ok_and(|it| it.len() <= document::MAX_BYTES as u64),
    }
}
