//! Times one run of one process.
//!
//! A child's peak memory starts from that of its parent, and the driver's grows as it makes inputs.
//! So the driver starts a fresh copy of itself, of a few megabytes, to be the parent of each run.

use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, ffi::OsString, path::Path};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// The first argument that turns the driver into a stopwatch.
const FLAG: &str = "--stopwatch";

pub struct Sample {
    pub seconds: f64,
    /// In the program and in the kernel for it.
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
    /// `None` if a signal ended the process.
    pub exit_code: Option<i32>,
    pub stderr: String,
}

/// Runs a program in `folder`, with its standard output going to the null device.
pub fn sample(program: &Path, arguments: &[OsString], folder: &Path) -> Result<Sample> {
    let output = Command::new(env::current_exe()?)
        .arg(FLAG)
        .arg(program)
        .args(arguments)
        .current_dir(folder)
        .output()?;
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    ensure!(output.status.success(), "{stderr}");
    let (seconds, cpu_seconds, peak_bytes, exit_code) = serde_json::from_slice(&output.stdout)?;
    Ok(Sample { seconds, cpu_seconds, peak_bytes, exit_code, stderr })
}

/// The command to time, if this process was started by [`sample`].
pub fn requested_command() -> Option<Command> {
    let mut arguments = env::args_os().skip(1);
    if arguments.next()? != FLAG {
        return None;
    }
    let mut command = Command::new(arguments.next()?);
    command.args(arguments);
    Some(command)
}

/// Runs the command and prints the figures for [`sample`] to read.
pub fn time_and_print(mut command: Command) -> Result<()> {
    command.stdin(Stdio::null()).stdout(Stdio::null());
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();
    let cpu_seconds = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    let figures = (seconds, cpu_seconds, usage.rusage.maxrss, usage.status.code());
    println!("{}", serde_json::to_string(&figures)?);
    Ok(())
}
