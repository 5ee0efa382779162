//! The passes over one bound file: its types, the profiles asked for, and its evidence.

use super::detect::Choice;
use super::wanted::Wanted;
use crate::checks::{self, Session};
use crate::definitions::{Profile, Role};
use crate::diagnostic::{Finding, declare_findings};
use crate::document::Kind;
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A profile that was asked for applies to nothing in the file.
    ///
    /// A profile is for one type of resource. It is applied to the file's resource or, in a Bundle,
    /// to each entry of that type. See <https://hl7.org/fhir/R5/profiling.html#resources>.
    NOT_APPLICABLE = "profile/not-applicable", Error {
        example: r#"{"resourceType": "Patient", "active": true}"#,
        correction: (
            r#""Patient", "active": true"#,
            r#""Group", "type": "person", "membership": "enumerated""#,
        ),
        arguments: &["--profile", "actualgroup"],
    }

    /// A profile that was asked for does not exist in the file's release.
    ///
    /// Each edition of a guide is written for one release of FHIR, and editions add and drop
    /// profiles. Name a profile of the file's release, or upgrade the file.
    NOT_IN_RELEASE = "profile/not-in-release", Error {}

    /// A resource was checked with the definitions of another release than the pinned one.
    ///
    /// The definitions of FHIR 6.0.0-ballot1 are not built in, so those of ballot2 are used. Only
    /// EvidenceVariable is known to be the same in both.
    BORROWED_DEFINITIONS = "not-checked/release", Warning {
        example: r#"{"resourceType": "Evidence", "status": "draft"}"#,
        correction: ("Evidence", "EvidenceVariable"),
        arguments: &["--fhir-version", "6.0.0-ballot1"],
    }
}

pub(super) struct Checked {
    pub findings: Vec<Finding>,
    /// The URLs of the profiles that were asked for or declared, and applied.
    pub profiles: Vec<String>,
    /// Whether the types and profiles found no error. The checks on evidence do not count.
    pub is_conformant: bool,
}

/// Tells the session which profiles the file's resources are held to. It comes before any check,
/// since a resource that refers to one of them need not report what that will.
pub(super) fn announce<'a>(
    session: &mut Session<'a>,
    choice: &'a Choice<'a>,
    wanted: &[&'a Wanted],
) {
    let (catalogue, root) = (session.catalogue, choice.tree.root());
    let applications =
        wanted.iter().flat_map(|it| it.applications(catalogue, choice.release, root));
    for (target, profile) in applications {
        session.asked.entry(target).or_default().push(profile);
    }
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
        for target in wanted.targets(root) {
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
    let findings = context.into_findings();
    let is_conformant = !findings.iter().any(Finding::is_error);
    Checked { findings, profiles, is_conformant }
}

fn absent_from_release(target: Node, wanted: &Wanted) -> Finding {
    let message =
        format!("FHIR {} has no profile {}", target.tree.release.version, quote(&wanted.text));
    Finding::new(&NOT_IN_RELEASE, target, message).aspect(&wanted.text)
}

/// The finding for a profile that applies to nothing in a file that was named.
pub(super) fn misapplied(root: Node, wanted: &Wanted) -> Option<Finding> {
    if wanted.targets(root).next().is_some() {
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
    let finding = Finding::new(&NOT_APPLICABLE, root, message)
        .at(named.map_or(root.span(), |(raw, _)| raw.span()))
        .aspect(&wanted.text)
        .help("`ebm-validate profiles` lists the profiles with their resource types");
    Some(finding)
}

/// One finding for a file whose release has no definitions of its own for some of its resources.
pub(super) fn note_on_borrowed_definitions(root: Node) -> Option<Finding> {
    let borrowing = root.tree.release.borrowing?;
    let nodes = std::iter::once(root).chain(root.descendants());
    let mut resources = nodes.filter(|node| node.shape().is_resource() && !node.is_broken());
    let first = resources.find(|it| !borrowing.same_types.contains(&it.shape().type_name()))?;
    let message = format!(
        "this {} was checked as FHIR {}, since its definition in {} is not built in",
        first.shape().type_name(),
        borrowing.borrows_from,
        borrowing.version
    );
    let same = wording::list(borrowing.same_types, "and");
    let help = format!("only {same} is known to be the same in both releases");
    Some(Finding::new(&BORROWED_DEFINITIONS, first, message).help(help))
}
