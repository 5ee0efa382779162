//! Takes parsed inputs to reports, one by one or as a collection.

use std::rc::Rc;

use super::bind::{Bound, Unbound};
use super::detect::Choice;
use super::input::Parsed;
use super::passes::{self, Checked};
use super::{Engine, untyped, usage};
use crate::checks::Session;
use crate::checks::remote::Inquiry;
use crate::definitions::Profile;
use crate::diagnostic::{Finding, Report, rules};
use crate::element::{Node, Resolver, Tree};
use crate::evidence;

impl Engine {
    /// `None` if the input is passed over as not FHIR.
    pub fn validate(&self, parsed: &Parsed) -> Option<Report> {
        let mut bound = match self.bind(parsed) {
            Ok(bound) => bound,
            Err(unbound) => return self.report_unbound(parsed, &unbound),
        };
        let mut checked = self.check_alone(&bound);
        if checked.has_errors()
            && let Some(better) = bound.detector.better_informed(&bound.choice)
        {
            bound.choice = better;
            checked = self.check_alone(&bound);
        }
        if checked.has_errors() {
            checked.findings.extend(self.tie_note(&bound));
        }
        Some(self.report(parsed, &bound, checked))
    }

    /// Validates inputs as one collection, in which references resolve from one to another. The
    /// reports are in the order of the inputs, and do not depend on it.
    pub fn validate_together(&self, inputs: &[Parsed]) -> Vec<Option<Report>> {
        self.validate_first(&inputs.iter().collect::<Vec<_>>(), inputs.len())
    }

    /// The report that `parsed` would get in a collection with `others`.
    pub fn validate_among(&self, parsed: &Parsed, others: &[&Parsed]) -> Option<Report> {
        self.validate_first(&[&[parsed], others].concat(), 1).pop().flatten()
    }

    /// The reports on the first `count` inputs of a collection.
    fn validate_first(&self, inputs: &[&Parsed], count: usize) -> Vec<Option<Report>> {
        let all: Vec<_> = inputs.iter().map(|parsed| self.bind_for_good(parsed)).collect();
        let by_name = in_order_of_name(&all);
        let reported = || by_name.iter().filter(|(index, _)| *index < count);
        let checked = self.consulting_server(|mut session| {
            session.resolver.collect(&roots(&by_name));
            for (_, bound) in &by_name {
                passes::announce(&mut session, &bound.choice, &bound.detector.wanted);
            }
            reported().map(|(_, bound)| check(&session, bound)).collect::<Vec<Checked>>()
        });
        let unbound = inputs.iter().zip(&all).take(count);
        let mut reports: Vec<Option<Report>> =
            unbound.map(|(parsed, it)| self.report_unbound(parsed, it.as_ref().err()?)).collect();
        for (&(index, bound), checked) in reported().zip(checked) {
            reports[index] = Some(self.report(inputs[index], bound, checked));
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
        let wanted = self.profiles.iter().chain(&parsed.placement.profiles);
        wanted.flat_map(|it| passes::applications(&self.catalogue, release, root, it)).collect()
    }

    /// Shows `look` the root of each input that has one, with references resolving across them all.
    pub fn survey<T>(
        &self,
        inputs: &[Parsed],
        look: impl for<'a> FnOnce(&[Option<Node<'a>>], &Resolver<'a>) -> T,
    ) -> T {
        let all: Vec<_> = inputs.iter().map(|parsed| self.bind_for_good(parsed)).collect();
        let mut resolver = Resolver::default();
        resolver.collect(&roots(&in_order_of_name(&all)));
        let roots: Vec<_> =
            all.iter().map(|it| Some(it.as_ref().ok()?.choice.tree.root())).collect();
        look(&roots, &resolver)
    }

    /// The tree to evaluate expressions on, or the report on why there is none.
    pub fn tree<'a>(&'a self, parsed: &'a Parsed) -> Result<Tree<'a>, Option<Box<Report>>> {
        let bound = self.bind_for_good(parsed);
        bound.map(|it| it.choice.tree).map_err(|it| self.report_unbound(parsed, &it).map(Box::new))
    }

    /// Binds to the release that [`Self::validate`] would end with. Codes only move a file that
    /// has errors, so that none that is valid changes its release.
    fn bind_for_good<'a>(&'a self, parsed: &'a Parsed) -> Result<Bound<'a>, Unbound> {
        let mut bound = self.bind(parsed)?;
        if let Some(better) = bound.detector.better_informed(&bound.choice)
            && self.check_offline(&bound, &bound.choice).has_errors()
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
    fn check_offline<'a>(&'a self, bound: &Bound<'a>, choice: &'a Choice<'a>) -> Checked {
        passes::check_conformance(&self.session(), choice, &bound.detector.wanted)
    }

    /// Runs the pass again while it has questions that the terminology server has not been asked.
    fn consulting_server<'a, T>(&'a self, pass: impl Fn(Session<'a>) -> T) -> T {
        /// An answer can put an item in a slice, whose bindings raise more questions.
        const MOST_ROUNDS: usize = 4;
        let Some(server) = &self.server else { return pass(self.session()) };
        let inquiry = Rc::new(Inquiry::default());
        let run = || pass(self.session().asking(Rc::clone(&inquiry)));
        let mut outcome = run();
        for _ in (0..MOST_ROUNDS).take_while(|_| inquiry.consult(&**server)) {
            outcome = run();
        }
        outcome
    }

    fn report(&self, parsed: &Parsed, bound: &Bound, checked: Checked) -> Report {
        let Checked { mut findings, profiles } = checked;
        let root = bound.choice.tree.root();
        if untyped::may_be_other_xml(root.raw()) || self.would_harm_good_file(bound, &findings) {
            findings.iter_mut().for_each(|finding| finding.fix = None);
        }
        if parsed.standing.must_fit_profiles {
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
        let findings = parsed.findings.iter().chain(finding.as_deref()).cloned().collect();
        Some(self.settle(parsed, false, findings))
    }

    fn settle(&self, parsed: &Parsed, was_validated: bool, mut findings: Vec<Finding>) -> Report {
        self.policy.apply(&parsed.source.name, was_validated, &mut findings);
        // The note on the release only ever comments on an error.
        if !findings.iter().any(Finding::is_error) && self.policy.selected.is_empty() {
            findings.retain(|finding| !finding.is(&rules::RELEASE));
        }
        Report::new(&parsed.source, findings)
    }

    /// Whether fixes would rewrite a file that another release finds nothing more wrong with than
    /// the warnings that it has here.
    fn would_harm_good_file(&self, bound: &Bound, findings: &[Finding]) -> bool {
        if !findings.iter().any(|finding| finding.is_error() && finding.fix.is_some()) {
            return false;
        }
        let milder = findings.iter().filter(|it| !it.is_error() && !it.is(&rules::RELEASE)).count();
        bound.detector.perfect_rivals(&bound.choice).any(|rival| {
            let checked = self.check_offline(bound, &rival);
            let knows_it = !usage::knows_more(&bound.choice.tree, &rival.tree);
            !checked.has_errors() && checked.findings.len() <= milder && knows_it
        })
    }

    /// Says so if the file is valid in a release that it fits as well as the chosen one.
    fn tie_note(&self, bound: &Bound) -> Option<Finding> {
        let root = bound.choice.tree.root();
        let mut ties = bound.detector.ties(&bound.choice).take_while(|_| root.tree.distance() == 0);
        let has_errors = |tie: &Choice| {
            let wanted = &bound.detector.wanted;
            self.consulting_server(|it| passes::check_conformance(&it, tie, wanted)).has_errors()
        };
        let other = ties.find(|tie| !has_errors(tie))?.tree.release;
        let message = format!(
            "this was read as FHIR {}, but it also fits {}, where it has no errors",
            root.tree.release.version, other.version
        );
        let help = format!(
            "if it is written for that release, pass --fhir-version {0} or set fhir-version = \"{0}\" in ebm-validate.toml",
            other.alias
        );
        Some(Finding::new(&rules::RELEASE, root, message).help(help))
    }
}

fn check<'a>(session: &Session<'a>, bound: &'a Bound<'a>) -> Checked {
    let mut checked = passes::check_conformance(session, &bound.choice, &bound.detector.wanted);
    checked.findings.extend(evidence::check(bound.choice.tree.root(), &session.resolver));
    checked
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
