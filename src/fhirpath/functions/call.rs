//! What a function is given, and ways to read its input and arguments.

use crate::fhirpath::ast::{Expr, ExprKind, Invocation};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::Text;
use crate::fhirpath::{Collection, Error, Evaluator, Scope, Value};

pub struct Call<'c, 'a> {
    pub evaluator: &'c Evaluator<'c, 'a>,
    pub input: &'c Collection<'a>,
    pub invocation: &'a Invocation,
    pub scope: &'c Scope<'c, 'a>,
}

impl<'a> Call<'_, 'a> {
    pub fn expression(&self, index: usize) -> Option<&'a Expr> {
        self.invocation.arguments.get(index)
    }

    /// Empty if the argument is left out.
    pub fn argument(&self, index: usize) -> Result<Collection<'a>> {
        self.expression(index)
            .map_or(Ok(Collection::Empty), |expr| self.evaluator.evaluate(expr, self.scope))
    }

    pub fn string_argument(&self, index: usize) -> Result<Option<Text<'a>>> {
        self.text(&self.argument(index)?)
    }

    pub fn integer_argument(&self, index: usize) -> Result<Option<i32>> {
        match self.argument(index)?.system_value()? {
            None => Ok(None),
            Some(Value::Integer(integer)) => Ok(Some(integer)),
            Some(other) => Err(self.mismatch("an Integer", &other)),
        }
    }

    pub fn string_input(&self) -> Result<Option<Text<'a>>> {
        self.text(self.input)
    }

    /// Any primitive's text counts as a string: FHIR's own invariants match dates with patterns.
    fn text(&self, collection: &Collection<'a>) -> Result<Option<Text<'a>>> {
        let text = match collection.single()? {
            Some(Value::String(text)) => Some(text),
            Some(Value::Node(node)) if node.text().is_some() => node.text().map(Text::Borrowed),
            Some(other) if other.to_system()?.is_some() => {
                return Err(self.mismatch("a String", &other));
            }
            _ => None,
        };
        self.evaluator.spend_on_text(text.as_ref().map_or(0, |text| text.len()))?;
        Ok(text)
    }

    /// Applies `operation` to the only item of the input, as a FHIRPath value.
    pub fn map_value(
        &self,
        operation: impl FnOnce(Value<'a>) -> Result<Option<Value<'a>>>,
    ) -> Result<Collection<'a>> {
        let Some(value) = self.input.system_value()? else { return Ok(Collection::Empty) };
        self.evaluator.spend_on_reading(&value)?;
        Ok(operation(value)?.into())
    }

    /// Runs `visit` with the item as `$this`.
    #[inline]
    pub fn with_item<T>(
        &self,
        index: usize,
        item: Value<'a>,
        visit: impl FnOnce(&Scope<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        self.evaluator.spend(1 + self.invocation.weight)?;
        visit(&Scope { this: &Collection::One(item), index: Some(index), ..*self.scope })
    }

    /// Whether the first argument, if there is one, is true of the item.
    #[inline]
    pub fn test(&self, index: usize, item: &Value<'a>) -> Result<bool> {
        let Some(test) = self.expression(0) else { return Ok(true) };
        if let (ExprKind::Probed(probe, _), Value::Node(node)) = (&test.kind, item)
            && let Ok(truth) = probe.truth(*node)
        {
            return self.evaluator.spend(1 + self.invocation.weight).map(|()| truth == Some(true));
        }
        self.with_item(index, item.clone(), |scope| {
            Ok(self.evaluator.truth(test, scope)? == Some(true))
        })
    }

    /// What an argument gives for the item.
    #[inline]
    pub fn project(&self, expr: &'a Expr, index: usize, item: Value<'a>) -> Result<Collection<'a>> {
        let projected =
            self.with_item(index, item, |scope| self.evaluator.evaluate(expr, scope))?;
        self.evaluator.spend(projected.len())?;
        Ok(projected)
    }

    pub fn mismatch(&self, wanted: &str, found: &Value) -> Error {
        Error::evaluation(format!(
            "{}() needs {wanted}, but got {}",
            self.invocation.function.name,
            found.type_name()
        ))
    }
}
