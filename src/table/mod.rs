//! From a researcher's table of studies to FHIR, and from FHIR to a table of results.
//!
//! Inwards, `sheet` gives cells, `locate` and `columns` say what each holds, `rows` and `studies`
//! read the studies, and `resources` writes them. `import` takes those steps. Outwards, `results`
//! collects the rows, and `export` writes them.

mod codes;
mod columns;
mod export;
mod file;
mod grade;
mod import;
mod locate;
mod numbers;
mod options;
mod resources;
mod results;
mod rows;
mod sheet;
mod statistic;
mod studies;
#[cfg(feature = "xlsx")]
mod workbook;

pub use export::{csv_of, is_table_of_results, to_csv};
pub use import::{Layout, TableFile, import};
pub use options::TableOptions;
pub use results::{ResultRow, Value, results};
#[cfg(feature = "xlsx")]
pub use workbook::to_xlsx;

use crate::diagnostic::Kinds;

pub const KINDS: Kinds =
    Kinds::All(&[file::KINDS, columns::KINDS, numbers::KINDS, studies::KINDS, import::KINDS]);
