//! Where a report goes. It is never validated, and never replaces a user's work.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::cli::{Outcome, terminal};
use crate::document;
use crate::engine::{Engine, Input};
use crate::project::write::PendingFile;
use crate::project::{Baseline, CONFIG_NAME, NotText, TextFile};
use crate::report;
use crate::run::File;
use crate::stream;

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

    pub fn open(self) -> Outcome<Stream> {
        let out = match self {
            Self::Stdout => Out::Standard(Box::new(io::stdout())),
            Self::Stderr => Out::Standard(Box::new(io::stderr())),
            Self::File(path) => {
                let file = PendingFile::create(path).map_err(|error| cannot_write(path, &error))?;
                Out::File(file, path.to_owned())
            }
        };
        Ok(BufWriter::with_capacity(BUFFER_BYTES, out))
    }
}

pub type Stream = BufWriter<Out>;

pub enum Out {
    Standard(Box<dyn Write + Send>),
    File(PendingFile, PathBuf),
}

impl Out {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Standard(out) => out,
            Self::File(file, _) => file,
        }
    }
}

impl Write for Out {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// Ends a report that has been flushed. Only now does a file replace the one that was there.
pub fn close(stream: Stream) -> Outcome<()> {
    let (Out::File(file, path), _) = stream.into_parts() else { return Ok(()) };
    let written = file.commit().map_err(|error| cannot_write(&path, &error))?;
    if let Some(notice) = written.notice {
        terminal::say("warning", &notice);
    }
    Ok(())
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

/// Refuses a path that holds an input, a setting or any resource, under whatever name. An earlier
/// report may be replaced, and is taken out of `files`.
pub fn make_room(
    flag: &str,
    path: &Path,
    files: &mut Vec<File>,
    settings: &[PathBuf],
    engine: &Engine,
) -> Outcome<()> {
    let Some(target) = handle(path) else { return Ok(()) };
    let is_target = |other: &Path| handle(other).is_some_and(|it| it == target);
    let among_inputs: Vec<File> = files.extract_if(.., |file| is_target(&file.path)).collect();
    let reason = if among_inputs.iter().any(|file| file.is_named) {
        "is to be validated"
    } else if settings.iter().any(|source| is_target(source)) {
        "holds settings or definitions for this run"
    } else if let Some(reason) = reason_to_keep(path, !among_inputs.is_empty(), engine) {
        reason
    } else {
        return Ok(());
    };
    Err(format!("{flag} would overwrite {}, which {reason}", path.display()).into())
}

fn handle(path: &Path) -> Option<Handle> {
    if path.as_os_str() == "-" {
        return Handle::stdin().ok();
    }
    // Opening a named pipe would wait for its other end.
    if !path.is_file() {
        return None;
    }
    Handle::from_path(path).ok()
}

fn reason_to_keep(path: &Path, is_in_folder: bool, engine: &Engine) -> Option<&'static str> {
    let text = match TextFile::load(path) {
        Ok(Ok(file)) => file.text,
        Ok(Err(NotText::TooLarge)) if starts_as_report(path) => return None,
        _ if path.metadata().is_ok_and(|it| it.len() == 0) => return None,
        _ => return Some("is no report, and may hold resources"),
    };
    if text.trim().is_empty() || report::is_own_output(&text) {
        None
    } else if Baseline::is_in(&text) {
        Some("is a baseline")
    } else if path.ends_with(CONFIG_NAME) {
        Some("holds settings")
    } else if may_hold_resource(&text, engine) {
        Some("holds a resource, not a report")
    } else {
        let is_data = text.trim_start().starts_with(['{', '[', '<']);
        (is_in_folder && is_data).then_some("is in a folder to be validated, and is no report")
    }
}

/// A report can be past the limit on inputs.
fn starts_as_report(path: &Path) -> bool {
    const OPENING_BYTES: u64 = 16 << 20;
    let mut opening = Vec::new();
    let read = fs::File::open(path).and_then(|it| it.take(OPENING_BYTES).read_to_end(&mut opening));
    read.is_ok() && report::is_own_output(&String::from_utf8_lossy(&opening))
}

/// The engine knows a resource that lacks its type, too.
fn may_hold_resource(text: &str, engine: &Engine) -> bool {
    let is_meant = |text: &str| {
        let parsed = Input::found("", text.into()).parse();
        !matches!(engine.tree(&parsed), Err(None))
    };
    document::may_be_fhir(text)
        || is_meant(text)
        || stream::is_ndjson(text) && text.lines().filter(|it| it.starts_with('{')).any(is_meant)
}
