//! Tables of studies and of results, from the library.

use super::{Error, Review, Validator};
use crate::diagnostic::Report;
use crate::run::with_stack;
use crate::table::{self, Layout, TableFile, TableOptions};

/// A table of studies as FHIR.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Imported {
    /// The JSON of a Bundle in FHIR 6.0.0-ballot5. It is `None` if the table has an error.
    pub bundle: Option<String>,
    /// The findings on the table. Their lines are its rows.
    pub report: Report,
}

impl Validator {
    /// Turns a CSV, TSV or XLSX table of studies into FHIR, as `ebm-validate from-table` does.
    ///
    /// # Errors
    ///
    /// If an option has no such value. What is wrong with the table is in the report.
    pub fn import_table(
        &self,
        name: &str,
        content: impl Into<Vec<u8>>,
        options: &TableOptions,
    ) -> Result<Imported, Error> {
        let file = TableFile { name, bytes: content.into() };
        let name_option = |option: &str| format!("the option {}", option.replace('-', "_"));
        let import =
            with_stack(|| table::import(self.engine(), file, options, Layout::Bundle, name_option));
        let import = import.map_err(Error::new)?;
        Ok(Imported {
            bundle: import.files.into_iter().next().map(|(_, text)| text),
            report: import.report,
        })
    }
}

impl Review<'_> {
    /// A row for each result in the files, as the CSV that `ebm-validate to-table` writes.
    pub fn table(&self) -> String {
        let run = self.run();
        with_stack(|| table::to_csv(&table::results(run.engine, run.inputs, run.reports)))
    }
}
