//! Takes inputs from bytes to reports.

use std::sync::Arc;

use super::detect::{Choice, Detector};
use super::input::{self, Parsed};
use super::policy::Policy;
use super::wanted::Wanted;
use crate::checks::{self, Options, Session};
use crate::definitions::{Catalogue, Profile, Release, Role, Severity};
use crate::diagnostic::{Finding, Report, rules};
use crate::document::{Document, Kind};
use crate::element::{Node, Tree};
use crate::evidence;
use crate::wording::{self, quote};

pub struct Engine {
    pub catalogue: Catalogue,
    /// The index of the release to use; `None` to detect each file's.
    pub pinned: Option<usize>,
    pub profiles: Vec<Arc<Wanted>>,
    pub options: Options,
    pub policy: Policy,
}

/// A document bound to the release that was chosen for it.
struct Bound<'a> {
    choice: Choice<'a>,
    wanted: Vec<&'a Wanted>,
    is_bare: bool,
}

/// The report on what could not be bound; `None` if it is passed over as not FHIR.
type Unbound = Option<Box<Report>>;

impl Engine {
    /// `None` if the input is passed over as not FHIR.
    pub fn validate(&self, parsed: &Parsed) -> Option<Report> {
        match self.bind(parsed) {
            Ok(bound) => Some(self.report(parsed, &bound, &self.session())),
            Err(report) => report.map(|report| *report),
        }
    }

    /// Validates inputs as one collection, in which references resolve from one to another.
    pub fn validate_together<E>(
        &self,
        inputs: &[Parsed],
        mut deliver: impl FnMut(Option<Report>) -> Result<(), E>,
    ) -> Result<(), E> {
        let all: Vec<_> = inputs.iter().map(|parsed| self.bind(parsed)).collect();
        let roots: Vec<Node> = all.iter().flatten().map(|bound| bound.choice.tree.root()).collect();
        let mut session = self.session();
        session.resolver.collect(&roots);
        for (parsed, bound) in inputs.iter().zip(&all) {
            deliver(match bound {
                Ok(bound) => Some(self.report(parsed, bound, &session)),
                Err(report) => report.as_deref().cloned(),
            })?;
        }
        Ok(())
    }

    /// The tree to evaluate expressions on, or the report on why there is none.
    pub fn tree<'a>(&'a self, parsed: &'a Parsed) -> Result<Tree<'a>, Unbound> {
        self.bind(parsed).map(|bound| bound.choice.tree)
    }

    pub fn session(&self) -> Session<'_> {
        Session::new(&self.catalogue, self.options)
    }

    /// The pinned release, or else the one that is tried first.
    pub fn default_release(&self) -> &Release {
        &self.catalogue.releases()[self.pinned.unwrap_or(0)]
    }

    fn bind<'a>(&'a self, parsed: &'a Parsed) -> Result<Bound<'a>, Unbound> {
        let failure = |finding: Option<Finding>, is_fhir: bool| {
            let findings = || parsed.findings.iter().cloned().chain(finding).collect();
            (is_fhir || parsed.standing.must_be_fhir)
                .then(|| Box::new(self.settle(parsed, findings())))
        };
        let document = parsed.document.as_ref().ok_or_else(|| failure(None, true))?;
        let root = document.root();
        let mut wanted: Vec<&Wanted> =
            self.profiles.iter().chain(&parsed.placement.profiles).map(|it| &**it).collect();
        let named = root.resource_type();
        let is_datatype = |it: &&&Wanted| {
            !it.is_resource
                && named.map_or(root.kind() == Kind::Object, |(_, name)| name == it.type_name)
        };
        let bare = wanted.iter().find(is_datatype).map(|it| it.type_name.as_str());
        let Some(type_name) = bare.or(named.map(|(_, name)| name)) else {
            let (finding, is_fhir) = parsed.untyped(root);
            return Err(failure(Some(finding), is_fhir));
        };
        let may_fit = |it: &Wanted| {
            [type_name, "Resource", "DomainResource"].contains(&&*it.type_name)
                || type_name == "Bundle" && it.is_resource
        };
        wanted.retain(|it| may_fit(it));
        match self.detector(document, type_name, bare.is_some(), &wanted).choose() {
            Some(choice) => Ok(Bound { choice, wanted, is_bare: bare.is_some() }),
            None => {
                let pinned = self.pinned.map(|_| self.default_release());
                let (message, help) =
                    checks::unknown_resource_type(&self.catalogue, pinned, type_name);
                let mut finding = parsed
                    .error(&rules::TYPE, named.map_or(root, |(raw, _)| raw), message)
                    .help(help);
                finding.path =
                    type_name.chars().take_while(char::is_ascii_alphabetic).take(64).collect();
                Err(failure(Some(finding), input::claims_to_be_fhir(root)))
            }
        }
    }

    fn detector<'a, 'w>(
        &'a self,
        document: &'a Document,
        type_name: &'w str,
        is_bare: bool,
        wanted: &'w [&'w Wanted],
    ) -> Detector<'a, 'w> {
        Detector {
            catalogue: &self.catalogue,
            pinned: self.pinned,
            document,
            type_name,
            is_bare,
            wanted,
        }
    }

    fn report<'a>(
        &'a self,
        parsed: &'a Parsed,
        bound: &'a Bound<'a>,
        session: &Session<'a>,
    ) -> Report {
        let root = bound.choice.tree.root();
        let (mut findings, profiles) = self.check(&bound.choice, &bound.wanted, session);
        if findings.iter().any(Finding::is_error) && session.resolver.collection.is_none() {
            findings.extend(self.tie_note(bound));
        }
        findings.extend(evidence::check(root, &session.resolver));
        if parsed.standing.must_fit_profiles {
            findings.extend(
                self.profiles
                    .iter()
                    .filter(|it| targets(root, it).next().is_none())
                    .map(|it| misapplied(root, it)),
            );
        }
        findings.extend(parsed.findings.iter().cloned());
        Report {
            resource_type: Some(root.shape().type_name().to_owned()),
            fhir_version: Some(root.tree.release.version.clone()),
            profiles,
            ..self.settle(parsed, findings)
        }
    }

    fn settle(&self, parsed: &Parsed, mut findings: Vec<Finding>) -> Report {
        self.policy.apply(&parsed.source.name, &mut findings);
        Report::new(&parsed.source, findings)
    }

    /// The findings, and the URLs of the profiles that were asked for or declared.
    fn check<'a>(
        &'a self,
        choice: &'a Choice<'a>,
        wanted: &[&'a Wanted],
        session: &Session<'a>,
    ) -> (Vec<Finding>, Vec<String>) {
        let root = choice.tree.root();
        let mut context = checks::context(session);
        checks::check_file(&mut context, &choice.tree);
        let mut applied: Vec<&Profile> = Vec::new();
        for (wanted, target) in
            wanted.iter().flat_map(|it| targets(root, it).map(move |target| (it, target)))
        {
            wanted.mark_applied();
            match wanted.profile(&self.catalogue, choice.release) {
                Some(found) => {
                    context.apply_profile(target, found);
                    applied.push(found);
                }
                None => {
                    let message = format!(
                        "FHIR {} has no profile {}",
                        root.tree.release.version,
                        quote(&wanted.text)
                    );
                    context.report(
                        Finding::error(&rules::PROFILE, target, message).aspect(&wanted.text),
                    );
                }
            }
        }
        let declared = checks::declared_profiles(root).filter_map(|(_, found)| found);
        let mut urls: Vec<String> = Vec::new();
        for found in applied.into_iter().chain(declared) {
            if !urls.contains(&found.origin.url) {
                urls.push(found.origin.url.clone());
            }
        }
        (context.findings, urls)
    }

    /// Says so if the file is valid in a release that it fits as well as the chosen one.
    fn tie_note(&self, bound: &Bound) -> Option<Finding> {
        let root = bound.choice.tree.root();
        let detector = self.detector(
            root.tree.document,
            root.shape().type_name(),
            bound.is_bare,
            &bound.wanted,
        );
        let is_valid = |tie: &Choice| {
            !self.check(tie, &bound.wanted, &self.session()).0.iter().any(Finding::is_error)
        };
        let other = detector.ties(&bound.choice).find(is_valid)?.tree.release;
        let message = format!(
            "this was read as FHIR {}, but it also fits {}, where it has no errors",
            root.tree.release.version, other.version
        );
        let help = format!(
            "if it is written for that release, pass --fhir-version {0} or set fhir-version = \"{0}\" in ebm-validate.toml",
            other.alias
        );
        Some(Finding::error(&rules::RELEASE, root, message).severity(Severity::Info).help(help))
    }
}

/// The resources that a profile applies to: the root, or else a Bundle's entries of its type.
fn targets<'a>(root: Node<'a>, wanted: &Wanted) -> impl Iterator<Item = Node<'a>> {
    let fits = |node: &Node| node.shape().is_a(&wanted.type_name);
    let entries = (root.role() == Role::Bundle && !fits(&root)).then(|| root.all("entry"));
    std::iter::once(root)
        .chain(entries.into_iter().flatten().filter_map(|entry| entry.child("resource")))
        .filter(fits)
}

fn misapplied(root: Node, wanted: &Wanted) -> Finding {
    wanted.mark_applied();
    let found = if root.role() == Role::Bundle {
        "this Bundle holds none".to_owned()
    } else {
        format!("this is {}", wording::a(root.shape().type_name()))
    };
    let finding = Finding::error(
        &rules::PROFILE,
        root,
        format!("the profile {} is for {}, but {found}", quote(&wanted.text), wanted.type_name),
    );
    let span = root
        .raw()
        .resource_type()
        .filter(|(raw, _)| raw.kind() == Kind::String)
        .map_or(root.span(), |(raw, _)| raw.span());
    finding
        .at(span)
        .aspect(&wanted.text)
        .help("`ebm-validate profiles` lists the profiles with their resource types")
}
