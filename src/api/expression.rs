//! FHIRPath as a library.

use serde::Serialize;

use super::{Error, Validator};
use crate::checks;
use crate::engine::Input;
use crate::fhirpath::{Program, Value};
use crate::run::with_stack;

/// A FHIRPath expression.
///
/// ```
/// use ebm_validate::{Expression, Validator};
///
/// let validator = Validator::builder().fhir_version("r5").build()?;
/// let expression = Expression::parse("name.given.first()")?.compile();
/// let patient = r#"{"resourceType": "Patient", "name": [{"given": ["Ada", "Mary"]}]}"#;
///
/// let items = expression.evaluate(&validator, patient)?;
/// assert_eq!((items[0].type_name.as_str(), items[0].value.as_str()), ("string", "Ada"));
/// # Ok::<(), ebm_validate::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Expression {
    program: Program,
    is_compiled: bool,
}

/// One item of a result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Item {
    /// The FHIR type, such as `string`, `decimal` or `HumanName`.
    #[serde(rename = "type")]
    pub type_name: String,
    /// What `toString()` gives, or compact JSON for a complex element.
    pub value: String,
}

impl Expression {
    /// Parses an expression, which can then be evaluated as it is written.
    ///
    /// # Errors
    ///
    /// If it is not FHIRPath, calls an unknown function, or is past a limit.
    ///
    /// ```
    /// let error = ebm_validate::Expression::parse("name.frist()").unwrap_err();
    /// assert_eq!(error.span(), Some(5..10));
    /// assert_eq!(error.help(), Some("did you mean \"first\"?"));
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        Program::parse(text)
            .map(|program| Self { program, is_compiled: false })
            .map_err(Error::in_expression)
    }

    /// Optimises the expression, so that it gives the same results with less work.
    #[must_use]
    pub fn compile(self) -> Self {
        let program =
            if self.is_compiled { self.program } else { with_stack(|| self.program.optimise()) };
        Self { program, is_compiled: true }
    }

    /// Checks the expression against a type, such as `Patient` or `Evidence.statistic`, in the
    /// validator's release (R5 if none is pinned).
    ///
    /// # Errors
    ///
    /// If it names an element that the type lacks, an undefined variable or a wrong argument.
    ///
    /// ```
    /// use ebm_validate::{Expression, Validator};
    ///
    /// let validator = Validator::builder().build()?;
    /// let error = Expression::parse("name.givn")?.check(&validator, "Patient").unwrap_err();
    /// assert_eq!(error.to_string(), "HumanName has no element givn");
    /// # Ok::<(), ebm_validate::Error>(())
    /// ```
    pub fn check(&self, validator: &Validator, type_name: &str) -> Result<(), Error> {
        let release = validator.engine().default_release();
        let shape = release.shape(type_name).ok_or_else(|| {
            Error::new(format!("FHIR {} has no type {type_name}", release.version))
        })?;
        with_stack(|| self.program.check_types(release, Some(shape))).map_err(Error::in_expression)
    }

    /// Evaluates the expression on a resource in JSON or XML.
    ///
    /// # Errors
    ///
    /// If the resource cannot be read, or the evaluation fails or passes its limit on work.
    pub fn evaluate(
        &self,
        validator: &Validator,
        resource: impl Into<Vec<u8>>,
    ) -> Result<Vec<Item>, Error> {
        with_stack(|| {
            let parsed = Input::named("resource", resource.into()).parse();
            let tree = validator.engine().tree(&parsed).map_err(|report| {
                let last = report.as_ref().and_then(|report| report.issues.last());
                Error::new(last.map_or("this is no FHIR resource", |issue| &issue.message))
            })?;
            self.program.check_type_names(tree.release).map_err(Error::in_expression)?;
            let session = validator.engine().session();
            let context = checks::context(&session);
            let result = context.evaluator(tree.release, Some(tree.root())).run(&self.program);
            Ok(result
                .map_err(Error::in_expression)?
                .iter()
                .map(|value| Item::new(&value))
                .collect())
        })
    }
}

impl Item {
    pub(crate) fn new(value: &Value) -> Self {
        let type_name = match (value, value.type_name()) {
            (Value::Node(_) | Value::Quantity(_) | Value::Type(..), name) => name.to_owned(),
            (Value::Long(_), _) => "integer64".to_owned(),
            (_, name) => name[..1].to_lowercase() + &name[1..],
        };
        Self { type_name, value: value.to_string() }
    }
}
