//! Checks an expression against the definitions, without data.

mod names;
mod types;

pub use self::names::check_type_names;
use self::types::{Type, Types};
use super::tree::{Expr, ExprKind, Invocation, Step, StepKind};
use crate::definitions::{Release, Shape};
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::functions::{Parameter, Returns};
use crate::fhirpath::operator::Operator;
use crate::fhirpath::value::{TypeNamespace, TypeOperator};
use crate::fhirpath::variables::{self, Anchor};
use crate::wording;

const NUMBERS: &[&str] = &["Integer", "Long", "Decimal", "Quantity"];
const DATES: &[&str] = &["Date", "DateTime"];

pub fn check(expr: &Expr, release: &Release, context: Option<&Shape>) -> Result<()> {
    let context = Types::of(context.map(Type::Fhir).into_iter().collect());
    let mut checker = Checker {
        release,
        context: context.clone(),
        variables: Vec::new(),
        is_in_later_round: false,
    };
    checker.expression(expr, &context).map(drop)
}

struct Checker<'r> {
    release: &'r Release,
    context: Types<'r>,
    /// Those in scope. A name that is computed is `None`, and could be any.
    variables: Vec<(Option<&'r str>, Types<'r>)>,
    is_in_later_round: bool,
}

impl<'r> Checker<'r> {
    fn expression(&mut self, expr: &'r Expr, this: &Types<'r>) -> Result<Types<'r>> {
        let types = match &expr.kind {
            ExprKind::Literal(literal) => {
                Ok(literal.value().map_or(Types::UNKNOWN, |it| Types::system(it.type_name())))
            }
            ExprKind::This => Ok(this.clone()),
            ExprKind::Index => Ok(Types::system("Integer")),
            ExprKind::Anchor(anchor) => Ok(self.anchor(*anchor)),
            ExprKind::Variable(name) => self.variable(name),
            ExprKind::Negate(inner) | ExprKind::Kept(.., inner) | ExprKind::Probed(_, inner) => {
                self.expression(inner, this)
            }
            ExprKind::OneOf(inner, _) => {
                self.expression(inner, this).map(|_| Types::system("Boolean"))
            }
            ExprKind::Total => Ok(Types::UNKNOWN),
            ExprKind::Binary(operator, operands) => binary(
                *operator,
                self.expression(&operands[0], this)?,
                self.expression(&operands[1], this)?,
            ),
            ExprKind::Path(start, steps) => {
                let outer_variables = self.variables.len();
                let start = start
                    .as_ref()
                    .map_or(Ok(this.clone()), |start| self.expression(start, this))?;
                let end = steps.iter().try_fold(start, |input, step| {
                    self.step(step, input, this).map_err(|error| error.at(step.span))
                });
                self.variables.truncate(outer_variables);
                end
            }
        };
        types.map_err(|error| error.at(expr.span))
    }

    fn anchor(&self, anchor: Anchor) -> Types<'r> {
        let is_resource = matches!(self.context.options.as_deref(), Some([Type::Fhir(shape)]) if shape.is_resource());
        if anchor == Anchor::Context || is_resource { self.context.clone() } else { Types::UNKNOWN }
    }

    fn variable(&self, name: &str) -> Result<Types<'r>> {
        match self.variables.iter().rfind(|(known, _)| known.is_none_or(|known| known == name)) {
            Some((known, types)) => Ok(known.map_or(Types::UNKNOWN, |_| types.clone())),
            None => Err(variables::undefined(
                name,
                self.variables.iter().filter_map(|(known, _)| *known),
            )),
        }
    }

    fn step(&mut self, step: &'r Step, input: Types<'r>, this: &Types<'r>) -> Result<Types<'r>> {
        match &step.kind {
            StepKind::TypeOrMember(name) if input.options.is_none() => {
                Ok(self.named(name.as_str()))
            }
            StepKind::TypeOrMember(name)
                if input
                    .options
                    .iter()
                    .flatten()
                    .any(|it| matches!(it, Type::Fhir(shape) if shape.is_a(name.as_str()))) =>
            {
                Ok(input)
            }
            StepKind::Member(name) | StepKind::TypeOrMember(name) => {
                self.member(&input, name.as_str())
            }
            StepKind::Index(index) => {
                expect(&self.expression(index, this)?, &["Integer"], "an index")?;
                needs_order(&input).map(|()| input)
            }
            StepKind::Type(TypeOperator::Is, _) => Ok(Types::system("Boolean")),
            StepKind::Type(_, name)
                if name.system_type().is_some()
                    || name.namespace == Some(TypeNamespace::System) =>
            {
                Ok(Types::system(&name.name))
            }
            StepKind::Type(_, name) => {
                Ok(Types { is_ordered: input.is_ordered, ..self.named(&name.name) })
            }
            StepKind::Call(invocation) => self.call(invocation, input, this),
            StepKind::Define(arguments) => {
                let mut types = arguments
                    .iter()
                    .map(|it| self.expression(it, &input))
                    .collect::<Result<Vec<_>>>()?;
                let name = arguments.first().and_then(Expr::as_string_literal);
                let is_taken = |name: &&str| {
                    variables::predefined(name).is_some()
                        || self.variables.iter().any(|(known, _)| *known == Some(name))
                };
                if let Some(name) = name.filter(is_taken) {
                    return Err(Error::semantic(format!("%{name} is already defined")));
                }
                self.variables.push((name, types.drain(1..).next().unwrap_or(input.clone())));
                Ok(input)
            }
        }
    }

    fn named(&self, name: &str) -> Types<'r> {
        Types::of(self.release.shape(name).map(Type::Fhir).into_iter().collect())
    }

    fn member(&self, input: &Types<'r>, name: &str) -> Result<Types<'r>> {
        let Some(options) = &input.options else { return Ok(input.clone()) };
        let (mut found, mut shapes) = (Vec::new(), Vec::new());
        for option in options {
            match (*option, name) {
                (Type::Fhir(shape), "value") if shape.form.is_some() => {
                    found.extend(option.system_name().map(Type::System));
                }
                (Type::Fhir(shape), _) => shapes.push(shape),
                (Type::System("Quantity"), "value" | "unit" | "code") => return Ok(Types::UNKNOWN),
                (Type::System(_), _) => {}
            }
        }
        let variants =
            shapes.iter().filter_map(|shape| shape.field(name)).flat_map(|field| &field.variants);
        variants
            .filter_map(|it| self.release.follow_shape(&it.shape))
            .for_each(|it| types::add(&mut found, Type::Fhir(it)));
        if !found.is_empty() {
            return Ok(Types { is_ordered: input.is_ordered, ..Types::of(found) });
        }
        let help = match shapes.iter().find_map(|shape| shape.variant(name)) {
            Some((field, variant)) => {
                Some(format!("write a choice as {}.ofType({})", field.name, variant.shape.url()))
            }
            None => wording::did_you_mean(
                name,
                shapes.iter().flat_map(|shape| &shape.fields).map(|field| field.name.as_str()),
            ),
        };
        Err(Error::semantic(format!("{} has no element {name}", input.describe())).with_help(help))
    }

    /// Later rounds see what earlier ones gave, which may have elements that the input lacks.
    fn repeated(&mut self, projection: &'r Expr, item: &Types<'r>) -> Result<Types<'r>> {
        if !matches!(projection.kind, ExprKind::Binary(..)) {
            return self.expression(projection, item);
        }
        // Trying both ways at each level of nested calls would take exponential time.
        if !self.is_in_later_round
            && let Ok(types) = self.expression(projection, item)
        {
            return Ok(types);
        }
        let outer = std::mem::replace(&mut self.is_in_later_round, true);
        let types = self.expression(projection, &Types::UNKNOWN);
        self.is_in_later_round = outer;
        types
    }

    fn call(
        &mut self,
        Invocation { function, arguments, site }: &'r Invocation,
        input: Types<'r>,
        this: &Types<'r>,
    ) -> Result<Types<'r>> {
        expect(&input, function.input, &format!("the input of {}()", function.name))?;
        let item = Types { is_ordered: true, ..input.clone() };
        let mut argument_types = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let Some(parameter) = function.parameter(at) else { break };
            let types = match parameter {
                Parameter::Repeated => self.repeated(argument, &item)?,
                _ => self.expression(argument, if parameter.sets_this() { &item } else { this })?,
            };
            let role = format!("this argument of {}()", function.name);
            expect(&types, parameter.types(), &role).map_err(|error| error.at(argument.span))?;
            argument_types.push(types);
        }
        let mut arguments = argument_types.into_iter();
        Ok(match function.returns {
            Returns::System(name) => Types::system(name),
            Returns::Fhir(name) => self.named(name),
            Returns::Made => site.made_type().map_or(Types::UNKNOWN, |name| self.named(name)),
            Returns::Input => input,
            Returns::Sorted => item,
            Returns::Part => needs_order(&input).map(|()| input)?,
            Returns::Argument => {
                Types { is_ordered: input.is_ordered, ..arguments.next().unwrap_or(Types::UNKNOWN) }
            }
            Returns::InputAndArgument => arguments.fold(input, Types::union),
            Returns::Branches => arguments.skip(1).reduce(Types::union).unwrap_or(Types::UNKNOWN),
            Returns::Unordered => Types { options: None, is_ordered: false },
            Returns::Unknown => Types::UNKNOWN,
        })
    }
}

/// An empty list of `wanted` allows anything.
fn expect(types: &Types, wanted: &[&str], role: &str) -> Result<()> {
    if wanted.is_empty() || types.may_be(wanted) {
        return Ok(());
    }
    Err(Error::semantic(format!(
        "{role} must be {}, but is {}",
        wording::list(wanted, "or"),
        types.describe()
    )))
}

fn needs_order(input: &Types) -> Result<()> {
    if input.is_ordered {
        Ok(())
    } else {
        Err(Error::semantic("this needs an order, and children() and descendants() have none"))
    }
}

fn binary<'r>(operator: Operator, left: Types<'r>, right: Types<'r>) -> Result<Types<'r>> {
    let both = |names: &[&str]| left.may_be(names) && right.may_be(names);
    let moves_date = (left.may_be(DATES) || left.may_be(&["Time"])) && right.may_be(&["Quantity"]);
    let fits = match operator {
        Operator::Union => return Ok(left.union(right)),
        Operator::Add => both(NUMBERS) || both(&["String"]) || moves_date,
        Operator::Subtract => both(NUMBERS) || moves_date,
        Operator::Concatenate => both(&["String"]),
        _ if operator.is_arithmetic() => both(NUMBERS),
        _ if operator.is_ordering() => {
            both(NUMBERS) || both(DATES) || both(&["Time"]) || both(&["String"])
        }
        _ => true,
    };
    if !fits {
        return Err(Error::semantic(format!(
            "cannot apply {} to {} and {}",
            operator.symbol(),
            left.describe(),
            right.describe()
        )));
    }
    Ok(match operator {
        Operator::Concatenate => Types::system("String"),
        _ if operator.is_arithmetic() => Types::UNKNOWN,
        _ => Types::system("Boolean"),
    })
}
