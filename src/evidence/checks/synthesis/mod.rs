//! A synthesis against its studies.

mod counts;
mod pooled;
mod repooling;
mod results;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::counts::Listing;
use self::results::Results;
use crate::diagnostic::Kinds;
use crate::element::Node;
use crate::evidence::findings::Findings;
use crate::evidence::model::{AnalysisKind, Statistic, Synthesis, category_key};
use crate::evidence::vocabulary::Kind;

pub const KINDS: Kinds = Kinds::All(&[counts::KINDS, pooled::KINDS]);

/// Many syntheses may share one List. What follows from the List alone is worked out once.
#[derive(Default)]
pub struct SynthesisChecker<'a> {
    listings: FxHashMap<Node<'a>, Listing<'a>>,
    results: FxHashMap<Question<'a>, Rc<Results<'a>>>,
}

/// All that decides which of the studies' numbers a pooled statistic is held against.
#[derive(PartialEq, Eq, Hash)]
struct Question<'a> {
    list: Node<'a>,
    kind: Option<Kind>,
    /// Tells apart the types that are not in the vocabulary.
    type_label: Option<&'a str>,
    category: Option<String>,
    analysis: AnalysisKind,
    unit: Option<[Option<&'a str>; 3]>,
}

impl<'a> SynthesisChecker<'a> {
    pub fn check(&mut self, synthesis: &Synthesis<'a>, findings: &mut Findings<'a>) {
        let list = &synthesis.studies;
        let listing = self.listings.entry(list.node).or_insert_with(|| Listing::new(list));
        // A wrong list would upset every sum.
        if !listing.has_each_study_once(synthesis, findings) {
            return;
        }
        let statistics = synthesis.evidence.statistics.iter();
        let all: Vec<_> = statistics.map(|it| (it, self.results_for(synthesis, it))).collect();
        if !counts::has_as_many_studies(synthesis, &all, findings) {
            return;
        }
        // A statistic of fewer studies is a subgroup's, or a sensitivity analysis.
        for (statistic, results) in all.iter().filter(|(it, results)| results.are_all_in(it)) {
            if counts::has_each_result_once(synthesis, statistic, results, findings) {
                counts::check_sums(statistic, results, findings);
                pooled::check(statistic, results, findings);
            }
        }
    }

    fn results_for(
        &mut self,
        synthesis: &Synthesis<'a>,
        pooled: &Statistic<'a>,
    ) -> Rc<Results<'a>> {
        let question = Question {
            list: synthesis.studies.node,
            kind: pooled.kind,
            type_label: if pooled.kind.is_some() { None } else { pooled.type_label() },
            category: category_key(pooled),
            analysis: pooled.named_analysis(),
            unit: pooled.amount.map(|amount| amount.unit_key()),
        };
        let read = || Rc::new(Results::read(&synthesis.studies, pooled));
        Rc::clone(self.results.entry(question).or_insert_with(read))
    }
}
