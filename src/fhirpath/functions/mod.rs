//! The functions, by family. Each is listed with the signature that strict checking uses.

mod call;
mod conversion;
mod encoding;
mod existence;
mod fhir;
mod math;
mod precision;
mod projection;
mod strings;
mod subsetting;
mod time;

pub use call::Call;
pub use encoding::unescape_json;
pub use existence::EXISTS;

use super::error::Result;
use super::{Collection, Error};
use crate::wording;

type Run = for<'a> fn(&Call<'_, 'a>) -> Result<Collection<'a>>;

const FAMILIES: [&[Function]; 10] = [
    existence::FUNCTIONS,
    projection::FUNCTIONS,
    subsetting::FUNCTIONS,
    conversion::FUNCTIONS,
    strings::FUNCTIONS,
    encoding::FUNCTIONS,
    math::FUNCTIONS,
    precision::FUNCTIONS,
    time::FUNCTIONS,
    fhir::FUNCTIONS,
];

const STRING: &[&str] = &["String"];
const BOOLEAN: Returns = Returns::System("Boolean");
const INTEGER: Returns = Returns::System("Integer");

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
    Keys,
}

#[derive(Debug, Clone, Copy)]
pub enum Returns {
    System(&'static str),
    Fhir(&'static str),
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
    const fn new(name: &'static str, returns: Returns, run: Run) -> Self {
        Self { name, run, returns, input: &[], parameters: &[], required: 0 }
    }

    const fn on(self, input: &'static [&'static str]) -> Self {
        Self { input, ..self }
    }

    const fn takes(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, required: parameters.len(), ..self }
    }

    /// Makes the last parameter optional.
    const fn optional(self) -> Self {
        Self { required: self.required - 1, ..self }
    }

    pub fn parameter(&self, index: usize) -> Option<Parameter> {
        self.parameters
            .get(index)
            .or(self.parameters.last().filter(|&&last| last == Parameter::Keys))
            .copied()
    }
}

impl Parameter {
    pub fn sets_this(self) -> bool {
        matches!(self, Self::Each | Self::Condition | Self::Repeated | Self::Keys)
    }

    /// The FHIRPath types that the argument may have; empty for any.
    pub fn types(self) -> &'static [&'static str] {
        match self {
            Self::String => STRING,
            Self::Integer => &["Integer"],
            Self::Number => math::NUMBER,
            Self::Condition => &["Boolean"],
            _ => &[],
        }
    }
}

pub fn find(name: &str, arguments: usize) -> Result<&'static Function> {
    let all = || FAMILIES.into_iter().flatten();
    let function = all().find(|function| function.name == name).ok_or_else(|| {
        let names =
            all().map(|function| function.name).chain(["is", "as", "ofType", "defineVariable"]);
        Error::semantic(format!("there is no function {name}()"))
            .with_help(wording::did_you_mean(name, names))
    })?;
    if arguments >= function.required
        && arguments.checked_sub(1).is_none_or(|last| function.parameter(last).is_some())
    {
        return Ok(function);
    }
    let most = wording::count(function.parameters.len(), "argument");
    let expected = if function.required == function.parameters.len() {
        most
    } else {
        format!("{} or {most}", function.required)
    };
    Err(Error::semantic(format!("{name}() takes {expected}, not {arguments}")))
}
