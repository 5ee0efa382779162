//! Keeps a bug that one resource meets from ending the run.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::diagnostic::{Finding, Report, declare_findings};
use crate::document::{Source, Span};

declare_findings! {
    /// A bug in this program stopped the work on a resource.
    ///
    /// The resource may be right or wrong: it was not checked. The other resources of the run are
    /// not affected. Please report the bug, with the message and, if you can share it, the resource.
    INTERNAL_ERROR = "internal-error", Error {}
}

/// The message of a panic that was caught.
#[derive(Debug)]
pub struct Panic(pub String);

/// Gives the work enough stack for input at the limits, on whatever thread it is called.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1536 << 10, 8 << 20, work)
}

/// Does the work on one resource. What a run shares between resources is only ever added to, so a
/// panic leaves nothing half changed.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    catch_unwind(AssertUnwindSafe(|| with_stack(work))).map_err(|payload| {
        let literal = payload.downcast_ref::<&str>().copied();
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        Panic(literal.or(formatted).unwrap_or("no reason was given").to_owned())
    })
}

impl Panic {
    /// The report on the resource that met the bug.
    pub fn report(&self, name: &str, stream_line: Option<usize>) -> Report {
        let finding = self.finding(name, stream_line);
        Report::new(&Arc::clone(&finding.labels[0].source), vec![finding])
    }

    pub(super) fn finding(&self, name: &str, stream_line: Option<usize>) -> Finding {
        let mut source = Source::new(name, "");
        source.stream_line = stream_line;
        let message =
            format!("a bug in ebm-validate stopped the work on this resource: {}", self.0);
        let help = format!(
            "please report the bug, with this message, the version ({}) and if possible the resource",
            env!("CARGO_PKG_VERSION")
        );
        Finding::in_text(&INTERNAL_ERROR, &Arc::new(source), Span::default(), message)
            .help(help)
            .unreadable()
    }
}
