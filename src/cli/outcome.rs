//! How a command ends.

use std::io;

/// The numbers are the exit statuses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Clean = 0,
    Faulty = 1,
    CouldNotRun = 2,
}

pub type Outcome<T = Status> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// As after `| head`, which is no cause for a message.
pub fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
