//! Do the numbers agree: a typed model of the evidence, and the checks that read it.
//!
//! What draws the evidence uses the same model. A [`Reader`] gives an [`Evidence`] with its
//! [`Statistic`]s, a Composition as a [`Report`] with its summaries of findings and other
//! [`Outcome`]s, and a [`Synthesis`] with its studies. Each value keeps the element that it was
//! read from, whose span is what a finding's label points at.

mod bounds;
mod checks;
mod crude;
mod findings;
mod model;
mod pooling;
mod prose;
mod registers;
mod rounded;
#[cfg(test)]
mod simulation;
pub mod statistics;
mod vocabulary;

pub use model::{
    Amount, Certainty, Entry, Estimate, Evidence, Interval, Outcome, Pooling, Reader, Reason,
    Report, Risk, RiskSource, Statistic, Study, Synthesis,
};
pub use vocabulary::{Kind, Level, Measure, Role, SectionCode};

use rustc_hash::FxHashSet;

use crate::diagnostic::Finding;
use crate::element::{Node, Resolver};
use findings::Findings;

/// Checks the evidence in one file.
pub fn check<'a>(root: Node<'a>, resolver: &Resolver<'a>) -> Vec<Finding> {
    let mut findings = Findings::default();
    let mut resources = Vec::new();
    for node in root.alone().chain(root.descendants()).filter(|it| it.shape().form.is_none()) {
        checks::check_element(node, &mut findings);
        if node.shape().is_resource() {
            resources.push(node);
        }
    }
    let reader = Reader::new(resolver);
    for resource in resources {
        checks::check_across(resource, &reader, &mut findings);
    }
    let doubted = doubted_elsewhere(root, &findings);
    findings.finish(doubted)
}

/// The numbers in other files that these findings rest on, and that those files' own findings are
/// about. Such a slip is reported where it is, and not again by each report that cites it.
fn doubted_elsewhere<'a>(root: Node<'a>, findings: &Findings<'a>) -> FxHashSet<Node<'a>> {
    let elsewhere = findings.subjects().filter(|node| !std::ptr::eq(node.tree, root.tree));
    let statistics: FxHashSet<Node> =
        elsewhere.filter_map(|node| node.lineage().find(|it| checks::is_statistic(*it))).collect();
    let mut theirs = Findings::default();
    statistics.into_iter().for_each(|statistic| checks::check_element(statistic, &mut theirs));
    theirs.subjects().collect()
}

pub const KINDS: crate::diagnostic::Kinds = crate::diagnostic::Kinds::All(&[]);
