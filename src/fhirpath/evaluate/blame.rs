//! Finds the elements that made an expression fail, by asking of each part why it did not give
//! what was wanted of it. It runs only after a failure, so passing costs nothing.

use super::evaluator::Evaluator;
use crate::element::Node;
use crate::fhirpath::compile::{Expr, ExprKind, Program, Step, StepKind};
use crate::fhirpath::error::Result;
use crate::fhirpath::operator::Operator;
use crate::fhirpath::value::{Collection, Value, ValueSet};
use crate::fhirpath::variables::Scope;

type Culprits<'a> = Result<Vec<Node<'a>>>;

impl<'a> Evaluator<'_, 'a> {
    /// The elements to edit so that the expression might hold, the likeliest first.
    pub fn blame(&self, program: &'a Program, scope: &Scope<'_, 'a>) -> Vec<Node<'a>> {
        self.culprits(&program.root, scope, true).unwrap_or_default()
    }

    /// Why `expr` does not give `wanted`; none if it does, or if only something absent would help.
    fn culprits(&self, expr: &'a Expr, scope: &Scope<'_, 'a>, wanted: bool) -> Culprits<'a> {
        if self.truth(expr, scope)? == Some(wanted) {
            return Ok(Vec::new());
        }
        match &expr.kind {
            ExprKind::Kept(.., inner) | ExprKind::Probed(_, inner) => {
                self.culprits(inner, scope, wanted)
            }
            ExprKind::Binary(operator, operands) => {
                self.operand_culprits(*operator, operands, scope, wanted)
            }
            ExprKind::Path(start, steps) => {
                // A bracketed test is explained by its own parts.
                if let (Some(start), [only]) = (start, &steps[..])
                    && only.function_name() == Some("not")
                {
                    return self.culprits(start, scope, !wanted);
                }
                let input = start.as_ref().map(|start| self.evaluate(start, scope)).transpose()?;
                self.path_culprits(steps, input.as_ref().unwrap_or(scope.this), scope, wanted)
            }
            _ => self.sources(expr, scope),
        }
    }

    fn operand_culprits(
        &self,
        operator: Operator,
        [left, right]: &'a [Expr; 2],
        scope: &Scope<'_, 'a>,
        wanted: bool,
    ) -> Culprits<'a> {
        let both = |left: Culprits<'a>, right: Culprits<'a>| Ok([left?, right?].concat());
        match operator {
            // Where the consequence only lacks something, the condition shows what called for it.
            Operator::Implies if wanted => match self.culprits(right, scope, true)? {
                culprits if culprits.is_empty() => self.culprits(left, scope, false),
                culprits => Ok(culprits),
            },
            // The left side may be a guard, without which the right cannot be evaluated.
            Operator::And if wanted && self.truth(left, scope)? == Some(false) => {
                self.culprits(left, scope, true)
            }
            // The last of several alternatives is as a rule the test, and the others its guards.
            Operator::Or if wanted => {
                both(self.culprits(right, scope, true), self.culprits(left, scope, true))
            }
            Operator::And | Operator::Or => {
                both(self.culprits(left, scope, wanted), self.culprits(right, scope, wanted))
            }
            Operator::In => self.sources(left, scope),
            Operator::Contains => self.sources(right, scope),
            _ => both(self.sources(left, scope), self.sources(right, scope)),
        }
    }

    fn path_culprits(
        &self,
        steps: &'a [Step],
        input: &Collection<'a>,
        scope: &Scope<'_, 'a>,
        wanted: bool,
    ) -> Culprits<'a> {
        let definition = steps.iter().position(|step| matches!(step.kind, StepKind::Define(_)));
        if let Some(at) = definition {
            let reached = self.follow(&steps[..at], input, scope)?;
            let rest = |scope: &Scope<'_, 'a>| {
                self.path_culprits(&steps[at + 1..], &reached, scope, wanted)
            };
            return self.define(steps[at].arguments(), &reached, scope, rest);
        }
        let Some((last, before)) = steps.split_last() else { return Ok(input.nodes().collect()) };
        match (last.function_name(), last.arguments(), wanted) {
            (Some("not"), _, _) => {
                let is_not = |step: &&Step| step.function_name() == Some("not");
                let negations = steps.iter().rev().take_while(is_not).count();
                let test = &steps[..steps.len() - negations];
                self.path_culprits(test, input, scope, wanted == (negations % 2 == 0))
            }
            (Some("all" | "select"), [test], _) => {
                self.item_culprits(&self.follow(before, input, scope)?, test, scope, wanted, true)
            }
            (Some("exists"), [test], false) => {
                self.item_culprits(&self.follow(before, input, scope)?, test, scope, false, false)
            }
            (Some("exists"), _, true) | (Some("empty"), _, false) => Ok(Vec::new()),
            (Some("exists" | "empty"), ..) => self.unwanted(before, input, scope),
            (Some("isDistinct"), _, true) => {
                let (mut seen, mut repeats) = (ValueSet::default(), Vec::new());
                for node in self.follow(before, input, scope)?.nodes() {
                    if !seen.insert(self.budget(), &Value::Node(node))? {
                        repeats.push(node);
                    }
                }
                Ok(repeats)
            }
            _ => Ok(self.path_sources(steps, input, scope)),
        }
    }

    /// The items that should not be there, each narrowed to what let it through the last filter.
    fn unwanted(
        &self,
        steps: &'a [Step],
        input: &Collection<'a>,
        scope: &Scope<'_, 'a>,
    ) -> Culprits<'a> {
        let items = self.follow(steps, input, scope)?;
        match steps.iter().rfind(|step| step.function_name() != Some("trace")) {
            Some(filter) if filter.function_name() == Some("where") => {
                self.item_culprits(&items, &filter.arguments()[0], scope, false, false)
            }
            _ => Ok(items.nodes().collect()),
        }
    }

    /// For each item whose test does not give `wanted`: the culprits within it, else the item.
    fn item_culprits(
        &self,
        items: &Collection<'a>,
        test: &'a Expr,
        scope: &Scope<'_, 'a>,
        wanted: bool,
        blames_unknown: bool,
    ) -> Culprits<'a> {
        let mut all = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let (node, this) = (item.as_node(), Collection::One(item));
            let scope = Scope { this: &this, index: Some(index), ..*scope };
            if self.truth(test, &scope)?.map_or(!blames_unknown, |truth| truth == wanted) {
                continue;
            }
            let mut within = self.culprits(test, &scope, wanted)?;
            within.retain(|culprit| {
                node.is_none_or(|node| culprit.lineage().any(|above| above == node))
            });
            if within.is_empty() {
                all.extend(node);
            }
            all.append(&mut within);
        }
        Ok(all)
    }

    /// The elements that a value was computed from.
    fn sources(&self, expr: &'a Expr, scope: &Scope<'_, 'a>) -> Culprits<'a> {
        match &expr.kind {
            ExprKind::Path(None, steps) => Ok(self.path_sources(steps, scope.this, scope)),
            ExprKind::Path(Some(start), steps) => {
                let found = self.path_sources(steps, &self.evaluate(start, scope)?, scope);
                if found.is_empty() && matches!(start.kind, ExprKind::Binary(..)) {
                    self.sources(start, scope)
                } else {
                    Ok(found)
                }
            }
            ExprKind::This => Ok(scope.this.nodes().collect()),
            // What the whole resource offers is the yardstick, not the fault.
            ExprKind::Kept(..) => Ok(Vec::new()),
            _ => Ok(expr
                .parts()
                .into_iter()
                .map(|part| self.sources(part, scope))
                .collect::<Result<Vec<_>>>()?
                .concat()),
        }
    }

    /// The elements that a path reaches before it turns them into values.
    fn path_sources(
        &self,
        steps: &'a [Step],
        input: &Collection<'a>,
        scope: &Scope<'_, 'a>,
    ) -> Vec<Node<'a>> {
        let mut reached = input.clone();
        for step in steps.chunks(1) {
            let next = self.follow(step, &reached, scope).unwrap_or_default();
            let is_computed =
                matches!(step[0].kind, StepKind::Call(_) | StepKind::Type(..)) && !next.is_empty();
            if is_computed && next.nodes().next().is_none() {
                break;
            }
            reached = next;
        }
        reached.nodes().collect()
    }
}
