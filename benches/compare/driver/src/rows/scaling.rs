//! The same shape of input at two sizes, to show that cost is linear.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::Value;

use crate::measure::{ExitCodes, Measurement, VALID, VALID_OR_NOT};
use crate::table::{Line, Target::AtMost};
use crate::{bench::Bench, generated};

const RUNS: usize = 7;
const EXAMPLE_RUNS: usize = 3;
const SMALL: usize = 2_000;
const LARGE: usize = 20_000;

pub fn one_resource(
    bench: &Bench,
    name: &str,
    generate: fn(usize) -> Value,
    options: &str,
    expected: ExitCodes,
) -> Result<Vec<Line>> {
    compare_sizes(bench, options, expected, |size| {
        bench.inputs.write_resource(&format!("{name}-{size}"), &generate(size))
    })
}

pub fn linked_files(bench: &Bench) -> Result<Vec<Line>> {
    compare_sizes(bench, "--check-references", VALID, |size| {
        let patients = (0..size).map(|index| generated::linked_patient(index, size));
        bench.inputs.write_resources(&format!("references-{size}"), patients)
    })
}

pub fn xml(bench: &Bench) -> Result<Vec<Line>> {
    compare_sizes(bench, "", VALID, |size| {
        bench.inputs.write_text(&format!("list-{size}.xml"), &generated::xml_entries(size))
    })
}

pub fn from_table(bench: &Bench) -> Result<Vec<Line>> {
    const OPTIONS: &str = "--measure rr --model reml --population Adults --intervention Vaccine \
        --comparator None --outcome Illness";
    let job = |rows: usize| {
        let table =
            bench.inputs.write_text(&format!("studies-{rows}.csv"), &generated::studies(rows))?;
        anyhow::Ok(bench.product(&table, VALID).options(OPTIONS).command("from-table"))
    };
    let [small, large] = bench.measure(EXAMPLE_RUNS, [job(1_000)?, job(10_000)?])?;
    let mut lines = growth(small, large);
    lines.push(Line::time("time for 10,000 rows", large, AtMost(2.0)));
    lines.push(Line::memory("memory for 10,000 rows", large, AtMost(300.0)));
    Ok(lines)
}

/// The guide's examples once, and ten times over. `--diff` stands for a write, so that each run has
/// the same work.
pub fn examples(
    bench: &Bench,
    edition: &str,
    command: Option<&str>,
    options: &str,
) -> Result<Vec<Line>> {
    let jobs = [bench.inputs.copies(edition, 1)?, bench.inputs.copies(edition, 10)?].map(|input| {
        let job = bench.product(&input, VALID_OR_NOT).options(options);
        if let Some(name) = command { job.command(name) } else { job }
    });
    let [once, tenfold] = bench.measure(EXAMPLE_RUNS, jobs)?;
    Ok(growth(once, tenfold))
}

fn compare_sizes(
    bench: &Bench,
    options: &str,
    expected: ExitCodes,
    write_input: impl Fn(usize) -> Result<PathBuf>,
) -> Result<Vec<Line>> {
    let jobs = [write_input(SMALL)?, write_input(LARGE)?].map(|input| {
        bench.product(&input, expected).options("--fhir-version r5 --jobs 1").options(options)
    });
    let [small, large] = bench.measure(RUNS, jobs)?;
    Ok(growth(small, large))
}

fn growth(small: Measurement, large: Measurement) -> Vec<Line> {
    vec![
        Line::time_ratio("time at ten times the size", large, small, AtMost(12.0)),
        Line::memory_ratio("memory at ten times the size", large, small, AtMost(12.0)),
    ]
}
