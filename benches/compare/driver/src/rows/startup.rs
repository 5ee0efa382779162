//! One small file, where starting up is nearly all of the cost.

use std::path::PathBuf;

use anyhow::Result;

use crate::table::Line;
use crate::table::Target::{AtLeast, AtMost};
use crate::{bench::Bench, generated, measure::VALID};

const RUNS: usize = 21;
const PROFILE: &str = "--profile single-study-evidence";

pub fn built_in_profile(bench: &Bench) -> Result<Vec<Line>> {
    let file = small_file(bench)?;
    let jobs = [bench.product(&file, VALID).options(PROFILE), bench.peer(&file, VALID)];
    let [product, peer] = bench.measure(RUNS, jobs)?;
    Ok(vec![
        Line::time_ratio("octofhir / ebm-validate", peer, product, AtLeast(18.0)),
        Line::memory("memory of ebm-validate", product, AtMost(15.0)),
    ])
}

/// The untimed first round fills the cache of imported guides.
pub fn loaded_package(bench: &Bench) -> Result<Vec<Line>> {
    let file = small_file(bench)?;
    let package = bench.inputs.r5_package()?;
    let jobs = [
        bench.product(&file, VALID).options(PROFILE).path_option("--ig", &package),
        bench.product(&file, VALID).options(PROFILE),
    ];
    let [with, without] = bench.measure(RUNS, jobs)?;
    Ok(vec![Line::time_ratio("with `--ig` / without", with, without, AtMost(2.0))])
}

fn small_file(bench: &Bench) -> Result<PathBuf> {
    bench.inputs.write_resource("small", &generated::single_study_evidence())
}
