//! The programs under comparison, and their inputs.

use std::path::{Path, PathBuf};
use std::{env, num::NonZeroUsize};

use anyhow::Result;

use crate::inputs::{Inputs, absolute};
use crate::measure::{self, ExitCodes, Job, Measurement, VALID, VALID_OR_NOT};

pub struct Bench {
    pub inputs: Inputs,
    product: PathBuf,
    peer: PathBuf,
    floor: PathBuf,
    helios: PathBuf,
    runs: Option<NonZeroUsize>,
}

impl Bench {
    pub fn new(product: &Path, inputs: Inputs, runs: Option<NonZeroUsize>) -> Result<Self> {
        let driver = env::current_exe()?;
        Ok(Self {
            inputs,
            product: absolute(product)?,
            peer: driver.with_file_name("peer"),
            floor: driver.with_file_name("floor"),
            helios: driver.with_file_name("helios"),
            runs,
        })
    }

    pub fn product(&self, input: &Path, expected: ExitCodes) -> Job {
        Job::new(&self.product, input, expected)
    }

    pub fn peer(&self, input: &Path, expected: ExitCodes) -> Job {
        Job::new(&self.peer, input, expected)
    }

    pub fn floor(&self, input: &Path) -> Job {
        Job::new(&self.floor, input, VALID)
    }

    pub fn helios(&self, input: &Path) -> Job {
        Job::new(&self.helios, input, VALID_OR_NOT)
    }

    pub fn java(&self, files: &[PathBuf]) -> Result<Job> {
        Ok(Job::new(Path::new("python3"), &self.inputs.java_validator()?, VALID).paths(files))
    }

    /// Runs the jobs in the folder of inputs, away from the caller's configuration file.
    pub fn measure<const N: usize>(
        &self,
        default_runs: usize,
        jobs: [Job; N],
    ) -> Result<[Measurement; N]> {
        let runs = self.runs.map_or(default_runs, NonZeroUsize::get);
        measure::interleaved(jobs, runs, self.inputs.folder())
    }
}
