//! The main job: validate files, and report.

mod destination;
mod fixes;
mod flags;
mod reports;
mod watch;

use std::mem::ManuallyDrop;

pub use self::flags::Validate;
use crate::cli::Outcome;

pub fn run(flags: &Validate) -> Outcome {
    flags.check()?;
    if flags.watch {
        return watch::run(flags);
    }
    // The process ends with the run, and freeing the definitions one by one would only delay that.
    let run = ManuallyDrop::new(flags.open()?);
    let mut files = flags.discover(&run)?;
    if flags.diff {
        return fixes::diff(flags, &run, &mut files);
    }
    let fixed = if flags.fix { Some(fixes::write(flags, &run, &mut files)?) } else { None };
    reports::Reporter { flags, run: &run, files: &files, fixed }.validate(None)
}
