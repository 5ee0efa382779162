//! `fetch`: downloads packages into the FHIR package cache.

use std::path::PathBuf;

use clap::Args;

use crate::cli::outcome::{Outcome, Status};
use crate::cli::progress::Progress;
use crate::cli::terminal;
use crate::definitions::package::archive::MAX_UNPACKED_BYTES;
use crate::definitions::package::cache::{Cache, PackageId};
use crate::net::packages::{Event, Fetcher};
use crate::wording::quote;

#[derive(Debug, Args)]
pub struct Fetch {
    /// name#version; the version may be `latest`, or a range such as 1.0.x or ^1.0.0
    #[arg(required = true, value_name = "PACKAGE")]
    pub packages: Vec<String>,
    /// A FHIR or npm registry; repeat it to name fallbacks [default: the two public FHIR registries]
    #[arg(long = "registry", value_name = "URL")]
    pub registries: Vec<String>,
    /// The FHIR package cache [default: ~/.fhir/packages]
    #[arg(long, value_name = "FOLDER")]
    pub package_cache: Option<PathBuf>,
    /// Refuse a package that unpacks to more than this
    #[arg(long, value_name = "MIB", default_value_t = MAX_UNPACKED_BYTES >> 20)]
    pub max_size: u64,
}

pub fn run(flags: &Fetch) -> Outcome {
    let wanted = flags.packages.iter().map(|text| parse(text)).collect::<Result<_, _>>()?;
    let cache = Cache::at(flags.package_cache.as_deref());
    let mut fetcher =
        Fetcher::new(&flags.registries, cache, flags.max_size.saturating_mul(1 << 20))?;
    let mut screen = Screen { progress: Progress::none(), status: Status::Clean };
    fetcher.fetch_with_dependencies(wanted, &mut |event| screen.show(event));
    Ok(screen.status)
}

fn parse(text: &str) -> Result<PackageId, String> {
    PackageId::parse(text).or_else(|| PackageId::new(text, "latest")).ok_or_else(|| {
        format!("{} is not name#version, such as hl7.fhir.uv.ebm#1.0.0-ballot2", quote(text))
    })
}

struct Screen {
    progress: Progress,
    status: Status,
}

impl Screen {
    fn show(&mut self, event: Event) {
        if !matches!(event, Event::Received(_)) {
            std::mem::replace(&mut self.progress, Progress::none()).clear();
        }
        let note = |line: String| terminal::print_aside(&(line + "\n"));
        match event {
            Event::Downloading(size) => self.progress = Progress::new(|| size),
            Event::Received(bytes) => {
                self.progress.advance(bytes);
                self.progress.describe(String::new);
            }
            Event::Cached(id) => note(format!("{id} is in the cache already")),
            Event::BuiltIn { wanted, built_in } if wanted.version == built_in.version => {
                note(format!("{wanted} is built in"));
            }
            Event::BuiltIn { wanted, built_in } => {
                note(format!("the built-in {built_in} stands in for {wanted}"));
            }
            Event::Fetching(id) => note(format!("fetching {id}")),
            Event::Fetched { id, folder, had_checksum } => {
                let caveat = if had_checksum { "" } else { " (the registry lists no checksum)" };
                note(format!("fetched {id} into {}{caveat}", folder.display()));
            }
            Event::Warning(message) => terminal::say("warning", &message),
            Event::Failed(id, reason) => {
                terminal::say("error", &format!("cannot fetch {id}: {reason}"));
                self.status = Status::CouldNotRun;
            }
        }
    }
}
