//! The other validators that a user might pick. These rows have no target.

use anyhow::Result;

use crate::bench::Bench;
use crate::generated;
use crate::measure::{Measurement, VALID, VALID_OR_NOT};
use crate::table::{Line, Target};

const RUNS: usize = 7;
/// Each takes many seconds.
const JAVA_RUNS: usize = 3;
const AS_R5: &str = "--fhir-version r5 --format short --jobs 1";

pub fn helios(bench: &Bench) -> Result<Vec<Line>> {
    let file = bench.inputs.write_resource("small", &generated::single_study_evidence())?;
    let against_ours = |label, input| {
        let jobs = [bench.helios(input), bench.product(input, VALID_OR_NOT).options(AS_R5)];
        let [helios, product] = bench.measure(RUNS, jobs)?;
        anyhow::Ok(Line::time_ratio(label, helios, product, Target::None))
    };
    Ok(vec![
        against_ours("one file, helios / ebm-validate", &file)?,
        against_ours("2,500 examples, helios / ebm-validate", &bench.inputs.r5_copies()?)?,
    ])
}

/// The warm rate is what the examples take beyond one small file.
pub fn java(bench: &Bench) -> Result<Vec<Line>> {
    let file = bench.inputs.write_resource("small", &generated::single_study_evidence())?;
    let examples = bench.inputs.example_files("ebm-r5")?;
    let jobs = [
        bench.java(std::slice::from_ref(&file))?,
        bench.java(&examples)?,
        bench.product(&file, VALID).options(AS_R5),
        bench.product(&bench.inputs.examples("ebm-r5")?, VALID_OR_NOT).options(AS_R5),
    ];
    let [java_one, java_all, our_one, our_all] = bench.measure(JAVA_RUNS, jobs)?;
    let beyond = |all: Measurement, one: Measurement| Measurement {
        median_seconds: all.median_seconds - one.median_seconds,
        ..all
    };
    let (java_warm, our_warm) = (beyond(java_all, java_one), beyond(our_all, our_one));
    Ok(vec![
        Line::time_ratio(
            "start-up and one file, Java / ebm-validate",
            java_one,
            our_one,
            Target::None,
        ),
        Line::memory_ratio("memory for one file", java_one, our_one, Target::None),
        Line::time_ratio("the R5 examples beyond that", java_warm, our_warm, Target::None),
    ])
}
