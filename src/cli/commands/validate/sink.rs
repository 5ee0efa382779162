//! Counts and renders what became of each input, and writes it out.

use std::io::{self, Write};

use super::baseline::Baselining;
use super::jobs::Passed;
use super::page::Page;
use crate::cli::progress::Progress;
use crate::cli::terminal;
use crate::definitions::Severity;
use crate::diagnostic::Report;
use crate::engine::Input;
use crate::report::{Renderer, Summary, Writer};
use crate::wording;

/// What became of one input.
pub enum Verdict {
    /// With the input, if the format needs that.
    Checked(Box<(Report, Option<Input>)>),
    /// With its name.
    NotFhir(String),
    /// With its name.
    Excluded(String),
    /// With the message.
    Failed(String),
}

impl From<Passed> for Verdict {
    fn from(passed: Passed) -> Self {
        match passed {
            Passed::Excluded(name) => Self::Excluded(name),
            Passed::Unreadable(message) => Self::Failed(message),
        }
    }
}

/// Some verdicts, ready to be written.
#[derive(Default)]
pub struct Digest {
    parts: Vec<String>,
    for_page: Vec<(Input, Report)>,
    summary: Summary,
    /// For standard error.
    notes: Vec<String>,
}

pub struct Digester<'d> {
    pub renderer: &'d dyn Renderer,
    pub least_shown: Severity,
    pub shows_skipped: bool,
    pub baselining: Option<&'d Baselining<'d>>,
}

impl Digester<'_> {
    /// A baseline's entries are used up in turn.
    pub fn needs_order(&self) -> bool {
        self.baselining.is_some()
    }

    pub fn digest(&self, verdicts: impl IntoIterator<Item = Verdict>) -> Digest {
        let mut digest = Digest::default();
        for verdict in verdicts {
            match verdict {
                Verdict::Checked(checked) => self.add(&mut digest, *checked),
                Verdict::NotFhir(name) => self.skip(&mut digest, &name, "it is not FHIR"),
                Verdict::Excluded(name) => {
                    self.skip(&mut digest, &name, "the configuration excludes it");
                }
                Verdict::Failed(message) => {
                    digest.parts.push(self.renderer.failure(&message));
                    digest.summary.failures.push(message);
                }
            }
        }
        digest.parts.retain(|part| !part.is_empty());
        digest
    }

    fn add(&self, digest: &mut Digest, (mut report, input): (Report, Option<Input>)) {
        self.baselining.iter().for_each(|baselining| baselining.apply(&mut report));
        digest.summary.count(&report);
        report.issues.retain(|issue| issue.severity <= self.least_shown);
        match input {
            Some(input) => digest.for_page.push((input, report)),
            None => digest.parts.push(self.renderer.render(&report)),
        }
    }

    fn skip(&self, digest: &mut Digest, name: &str, reason: &str) {
        digest.summary.skipped += 1;
        digest.notes.extend(self.shows_skipped.then(|| format!("skipped {name}: {reason}")));
    }
}

pub struct Sink<'s, W> {
    pub writer: Writer<'s, W>,
    pub summary: Summary,
    pub page: Page,
    /// Whether someone is waiting for each answer: at a terminal, or at the other end of a pipe.
    is_live: bool,
    progress: &'s Progress,
}

impl<'s, W: Write> Sink<'s, W> {
    pub fn new(writer: Writer<'s, W>, is_live: bool, progress: &'s Progress) -> Self {
        Self { writer, summary: Summary::default(), page: Page::default(), is_live, progress }
    }

    pub fn take(&mut self, Digest { parts, for_page, summary, notes }: Digest) -> io::Result<()> {
        for_page.into_iter().for_each(|(input, report)| self.page.add(input, report));
        let errors = summary.failures.iter().map(|message| ("error", message));
        for (level, message) in errors.chain(notes.iter().map(|note| ("note", note))) {
            self.progress.suspend(|| terminal::say(level, message));
        }
        self.summary.merge(summary);
        self.progress.describe(|| wording::count(self.summary.resources, "resource"));
        if !self.is_live || parts.is_empty() {
            return parts.into_iter().try_for_each(|part| self.writer.write(part));
        }
        self.progress.suspend(|| {
            parts.into_iter().try_for_each(|part| self.writer.write(part))?;
            self.writer.flush()
        })
    }
}
