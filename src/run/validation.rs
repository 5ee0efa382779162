//! Validates all the files of a run, and delivers the verdicts in order.

use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::conclusion::{Conclusion, Gathering, Tally, Verdict};
use super::file::{ByteCount, File, Files};
use super::inputs::{self, Job, parse};
use super::links::Links;
use super::settings::Run;
use super::store::{Block, Part, Store};
use super::threads::{for_each_in_order, lock, map_in_order};
use crate::diagnostic::Report;
use crate::document::Source;
use crate::engine::{Across, Input, Parsed};

/// How much text has its references checked at a time, in a run that is too large to hold parsed.
const PART_BYTES: usize = 2 << 20;
/// A run of no more parts than this is quicker to check in one piece.
const PARTS_HELD_AT_ONCE: usize = 6;

/// How to carry out one validation of files.
#[derive(Clone, Default)]
pub struct Options {
    /// With one or none, the calling thread does all the work.
    pub threads: usize,
    pub gathering: Gathering,
    pub bytes_read: ByteCount,
    /// In the place of [`PART_BYTES`].
    pub part_bytes: Option<usize>,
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
            let mut send = |checked| deliver(prepare(validation.add_up(vec![checked])));
            validation.opening().try_for_each(&mut send)?;
            validation.together(&mut jobs, &mut send)?;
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
        links: Option<Box<Links>>,
        to_draw: Option<Box<Input>>,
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

    /// Takes the jobs whose resources bear on each other: all where references are checked, and as
    /// many as there is room for where they are drawn.
    fn together<E>(
        &self,
        jobs: &mut (impl Iterator<Item = Job<'v>> + Send),
        send: &mut impl FnMut(Checked) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(across) = self.across() else { return Ok(()) };
        let Options { threads, gathering, part_bytes, .. } = *self.options;
        let part_bytes = part_bytes.unwrap_or(PART_BYTES);
        let room = match (across, gathering.room_to_draw) {
            (Across::Evidence, Some(room)) => room,
            _ => PARTS_HELD_AT_ONCE * part_bytes,
        };
        let (at_hand, has_all) = self.read_up_to(room, jobs);
        if has_all || across == Across::Evidence {
            let own = map_in_order(threads, at_hand.into_iter().flatten(), |it| it.map(parse));
            return self.check_part(Part { own, targets: Vec::new() }, across).try_for_each(send);
        }
        let mut blocks = map_in_order(threads, at_hand.into_iter(), Block::pack);
        blocks.extend(map_in_order(threads, jobs, |job| Block::pack(self.read(job))));
        let store = Store::new(blocks, threads);
        store.parts(part_bytes).flat_map(|part| self.check_part(part, across)).try_for_each(send)
    }

    fn check_part(
        &self,
        Part { own, targets }: Part,
        across: Across,
    ) -> impl Iterator<Item = Checked> {
        let readable: Vec<&Parsed> = own.iter().flatten().collect();
        let targets: Vec<&Parsed> = targets.iter().collect();
        let mut reports = self.run.check_together(&readable, &targets, across).into_iter();
        own.into_iter().map(move |resource| match resource {
            Ok(resource) => self.checked(reports.next().flatten(), &resource),
            Err(verdict) => Checked::Other(verdict),
        })
    }

    /// The inputs of each job up to about `room` bytes, and whether those are known to be all.
    fn read_up_to(
        &self,
        room: usize,
        jobs: &mut impl Iterator<Item = Job<'v>>,
    ) -> (Vec<Vec<Result<Input, Verdict>>>, bool) {
        let (mut at_hand, mut bytes) = (Vec::new(), 0);
        for job in jobs {
            let is_full = bytes > room;
            let inputs = self.read(job);
            bytes += inputs.iter().flatten().map(|input| input.bytes.len()).sum::<usize>();
            at_hand.push(inputs);
            if is_full {
                return (at_hand, false);
            }
        }
        (at_hand, true)
    }

    fn read(&self, job: Job) -> Vec<Result<Input, Verdict>> {
        self.run.inputs(job, &self.options.bytes_read).collect()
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
            links: looks_for_links.then(|| Box::new(Links::of_references(resource))),
            to_draw: draws.then(|| Box::new(resource.to_input())),
        }
    }

    /// Gives the verdicts as the user is to see them.
    pub fn add_up(&self, checked: Vec<Checked>) -> Vec<Verdict> {
        let mut tally = lock(&self.tally);
        let mut verdicts = Vec::with_capacity(checked.len());
        for checked in checked {
            match checked {
                Checked::Resource { mut report, source, links, to_draw } => {
                    tally.add_report(&mut report, &source, to_draw.map(|input| *input));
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

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::engine::Setup;

    fn patient(id: &str, organisation: &str) -> Value {
        json!({"resourceType": "Patient", "id": id, "managingOrganization": {"reference": organisation}})
    }

    /// Each way of naming a resource, each with a target that is right, wrong or absent.
    fn files() -> Vec<File> {
        let clinic = |id: &str| json!({"resourceType": "Organization", "id": id, "name": "Clinic"});
        let mut second_version = clinic("a");
        second_version["meta"] = json!({"versionId": "2"});
        let mut first_version = clinic("a");
        first_version["meta"] = json!({"versionId": "1"});
        let container =
            json!({"resourceType": "Patient", "id": "c", "contained": [patient("inner", "#")]});
        let entry =
            json!({"fullUrl": "http://trials.test/Organization/b", "resource": clinic("b")});
        let questionnaire = json!({
            "resourceType": "Questionnaire", "url": "http://trials.test/q", "version": "1.0.0",
            "status": "active", "item": [{"linkId": "age", "type": "integer", "required": true}],
        });
        let response = json!({
            "resourceType": "QuestionnaireResponse", "status": "completed",
            "questionnaire": "http://trials.test/q|1",
        });
        let resources = [
            response,
            patient("1", "Organization/a/_history/2"),
            patient("2", "Organization/a/_history/3"),
            patient("3", "Organization/b"),
            patient("4", "Patient/c#inner"),
            first_version.clone(),
            first_version.clone(),
            first_version,
            second_version,
            json!({"resourceType": "Bundle", "type": "collection", "entry": [entry]}),
            container,
            questionnaire,
        ];
        let file = |(index, resource): (usize, &Value)| {
            File::in_memory(
                format!("{:02}.json", 50 - index),
                resource.to_string().into_bytes(),
                true,
            )
        };
        let lines =
            format!("{}\n{{\n{}", patient("1", "Organization/z"), patient("5", "Organization/b"));
        let export = File::in_memory("export.ndjson", lines.into_bytes(), true);
        resources.iter().enumerate().map(file).chain([export]).collect()
    }

    #[test]
    fn references_give_the_same_reports_when_they_are_checked_in_parts() {
        let run = Run::without_configuration(Setup::default(), true).unwrap();
        let reports = |part_bytes, threads| {
            json!(run.reports(files(), &Options { threads, part_bytes, ..Options::default() }).0)
        };
        let whole = reports(None, 1);
        for finding in ["no file of this run holds", "is also the id of", "answer"] {
            assert!(whole.to_string().contains(finding), "{finding}: {whole}");
        }
        for (part_bytes, threads) in [(1, 1), (1, 3), (150, 2)] {
            assert_eq!(reports(Some(part_bytes), threads), whole);
        }
    }
}
