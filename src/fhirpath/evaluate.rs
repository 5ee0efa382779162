//! Walks an expression's tree.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ast::{Anchor, Expr, ExprKind, Step, StepKind, TypeName, TypeOperator};
use super::error::Result;
use super::functions::Call;
use super::value::Text;
use super::{Collection, Doubt, Error, Host, Program, Temporal, Value, variables};
use crate::definitions::{Name, Release};
use crate::document::xhtml::Xhtml;
use crate::element::Node;
use crate::wording;

/// What evaluations over the same documents share.
#[derive(Default)]
pub struct Cache<'a> {
    /// By the address of the expression and the element that its anchor stands for.
    kept: RefCell<FxHashMap<(usize, Option<Node<'a>>), Collection<'a>>>,
    narratives: RefCell<FxHashMap<Node<'a>, Rc<Xhtml>>>,
    now: OnceCell<Temporal>,
}

impl<'a> Cache<'a> {
    pub fn xhtml(&self, node: Node<'a>) -> Rc<Xhtml> {
        let read = || Rc::new(Xhtml::read(node.text().unwrap_or_default()));
        Rc::clone(self.narratives.borrow_mut().entry(node).or_insert_with(read))
    }

    pub(super) fn now(&self) -> Temporal {
        *self.now.get_or_init(Temporal::now)
    }
}

/// One evaluation, with `%context` fixed.
pub struct Evaluator<'e, 'a> {
    pub(super) host: &'e dyn Host<'a>,
    pub(super) cache: &'e Cache<'a>,
    pub(super) release: &'a Release,
    pub(super) context: Option<Node<'a>>,
    /// Where `%resource` is looked for. An invariant on `contained` belongs to the container.
    pub standpoint: Option<Node<'a>>,
    pub(super) work: Cell<usize>,
    /// Why the result may be wrong, if something could not be looked up.
    pub doubt: OnceCell<Doubt>,
    /// What a function found wrong, beyond giving `false`.
    pub detail: OnceCell<String>,
}

/// What `$this`, `$index`, `$total` and the defined variables stand for.
#[derive(Clone, Copy)]
pub struct Scope<'s, 'a> {
    pub this: &'s Collection<'a>,
    pub index: Option<usize>,
    pub total: Option<&'s Collection<'a>>,
    pub variables: Option<&'s Variable<'s, 'a>>,
}

pub struct Variable<'s, 'a> {
    pub name: &'s str,
    pub value: Collection<'a>,
    pub outer: Option<&'s Variable<'s, 'a>>,
}

impl<'s, 'a> Scope<'s, 'a> {
    pub fn new(this: &'s Collection<'a>) -> Self {
        Self { this, index: None, total: None, variables: None }
    }

    fn defined(&self) -> impl Iterator<Item = &'s Variable<'s, 'a>> {
        std::iter::successors(self.variables, |variable| variable.outer)
    }
}

impl<'e, 'a> Evaluator<'e, 'a> {
    pub fn new(
        host: &'e dyn Host<'a>,
        cache: &'e Cache<'a>,
        release: &'a Release,
        context: Option<Node<'a>>,
    ) -> Self {
        Self {
            host,
            cache,
            release,
            context,
            standpoint: context,
            work: Cell::new(0),
            doubt: OnceCell::new(),
            detail: OnceCell::new(),
        }
    }

    /// Evaluates with `$this` as the context.
    pub fn run(&self, program: &'a Program) -> Result<Collection<'a>> {
        let result = self.run_in(program, &Scope::new(&self.context.map(Value::Node).into()))?;
        // Many items can share one long text, which the caller will write out for each.
        result.iter().try_for_each(|item| self.spend_on_reading(&item))?;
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

    pub(super) fn note_doubt(&self, doubt: Doubt) {
        let _ = self.doubt.set(doubt);
    }

    pub(super) fn evaluate(&self, expr: &'a Expr, scope: &Scope<'_, 'a>) -> Result<Collection<'a>> {
        let placed = |error: Error| error.at(expr.span);
        match &expr.kind {
            ExprKind::Path(None, steps) => self.follow(steps, scope.this, scope),
            ExprKind::Path(Some(start), steps) => {
                self.follow(steps, &self.evaluate(start, scope)?, scope)
            }
            ExprKind::Literal(literal) => Ok(Value::of_literal(literal).into()),
            ExprKind::Binary(operator, operands) => {
                self.binary(*operator, operands, scope).map_err(placed)
            }
            ExprKind::This => self.spend(scope.this.len()).map(|()| scope.this.clone()),
            ExprKind::Index => Ok(scope.index.map(|index| Value::Integer(index as i32)).into()),
            ExprKind::Total => Ok(scope.total.cloned().unwrap_or_default()),
            ExprKind::Anchor(anchor) => Ok(self.anchor(*anchor).map(Value::Node).into()),
            ExprKind::Variable(name) => variable(name, scope).map_err(placed),
            ExprKind::Kept(anchor, inner) => self.kept(*anchor, inner, scope),
            ExprKind::Probed(..) => self.truth(expr, scope).map(Collection::from),
            ExprKind::Negate(inner) => self.negate(&self.evaluate(inner, scope)?).map_err(placed),
            ExprKind::OneOf(needle, strings) => {
                self.one_of(&self.evaluate(needle, scope)?, strings).map_err(placed)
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

    fn anchor(&self, anchor: Anchor) -> Option<Node<'a>> {
        match anchor {
            Anchor::Context => self.context,
            Anchor::Resource => self.standpoint.map(Node::resource),
            Anchor::RootResource => self.standpoint.map(Node::root_resource),
        }
    }

    fn kept(
        &self,
        anchor: Option<Anchor>,
        expr: &'a Expr,
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        let key = (std::ptr::from_ref(expr).addr(), anchor.and_then(|anchor| self.anchor(anchor)));
        if let Some(known) = self.cache.kept.borrow().get(&key) {
            return Ok(known.clone());
        }
        let result = self.evaluate(expr, scope)?.into_shared();
        // A doubt would be lost to the next evaluation that found the result here.
        if self.doubt.get().is_none() {
            self.cache.kept.borrow_mut().insert(key, result.clone());
        }
        Ok(result)
    }

    pub(super) fn follow(
        &self,
        steps: &'a [Step],
        input: &Collection<'a>,
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        let mut reached = None;
        for (at, step) in steps.iter().enumerate() {
            let input = reached.as_ref().unwrap_or(input);
            let output = match &step.kind {
                StepKind::Member(name) => self.member(input, name),
                StepKind::Call(invocation) => {
                    (invocation.function.run)(&Call { evaluator: self, input, invocation, scope })
                }
                StepKind::TypeOrMember(name) => self.type_or_member(input, name),
                StepKind::Type(operator, name) => self.type_step(input, *operator, name),
                StepKind::Index(index) => self.index(input, index, scope),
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
    fn member(&self, input: &Collection<'a>, name: &Name) -> Result<Collection<'a>> {
        if let Collection::One(item) = input {
            return self.members_of(item, name);
        }
        self.spend(input.len())?;
        let mut output = Collection::Empty;
        let add = |item: Value<'a>| {
            let members = self.members_of(&item, name)?;
            self.spend(members.len()).map(|()| output.append(members))
        };
        match input {
            Collection::Nodes(run) => {
                run.filter(|&it| may_have(it, name)).map(Value::Node).try_for_each(add)?
            }
            _ => input.iter().try_for_each(add)?,
        }
        Ok(output)
    }

    #[inline]
    fn members_of(&self, item: &Value<'a>, name: &Name) -> Result<Collection<'a>> {
        Ok(match (item, name.as_str()) {
            (Value::Node(node), _) if node.is_broken() => {
                return item.to_system().map(Collection::from);
            }
            (Value::Node(node), "value") if node.text().is_some() => item.to_system()?.into(),
            (Value::Node(node), _) => {
                let run = node.named(name);
                if run.len() > 1 {
                    Collection::Nodes(run)
                } else {
                    run.first().map(Value::Node).into()
                }
            }
            (Value::Type(namespace, _), "namespace") => {
                Collection::One(Value::String(Text::Borrowed(namespace.name())))
            }
            (Value::Type(_, name), "name") => Collection::One(Value::String(Text::Borrowed(name))),
            (Value::Quantity(quantity), "value") => Collection::One(Value::Decimal(quantity.value)),
            (Value::Quantity(quantity), "unit" | "code") => {
                self.spend_on_text(quantity.unit.len())?;
                Collection::One(quantity.unit.clone().into())
            }
            _ => Collection::Empty,
        })
    }

    fn type_or_member(&self, input: &Collection<'a>, name: &Name) -> Result<Collection<'a>> {
        let mut output: Collection = input
            .nodes()
            .filter(|node| node.shape().is_a(name.as_str()))
            .map(Value::Node)
            .collect();
        output.append(self.member(input, name)?);
        Ok(output)
    }

    fn type_step(
        &self,
        input: &Collection<'a>,
        operator: TypeOperator,
        name: &TypeName,
    ) -> Result<Collection<'a>> {
        match operator {
            TypeOperator::Is => {
                return Ok(input.single()?.map(|item| item.has_type(name, false)).into());
            }
            // Before R5, FHIR's own expressions use `as` to filter many items.
            TypeOperator::As if !self.release.predates_r5() => drop(input.single()?),
            _ => self.spend(input.len())?,
        }
        // Profiles of that time also write `as String` for FHIR's `string`.
        let ignores_case =
            operator == TypeOperator::As && self.release.predates_r5() && name.namespace.is_none();
        let fits = |item: &Value| {
            item.has_type(name, true)
                || ignores_case && item.type_name().eq_ignore_ascii_case(&name.name)
        };
        Ok(input.iter().filter(fits).collect())
    }

    fn index(
        &self,
        input: &Collection<'a>,
        index: &'a Expr,
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        match self.evaluate(index, scope)?.system_value()? {
            Some(Value::Integer(index)) => {
                Ok(usize::try_from(index).ok().and_then(|index| input.get(index)).into())
            }
            Some(other) => Err(Error::evaluation(format!(
                "an index must be an Integer, not a {}",
                other.type_name()
            ))),
            None => Ok(Collection::Empty),
        }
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

/// Spares making a collection for each of many elements, of which few have the member.
#[inline]
fn may_have(node: Node, name: &Name) -> bool {
    !node.named(name).is_empty() || node.is_broken() || name.is("value")
}

fn variable<'a>(name: &str, scope: &Scope<'_, 'a>) -> Result<Collection<'a>> {
    match scope.defined().find(|variable| variable.name == name) {
        Some(variable) => Ok(variable.value.clone()),
        None => Err(undefined_variable(name, scope.defined().map(|variable| variable.name))),
    }
}

pub(super) fn undefined_variable<'n>(name: &str, defined: impl Iterator<Item = &'n str>) -> Error {
    Error::semantic(format!("%{name} is not defined"))
        .with_help(wording::did_you_mean(name, defined.chain(variables::NAMES)))
}
