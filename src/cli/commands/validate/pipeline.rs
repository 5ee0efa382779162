//! Takes files through reading, validation and rendering, to the output.

use std::io::{self, Write};

use super::jobs::{Job, Reader};
use super::parallel;
use crate::cli::progress::Progress;
use crate::cli::terminal;
use crate::definitions::Severity;
use crate::diagnostic::Report;
use crate::engine::{Engine, Parsed};
use crate::project::Found;
use crate::report::{Renderer, Summary, Writer};
use crate::wording;

pub struct Run<'r> {
    pub engine: &'r Engine,
    pub reader: Reader<'r>,
    pub renderer: &'r dyn Renderer,
    pub least_shown: Severity,
    pub threads: usize,
}

/// What one job came to.
#[derive(Default)]
pub struct Batch {
    pub parts: Vec<String>,
    pub summary: Summary,
    pub failures: Vec<String>,
}

pub struct Sink<'s, W> {
    pub writer: Writer<'s, W>,
    pub summary: Summary,
    pub has_failures: bool,
    pub is_terminal: bool,
    pub progress: &'s Progress,
}

impl<'r> Run<'r> {
    pub fn one_by_one(
        &self,
        files: &'r [Found],
        sink: &mut Sink<impl Write + Send>,
    ) -> io::Result<()> {
        let work = |job: Job<'r>| {
            let mut batch = Batch::default();
            for input in self.reader.inputs(job) {
                match input {
                    Ok(input) => self.add(&mut batch, self.engine.validate(&input.parse())),
                    Err(failure) => batch.failures.push(failure),
                }
            }
            batch
        };
        parallel::for_each_in_order(self.threads, self.reader.jobs(files), work, |batch| {
            sink.take(batch)
        })
    }

    /// All files are held at once, so that references can resolve from any to any.
    pub fn together(
        &self,
        files: &'r [Found],
        sink: &mut Sink<impl Write + Send>,
    ) -> io::Result<()> {
        let (mut all, mut unread) = (Vec::<Parsed>::new(), Batch::default());
        let parse = |job| {
            self.reader
                .inputs(job)
                .map(|input| Ok(input?.parse()))
                .collect::<Vec<Result<Parsed, String>>>()
        };
        parallel::for_each_in_order(self.threads, self.reader.jobs(files), parse, |inputs| {
            all.extend(
                inputs.into_iter().filter_map(|input| {
                    input.map_err(|failure| unread.failures.push(failure)).ok()
                }),
            );
            io::Result::Ok(())
        })?;
        sink.take(unread)?;
        self.engine.validate_together(&all).into_iter().try_for_each(|report| {
            let mut batch = Batch::default();
            self.add(&mut batch, report);
            sink.take(batch)
        })
    }

    fn add(&self, batch: &mut Batch, report: Option<Report>) {
        let Some(mut report) = report else { return batch.summary.skipped += 1 };
        batch.summary.count(&report);
        report.issues.retain(|issue| issue.severity <= self.least_shown);
        batch.parts.extend(Some(self.renderer.render(&report)).filter(|part| !part.is_empty()));
    }
}

impl<'s, W: Write> Sink<'s, W> {
    pub fn new(writer: Writer<'s, W>, is_terminal: bool, progress: &'s Progress) -> Self {
        Self { writer, summary: Summary::default(), has_failures: false, is_terminal, progress }
    }

    pub fn take(&mut self, batch: Batch) -> io::Result<()> {
        self.summary.merge(batch.summary);
        self.has_failures |= !batch.failures.is_empty();
        self.progress.describe(|| wording::count(self.summary.resources, "resource"));
        for failure in &batch.failures {
            self.progress.suspend(|| terminal::say("error", failure));
        }
        for part in batch.parts {
            if self.is_terminal {
                self.progress
                    .suspend(|| self.writer.write(part).and_then(|()| self.writer.flush()))?;
            } else {
                self.writer.write(part)?;
            }
        }
        Ok(())
    }
}
