//! Do the numbers agree: a typed model of the evidence, and the checks that read it.
//!
//! What draws the evidence uses the same model. A [`Reader`] gives an [`Evidence`] with its
//! [`Statistic`]s, a Composition as a [`Report`] with its summaries of findings and other
//! [`Outcome`]s, and a [`Synthesis`] with its studies. Each value keeps the element that it was
//! read from, whose span is what a finding's label points at.

mod bounds;
mod checks;
mod findings;
mod model;
mod prose;
mod rounded;
#[cfg(test)]
mod simulation;
pub mod statistics;
mod vocabulary;

pub use checks::KINDS;
pub use model::{
    Absence, Amount, AnalysisKind, Certainty, Entry, Estimate, Evidence, Interval, Outcome,
    Pooling, Reader, Reason, Report, Risk, RiskSource, Statistic, Study, Synthesis,
};
pub use vocabulary::{Kind, Level, Measure, Role, SectionCode};

use rustc_hash::FxHashSet;

use crate::diagnostic::Finding;
use crate::element::{Node, Resolver};
use checks::SynthesisChecker;
use findings::Findings;

/// Checks the evidence in files that may refer to each other, and reads what they share only once.
pub struct Checker<'r, 'a> {
    reader: Reader<'r, 'a>,
    syntheses: SynthesisChecker<'a>,
}

impl<'r, 'a> Checker<'r, 'a> {
    pub fn new(resolver: &'r Resolver<'a>) -> Self {
        Self { reader: Reader::new(resolver), syntheses: SynthesisChecker::default() }
    }

    /// The findings on one file. They do not depend on which files were checked before it.
    pub fn check(&mut self, root: Node<'a>) -> Vec<Finding> {
        let mut findings = Findings::default();
        let mut resources = Vec::new();
        for node in root.alone().chain(root.descendants()).filter(|it| it.shape().form.is_none()) {
            checks::check_element(node, &mut findings);
            if node.shape().is_resource() {
                resources.push(node);
            }
        }
        // A slip in a study upsets its synthesis too, so studies come first.
        for &resource in &resources {
            checks::check_across(resource, &self.reader, &mut findings);
        }
        for synthesis in resources.iter().filter_map(|&it| self.reader.synthesis(it)) {
            self.syntheses.check(&synthesis, &mut findings);
        }
        let doubted = doubted_elsewhere(root, &findings);
        findings.finish(doubted)
    }
}

/// The numbers in other files that these findings rest on, and that those files' own findings are
/// about. Such a slip is reported where it is, and not again by each report that cites it.
fn doubted_elsewhere<'a>(root: Node<'a>, findings: &Findings<'a>) -> FxHashSet<Node<'a>> {
    let elsewhere = findings.subjects().filter(|node| !std::ptr::eq(node.tree, root.tree));
    let statistics: FxHashSet<Node> =
        elsewhere.filter_map(|node| node.lineage().find(|it| checks::is_statistic(*it))).collect();
    let mut theirs = Findings::default();
    for statistic in statistics {
        checks::check_element(statistic, &mut theirs);
    }
    theirs.subjects().collect()
}
