//! Meets the invariants that ask for one of several optional elements.
//!
//! No expression is read for its meaning. The draft is validated, each child that a broken
//! invariant mentions is tried in turn, and the first that leaves fewer errors is kept.

use std::sync::Arc;

use super::draft::{Draft, Plan};
use crate::checks::{self, Options, Session};
use crate::definitions::{Catalogue, Profile};
use crate::diagnostic::Finding;
use crate::document::{Document, Source};
use crate::element::Tree;

const MOST_TRIALS: usize = 300;

pub fn meet_invariants(catalogue: &Catalogue, profile: &Profile, plan: Plan) -> String {
    let mut best = Attempt::new(catalogue, profile, plan);
    let mut pending = best.remedies();
    for _ in 0..MOST_TRIALS {
        let Some(remedy) = pending.pop() else { break };
        let mut plan = best.plan.clone();
        plan.extras.push(remedy);
        let next = Attempt::new(catalogue, profile, plan);
        if next.errors.len() < best.errors.len() {
            best = next;
            pending = best.remedies();
        }
    }
    best.draft.text
}

struct Attempt<'r> {
    plan: Plan<'r>,
    draft: Draft<'r>,
    errors: Vec<Finding>,
}

impl<'r> Attempt<'r> {
    fn new(catalogue: &Catalogue, profile: &Profile, plan: Plan<'r>) -> Self {
        let draft = plan.write();
        let errors = errors_in(catalogue, profile, &plan, &draft.text).unwrap_or_default();
        Self { plan, draft, errors }
    }

    /// The children that might mend an error, each with its parent's path; the likeliest last.
    fn remedies(&self) -> Vec<(String, &'r str)> {
        let mut remedies = Vec::new();
        for error in &self.errors {
            let steps = error.path.split('.').filter(|step| !step.starts_with("ofType("));
            let path = steps.collect::<Vec<&str>>().join(".");
            let Some(demands) = self.draft.parents.get(&path) else { continue };
            let broken = demands.constraints().filter(|it| it.key == error.rule);
            let words = broken.flat_map(|it| it.expression.split(|c: char| !c.is_alphanumeric()));
            for field in words.filter_map(|word| demands.shape.field(word)) {
                let remedy = (path.clone(), field.name.as_str());
                if !remedies.contains(&remedy) {
                    remedies.push(remedy);
                }
            }
        }
        remedies.reverse();
        remedies
    }
}

fn errors_in(
    catalogue: &Catalogue,
    profile: &Profile,
    plan: &Plan,
    text: &str,
) -> Option<Vec<Finding>> {
    let document =
        Document::parse(Arc::new(Source::new("skeleton.json".to_owned(), text.to_owned()))).ok()?;
    let tree = Tree::bind(plan.root.release, &document, plan.root.shape, usize::MAX)?;
    let session = Session::new(catalogue, Options::default());
    let mut context = checks::context(&session);
    checks::check_file(&mut context, &tree);
    context.apply_profile(tree.root(), profile);
    Some(context.findings.into_iter().filter(Finding::is_error).collect())
}
