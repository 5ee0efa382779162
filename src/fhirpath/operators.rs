//! The operators.

use rustc_hash::FxHashSet;

use super::ast::{Expr, Operator};
use super::error::Result;
use super::set::ValueSet;
use super::{Collection, Error, Evaluator, Scope, Value, arithmetic, compare};

/// Three-valued logic. The right side is left alone once the left decides.
#[inline]
pub(super) fn logic<E>(
    operator: Operator,
    left: Option<bool>,
    right: impl FnOnce() -> std::result::Result<Option<bool>, E>,
) -> std::result::Result<Option<bool>, E> {
    // `a implies b` is `a.not() or b`.
    let left = if operator == Operator::Implies { left.map(|truth| !truth) } else { left };
    let decisive = Some(operator != Operator::And);
    if left == decisive && operator != Operator::Xor {
        return Ok(decisive);
    }
    Ok(match right()? {
        right if operator == Operator::Xor => left.zip(right).map(|(left, right)| left != right),
        right if right == decisive => decisive,
        right => left.and(right),
    })
}

impl<'a> Evaluator<'_, 'a> {
    pub(super) fn logic(
        &self,
        operator: Operator,
        [left, right]: &'a [Expr; 2],
        scope: &Scope<'_, 'a>,
    ) -> Result<Option<bool>> {
        logic(operator, self.truth(left, scope)?, || self.truth(right, scope))
    }

    pub(super) fn binary(
        &self,
        operator: Operator,
        operands: &'a [Expr; 2],
        scope: &Scope<'_, 'a>,
    ) -> Result<Collection<'a>> {
        if operator.is_logical() {
            return Ok(self.logic(operator, operands, scope)?.into());
        }
        let (left, right) =
            (self.evaluate(&operands[0], scope)?, self.evaluate(&operands[1], scope)?);
        Ok(match operator {
            Operator::Equal | Operator::NotEqual => {
                compare::equal_collections(self, &left, &right)?
                    .map(|equal| equal == (operator == Operator::Equal))
                    .into()
            }
            Operator::Equivalent | Operator::NotEquivalent => {
                (compare::equivalent_collections(self, &left, &right)?
                    == (operator == Operator::Equivalent))
                    .into()
            }
            Operator::In => self.membership(&left, &right)?,
            Operator::Contains => self.membership(&right, &left)?,
            Operator::Union => self.distinct(left.iter().chain(right.iter()))?,
            Operator::Concatenate => self.concatenate([left, right])?,
            _ => match left.system_value()?.zip(right.system_value()?) {
                Some((left, right)) => self.on_values(operator, &left, &right)?,
                None => Collection::Empty,
            },
        })
    }

    #[inline]
    fn on_values(
        &self,
        operator: Operator,
        left: &Value<'a>,
        right: &Value<'a>,
    ) -> Result<Collection<'a>> {
        if !operator.is_ordering() {
            self.spend_on_reading(left)?;
            self.spend_on_reading(right)?;
            return Ok(arithmetic::apply(operator, left, right)?.into());
        }
        let order = match (left, right) {
            (Value::Integer(left), Value::Integer(right)) => Some(left.cmp(right)),
            _ => {
                self.spend_on_comparing(left, right)?;
                compare::order(left, right)?
            }
        };
        Ok(order.map(|order| operator.accepts(order)).into())
    }

    fn membership(
        &self,
        needle: &Collection<'a>,
        haystack: &Collection<'a>,
    ) -> Result<Collection<'a>> {
        Ok(needle.single()?.map(|needle| haystack.contains(self, &needle)).transpose()?.into())
    }

    /// `in` a list of strings.
    pub(super) fn one_of(
        &self,
        needle: &Collection<'a>,
        strings: &FxHashSet<String>,
    ) -> Result<Collection<'a>> {
        let Some(needle) = needle.single()? else { return Ok(Collection::Empty) };
        let text = needle.as_str();
        self.spend_on_text(text.map_or(0, str::len))?;
        Ok(text.is_some_and(|text| strings.contains(text)).into())
    }

    pub(super) fn negate(&self, operand: &Collection<'a>) -> Result<Collection<'a>> {
        let Some(value) = operand.system_value()? else { return Ok(Collection::Empty) };
        self.spend_on_reading(&value)?;
        Ok(arithmetic::negate(&value)?.into())
    }

    pub(super) fn distinct(
        &self,
        items: impl Iterator<Item = Value<'a>>,
    ) -> Result<Collection<'a>> {
        let (mut seen, mut output) = (ValueSet::default(), Collection::Empty);
        for item in items {
            if seen.insert(self, &item)? {
                output.push(item);
            }
        }
        Ok(output)
    }

    fn concatenate(&self, operands: [Collection<'a>; 2]) -> Result<Collection<'a>> {
        let mut joined = String::new();
        for operand in operands {
            let Some(value) = operand.system_value()? else { continue };
            if value.as_node().is_some() {
                return Err(Error::evaluation(format!(
                    "& joins strings, not a {}",
                    value.type_name()
                )));
            }
            let text = value.to_string();
            self.spend_on_text(text.len())?;
            joined += &text;
        }
        Ok(Collection::One(joined.into()))
    }
}
