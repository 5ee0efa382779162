//! The passes over one bound file: its types, the profiles asked for, and its evidence.

use super::detect::Choice;
use super::wanted::Wanted;
use crate::checks::{self, Session};
use crate::definitions::{Catalogue, Profile, Role};
use crate::diagnostic::{Finding, rules};
use crate::document::Kind;
use crate::element::Node;
use crate::wording::{self, quote};

pub(super) struct Checked {
    pub findings: Vec<Finding>,
    /// The URLs of the profiles that were asked for or declared, and applied.
    pub profiles: Vec<String>,
}

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(Finding::is_error)
    }
}

/// Tells the session which profiles the file's resources are held to. It comes before any check,
/// since a resource that refers to one of them need not report what that will.
pub(super) fn announce<'a>(
    session: &mut Session<'a>,
    choice: &'a Choice<'a>,
    wanted: &[&'a Wanted],
) {
    let (catalogue, root) = (session.catalogue, choice.tree.root());
    for (target, profile) in
        wanted.iter().flat_map(|it| applications(catalogue, choice.release, root, it))
    {
        session.asked.entry(target).or_default().push(profile);
    }
}

/// The release's edition of a profile, with each resource under `root` that it applies to.
pub(super) fn applications<'a>(
    catalogue: &'a Catalogue,
    release: usize,
    root: Node<'a>,
    wanted: &'a Wanted,
) -> impl Iterator<Item = (Node<'a>, &'a Profile)> {
    targets(root, wanted)
        .filter_map(move |target| Some((target, wanted.profile(catalogue, release)?)))
}

pub(super) fn check_conformance<'a>(
    session: &Session<'a>,
    choice: &'a Choice<'a>,
    wanted: &[&'a Wanted],
) -> Checked {
    let root = choice.tree.root();
    let mut context = checks::context(session);
    checks::check_file(&mut context, &choice.tree);
    let mut applied: Vec<&Profile> = Vec::new();
    for wanted in wanted {
        for target in targets(root, wanted) {
            wanted.mark_applied();
            match wanted.profile(session.catalogue, choice.release) {
                Some(profile) => {
                    context.apply_profile(target, profile);
                    applied.push(profile);
                }
                None => context.report(absent_from_release(target, wanted)),
            }
        }
    }
    let declared = checks::declared_profiles(root).filter_map(|(_, found)| found);
    let mut profiles: Vec<String> = Vec::new();
    for profile in applied.into_iter().chain(declared) {
        if !profiles.contains(&profile.origin.url) {
            profiles.push(profile.origin.url.clone());
        }
    }
    Checked { findings: context.findings, profiles }
}

/// The resources that a profile applies to: the root, or else a Bundle's entries of its type.
fn targets<'a>(root: Node<'a>, wanted: &Wanted) -> impl Iterator<Item = Node<'a>> {
    let fits = |node: &Node| node.shape().is_a(&wanted.type_name);
    let entries = (root.role() == Role::Bundle && !fits(&root)).then(|| root.all("entry"));
    std::iter::once(root)
        .chain(entries.into_iter().flatten().filter_map(|entry| entry.child("resource")))
        .filter(fits)
}

fn absent_from_release(target: Node, wanted: &Wanted) -> Finding {
    let message =
        format!("FHIR {} has no profile {}", target.tree.release.version, quote(&wanted.text));
    Finding::error(&rules::PROFILE, target, message).aspect(&wanted.text)
}

/// The finding for a profile that applies to nothing in a file that was named.
pub(super) fn misapplied(root: Node, wanted: &Wanted) -> Option<Finding> {
    if targets(root, wanted).next().is_some() {
        return None;
    }
    wanted.mark_applied();
    let found = match root.role() {
        Role::Bundle => "this Bundle holds none".to_owned(),
        _ => format!("this is {}", wording::a(root.shape().type_name())),
    };
    let message =
        format!("the profile {} is for {}, but {found}", quote(&wanted.text), wanted.type_name);
    let named = root.raw().resource_type().filter(|(raw, _)| raw.kind() == Kind::String);
    let finding = Finding::error(&rules::PROFILE, root, message)
        .at(named.map_or(root.span(), |(raw, _)| raw.span()))
        .aspect(&wanted.text)
        .help("`ebm-validate profiles` lists the profiles with their resource types");
    Some(finding)
}
