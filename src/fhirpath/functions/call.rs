//! What a function is given, and ways to read its input and arguments.

use super::site::Site;
use crate::definitions::Release;
use crate::element::Node;
use crate::fhirpath::cache::Cache;
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::host::{Doubt, Host};
use crate::fhirpath::value::{Budget, Collection, Text, Value};
use crate::fhirpath::variables::Scope;

/// What asking the validator or the definitions a question counts as.
pub const LOOKUP_WORK: usize = 20;

/// What a function asks of the evaluator that called it.
pub trait Caller<'a> {
    /// Empty if the argument is left out.
    fn evaluate(&self, argument: usize, scope: &Scope<'_, 'a>) -> Result<Collection<'a>>;

    /// Whether the first argument, if there is one, is true of the input's item at this index.
    fn accepts(&self, index: usize, item: &Value<'a>, outer: &Scope<'_, 'a>) -> Result<bool>;

    /// Takes note that the result may be wrong, since something could not be looked up.
    fn note_doubt(&self, doubt: Doubt);

    /// Takes note of what is wrong, beyond the `false` that the function gives.
    fn note_detail(&self, detail: String);
}

/// What stays the same throughout one evaluation.
pub struct Environment<'e, 'a> {
    pub host: &'e dyn Host<'a>,
    pub cache: &'e Cache<'a>,
    pub release: &'a Release,
    pub context: Option<Node<'a>>,
    pub budget: Budget<'a>,
}

pub struct Call<'c, 'a> {
    pub caller: &'c dyn Caller<'a>,
    pub environment: &'c Environment<'c, 'a>,
    pub site: &'a Site,
    pub input: &'c Collection<'a>,
    pub scope: &'c Scope<'c, 'a>,
}

impl<'a> Call<'_, 'a> {
    #[inline]
    pub fn budget(&self) -> &Budget<'a> {
        &self.environment.budget
    }

    #[inline]
    pub fn has_argument(&self, index: usize) -> bool {
        index < self.site.argument_count
    }

    /// Empty if the argument is left out.
    pub fn argument(&self, index: usize) -> Result<Collection<'a>> {
        self.caller.evaluate(index, self.scope)
    }

    /// What an argument gives with the whole input as `$this`.
    pub fn argument_on_input(&self, index: usize) -> Result<Collection<'a>> {
        self.caller.evaluate(index, &Scope { this: self.input, ..*self.scope })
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
            Some(made @ Value::Instance(_)) if made.has_value() => {
                Some(Text::Shared(made.to_string().into()))
            }
            Some(other) if other.to_system()?.is_some() => {
                return Err(self.mismatch("a String", &other));
            }
            _ => None,
        };
        self.budget().spend_on_text(text.as_ref().map_or(0, |text| text.len()))?;
        Ok(text)
    }

    /// Applies `operation` to the only item of the input, as a FHIRPath value.
    pub fn map_value(
        &self,
        operation: impl FnOnce(Value<'a>) -> Result<Option<Value<'a>>>,
    ) -> Result<Collection<'a>> {
        let Some(value) = self.input.system_value()? else { return Ok(Collection::Empty) };
        self.budget().spend_on_reading(&value)?;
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
        self.budget().spend(1 + self.site.weight)?;
        visit(&Scope { this: &Collection::One(item), index: Some(index), ..*self.scope })
    }

    /// Whether the first argument, if there is one, is true of the item.
    #[inline]
    pub fn test(&self, index: usize, item: &Value<'a>) -> Result<bool> {
        if !self.has_argument(0) {
            return Ok(true);
        }
        self.budget().spend(1 + self.site.weight)?;
        self.caller.accepts(index, item, self.scope)
    }

    /// What an argument gives for the item.
    #[inline]
    pub fn project(
        &self,
        argument: usize,
        index: usize,
        item: Value<'a>,
    ) -> Result<Collection<'a>> {
        let projected =
            self.with_item(index, item, |scope| self.caller.evaluate(argument, scope))?;
        self.budget().spend(projected.len())?;
        Ok(projected)
    }

    /// An answer that is in doubt is empty.
    pub fn answer(&self, answer: std::result::Result<bool, Doubt>) -> Result<Collection<'a>> {
        self.budget().spend(LOOKUP_WORK)?;
        Ok(answer.map_err(|doubt| self.caller.note_doubt(doubt)).ok().into())
    }

    pub fn mismatch(&self, wanted: &str, found: &Value) -> Error {
        Error::evaluation(format!(
            "{}() needs {wanted}, but got {}",
            self.site.name,
            found.type_name()
        ))
    }
}
