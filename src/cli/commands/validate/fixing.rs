//! `--fix` and `--diff`. The files are mended first, and what is left is then validated as ever.

use std::cell::Cell;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;

use super::jobs::{self, Reader};
use super::parallel;
use crate::cli::progress::Progress;
use crate::cli::{Outcome, Status, read, rewrite, terminal};
use crate::diagnostic::Applicability;
use crate::document::{self, MAX_BYTES};
use crate::edit::{edit_lines, fix_all};
use crate::engine::Input;
use crate::project::{Found, NotText, TextFile, each_file_once};
use crate::stream;
use crate::wording::count;

pub struct Fixer<'f> {
    pub reader: &'f Reader<'f>,
    pub boldest: Applicability,
    pub threads: usize,
}

/// What fixing came to.
#[derive(Default)]
pub struct Fixes {
    pub count: usize,
    pub failures: Vec<String>,
    /// What standard input became.
    pub stdin: Option<Arc<[u8]>>,
}

/// One file with its fixes, not yet written.
struct Draft {
    file: TextFile,
    /// `None` if there is nothing to fix.
    text: Option<String>,
    count: usize,
    had_errors: bool,
}

impl Fixer<'_> {
    /// Fixes the files in place, and standard input onto standard output.
    pub fn write(&self, files: &[Found]) -> io::Result<Fixes> {
        let mut fixes = Fixes::default();
        let (stdin, on_disk): (Vec<&Found>, Vec<&Found>) =
            each_file_once(files).into_iter().partition(|it| read::is_stdin(&it.path));
        let gather = |outcome| {
            match outcome {
                Ok(count) => fixes.count += count,
                Err(failure) => fixes.failures.push(failure),
            }
            io::Result::Ok(())
        };
        parallel::for_each_in_order(self.threads, on_disk.into_iter(), |it| self.mend(it), gather)?;
        if let Some(found) = stdin.first() {
            let (bytes, count) = self.mend_stdin(found)?;
            io::stdout().write_all(&bytes).and_then(|()| io::stdout().flush())?;
            fixes.count += count;
            fixes.stdin = Some(bytes.into());
        }
        Ok(fixes)
    }

    /// Prints what [`Self::write`] would change.
    pub fn diff(&self, files: &[Found], mut failures: Vec<String>) -> Outcome {
        let is_terminal = io::stdout().is_terminal();
        let (mut fixes, mut changed, mut has_errors) = (0, 0, false);
        let work = |found: &Found| {
            let draft = self.read(found).map_err(|error| cannot("read", found, error))?;
            let draft = draft.map(|file| self.draft(found, file));
            let diff = draft.as_ref().and_then(|Draft { file, text, .. }| {
                Some(rewrite::diff(&found.path, file, text.as_ref()?, is_terminal))
            });
            Ok((diff, draft.map_or((0, true), |it| (it.count, it.had_errors))))
        };
        let files = each_file_once(files).into_iter();
        parallel::for_each_in_order(self.threads, files, work, |outcome| match outcome {
            Ok((diff, (count, had_errors))) => {
                (fixes, changed) = (fixes + count, changed + usize::from(diff.is_some()));
                has_errors |= had_errors;
                terminal::print(&diff.unwrap_or_default())
            }
            Err(failure) => {
                failures.push(failure);
                Ok(())
            }
        })?;
        failures.iter().for_each(|failure| terminal::say("error", failure));
        terminal::print_aside(&match (fixes, has_errors) {
            (0, false) => "Nothing to fix\n".to_owned(),
            (0, true) => "Nothing can be fixed; without --diff, the errors are shown\n".to_owned(),
            _ => format!("Would fix {} in {}\n", count(fixes, "finding"), count(changed, "file")),
        });
        Ok(match (failures.is_empty(), fixes > 0 || has_errors) {
            (false, _) => Status::CouldNotRun,
            (true, true) => Status::Faulty,
            (true, false) => Status::Clean,
        })
    }

    /// How many fixes were written. What cannot be read is left for validation to report.
    fn mend(&self, found: &Found) -> Result<usize, String> {
        if read::is_pipe(&found.path) {
            return Err(cannot("fix", found, "only a file can be changed; try --diff"));
        }
        let Ok(Some(file)) = self.read(found) else { return Ok(0) };
        let draft = self.draft(found, file);
        draft.text.iter().try_for_each(|text| rewrite::write(&found.path, &draft.file, text))?;
        Ok(draft.count)
    }

    /// What cannot be fixed passes through as it is.
    fn mend_stdin(&self, found: &Found) -> io::Result<(Vec<u8>, usize)> {
        let bytes = read_all(found)?;
        let file = TextFile::of_bytes(&found.path, bytes.clone());
        let file = file.inspect_err(|reason| self.explain(found, reason)).ok();
        match file.map(|it| self.draft(found, it)) {
            Some(Draft { file, text: Some(text), count, .. }) => {
                Ok((file.bytes_with(&text)?, count))
            }
            _ => Ok((bytes, 0)),
        }
    }

    fn read(&self, found: &Found) -> io::Result<Option<TextFile>> {
        let file = match read::is_stdin(&found.path) {
            true => TextFile::of_bytes(&found.path, read_all(found)?),
            false => TextFile::load(&found.path)?,
        };
        Ok(file.inspect_err(|reason| self.explain(found, reason)).ok())
    }

    /// Says why a file is left alone, unless it is passed over as not FHIR anyway.
    fn explain(&self, found: &Found, reason: &NotText) {
        let may_be_fhir = || {
            let content = read::one(&found.path, &Progress::none());
            content.is_ok_and(|it| document::may_be_fhir(&document::decode(it.bytes).0))
        };
        if found.is_stream || self.reader.must_be_fhir(found) || may_be_fhir() {
            terminal::say("warning", &cannot("fix", found, reason));
        }
    }

    fn draft(&self, found: &Found, file: TextFile) -> Draft {
        let (mut blank, engine) = (self.reader.blank_input(found), &self.reader.project.engine);
        let has_lines = stream::has_lines(self.reader.layout(found), &file.text);
        blank.standing.must_be_fhir |=
            has_lines && file.text.lines().any(|it| document::is_typed_object(it.as_bytes()));
        let (mut count, had_errors) = (0, Cell::new(false));
        let mut fix = |line: Option<usize>, text: &str| {
            let validate = |text: &str| {
                let input = Input { bytes: text.into(), ..jobs::on_line(&blank, line) };
                let report = engine.validate(&input.parse())?;
                had_errors.set(had_errors.get() || !report.is_valid());
                Some(report)
            };
            let fixed = fix_all(text, self.boldest, validate)?;
            count += fixed.count;
            Some(fixed.text)
        };
        let text = match has_lines {
            true => edit_lines(&file.text, |number, line| fix(Some(number), line)),
            false => fix(None, &file.text),
        };
        Draft { file, text, count, had_errors: had_errors.get() }
    }
}

fn read_all(found: &Found) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let stream = read::open(&found.path, &Progress::none())?;
    io::copy(&mut io::Read::take(stream, MAX_BYTES as u64 + 1), &mut bytes)?;
    if bytes.len() > MAX_BYTES {
        let limit = MAX_BYTES >> 20;
        return Err(io::Error::other(format!("more than {limit} MiB of input cannot be fixed")));
    }
    Ok(bytes)
}

fn cannot(verb: &str, found: &Found, reason: impl std::fmt::Display) -> String {
    format!("cannot {verb} {}: {reason}", read::name(&found.path))
}
