//! Takes parsed inputs to reports, one by one or as a collection.

use std::rc::Rc;

use super::bind::{Bound, Unbound};
use super::detect::{Choice, Detector};
use super::input::Parsed;
use super::passes::{self, Checked};
use super::rivals::VALID_IN_OTHER_RELEASE;
use super::{Engine, untyped};
use crate::checks::Session;
use crate::checks::remote::Inquiry;
use crate::definitions::Profile;
use crate::diagnostic::{Edit, Finding, Report};
use crate::element::{Node, Resolver, Tree};
use crate::evidence;

/// Which checks follow references from one input of a collection to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Across {
    /// All of them, and a reference that leads nowhere is reported.
    References,
    /// Only those on evidence. Conformance is checked as it is for a file by itself.
    Evidence,
}

impl Engine {
    /// `None` if the input is passed over as not FHIR.
    pub fn validate(&self, parsed: &Parsed) -> Option<Report> {
        self.validate_one(parsed, |detector, choice| detector.fitting_releases(choice))
    }

    /// Like [`Self::validate`], but the report lists no fitting releases. That spares a run of one
    /// resource from loading the definitions of every release.
    pub fn validate_without_fitting_releases(&self, parsed: &Parsed) -> Option<Report> {
        self.validate_one(parsed, |_, _| Vec::new())
    }

    fn validate_one(
        &self,
        parsed: &Parsed,
        fitting_releases: fn(&Detector, &Choice) -> Vec<usize>,
    ) -> Option<Report> {
        let mut bound = match self.bind(parsed) {
            Ok(bound) => bound,
            Err(unbound) => return self.report_unbound(parsed, &unbound),
        };
        let mut checked = self.check_alone(&bound);
        if !checked.is_conformant
            && let Some(better) = bound.detector.better_informed(&bound.choice)
        {
            bound.choice = better;
            checked = self.check_alone(&bound);
        }
        let resolver = Resolver::default();
        checked.findings.extend(evidence::Checker::new(&resolver).check(bound.choice.tree.root()));
        let fitting_releases = fitting_releases(&bound.detector, &bound.choice);
        Some(Report { fitting_releases, ..self.report(parsed, &bound, checked) })
    }

    /// The reports on the first `count` inputs of a collection. They are in the order of the inputs,
    /// and do not depend on it.
    pub fn validate_first(
        &self,
        inputs: &[&Parsed],
        count: usize,
        across: Across,
    ) -> Vec<Option<Report>> {
        let all: Vec<_> = inputs.iter().map(|parsed| self.bind_finally(parsed)).collect();
        let by_name = in_order_of_name(&all);
        let reported = || by_name.iter().filter(|(index, _)| *index < count);
        let roots = roots(&by_name);
        let checked: Vec<Checked> = match across {
            Across::References => self.consulting_server(|mut session| {
                session.resolver.collect(&roots);
                for (_, bound) in &by_name {
                    passes::announce(&mut session, &bound.choice, &bound.detector.wanted);
                }
                reported().map(|(_, bound)| check(&session, bound)).collect()
            }),
            Across::Evidence => reported().map(|(_, bound)| self.check_alone(bound)).collect(),
        };
        let mut resolver = Resolver::default();
        resolver.collect(&roots);
        let mut evidence = evidence::Checker::new(&resolver);
        let unbound = inputs.iter().zip(&all).take(count);
        let mut reports: Vec<Option<Report>> =
            unbound.map(|(parsed, it)| self.report_unbound(parsed, it.as_ref().err()?)).collect();
        for (&(index, bound), mut checked) in reported().zip(checked) {
            let Bound { detector, choice, .. } = bound;
            // Other releases are tried on the file alone, so they cannot excuse a broken reference.
            if across == Across::References && !checked.is_conformant {
                checked.is_conformant = self.check_offline(detector, choice).is_conformant;
            }
            checked.findings.extend(evidence.check(choice.tree.root()));
            let fitting_releases = detector.fitting_releases(choice);
            let report = self.report(inputs[index], bound, checked);
            reports[index] = Some(Report { fitting_releases, ..report });
        }
        reports
    }

    /// Each profile that was asked for, with the resource under `root` that it applies to.
    pub fn asked_profiles<'a>(
        &'a self,
        parsed: &'a Parsed,
        root: Node<'a>,
    ) -> Vec<(Node<'a>, &'a Profile)> {
        let mut releases = self.catalogue.releases().iter();
        let release = releases.position(|it| it.version == root.tree.release.version).unwrap_or(0);
        let wanted = self.wanted_for(parsed);
        wanted.flat_map(|it| it.applications(&self.catalogue, release, root)).collect()
    }

    /// Shows `look` the root of each input that has one, with references resolving across them all.
    pub fn survey<T>(
        &self,
        inputs: &[Parsed],
        look: impl for<'a> FnOnce(&[Option<Node<'a>>], &Resolver<'a>) -> T,
    ) -> T {
        let all: Vec<_> = inputs.iter().map(|parsed| self.bind_finally(parsed)).collect();
        let mut resolver = Resolver::default();
        resolver.collect(&roots(&in_order_of_name(&all)));
        let roots: Vec<_> =
            all.iter().map(|it| Some(it.as_ref().ok()?.choice.tree.root())).collect();
        look(&roots, &resolver)
    }

    /// The tree to evaluate expressions on, or the report on why there is none.
    pub fn tree<'a>(&'a self, parsed: &'a Parsed) -> Result<Tree<'a>, Option<Box<Report>>> {
        let unbound = match self.bind_finally(parsed) {
            Ok(bound) if !bound.lacks_resource_type => return Ok(bound.choice.tree),
            Ok(Bound { detector, .. }) => {
                let finding = untyped::missing_type(detector.document, detector.type_name);
                Unbound::Faulty(Some(Box::new(finding)))
            }
            Err(unbound) => unbound,
        };
        Err(self.report_unbound(parsed, &unbound).map(Box::new))
    }

    /// Binds to the release that [`Self::validate`] would end with. Codes and fixed values move
    /// only a file that has errors, so that none that is valid changes its release.
    fn bind_finally<'a>(&'a self, parsed: &'a Parsed) -> Result<Bound<'a>, Unbound> {
        let mut bound = self.bind(parsed)?;
        if let Some(better) = bound.detector.better_informed(&bound.choice)
            && !self.check_offline(&bound.detector, &bound.choice).is_conformant
        {
            bound.choice = better;
        }
        Ok(bound)
    }

    fn check_alone<'a>(&'a self, bound: &'a Bound<'a>) -> Checked {
        self.consulting_server(|mut session| {
            passes::announce(&mut session, &bound.choice, &bound.detector.wanted);
            check(&session, bound)
        })
    }

    /// What conformance would come to, were the file read as `choice`.
    pub(super) fn check_offline(&self, detector: &Detector, choice: &Choice) -> Checked {
        passes::check_conformance(&self.session(), choice, &detector.wanted)
    }

    /// Runs the pass again while it has questions that the terminology server has not been asked.
    pub(super) fn consulting_server<'a, T>(&'a self, pass: impl Fn(Session<'a>) -> T) -> T {
        /// An answer can put an item in a slice, whose bindings raise more questions.
        const MOST_ROUNDS: usize = 4;
        let Some(server) = &self.server else { return pass(self.session()) };
        let inquiry = Rc::new(Inquiry::default());
        let run = || pass(self.session().asking(Rc::clone(&inquiry)));
        let mut outcome = run();
        for _ in 0..MOST_ROUNDS {
            if !inquiry.consult(&**server) {
                break;
            }
            outcome = run();
        }
        outcome
    }

    fn report(&self, parsed: &Parsed, bound: &Bound, checked: Checked) -> Report {
        let Checked { mut findings, profiles, is_conformant } = checked;
        let Bound { choice, detector, lacks_resource_type } = bound;
        let root = choice.tree.root();
        log::info!(
            "{} is read as FHIR {}: {}",
            parsed.source.place(),
            root.tree.release.version,
            detector.reason(choice)
        );
        if untyped::may_be_other_xml(root.raw()) {
            for finding in &mut findings {
                finding.fix = None;
            }
        }
        if !is_conformant {
            self.weigh_rivals(bound, &mut findings);
        }
        if *lacks_resource_type {
            findings.push(untyped::missing_type(detector.document, detector.type_name));
        }
        findings.extend(passes::note_on_borrowed_definitions(root));
        withhold_fixes_of_signed_content(&choice.tree, &mut findings);
        if parsed.requirements.must_fit_profiles {
            findings.extend(self.profiles.iter().filter_map(|it| passes::misapplied(root, it)));
        }
        findings.extend(parsed.findings.iter().cloned());
        Report {
            resource_type: Some(root.shape().type_name().to_owned()),
            fhir_version: Some(root.tree.release.version.clone()),
            profiles,
            resource_id: root.text_of("id").map(str::to_owned),
            ..self.settle(parsed, true, findings)
        }
    }

    fn report_unbound(&self, parsed: &Parsed, unbound: &Unbound) -> Option<Report> {
        let Unbound::Faulty(finding) = unbound else { return None };
        let mut findings: Vec<Finding> =
            parsed.findings.iter().chain(finding.as_deref()).cloned().collect();
        for finding in &mut findings {
            finding.is_unreadable |= finding.is_error();
        }
        Some(self.settle(parsed, false, findings))
    }

    fn settle(&self, parsed: &Parsed, was_validated: bool, mut findings: Vec<Finding>) -> Report {
        self.policy.apply(&parsed.source.name, was_validated, &mut findings);
        // The note on the release only ever comments on an error.
        if !findings.iter().any(Finding::is_error) && self.policy.selected.is_empty() {
            findings.retain(|finding| !finding.is(&VALID_IN_OTHER_RELEASE));
        }
        Report::new(&parsed.source, findings)
    }
}

fn check<'a>(session: &Session<'a>, bound: &'a Bound<'a>) -> Checked {
    passes::check_conformance(session, &bound.choice, &bound.detector.wanted)
}

/// Any edit of signed content would void its signature, so only its author can choose to make one.
fn withhold_fixes_of_signed_content(tree: &Tree, findings: &mut [Finding]) {
    const WHY: &str =
        "there is no fix, since a change would void the signature: mend it, and sign it again";
    if findings.iter().all(|finding| finding.fix.is_none()) {
        return;
    }
    let signed = tree.signed_spans();
    let is_signed =
        |edit: &Edit| signed.iter().any(|it| it.range().contains(&edit.span.range().start));
    for finding in findings {
        if finding.fix.take_if(|fix| fix.edits.iter().any(is_signed)).is_some() {
            let help = finding.help.take();
            finding.help = Some(help.map_or(WHY.to_owned(), |help| format!("{help}; {WHY}")));
        }
    }
}

/// The bound inputs, each with its index. Where two share an id, or references go round in a ring,
/// the first counts, and that must not hang on how the files were listed.
fn in_order_of_name<'b, 'a>(all: &'b [Result<Bound<'a>, Unbound>]) -> Vec<(usize, &'b Bound<'a>)> {
    let indexed = all.iter().enumerate();
    let mut bound: Vec<_> = indexed.filter_map(|(at, it)| Some((at, it.as_ref().ok()?))).collect();
    bound.sort_by_key(|(_, bound)| {
        let source = bound.detector.document.source();
        (&source.name, source.stream_line)
    });
    bound
}

fn roots<'a>(bound: &[(usize, &'a Bound<'a>)]) -> Vec<Node<'a>> {
    bound.iter().map(|(_, bound)| bound.choice.tree.root()).collect()
}
