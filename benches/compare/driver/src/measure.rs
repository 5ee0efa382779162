//! Turns repeated runs of rival commands into one figure each.

use std::path::{Path, PathBuf};
use std::{ffi::OsString, fmt};

use anyhow::{Result, ensure};

use crate::stopwatch::{self, Sample};

/// The exit statuses of a run that did its work. One that gave up early would look fast.
pub type ExitCodes = &'static [i32];
pub const VALID: ExitCodes = &[0];
pub const INVALID: ExitCodes = &[1];
pub const VALID_OR_NOT: ExitCodes = &[0, 1];

/// A command to measure.
pub struct Job {
    program: PathBuf,
    arguments: Vec<OsString>,
    expected: ExitCodes,
}

#[derive(Clone, Copy)]
pub struct Measurement {
    pub median_seconds: f64,
    pub median_cpu_seconds: f64,
    pub peak_megabytes: f64,
}

impl Job {
    pub fn new(program: &Path, input: &Path, expected: ExitCodes) -> Self {
        Self { program: program.into(), arguments: vec![input.into()], expected }
    }

    /// Adds options, which are split at spaces.
    pub fn options(mut self, options: &str) -> Self {
        self.arguments.extend(options.split_whitespace().map(OsString::from));
        self
    }

    pub fn path_option(mut self, name: &str, path: &Path) -> Self {
        self.arguments.extend([name.into(), path.into()]);
        self
    }

    pub fn paths(mut self, paths: &[PathBuf]) -> Self {
        self.arguments.extend(paths.iter().map(OsString::from));
        self
    }

    /// Puts a command's name before the input.
    pub fn command(mut self, name: &str) -> Self {
        self.arguments.insert(0, name.into());
        self
    }

    fn sample(&self, folder: &Path) -> Result<Sample> {
        let sample = stopwatch::sample(&self.program, &self.arguments, folder)?;
        ensure!(
            sample.exit_code.is_some_and(|code| self.expected.contains(&code)),
            "{} {} ended with {}, not a status in {:?}\n{}",
            self.program.display(),
            self.arguments.join(" ".as_ref()).display(),
            sample.exit_code.map_or("a signal".to_owned(), |code| format!("status {code}")),
            self.expected,
            sample.stderr,
        );
        Ok(sample)
    }
}

/// Runs the jobs in turn, `runs` times over, so that a slow spell of the machine falls on all alike.
pub fn interleaved<const N: usize>(
    jobs: [Job; N],
    runs: usize,
    folder: &Path,
) -> Result<[Measurement; N]> {
    // An untimed round brings the binaries and inputs into the page cache.
    for job in &jobs {
        job.sample(folder)?;
    }
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..runs {
        for (job, samples) in jobs.iter().zip(&mut samples) {
            samples.push(job.sample(folder)?);
        }
    }
    Ok(samples.map(summarise))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

fn summarise(samples: Vec<Sample>) -> Measurement {
    let peak_bytes = samples.iter().map(|sample| sample.peak_bytes).max();
    Measurement {
        median_seconds: median(samples.iter().map(|sample| sample.seconds).collect()),
        median_cpu_seconds: median(samples.iter().map(|sample| sample.cpu_seconds).collect()),
        peak_megabytes: peak_bytes.unwrap_or_default() as f64 / 1e6,
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} ms, {:.1} MB", self.median_seconds * 1e3, self.peak_megabytes)
    }
}
