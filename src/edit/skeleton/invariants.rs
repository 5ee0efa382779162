//! Meets the invariants that ask for more than the cardinalities do.
//!
//! No expression is read for its meaning. The skeleton is validated, each child that a broken
//! invariant mentions is tried in turn, and the first that leaves fewer errors is kept. Where a code
//! or a type of resource must be chosen, one that the invariant mentions is preferred.

use std::sync::Arc;

use indexmap::IndexSet;

use super::write::{Plan, Written};
use crate::checks::{self, Compiled, Options, Session};
use crate::definitions::{Catalogue, Profile};
use crate::diagnostic::Finding;
use crate::document::{Document, ElementPath, Source, Step};
use crate::element::Tree;

const MOST_TRIALS: usize = 300;

/// The text with the fewest errors that was found, and those errors.
pub fn meet(catalogue: &Catalogue, profiles: &[&Profile], plan: Plan) -> (String, Vec<Finding>) {
    let mut search =
        Search { catalogue, compiled: Compiled::default(), profiles, trials_left: MOST_TRIALS };
    let mut best = search.attempt(plan);
    // A child that one invariant asks for can have an invariant of its own to meet.
    while let Some(better) = search
        .improve(&best, best.errors.len(), 1)
        .or_else(|| search.improve(&best, best.errors.len(), 2))
    {
        best = better;
    }
    (best.written.text, best.errors)
}

struct Search<'s> {
    catalogue: &'s Catalogue,
    compiled: Compiled,
    profiles: &'s [&'s Profile],
    trials_left: usize,
}

struct Attempt<'r> {
    plan: Plan<'r>,
    written: Written<'r>,
    errors: Vec<Finding>,
}

impl Search<'_> {
    fn attempt<'r>(&self, plan: Plan<'r>) -> Attempt<'r> {
        let written = plan.write();
        let errors = self.errors_in(&plan, &written.text).unwrap_or_default();
        Attempt { plan, written, errors }
    }

    /// An attempt with fewer errors than `to_beat`, at most so many steps away.
    fn improve<'r>(
        &mut self,
        from: &Attempt<'r>,
        to_beat: usize,
        steps: usize,
    ) -> Option<Attempt<'r>> {
        for plan in from.next_plans() {
            self.trials_left = self.trials_left.checked_sub(1)?;
            let next = self.attempt(plan);
            if next.errors.len() < to_beat {
                return Some(next);
            }
            if steps > 1
                && let Some(better) = self.improve(&next, to_beat, steps - 1)
            {
                return Some(better);
            }
        }
        None
    }

    fn errors_in(&self, plan: &Plan, text: &str) -> Option<Vec<Finding>> {
        let document = Document::parse(Arc::new(Source::new("skeleton.json", text))).ok()?;
        let tree = Tree::bind(plan.root.release, &document, plan.root.shape, usize::MAX)?;
        let session = Session::new(self.catalogue, &self.compiled, Options::default());
        let mut context = checks::context(&session);
        checks::check_file(&mut context, &tree);
        for profile in self.profiles {
            context.apply_profile(tree.root(), profile);
        }
        Some(context.findings.into_iter().filter(Finding::is_error).collect())
    }
}

impl<'r> Attempt<'r> {
    /// The plans that might mend an error, the likeliest first.
    fn next_plans(&self) -> Vec<Plan<'r>> {
        let mut plans = Vec::new();
        for error in &self.errors {
            let path = without_types(&ElementPath::from(error.path.clone()));
            let Some(demands) = self.written.parents.get(path.as_str()) else { continue };
            let broken = demands.constraints().filter(|it| it.key == error.rule);
            let words: IndexSet<&str> =
                broken.flat_map(|it| it.expression.split(|c: char| !c.is_alphanumeric())).collect();
            let mut base = self.plan.clone();
            base.root.preferred.extend(&words);
            let within = self.written.parents.iter().filter(|(own, _)| own.starts_with(&path));
            for (parent, demands) in within {
                for field in words.iter().filter_map(|word| demands.shape.field(word)) {
                    let extra = (parent.clone(), field.name.as_str());
                    if !base.extras.contains(&extra) {
                        let mut plan = base.clone();
                        plan.extras.push(extra);
                        plans.push(plan);
                    }
                }
            }
        }
        plans
    }
}

/// The path as the writer knows it, with no `ofType()`.
fn without_types(path: &ElementPath) -> String {
    let written = |step: Step| match step.index {
        Some(index) => format!("{}[{index}]", step.name),
        None => step.name.to_owned(),
    };
    path.steps().map(written).collect::<Vec<_>>().join(".")
}
