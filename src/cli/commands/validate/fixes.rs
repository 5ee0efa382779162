//! `--fix` and `--diff`. The files are fixed first, and what is left is then validated as ever.

use std::io::{self, IsTerminal, Write};

use super::flags::Validate;
use crate::cli::{Outcome, Status, rewrite, terminal};
use crate::run::{Draft, File, Files, NotFixed, Run};
use crate::wording::count;

/// What fixing one file came to.
#[derive(Default)]
struct FileFixes {
    count: usize,
    has_errors: bool,
    /// For standard output: a diff, or what standard input became.
    output: Option<Vec<u8>>,
    notes: Vec<String>,
    warnings: Vec<String>,
    failure: Option<String>,
}

/// Fixes the files in place, and standard input onto standard output. Says how many fixes it made.
pub fn write(flags: &Validate, run: &Run, files: &mut Files) -> Outcome<usize> {
    hold_stdin(files)?;
    let is_refused = |file: &&File| file.is_pipe();
    for pipe in files.files.iter().filter(is_refused) {
        files.failures.push(cannot("fix", pipe, "only a file can be changed; try --diff"));
    }
    let fixable: Vec<File> = files.files.iter().filter(|it| !is_refused(it)).cloned().collect();
    let (mut total, mut stdin, threads) = (0, None, flags.threads(files));
    let outcome: io::Result<()> =
        run.fix_files(&fixable, flags.applicability(), threads, write_one, |fixes| {
            fixes.tell();
            total += fixes.count;
            files.failures.extend(fixes.failure);
            stdin = stdin.take().or(fixes.output);
            Ok(())
        });
    outcome?;
    if let Some(file) = files.files.iter_mut().find(|file| file.is_stdin()) {
        // What cannot be fixed passes through as it is.
        let bytes = stdin.map_or_else(|| file.read_raw(), Ok)?;
        io::stdout().write_all(&bytes)?;
        io::stdout().flush()?;
        file.replace_content(bytes);
    }
    Ok(total)
}

/// What cannot be read is left for validation to report.
fn write_one(file: &File, draft: Result<Draft, NotFixed>) -> FileFixes {
    let mut fixes = FileFixes::of(file, &draft);
    let Ok(Draft { original, fixed }) = draft else { return fixes };
    let Some(text) = fixed.text else { return fixes };
    let written = if file.is_stdin() {
        original.bytes_with(&text).map(|bytes| fixes.output = Some(bytes))
    } else {
        original.replace(&text).map(|written| fixes.warnings.extend(written.notice))
    };
    match written {
        Ok(()) => fixes,
        Err(error) => {
            FileFixes { failure: Some(cannot("write", file, error)), ..FileFixes::default() }
        }
    }
}

/// Prints what [`write`] would change.
pub fn diff(flags: &Validate, run: &Run, files: &mut Files) -> Outcome {
    hold_stdin(files)?;
    let is_terminal = io::stdout().is_terminal();
    let diff_one = |file: &File, draft: Result<Draft, NotFixed>| {
        let mut fixes = FileFixes::of(file, &draft);
        match draft {
            Ok(Draft { original, fixed }) => {
                let diff = |text: String| rewrite::diff(&file.path, &original, &text, is_terminal);
                fixes.output = fixed.text.map(diff).map(String::into_bytes);
            }
            Err(NotFixed::Unreadable(error)) => fixes.failure = Some(cannot("read", file, error)),
            Err(NotFixed::NotText(_) | NotFixed::NotFhir) => {}
        }
        fixes
    };
    let mut failures = files.failures.clone();
    failures.extend(files.reason_for_none().map(|reason| format!("nothing to fix: {reason}")));
    let (mut total, mut changed, mut has_errors) = (0, 0, false);
    run.fix_files(&files.files, flags.applicability(), flags.threads(files), diff_one, |fixes| {
        fixes.tell();
        total += fixes.count;
        changed += usize::from(fixes.output.is_some());
        has_errors |= fixes.has_errors;
        failures.extend(fixes.failure);
        io::stdout().write_all(&fixes.output.unwrap_or_default())
    })?;
    for failure in &failures {
        terminal::say("error", failure);
    }
    terminal::print_aside(&match (total, has_errors) {
        (0, false) => "Nothing to fix\n".to_owned(),
        (0, true) => "Nothing can be fixed; without --diff, the errors are shown\n".to_owned(),
        _ => format!("Would fix {} in {}\n", count(total, "finding"), count(changed, "file")),
    });
    Ok(if !failures.is_empty() {
        Status::CouldNotRun
    } else if total > 0 || has_errors {
        Status::Faulty
    } else {
        Status::Clean
    })
}

/// Standard input is needed more than once.
fn hold_stdin(files: &mut Files) -> Outcome<()> {
    for file in files.files.iter_mut().filter(|file| file.is_stdin()) {
        let bytes = file.read_raw().map_err(|error| cannot("fix", file, error))?;
        file.replace_content(bytes);
    }
    Ok(())
}

impl FileFixes {
    fn of(file: &File, draft: &Result<Draft, NotFixed>) -> Self {
        match draft {
            Ok(Draft { fixed, .. }) => Self {
                count: fixed.count,
                has_errors: fixed.had_errors,
                notes: fixed.notes.clone(),
                ..Self::default()
            },
            Err(NotFixed::NotText(reason)) => {
                let warnings = vec![cannot("fix", file, reason)];
                Self { has_errors: true, warnings, ..Self::default() }
            }
            Err(NotFixed::Unreadable(_) | NotFixed::NotFhir) => Self::default(),
        }
    }

    fn tell(&self) {
        for note in &self.notes {
            terminal::say("note", note);
        }
        for warning in &self.warnings {
            terminal::say("warning", warning);
        }
    }
}

fn cannot(verb: &str, file: &File, reason: impl std::fmt::Display) -> String {
    format!("cannot {verb} {}: {reason}", file.name())
}
