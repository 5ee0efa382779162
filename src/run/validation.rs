//! Validates all the files of a run, and delivers the verdicts in order.

use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::conclusion::{Conclusion, Gathering, Tally, Verdict};
use super::file::{ByteCount, File, Files};
use super::inputs::{self, Job, parse};
use super::links::Links;
use super::settings::Run;
use super::threads::{for_each_in_order, lock, map_in_order};
use crate::diagnostic::Report;
use crate::document::Source;
use crate::engine::{Across, Input, Parsed};

/// How to carry out one validation of files.
#[derive(Clone, Default)]
pub struct Options {
    /// With one or none, the calling thread does all the work.
    pub threads: usize,
    pub gathering: Gathering,
    pub bytes_read: ByteCount,
}

impl Run {
    /// Validates files, and gathers the reports. The excluded files are left out.
    pub fn reports(&self, mut files: Vec<File>, options: &Options) -> (Vec<Report>, Conclusion) {
        files.retain(|file| !self.excludes(&file.path));
        let mut reports = Vec::new();
        let gather = |verdicts: Vec<Verdict>| {
            for verdict in verdicts {
                if let Verdict::Validated(report) = verdict {
                    reports.push(*report);
                }
            }
            Ok::<(), Infallible>(())
        };
        let (conclusion, Ok(())) = self.validate(&files.into(), options, |it| it, gather);
        (reports, conclusion)
    }

    /// Validates files. `prepare` gets a few verdicts at a time, on any thread, and `deliver` gets
    /// what it makes of them in the order of the inputs. A failure to deliver ends the run, and the
    /// conclusion is then that of the part that was done.
    ///
    /// Memory does not grow with the run, unless it checks references or draws.
    pub fn validate<T: Send, E: Send>(
        &self,
        files: &Files,
        options: &Options,
        prepare: impl Fn(Vec<Verdict>) -> T + Sync,
        mut deliver: impl FnMut(T) -> Result<(), E> + Send,
    ) -> (Conclusion, Result<(), E>) {
        let validation = Validation::new(self, files, options);
        let mut jobs = inputs::jobs(&files.files, &options.bytes_read).fuse();
        let validate = || {
            for checked in validation.opening().chain(validation.together(&mut jobs)) {
                deliver(prepare(validation.add_up(vec![checked])))?;
            }
            validation.one_by_one(jobs, &prepare, &mut deliver)?;
            deliver(prepare(validation.closing()))
        };
        let outcome = validate();
        (validation.into_conclusion(), outcome)
    }
}

/// One validation of files.
pub(super) struct Validation<'v> {
    run: &'v Run,
    files: &'v Files,
    options: &'v Options,
    tally: Mutex<Tally<'v>>,
    /// Until a reference from one resource to another has been seen.
    looks_for_links: AtomicBool,
}

/// What the tally has yet to see.
pub(super) enum Checked {
    Resource {
        report: Box<Report>,
        source: Arc<Source>,
        links: Option<Links>,
        to_draw: Option<Input>,
    },
    Other(Verdict),
}

impl<'v> Validation<'v> {
    pub fn new(run: &'v Run, files: &'v Files, options: &'v Options) -> Self {
        let tally = Mutex::new(Tally::new(run, options.gathering));
        let mut validation = Self { run, files, options, tally, looks_for_links: false.into() };
        validation.looks_for_links =
            (files.may_hold_several() && validation.across().is_none()).into();
        validation
    }

    /// Which checks look from one file to another, if any do.
    pub fn across(&self) -> Option<Across> {
        if self.run.project.check_references {
            Some(Across::References)
        } else if self.options.gathering.room_to_draw.is_some() {
            Some(Across::Evidence)
        } else {
            None
        }
    }

    /// The verdicts on the paths that gave no file.
    pub fn opening(&self) -> impl Iterator<Item = Checked> {
        let excluded = self.files.excluded.iter().cloned().map(Verdict::Excluded);
        let failures = self.files.failures.iter().cloned().map(Verdict::Failed);
        excluded.chain(failures).map(Checked::Other)
    }

    /// The failures that show only once all files have been seen.
    pub fn closing(&self) -> Vec<Verdict> {
        let failures = lock(&self.tally).finish(self.files);
        self.add_up(failures.into_iter().map(|it| Checked::Other(Verdict::Failed(it))).collect())
    }

    pub fn into_conclusion(self) -> Conclusion {
        std::mem::take(&mut lock(&self.tally).conclusion)
    }

    /// Takes the jobs whose resources must be held at once: all where references are checked, and
    /// as many as there is room for where they are drawn.
    fn together(&self, jobs: &mut impl Iterator<Item = Job<'v>>) -> Vec<Checked> {
        let Some(across) = self.across() else { return Vec::new() };
        let room = match (across, self.options.gathering.room_to_draw) {
            (Across::Evidence, Some(room)) => room,
            _ => usize::MAX,
        };
        let inputs = self.read_up_to(room, jobs).into_iter();
        let resources = map_in_order(self.options.threads, inputs, |input| input.map(parse));
        let readable: Vec<&Parsed> = resources.iter().flatten().collect();
        let mut reports = self.run.check_together(&readable, &[], across).into_iter();
        let with_report = |resource: Result<Parsed, Verdict>| match resource {
            Ok(resource) => self.checked(reports.next().flatten(), &resource),
            Err(verdict) => Checked::Other(verdict),
        };
        resources.into_iter().map(with_report).collect()
    }

    fn read_up_to(
        &self,
        room: usize,
        jobs: &mut impl Iterator<Item = Job<'v>>,
    ) -> Vec<Result<Input, Verdict>> {
        let (mut inputs, mut bytes) = (Vec::new(), 0);
        while bytes <= room
            && let Some(job) = jobs.next()
        {
            for input in self.run.inputs(job, &self.options.bytes_read) {
                bytes += input.as_ref().map_or(0, |input| input.bytes.len());
                inputs.push(input);
            }
        }
        inputs
    }

    fn one_by_one<T: Send, E: Send>(
        &self,
        jobs: impl Iterator<Item = Job<'v>> + Send,
        prepare: &(impl Fn(Vec<Verdict>) -> T + Sync),
        deliver: &mut (impl FnMut(T) -> Result<(), E> + Send),
    ) -> Result<(), E> {
        let check_resource =
            if self.files.may_hold_several() { Run::check_one_of_many } else { Run::check };
        let check_input = |input: Result<Input, Verdict>| match input.map(parse) {
            Ok(resource) => self.checked(check_resource(self.run, &resource), &resource),
            Err(verdict) => Checked::Other(verdict),
        };
        let check = |job| self.run.inputs(job, &self.options.bytes_read).map(check_input).collect();
        let finish = |checked| prepare(self.add_up(checked));
        let (threads, needs_order) = (self.options.threads, lock(&self.tally).needs_order());
        if needs_order {
            for_each_in_order(threads, jobs, check, |checked| deliver(finish(checked)))
        } else {
            for_each_in_order(threads, jobs, |job| finish(check(job)), deliver)
        }
    }

    pub fn checked(&self, report: Option<Report>, resource: &Parsed) -> Checked {
        let Some(report) = report else {
            return Checked::Other(Verdict::NotFhir(resource.source.place()));
        };
        let looks_for_links = self.looks_for_links.load(Ordering::Relaxed);
        let draws = self.options.gathering.room_to_draw.is_some();
        Checked::Resource {
            report: Box::new(report),
            source: Arc::clone(&resource.source),
            links: looks_for_links.then(|| Links::of_references(resource)),
            to_draw: draws.then(|| resource.to_input()),
        }
    }

    /// Gives the verdicts as the user is to see them.
    pub fn add_up(&self, checked: Vec<Checked>) -> Vec<Verdict> {
        let mut tally = lock(&self.tally);
        let mut verdicts = Vec::with_capacity(checked.len());
        for checked in checked {
            match checked {
                Checked::Resource { mut report, source, links, to_draw } => {
                    tally.add_report(&mut report, &source, to_draw);
                    if let Some(links) = links {
                        tally.add_links(&links);
                    }
                    verdicts.push(Verdict::Validated(report));
                }
                Checked::Other(verdict) => {
                    tally.add_other(&verdict);
                    verdicts.push(verdict);
                }
            }
        }
        if tally.conclusion.summary.has_references_between_files {
            self.looks_for_links.store(false, Ordering::Relaxed);
        }
        verdicts
    }
}
