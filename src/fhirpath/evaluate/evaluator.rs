//! Walks an expression's tree.

use std::cell::OnceCell;

use super::{navigate, operators};
use crate::definitions::Release;
use crate::element::Node;
use crate::fhirpath::cache::{Cache, PartId};
use crate::fhirpath::compile::{Expr, ExprKind, Invocation, Program, Step, StepKind};
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::functions::{Call, Caller, Environment};
use crate::fhirpath::host::{Doubt, Host};
use crate::fhirpath::operator::Operator;
use crate::fhirpath::value::{Budget, Collection, Value};
use crate::fhirpath::variables::{self, Anchor, Scope, Variable};

/// One evaluation, with `%context` fixed.
pub struct Evaluator<'e, 'a> {
    environment: Environment<'e, 'a>,
    /// Where `%resource` is looked for. An invariant on `contained` belongs to the container.
    pub resource_from: Option<Node<'a>>,
    /// The URL that `%profile` stands for.
    pub profile: Option<&'e str>,
    /// Why the result may be wrong, if something could not be looked up.
    pub doubt: OnceCell<Doubt>,
    /// What a function found wrong, beyond giving `false`.
    pub detail: OnceCell<String>,
}

impl<'e, 'a> Evaluator<'e, 'a> {
    pub fn new(
        host: &'e dyn Host<'a>,
        cache: &'e Cache<'a>,
        release: &'a Release,
        context: Option<Node<'a>>,
    ) -> Self {
        Self {
            environment: Environment {
                host,
                cache,
                release,
                context,
                budget: Budget::new(context),
            },
            resource_from: context,
            profile: None,
            doubt: OnceCell::new(),
            detail: OnceCell::new(),
        }
    }

    /// Evaluates with `$this` as the context.
    pub fn run(&self, program: &'a Program) -> Result<Collection<'a>> {
        let result =
            self.run_in(program, &Scope::new(&self.environment.context.map(Value::Node).into()))?;
        // Many items can share one long text, which the caller will write out for each.
        result.iter().try_for_each(|item| self.budget().spend_on_reading(&item))?;
        Ok(result)
    }

    pub fn run_in(&self, program: &'a Program, scope: &Scope<'_, 'a>) -> Result<Collection<'a>> {
        self.evaluate(&program.root, scope)
    }

    /// Whether the expression gives `true`.
    #[inline]
    pub fn holds(&self, program: &'a Program, scope: &Scope<'_, 'a>) -> Result<bool> {
        Ok(self.truth(&program.root, scope)? == Some(true))
    }

    #[inline]
    pub(super) fn budget(&self) -> &Budget<'a> {
        &self.environment.budget
    }

    pub(super) fn evaluate(&self, expr: &'a Expr, scope: &Scope<'_, 'a>) -> Result<Collection<'a>> {
        let placed = |error: Error| error.at(expr.span);
        match &expr.kind {
            ExprKind::Path(None, steps) => self.follow(steps, scope.this, scope),
            ExprKind::Path(Some(start), steps) => {
                self.follow(steps, &self.evaluate(start, scope)?, scope)
            }
            ExprKind::Literal(literal) => Ok(literal.value().into()),
            ExprKind::Binary(operator, operands) => {
                self.binary(*operator, operands, scope).map_err(placed)
            }
            ExprKind::This => self.budget().spend(scope.this.len()).map(|()| scope.this.clone()),
            ExprKind::Index => Ok(scope.index.map(Value::count).into()),
            ExprKind::Total => Ok(scope.total.cloned().unwrap_or_default()),
            ExprKind::Anchor(anchor) => Ok(self.anchor(*anchor).map(Value::Node).into()),
            ExprKind::Variable(name) => self.variable(name, scope).map_err(placed),
            ExprKind::Kept(part, anchor, inner) => self.kept(*part, *anchor, inner, scope),
            ExprKind::Probed(..) => self.truth(expr, scope).map(Collection::from),
            ExprKind::Negate(inner) => {
                operators::negate(self.budget(), &self.evaluate(inner, scope)?).map_err(placed)
            }
            ExprKind::OneOf(needle, strings) => {
                operators::one_of(self.budget(), &self.evaluate(needle, scope)?, strings)
                    .map_err(placed)
            }
        }
    }

    #[inline]
    pub(super) fn truth(&self, expr: &'a Expr, scope: &Scope<'_, 'a>) -> Result<Option<bool>> {
        match &expr.kind {
            ExprKind::Binary(operator, operands) if operator.is_logical() => {
                self.logic(*operator, operands, scope)
            }
            ExprKind::Probed(probe, test) => match scope.this {
                Collection::One(Value::Node(node)) if let Ok(truth) = probe.truth(*node) => {
                    Ok(truth)
                }
                _ => self.truth(test, scope),
            },
            _ => self.evaluate(expr, scope)?.truth().map_err(|error| error.at(expr.span)),
        }
    }

    fn logic(
        &self,
        operator: Operator,
        [left, right]: &'a [Expr; 2],
        scope: &Scope<'_, 'a>,
    ) -> Result<Option<bool>> {
        operator.decide(self.truth(left, scope)?, || self.truth(right, scope))
    }

    fn binary(
        &self,
        operator: Operator,
        operands: &'a [Expr; 2],
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        if operator.is_logical() {
            return Ok(self.logic(operator, operands, scope)?.into());
        }
        let left = self.evaluate(&operands[0], scope)?;
        operators::binary(self.budget(), operator, &left, &self.evaluate(&operands[1], scope)?)
    }

    fn variable(&self, name: &str, scope: &Scope<'_, 'a>) -> Result<Collection<'a>> {
        match (scope.get(name), self.profile) {
            (Err(_), Some(url)) if name == "profile" => Ok(Collection::One(url.to_owned().into())),
            (defined, _) => defined,
        }
    }

    fn anchor(&self, anchor: Anchor) -> Option<Node<'a>> {
        match anchor {
            Anchor::Context => self.environment.context,
            Anchor::Resource => self.resource_from.map(Node::resource),
            Anchor::RootResource => self.resource_from.map(Node::root_resource),
        }
    }

    fn kept(
        &self,
        part: PartId,
        anchor: Option<Anchor>,
        expr: &'a Expr,
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        let key = (part, anchor.and_then(|anchor| self.anchor(anchor)));
        if let Some(known) = self.environment.cache.kept(key) {
            return Ok(known);
        }
        let result = self.evaluate(expr, scope)?.into_shared();
        // A doubt would be lost to the next evaluation that found the result here.
        if self.doubt.get().is_none() {
            self.environment.cache.keep(key, result.clone());
        }
        Ok(result)
    }

    pub(super) fn follow(
        &self,
        steps: &'a [Step],
        input: &Collection<'a>,
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        let environment = &self.environment;
        let mut reached = None;
        for (at, step) in steps.iter().enumerate() {
            let input = reached.as_ref().unwrap_or(input);
            let output = match &step.kind {
                StepKind::Member(name) => navigate::member(environment, input, name),
                StepKind::Call(invocation) => self.call(invocation, input, scope),
                StepKind::TypeOrMember(name) => navigate::type_or_member(environment, input, name),
                StepKind::Type(operator, name) => {
                    navigate::by_type(environment, input, *operator, name)
                }
                StepKind::Index(index) => {
                    self.evaluate(index, scope).and_then(|index| navigate::index(input, &index))
                }
                StepKind::Define(arguments) => {
                    let rest = |scope: &Scope<'_, 'a>| self.follow(&steps[at + 1..], input, scope);
                    return self
                        .define(arguments, input, scope, rest)
                        .map_err(|error| error.at(step.span));
                }
            };
            reached = Some(output.map_err(|error| error.at(step.span))?);
        }
        Ok(reached.unwrap_or_else(|| input.clone()))
    }

    #[inline]
    fn call(
        &self,
        invocation: &'a Invocation,
        input: &Collection<'a>,
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        let Invocation { function, arguments, site } = invocation;
        let caller = &Arguments { evaluator: self, arguments };
        (function.run)(&Call { caller, environment: &self.environment, site, input, scope })
    }

    /// Runs `rest` with the variable of `defineVariable(arguments)` in scope.
    pub(super) fn define<T>(
        &self,
        arguments: &'a [Expr],
        input: &Collection<'a>,
        scope: &Scope<'_, 'a>,
        rest: impl FnOnce(&Scope<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let on_input = Scope { this: input, ..*scope };
        let mut values = arguments.iter().map(|argument| self.evaluate(argument, &on_input));
        let name = values.next().transpose()?.unwrap_or_default().single()?;
        let name = name
            .as_ref()
            .and_then(Value::as_str)
            .ok_or_else(|| Error::semantic("a variable's name must be a string"))?;
        if variables::predefined(name).is_some() || scope.defined().any(|known| known.name == name)
        {
            return Err(Error::semantic(format!("%{name} is already defined")));
        }
        let value = values.next().transpose()?.unwrap_or_else(|| input.clone()).into_shared();
        rest(&Scope {
            variables: Some(&Variable { name, value, outer: scope.variables }),
            ..*scope
        })
    }
}

/// The evaluator as one call of a function sees it.
struct Arguments<'c, 'a> {
    evaluator: &'c Evaluator<'c, 'a>,
    arguments: &'a [Expr],
}

impl<'a> Caller<'a> for Arguments<'_, 'a> {
    fn evaluate(&self, argument: usize, scope: &Scope<'_, 'a>) -> Result<Collection<'a>> {
        let expr = self.arguments.get(argument);
        expr.map_or(Ok(Collection::Empty), |expr| self.evaluator.evaluate(expr, scope))
    }

    fn accepts(&self, index: usize, item: &Value<'a>, outer: &Scope<'_, 'a>) -> Result<bool> {
        let Some(test) = self.arguments.first() else { return Ok(true) };
        if let (ExprKind::Probed(probe, _), Value::Node(node)) = (&test.kind, item)
            && let Ok(truth) = probe.truth(*node)
        {
            return Ok(truth == Some(true));
        }
        let scope = Scope { this: &Collection::One(item.clone()), index: Some(index), ..*outer };
        Ok(self.evaluator.truth(test, &scope)? == Some(true))
    }

    fn note_doubt(&self, doubt: Doubt) {
        let _ = self.evaluator.doubt.set(doubt);
    }

    fn note_detail(&self, detail: String) {
        let _ = self.evaluator.detail.set(detail);
    }
}
