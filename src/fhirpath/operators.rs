//! The operators.

use rustc_hash::FxHashSet;

use super::ast::{Expr, Operator};
use super::error::Result;
use super::set::ValueSet;
use super::{Collection, Error, Evaluator, Scope, Value, arithmetic, compare};

impl<'a> Evaluator<'_, 'a> {
    /// Three-valued logic. The right side is left alone once the left decides.
    pub(super) fn logic(
        &self,
        operator: Operator,
        [left, right]: &'a [Expr; 2],
        scope: &Scope<'_, 'a>,
    ) -> Result<Option<bool>> {
        let left = self.truth(left, scope)?;
        // `a implies b` is `a.not() or b`.
        let left = if operator == Operator::Implies { left.map(|truth| !truth) } else { left };
        if operator == Operator::Xor {
            return Ok(left.zip(self.truth(right, scope)?).map(|(left, right)| left != right));
        }
        let decisive = Some(operator != Operator::And);
        if left == decisive {
            return Ok(decisive);
        }
        let right = self.truth(right, scope)?;
        Ok(if right == decisive { decisive } else { left.and(right) })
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
        let holds = order.map(|order| match operator {
            Operator::Less => order.is_lt(),
            Operator::LessOrEqual => order.is_le(),
            Operator::Greater => order.is_gt(),
            _ => order.is_ge(),
        });
        Ok(holds.into())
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
