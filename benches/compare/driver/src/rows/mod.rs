//! The rows of the table: what each runs, and the targets it must meet.

mod scaling;
mod startup;
mod throughput;
mod yardsticks;

use std::fmt;

use anyhow::Result;
use clap::ValueEnum;

use crate::measure::{INVALID, VALID};
use crate::{bench::Bench, generated, table::Line};

#[derive(Clone, Copy, ValueEnum)]
pub enum Row {
    /// One small file with --profile, against octofhir
    Small,
    /// The R5 examples ten times over on one job, against octofhir and the floor
    Corpus,
    /// The same on two jobs, as a folder and as one NDJSON file
    Jobs,
    /// The ballot5 examples with the release detected, against pinned
    Detect,
    /// Memory for 1 GB and for 100 MB of NDJSON
    Stream,
    /// 2,000 then 20,000 actions and goals
    Actions,
    /// 2,000 then 20,000 contained resources
    Contained,
    /// 2,000 then 20,000 Bundle entries
    Bundle,
    /// 2,000 then 20,000 items under a slicing
    Slicing,
    /// 2,000 then 20,000 findings in the default format
    FindingsPretty,
    /// 2,000 then 20,000 findings as JSON
    FindingsJson,
    /// 2,000 then 20,000 files with --check-references
    References,
    /// 2,000 then 20,000 fixes in one file
    Fix,
    /// The ballot3 examples once, then ten times over, upgraded to ballot5
    Upgrade,
    /// The ballot5 examples once, then ten times over, converted to R4
    Convert,
    /// 1,000 then 10,000 rows of a table
    FromTable,
    /// 2,000 then 20,000 entries in XML
    Xml,
    /// Memory with --check-references
    ReferencesMemory,
    /// The ballot3 examples once, then ten times over, as an HTML report
    Html,
    /// The same with the checks across resources
    Across,
    /// One small file with --ig, against the same without
    Ig,
    /// Against helios-fhir-validator
    Helios,
    /// Against HL7's Java validator
    Java,
}

impl Row {
    pub fn measure(self, bench: &Bench) -> Result<Vec<Line>> {
        let scale = |generate, options, expected| {
            scaling::one_resource(bench, &self.to_string(), generate, options, expected)
        };
        match self {
            Self::Small => startup::built_in_profile(bench),
            Self::Corpus => throughput::one_job(bench),
            Self::Jobs => throughput::two_jobs(bench),
            Self::Detect => throughput::release_detection(bench),
            Self::Stream => throughput::stream_memory(bench),
            Self::Actions => scale(generated::actions_and_goals, "", VALID),
            Self::Contained => scale(generated::contained_resources, "", VALID),
            Self::Bundle => scale(generated::bundle_entries, "", VALID),
            Self::Slicing => scale(
                generated::sliced_classifications,
                "--profile preprint-citation --format short",
                VALID,
            ),
            Self::FindingsPretty => scale(generated::one_finding_per_item, "", INVALID),
            Self::FindingsJson => scale(generated::one_finding_per_item, "--format json", INVALID),
            Self::References => scaling::linked_files(bench),
            Self::Fix => scale(generated::one_slip_per_item, "--diff", INVALID),
            Self::Upgrade => {
                scaling::examples(bench, "ebm-r6", Some("upgrade"), "--to r6-ballot5 --diff")
            }
            Self::Convert => scaling::examples(
                bench,
                "ebm-ballot5",
                Some("convert"),
                "--fhir-version r6-ballot5 --to r4 --diff",
            ),
            Self::FromTable => scaling::from_table(bench),
            Self::Xml => scaling::xml(bench),
            Self::ReferencesMemory => throughput::memory_of_references(bench),
            Self::Html => scaling::examples(bench, "ebm-r6", None, "--format html"),
            Self::Across => scaling::examples(bench, "ebm-r6", None, "--check-references -q"),
            Self::Helios => yardsticks::helios(bench),
            Self::Java => yardsticks::java(bench),
            Self::Ig => startup::loaded_package(bench),
        }
    }
}

/// The name that `--only` takes.
impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.to_possible_value().ok_or(fmt::Error)?;
        f.write_str(value.get_name())
    }
}
