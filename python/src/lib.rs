//! The native half of the Python package. Results cross as JSON, so they have the command's fields.

mod resource;
mod settings;

use ebm_validate::{Applicability, Issue, Report, Target};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Serialize;

use self::resource::Resource;
use self::settings::Settings;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

pyo3::create_exception!(
    ebm_validate,
    Error,
    PyValueError,
    "A validator could not be built, or an expression parsed or evaluated."
);

/// Each method takes its arguments from Python, and then lets other threads run.
#[pyclass(frozen, module = "ebm_validate._native")]
struct Validator(ebm_validate::Validator);

#[pyclass(frozen, module = "ebm_validate._native")]
struct Expression(ebm_validate::Expression);

#[pymethods]
impl Validator {
    #[new]
    fn new(py: Python, settings: Settings) -> PyResult<Self> {
        let builder = settings.into_builder()?;
        py.detach(|| builder.build()).map(Self).map_err(|it| raise(&it))
    }

    fn notices(&self) -> &[String] {
        self.0.notices()
    }

    fn validate(&self, py: Python, name: &str, resource: Resource) -> PyResult<String> {
        py.detach(|| to_json(&self.0.validate(name, resource)))
    }

    fn validate_each(&self, py: Python, named: Vec<(String, Resource)>) -> PyResult<String> {
        let reports = named.into_iter().map(|(name, resource)| self.0.validate(&name, resource));
        py.detach(|| to_json(&reports.collect::<Vec<_>>()))
    }

    fn validate_together(&self, py: Python, named: Vec<(String, Resource)>) -> PyResult<String> {
        py.detach(|| to_json(&self.0.validate_together(named)))
    }

    fn validate_files(&self, py: Python, named: Vec<(String, Resource)>) -> PyResult<String> {
        let files = named.into_iter().map(|(name, bytes)| ebm_validate::File::named(name, bytes));
        py.detach(|| to_json(&self.0.validate_files(files)))
    }

    /// The fixed text, how many fixes were made, and the notes on them.
    fn fix(
        &self,
        py: Python,
        name: &str,
        resource: Resource,
        is_unsafe: bool,
    ) -> PyResult<(String, usize, Vec<String>)> {
        let text = resource.into_text()?;
        let up_to = if is_unsafe { Applicability::Unsafe } else { Applicability::Safe };
        Ok(match py.detach(|| self.0.fix(name, &text, up_to)) {
            Some(fixed) => (fixed.text, fixed.count, fixed.notes),
            None => (text, 0, Vec::new()),
        })
    }

    fn upgrade(
        &self,
        py: Python,
        name: &str,
        resource: Resource,
        to: &str,
        allow_errors: bool,
    ) -> PyResult<String> {
        let (text, target) = (resource.into_text()?, Target::from(to).allow_errors(allow_errors));
        to_json(&py.detach(|| self.0.upgrade(name, &text, target)).map_err(|it| raise(&it))?)
    }

    fn convert(
        &self,
        py: Python,
        name: &str,
        resource: Resource,
        to: &str,
        allow_errors: bool,
    ) -> PyResult<String> {
        let (text, target) = (resource.into_text()?, Target::from(to).allow_errors(allow_errors));
        to_json(&py.detach(|| self.0.convert(name, &text, target)).map_err(|it| raise(&it))?)
    }

    /// The Bundle, unless the table has an error, and the report on the table.
    fn import_table(
        &self,
        py: Python,
        name: &str,
        content: Vec<u8>,
        options: &str,
    ) -> PyResult<(Option<String>, String)> {
        let options = serde_json::from_str(options).map_err(|it| Error::new_err(it.to_string()))?;
        let imported =
            py.detach(|| self.0.import_table(name, content, &options)).map_err(|it| raise(&it))?;
        Ok((imported.bundle, to_json(&imported.report)?))
    }

    /// The CSV, and the reports on what could not be read, and so is missing from it.
    fn export_table(
        &self,
        py: Python,
        named: Vec<(String, Resource)>,
    ) -> PyResult<(String, String)> {
        let files = named.into_iter().map(|(name, bytes)| ebm_validate::File::named(name, bytes));
        py.detach(|| {
            let review = self.0.review(files);
            let has_unread = |report: &&Report| report.issues.iter().any(Issue::is_unreadable);
            let unread: Vec<&Report> = review.reports().iter().filter(has_unread).collect();
            Ok((review.table(), to_json(&unread)?))
        })
    }

    /// The type and the text of each item.
    fn evaluate(
        &self,
        py: Python,
        expression: &Expression,
        resource: Resource,
    ) -> PyResult<Vec<(String, String)>> {
        let items =
            py.detach(|| expression.0.evaluate(&self.0, resource)).map_err(|it| raise(&it))?;
        Ok(items.into_iter().map(|item| (item.type_name, item.value)).collect())
    }
}

#[pymethods]
impl Expression {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        ebm_validate::Expression::parse(text).map(|it| Self(it.compile())).map_err(|it| raise(&it))
    }
}

fn to_json(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| Error::new_err(error.to_string()))
}

fn raise(error: &ebm_validate::Error) -> PyErr {
    let help = error.help().map(|help| format!("\n  help: {help}")).unwrap_or_default();
    Error::new_err(format!("{error}{help}"))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Expression>()?;
    module.add_class::<Validator>()?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
