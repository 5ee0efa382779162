//! Upgrades one resource, unless that would lose content or bring new errors.

use super::errors::Errors;
use super::output::Output;
use super::plan::Plan;
use super::remarks::Remarks;
use super::walk::Leg;
use super::{json, leftovers, xml};
use crate::definitions::{Release, Severity};
use crate::diagnostic::Report;
use crate::document::{Document, Format, Span};
use crate::element::Tree;
use crate::engine::{Engine, Input, Parsed};
use crate::wording;

pub struct Upgrader<'a> {
    engine: &'a Engine,
    /// The index of the release to reach.
    target: usize,
    /// From the earliest release that has steps, to the target.
    legs: Vec<Leg<'a>>,
    /// Whether to upgrade a resource that will have new errors.
    allows_errors: bool,
}

pub struct Outcome {
    pub verdict: Verdict,
    /// Its places are in the old text.
    pub report: Report,
}

pub enum Verdict {
    Upgraded(String),
    UpToDate,
    NeedsPerson,
}

impl<'a> Upgrader<'a> {
    /// The engine must have no release pinned: an input's placement states the one that it is in.
    pub fn new(engine: &'a Engine, to: &str, allows_errors: bool) -> Result<Self, String> {
        let plan = Plan::built_in().map_err(|cause| format!("the steps are faulty: {cause}"))?;
        let releases = engine.catalogue.releases();
        let unreachable = || {
            let known = wording::list(plan.hops.iter().map(|hop| &hop.to), "or");
            format!("there are no steps that lead to {to}; upgrade to {known}")
        };
        let target = engine.catalogue.position(to).map_err(|_| unreachable())?;
        let last = plan.hops.iter().position(|hop| hop.to == releases[target].version);
        let release = |version: &str| releases.iter().find(|it| it.version == version);
        let legs = last.and_then(|last| {
            plan.hops[..=last].iter().map(|hop| Leg::new(hop, &plan.modifiers, release)).collect()
        });
        Ok(Self { engine, target, legs: legs.ok_or_else(unreachable)?, allows_errors })
    }

    pub fn target(&self) -> &'a Release {
        &self.engine.catalogue.releases()[self.target]
    }

    /// `None` if the input is passed over as not FHIR.
    pub fn upgrade(&self, input: Input) -> Option<Outcome> {
        let mut rerun = Input::named(&input.name, Vec::new());
        rerun.placement = input.placement.clone();
        rerun.placement.release = Some(self.target);
        let parsed = input.parse();
        let tree = match self.engine.tree(&parsed) {
            Ok(tree) => tree,
            Err(report) => return Some(self.unbound(&parsed, *report?)),
        };
        let start = tree.document.root().span().start as usize;
        let mut remarks = Remarks::new(&parsed.source, Span::of_char(&parsed.source.text, start));
        let verdict = self.verdict(&parsed, &tree, rerun, &mut remarks);
        let mut report = Report::new(&parsed.source, remarks.into_findings());
        report.resource_type = Some(tree.root().shape().type_name().to_owned());
        report.fhir_version = Some(tree.release.version.clone());
        if matches!(verdict, Verdict::NeedsPerson) {
            report.issues.retain(|issue| issue.severity == Severity::Error);
        }
        Some(Outcome { verdict, report })
    }

    /// A type that the stated release lacks may be what an earlier upgrade made.
    fn unbound(&self, parsed: &Parsed, mut report: Report) -> Outcome {
        let document = Document::parse(parsed.source.clone());
        if !document.is_ok_and(|document| self.is_in_target_form(&document)) {
            return Outcome { verdict: Verdict::NeedsPerson, report };
        }
        report.issues.clear();
        Outcome { verdict: Verdict::UpToDate, report }
    }

    fn is_in_target_form(&self, document: &Document) -> bool {
        let type_name = document.root().resource_type().map(|(_, name)| name);
        let shape = type_name.and_then(|name| self.target().resource(name));
        shape.and_then(|shape| Tree::bind(self.target(), document, shape, 0)).is_some()
    }

    /// A resource that no step has touched is up to date, unless it mixes releases.
    fn unchanged(&self, document: &Document, remarks: &mut Remarks) -> Verdict {
        let earlier = self.legs.iter().map(|leg| leg.old);
        let Some(leftover) = leftovers::first(document, self.target(), earlier) else {
            return Verdict::UpToDate;
        };
        let (path, old) = (leftover.path, &leftover.release.version);
        let message =
            format!("this mixes releases: part of {path} is still written for FHIR {old}");
        let help = format!("pass --fhir-version {old} to upgrade what is left of that release");
        remarks.obstacle(Some(leftover.span), message, help);
        Verdict::NeedsPerson
    }

    fn verdict(
        &self,
        parsed: &Parsed,
        tree: &Tree,
        rerun: Input,
        remarks: &mut Remarks,
    ) -> Verdict {
        let (from, to) = (&tree.release.version, &self.target().version);
        if from == to || tree.distance() > 0 && self.is_in_target_form(tree.document) {
            return self.unchanged(tree.document, remarks);
        }
        let Some(first) = self.legs.iter().position(|leg| leg.old.version == *from) else {
            let known = wording::list(self.legs.iter().map(|leg| &leg.old.version), "or");
            let help = format!("if it is written for {known}, say so with --fhir-version");
            remarks.obstacle(None, format!("no steps lead from FHIR {from} to {to}"), help);
            return Verdict::NeedsPerson;
        };
        let Some(output) = rewrite(tree.document, &self.legs[first..], remarks) else {
            return Verdict::NeedsPerson;
        };
        let rerun = Input { bytes: output.text.clone().into_bytes(), ..rerun };
        let errors = Errors::compare(self.engine, parsed, &rerun.parse());
        for error in &errors.new {
            let span = error.labels.first().and_then(|it| output.origin(it.span.start as usize));
            let message = format!("in FHIR {to}, {}: {}", error.path, error.message);
            remarks.new_error(span, message, error.help.as_deref(), self.allows_errors);
        }
        let has_changed = output.text != parsed.source.text;
        let is_tolerated = self.allows_errors && has_changed && errors.are_mendable();
        if !errors.new.is_empty() && !is_tolerated {
            return Verdict::NeedsPerson;
        }
        if !has_changed {
            return self.unchanged(tree.document, remarks);
        }
        remarks.inherited_errors(errors.inherited, to);
        Verdict::Upgraded(output.text)
    }
}

/// `None` if an obstacle was met.
fn rewrite<'a>(
    document: &'a Document,
    legs: &[Leg<'a>],
    remarks: &mut Remarks,
) -> Option<Output<'a>> {
    let (old_root, old_text) = (document.root(), document.source().text.as_str());
    let read = match document.format() {
        Format::Json => json::read(old_root),
        Format::Xml => xml::read(old_root),
    };
    let mut root = read
        .map_err(|irregular| {
            let message = format!("a file with {} cannot be upgraded", irregular.what);
            remarks.obstacle(Some(irregular.span), message, "mend that first; --fix may do it");
        })
        .ok()?;
    let release = legs.first()?.old;
    root.bind(release, release.shape("Resource")?);
    for (number, leg) in (1..).zip(legs) {
        leg.walk(&mut root, number == legs.len(), remarks);
    }
    (!remarks.has_obstacle()).then(|| match document.format() {
        Format::Json => json::write(&root, old_root, old_text),
        Format::Xml => xml::write(&root, old_root, old_text),
    })
}
