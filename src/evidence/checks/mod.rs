//! The checks on the evidence, in a folder for each thing that they start from.

mod certainty;
mod examples;
mod expected;
mod group_size;
mod identifier_form;
mod report;
mod statistic;
mod synthesis;

pub use synthesis::SynthesisChecker;

use super::findings::Findings;
use super::model::{Reader, Statistic};
use crate::definitions::Role;
use crate::diagnostic::Kinds;
use crate::element::Node;

pub const KINDS: Kinds = Kinds::All(&[
    statistic::KINDS,
    certainty::KINDS,
    identifier_form::KINDS,
    group_size::KINDS,
    report::KINDS,
    synthesis::KINDS,
]);

/// Runs the checks that need no other resource.
#[inline]
pub fn check_element<'a>(node: Node<'a>, findings: &mut Findings<'a>) {
    match (node.role(), node.shape().path.as_str()) {
        (Role::Identifier, _) => identifier_form::check_identifier(node, findings),
        (Role::Coding, _) => identifier_form::check_coding(node, findings),
        (_, "Evidence" | "ArtifactAssessment") => certainty::check(node, findings),
        (_, "Group") => group_size::check_members(node, findings),
        _ if is_statistic(node) => statistic::check(&Statistic::read(node), findings),
        _ => {}
    }
}

/// Runs the checks that follow this resource's references, other than those of a synthesis.
pub fn check_across<'a>(resource: Node<'a>, reader: &Reader<'_, 'a>, findings: &mut Findings<'a>) {
    if let Some(report) = reader.report(resource) {
        report::check(&report, findings);
    }
    if resource.shape().path == "Evidence" {
        group_size::check_sample(resource, reader, findings);
    }
}

/// The previews of R5 have a datatype where later releases have an element of Evidence.
pub fn is_statistic(node: Node) -> bool {
    matches!(node.shape().path.as_str(), "Evidence.statistic" | "Statistic")
}
