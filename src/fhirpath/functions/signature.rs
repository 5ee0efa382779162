//! A function, with the signature that strict checking and the optimiser go by.

use super::call::Call;
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::value::Collection;
use crate::wording;

pub const STRING: &[&str] = &["String"];
pub const NUMBER: &[&str] = &["Integer", "Long", "Decimal"];
pub const AMOUNT: &[&str] = &["Integer", "Long", "Decimal", "Quantity"];

pub const BOOLEAN: Returns = Returns::System("Boolean");
pub const INTEGER: Returns = Returns::System("Integer");
pub const DECIMAL: Returns = Returns::System("Decimal");
pub const TEXT: Returns = Returns::System("String");

type Run = for<'a> fn(&Call<'_, 'a>) -> Result<Collection<'a>>;

#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    pub run: Run,
    pub returns: Returns,
    /// The FHIRPath types that the input may have; empty for any.
    pub input: &'static [&'static str],
    parameters: &'static [Parameter],
    required: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Boolean,
    String,
    Integer,
    Number,
    Any,
    /// Evaluated with the input, or each of its items, as `$this`.
    Each,
    /// The same, and it must give a Boolean.
    Condition,
    /// The same, and then with each of its own results.
    Repeated,
    /// Any number of [`Self::Each`].
    Several,
}

#[derive(Debug, Clone, Copy)]
pub enum Returns {
    System(&'static str),
    Fhir(&'static str),
    /// The type that the call names.
    Made,
    Input,
    /// Items of the input, chosen by their order.
    Part,
    Sorted,
    Argument,
    InputAndArgument,
    Branches,
    Unordered,
    Unknown,
}

impl Function {
    pub(super) const fn new(name: &'static str, returns: Returns, run: Run) -> Self {
        Self { name, run, returns, input: &[], parameters: &[], required: 0 }
    }

    pub(super) const fn on(self, input: &'static [&'static str]) -> Self {
        Self { input, ..self }
    }

    pub(super) const fn takes(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, required: parameters.len(), ..self }
    }

    /// Makes the last parameter optional.
    pub(super) const fn optional(self) -> Self {
        Self { required: self.required - 1, ..self }
    }

    /// Makes all parameters optional.
    pub(super) const fn all_optional(self) -> Self {
        Self { required: 0, ..self }
    }

    pub(super) fn check_arity(&self, name: &str, arguments: usize) -> Result<()> {
        let has_parameter = |last| self.parameter(last).is_some();
        if arguments >= self.required && arguments.checked_sub(1).is_none_or(has_parameter) {
            return Ok(());
        }
        let most = wording::count(self.parameters.len(), "argument");
        let expected = match self.parameters.len() - self.required {
            0 if has_parameter(self.required) => format!("at least {most}"),
            0 => most,
            1 => format!("{} or {most}", self.required),
            _ => format!("at most {most}"),
        };
        Err(Error::semantic(format!("{name}() takes {expected}, not {arguments}")))
    }

    pub fn parameter(&self, index: usize) -> Option<Parameter> {
        self.parameters
            .get(index)
            .or(self.parameters.last().filter(|&&last| last == Parameter::Several))
            .copied()
    }
}

impl Parameter {
    pub fn sets_this(self) -> bool {
        matches!(self, Self::Each | Self::Condition | Self::Repeated | Self::Several)
    }

    /// The FHIRPath types that the argument may have; empty for any.
    pub fn types(self) -> &'static [&'static str] {
        match self {
            Self::String => STRING,
            Self::Integer => &["Integer"],
            Self::Number => NUMBER,
            Self::Boolean | Self::Condition => &["Boolean"],
            _ => &[],
        }
    }
}
