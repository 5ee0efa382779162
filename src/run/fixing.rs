//! The one driver of fixes. The command, the library and the editor all fix a text through it.

use std::cell::OnceCell;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::file::File;
#[cfg(feature = "project")]
use super::file::{ByteCount, each_file_once};
use super::inputs::parse;
use super::links::{LinkIndex, Links};
use super::panics::catch_panic;
use super::settings::Run;
#[cfg(feature = "project")]
use super::threads::for_each_in_order;
use crate::diagnostic::{Applicability, Report};
#[cfg(feature = "project")]
use crate::document;
use crate::document::Fault;
use crate::edit;
use crate::engine::{Across, Input, Parsed};
#[cfg(feature = "project")]
use crate::project::TextFile;

/// The kinds of finding whose fix gives a resource another id.
const RENAMINGS: [&str; 2] = ["value/resource-id", "reference/invalid-id"];

/// What fixing a text came to.
#[derive(Default)]
pub struct Fixed {
    /// `None` if nothing changed.
    pub text: Option<String>,
    /// How many fixes were applied.
    pub count: usize,
    pub had_errors: bool,
    /// What the user should know, such as why a resource was left as it is.
    pub notes: Vec<String>,
}

/// A file with its fixes, not yet written.
#[cfg(feature = "project")]
pub struct Draft {
    pub original: TextFile,
    pub fixed: Fixed,
}

#[cfg(feature = "project")]
pub enum NotFixed {
    Unreadable(std::io::Error),
    /// It is no text that can be written back as it was. The text says why.
    NotText(String),
    /// The same, for a file that validation passes over anyway.
    NotFhir,
}

impl Run {
    /// Makes the fixes up to `applicability` in the text of a file. If the run checks references,
    /// they can lead to `others`. A baseline does not limit what is fixed.
    pub fn fix(
        &self,
        file: &File,
        text: &str,
        applicability: Applicability,
        others: &[&Parsed],
    ) -> Fixed {
        let mut own = Vec::new();
        if self.project.check_references {
            self.edit(file, text, |input| {
                own.push(parse(input));
                None
            });
        }
        self.with_fixer(applicability, own, others, |fixer| fixer.fix(file, text, None))
    }

    /// Drafts the fixes of each file once, and writes nothing. `prepare` gets each draft on any
    /// thread, and `deliver` gets what it makes of them in the order of the files.
    #[cfg(feature = "project")]
    pub fn fix_files<T: Send, E: Send>(
        &self,
        files: &[File],
        applicability: Applicability,
        threads: usize,
        prepare: impl Fn(&File, Result<Draft, NotFixed>) -> T + Sync,
        deliver: impl FnMut(T) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let mut all = Vec::new();
        if self.project.check_references {
            all.extend(files.iter().filter(|it| !it.is_pipe()).flat_map(|file| self.parse(file)));
        }
        self.with_fixer(applicability, all, &[], |fixer| {
            let work = |file| prepare(file, fixer.draft(file));
            for_each_in_order(threads, each_file_once(files).into_iter(), work, deliver)
        })
    }

    /// `own` are the resources to fix, which are needed beforehand only where references are checked.
    fn with_fixer<T>(
        &self,
        applicability: Applicability,
        own: Vec<Parsed>,
        others: &[&Parsed],
        work: impl FnOnce(&Fixer) -> T,
    ) -> T {
        let alone = Fixer { run: self, applicability, collection: None };
        if !self.project.check_references {
            return work(&alone);
        }
        let own: Vec<Parsed> = own.into_iter().map(|it| alone.fixed_resource(it)).collect();
        let own: Vec<&Parsed> = own.iter().collect();
        let reports = self.check_together(&own, others, Across::References).into_iter().flatten();
        let resources = [&own[..], others].concat();
        let links: Vec<Links> = resources.iter().map(|resource| Links::of(resource)).collect();
        let collection = Collection {
            resources,
            links: LinkIndex::new(&links),
            reports: reports.map(|it| ((it.file.clone(), it.stream_line), it)).collect(),
        };
        work(&Fixer { run: self, applicability, collection: Some(collection) })
    }
}

struct Fixer<'f> {
    run: &'f Run,
    applicability: Applicability,
    collection: Option<Collection<'f>>,
}

/// The resources that references can lead to, each with the fixes that it gets on its own.
struct Collection<'c> {
    resources: Vec<&'c Parsed>,
    links: LinkIndex<'c>,
    /// By file and line. They spare each resource that has no fix a validation of its own.
    reports: FxHashMap<(String, Option<usize>), Report>,
}

impl Fixer<'_> {
    #[cfg(feature = "project")]
    fn draft(&self, file: &File) -> Result<Draft, NotFixed> {
        let original = file.load_text().map_err(NotFixed::Unreadable)?.map_err(|reason| {
            let may_be_fhir = || {
                let content = file.read_whole(&ByteCount::default());
                content.is_ok_and(|it| document::may_be_fhir(&document::decode(it.bytes).0))
            };
            if file.is_stream() || file.must_be_fhir || may_be_fhir() {
                NotFixed::NotText(reason.to_string())
            } else {
                NotFixed::NotFhir
            }
        })?;
        // The text must be judged as that of a UTF-16 file, whose XML declaration rightly says so.
        let encoding_fault = original.is_utf16().then(document::utf16_warning);
        Ok(Draft { fixed: self.fix(file, &original.text, encoding_fault.as_ref()), original })
    }

    fn fix(&self, file: &File, text: &str, encoding_fault: Option<&Fault>) -> Fixed {
        let mut totals = Fixed::default();
        let text = self.run.edit(file, text, |input| {
            self.fix_resource(Input { fault: encoding_fault.cloned(), ..input }, &mut totals)
        });
        Fixed { text, ..totals }
    }

    fn fixed_resource(&self, resource: Parsed) -> Parsed {
        match self.fix_resource(resource.to_input(), &mut Fixed::default()) {
            Some(text) => parse(Input { bytes: text.into(), ..resource.to_input() }),
            None => resource,
        }
    }

    /// First makes the fixes that the resource gets on its own. A faulty id is then renamed in the
    /// same way in each file that has it, whether or not references are checked.
    fn fix_resource(&self, mut input: Input, totals: &mut Fixed) -> Option<String> {
        // The fault of an example that must fail is its whole point.
        if !self.run.expectations_of(&input.name).is_empty() {
            return None;
        }
        let text = String::from_utf8(std::mem::take(&mut input.bytes)).ok()?;
        let alone = self.fix_all(&input, &text, totals, |resource| self.run.check(resource));
        let Some(collection) = &self.collection else { return alone };
        if let Some(report) = collection.report_on(&input)
            && report.issues.iter().all(|issue| issue.fix.is_none())
        {
            totals.had_errors |= !report.is_valid();
            return alone;
        }
        let check = |resource: &Parsed| {
            let targets = collection.targets_of(resource);
            self.run.check_together(&[resource], &targets, Across::References).pop().flatten()
        };
        self.fix_all(&input, alone.as_ref().unwrap_or(&text), totals, check).or(alone)
    }

    fn fix_all(
        &self,
        blank: &Input,
        text: &str,
        totals: &mut Fixed,
        check: impl Fn(&Parsed) -> Option<Report>,
    ) -> Option<String> {
        let parse_text = |text: &str| parse(Input { bytes: text.into(), ..blank.clone() });
        let was_valid = OnceCell::new();
        let validate = |text: &str| {
            let report = check(&parse_text(text))?;
            was_valid.get_or_init(|| report.is_valid());
            Some(report)
        };
        let outcome = catch_panic(|| {
            let fixed = edit::fix_all(text, self.applicability, validate)?;
            let is_allowed = fixed.text == text
                || self.run.engine().allows_fixed_text(&parse_text(text), &fixed.text);
            Some((fixed, is_allowed))
        });
        totals.had_errors |= was_valid.get() == Some(&false);
        let (fixed, is_allowed) = outcome.unwrap_or_else(|panic| {
            totals.note(blank, &format!("a bug stopped the fixes; please report it: {}", panic.0));
            None
        })?;
        if !is_allowed {
            let reason = "its fixes would make it invalid in a release in which it is valid";
            totals.note(blank, &format!("left as it is, since {reason}"));
            return None;
        }
        // Others may hold an old id, so the user needs to know each new one.
        let renamings = fixed.applied.iter().filter(|(id, _)| RENAMINGS.contains(&id.as_str()));
        let renamings: IndexSet<&String> = renamings.map(|(_, description)| description).collect();
        for note in fixed.notes.iter().chain(renamings) {
            totals.note(blank, note);
        }
        totals.count += fixed.applied.len();
        (fixed.text != text).then_some(fixed.text)
    }
}

impl Fixed {
    fn note(&mut self, resource: &Input, text: &str) {
        let line = resource.stream_line.map(|line| format!(":{line}")).unwrap_or_default();
        let note = format!("{}{line}: {text}", resource.name);
        // Where references are checked, a resource is fixed twice, and could get its note twice.
        if self.notes.last() != Some(&note) {
            self.notes.push(note);
        }
    }
}

impl<'c> Collection<'c> {
    fn report_on(&self, input: &Input) -> Option<&Report> {
        self.reports.get(&(input.name.clone(), input.stream_line))
    }

    /// All that a resource can lead to, but for the text that it had itself.
    fn targets_of(&self, resource: &Parsed) -> Vec<&'c Parsed> {
        let own = &resource.source;
        let is_other =
            |it: &&Parsed| it.source.name != own.name || it.source.stream_line != own.stream_line;
        let targets = self.links.targets([&Links::of(resource)]).into_iter();
        targets.map(|index| self.resources[index]).filter(is_other).collect()
    }
}
