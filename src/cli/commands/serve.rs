//! `serve`: answers FHIR's `$validate` over HTTP.

use std::net::TcpListener;
use std::num::NonZeroUsize;
use std::time::Duration;

use clap::{Args, value_parser};

use crate::cli::checks::Checks;
use crate::cli::{Outcome, Status, terminal};
use crate::project::{BaselineFile, Overrides};
use crate::server::{self, Limits, Validator};

#[derive(Debug, Args)]
pub struct Serve {
    /// The port to listen on; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// The address to listen on; 0.0.0.0 lets other machines connect
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    host: String,
    #[command(flatten)]
    checks: Checks,

    /// How many resources to validate at once [default: one for each core]
    #[arg(long, short, help_heading = "Limits", value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Answer 413 to a larger body
    #[arg(long, help_heading = "Limits", value_name = "MIB", default_value_t = 16)]
    #[arg(value_parser = value_parser!(u16).range(1..=1024))]
    max_body: u16,
    /// Answer 503 while this many requests are under way
    #[arg(long, help_heading = "Limits", value_name = "N", default_value_t = 64)]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    max_requests: u16,
    /// Let further clients wait while this many connections are open
    #[arg(long, help_heading = "Limits", value_name = "N", default_value_t = 512)]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    max_connections: u16,
    /// Answer 408 to a body that takes longer, and close a connection that is idle for longer
    #[arg(long, help_heading = "Limits", value_name = "SECONDS", default_value_t = 30)]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    timeout: u16,
}

pub fn run(flags: &Serve) -> Outcome {
    if flags.checks.check_references == Some(true) {
        let fault = "--check-references needs other files, and a request has none; send a Bundle";
        return Err(fault.to_owned().into());
    }
    let checks = flags.checks.clone();
    let open = move |best_practice| {
        // A baseline lists the findings of files, and a request is none.
        let baseline = BaselineFile::None;
        checks.open(Overrides { best_practice, baseline, ..checks.overrides() })
    };
    let run = open(flags.checks.best_practice)?;
    let reopen = move |best_practice| open(Some(best_practice)).map_err(|error| error.to_string());
    let validator = Validator::new(run, Box::new(reopen));

    let Serve { host, port, .. } = flags;
    let listener = TcpListener::bind((host.as_str(), *port))
        .map_err(|error| format!("cannot listen on {host}, port {port}: {error}"))?;
    let address = listener.local_addr()?;
    if !address.ip().is_loopback() {
        let warning = "other machines can connect, and the server has no TLS and no access control";
        terminal::say("warning", warning);
    }
    let announce = || terminal::print_aside(&format!("listening on http://{address}\n"));
    server::serve(listener, validator, flags.limits(), announce)?;
    Ok(Status::Clean)
}

impl Serve {
    fn limits(&self) -> Limits {
        let threads = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        Limits {
            body_bytes: usize::from(self.max_body) << 20,
            connections: self.max_connections.into(),
            requests: self.max_requests.into(),
            threads: threads.map_or(1, NonZeroUsize::get),
            timeout: Duration::from_secs(self.timeout.into()),
        }
    }
}
