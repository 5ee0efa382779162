//! Do the numbers agree: a typed model of the evidence, and the checks that read it.
//!
//! What draws the evidence uses the same model. A [`Reader`] gives an [`Evidence`] with its
//! [`Statistic`]s, a Composition as a [`Report`] with its [`SummaryOfFindings`] and other
//! [`Outcome`]s, and a [`Synthesis`] with its studies. Each value keeps the element that it was
//! read from, whose span is what a finding's label points at.

mod bounds;
mod checks;
mod distribution;
mod findings;
mod model;
mod rounded;
mod vocabulary;

pub use model::{
    Amount, Certainty, Count, Entry, Estimate, Evidence, Interval, Outcome, Reader, Reason, Report,
    Risk, RiskSource, Sample, Statistic, Study, SummaryOfFindings, Synthesis,
};
pub use vocabulary::{Domain, Kind, Level, Measure, Role};

use crate::diagnostic::Finding;
use crate::element::{Node, Resolver};
use findings::Findings;

/// Checks the evidence in one file.
pub fn check<'a>(root: Node<'a>, _resolver: &Resolver<'a>) -> Vec<Finding> {
    let mut findings = Findings::default();
    for node in root.alone().chain(root.descendants()) {
        if matches!(node.shape().path.as_str(), "Evidence.statistic" | "Statistic") {
            checks::check_statistic(&Statistic::read(node), &mut findings);
        }
    }
    findings.finish(Default::default())
}
