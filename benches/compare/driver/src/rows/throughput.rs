//! Many real resources: the examples of the EBM guide, some of which are invalid.

use std::path::Path;

use anyhow::Result;

use crate::bench::Bench;
use crate::measure::{Job, VALID_OR_NOT};
use crate::table::Line;
use crate::table::Target::{AtLeast, AtMost};

const RUNS: usize = 7;
/// Two jobs need both cores to themselves, so their times scatter the most.
const JOBS_RUNS: usize = 21;
const STREAM_RUNS: usize = 3;
/// Peaks within a tenth count as the same: they vary with how the threads happen to interleave.
const SAME_MEMORY: f64 = 1.1;

pub fn one_job(bench: &Bench) -> Result<Vec<Line>> {
    let folder = bench.inputs.r5_copies()?;
    let jobs = [
        as_r5(bench, &folder).options("--jobs 1"),
        bench.peer(&folder, VALID_OR_NOT),
        bench.floor(&folder),
    ];
    let [product, peer, floor] = bench.measure(RUNS, jobs)?;
    Ok(vec![
        Line::time_ratio("octofhir / ebm-validate", peer, product, AtLeast(10.0)),
        Line::time_ratio("ebm-validate / floor", product, floor, AtMost(1.2)),
    ])
}

pub fn two_jobs(bench: &Bench) -> Result<Vec<Line>> {
    let speed_up = |label, input: &Path| {
        let jobs = ["--jobs 1", "--jobs 2"].map(|jobs| as_r5(bench, input).options(jobs));
        let [one, two] = bench.measure(JOBS_RUNS, jobs)?;
        anyhow::Ok(Line::time_ratio(label, one, two, AtLeast(1.8)))
    };
    Ok(vec![
        speed_up("folder, one job / two", &bench.inputs.r5_copies()?)?,
        speed_up("NDJSON, one job / two", &bench.inputs.r5_copies_as_ndjson()?)?,
    ])
}

pub fn release_detection(bench: &Bench) -> Result<Vec<Line>> {
    let folder = bench.inputs.examples("ebm-ballot5")?;
    let job = || bench.product(&folder, VALID_OR_NOT).options("--jobs 1 --format short");
    let [detected, pinned] =
        bench.measure(RUNS, [job(), job().options("--fhir-version r6-ballot5")])?;
    Ok(vec![Line::time_ratio("release detected / pinned", detected, pinned, AtMost(1.2))])
}

pub fn stream_memory(bench: &Bench) -> Result<Vec<Line>> {
    let jobs = [
        as_r5(bench, &bench.inputs.ndjson_of_size(100)?),
        as_r5(bench, &bench.inputs.ndjson_of_size(1000)?),
    ];
    let [small, large] = bench.measure(STREAM_RUNS, jobs)?;
    Ok(vec![
        Line::memory("memory for 1 GB of NDJSON", large, AtMost(100.0)),
        Line::memory_ratio("memory for 1 GB / 100 MB", large, small, AtMost(SAME_MEMORY)),
    ])
}

fn as_r5(bench: &Bench, input: &Path) -> Job {
    bench.product(input, VALID_OR_NOT).options("--fhir-version r5 --format short")
}

pub fn memory_of_references(bench: &Bench) -> Result<Vec<Line>> {
    let job = |input: &Path| bench.product(input, VALID_OR_NOT).options("--check-references -q");
    let jobs = [job(&bench.inputs.copies("ebm-r6", 10)?), job(&bench.inputs.ndjson_of_size(1000)?)];
    let [examples, stream] = bench.measure(1, jobs)?;
    Ok(vec![
        Line::memory("memory for the ballot3 examples ten times over", examples, AtMost(120.0)),
        Line::memory("memory for 1 GB of NDJSON", stream, AtMost(1000.0)),
    ])
}
