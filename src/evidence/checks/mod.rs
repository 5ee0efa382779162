//! The checks, one to a file. A new one is registered in the list of its folder.

mod across;
mod limits;
mod resource;
mod statistic;

use super::findings::Findings;
use super::model::{Reader, Statistic};
use crate::definitions::Role;
use crate::element::Node;

type Check = for<'a> fn(&Statistic<'a>, &mut Findings<'a>);

/// Runs the checks that need no other resource.
#[inline]
pub fn check_element<'a>(node: Node<'a>, findings: &mut Findings<'a>) {
    match (node.role(), node.shape().path.as_str()) {
        (Role::Identifier, _) => resource::identifier_form::check_identifier(node, findings),
        (Role::Coding, _) => resource::identifier_form::check_coding(node, findings),
        (_, "Evidence" | "ArtifactAssessment") => resource::certainty::check(node, findings),
        _ if is_statistic(node) => check_statistic(&Statistic::read(node), findings),
        _ => {}
    }
}

/// Runs the checks that start from this resource and follow its references.
pub fn check_across<'a>(resource: Node<'a>, reader: &Reader<'_, 'a>, findings: &mut Findings<'a>) {
    if let Some(report) = reader.report(resource) {
        across::OF_A_REPORT.iter().for_each(|check| check(&report, findings));
    }
    if let Some(synthesis) = reader.synthesis(resource) {
        across::pooled::check(&synthesis, findings);
    }
}

/// The previews of R5 have a datatype where later releases have an element of Evidence.
pub fn is_statistic(node: Node) -> bool {
    matches!(node.shape().path.as_str(), "Evidence.statistic" | "Statistic")
}

fn check_statistic<'a>(statistic: &Statistic<'a>, findings: &mut Findings<'a>) {
    findings.add_standing(|findings| {
        for part in statistic.parts() {
            limits::OF_EACH_PART.iter().for_each(|check| check(part, findings));
        }
        limits::OF_THE_WHOLE.iter().for_each(|check| check(statistic, findings));
    });
    statistic::ALL.iter().for_each(|check| check(statistic, findings));
}
