//! A FHIR package registry: `/name` lists the versions as npm does, and `/name/version` is the archive.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::time::Duration;

use serde::Deserialize;
use ureq::{Agent, Body};

use super::Outcome;
use super::progress::Progress;
use crate::definitions::package::cache::PackageId;
use crate::wording;

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Registry {
    url: String,
    agent: Agent,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Listing {
    #[serde(rename = "dist-tags")]
    tags: BTreeMap<String, String>,
    versions: BTreeMap<String, Version>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Version {
    dist: Distribution,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Distribution {
    tarball: Option<String>,
}

impl Registry {
    /// The agent takes its proxy from `HTTPS_PROXY`, `HTTP_PROXY`, `ALL_PROXY` and `NO_PROXY`.
    pub fn new(url: &str) -> Outcome<Self> {
        if !url.starts_with("https://") && !url.starts_with("http://") {
            return Err(
                format!("the registry {} is no http or https URL", wording::quote(url)).into()
            );
        }
        let config = Agent::config_builder()
            .https_only(url.starts_with("https://"))
            .user_agent(concat!(env!("CARGO_PKG_NAME"), "/", env!("CARGO_PKG_VERSION")))
            .timeout_connect(Some(PATIENCE))
            .timeout_per_read(Some(PATIENCE))
            .build();
        Ok(Self { url: url.trim_end_matches('/').to_owned(), agent: config.into() })
    }

    /// The version that `latest` or `1.2.x` stands for.
    pub fn resolve(&self, range: &PackageId) -> Outcome<PackageId> {
        let listing = self.listing(range)?;
        let tagged = listing.tags.get(&range.version).map(String::as_str);
        let version = tagged.or_else(|| range.best_of(listing.versions.keys().map(String::as_str)));
        version
            .and_then(|version| PackageId::new(&range.name, version))
            .ok_or_else(|| self.not_found(&listing).into())
    }

    pub fn download(&self, id: &PackageId) -> Outcome<impl Read + use<>> {
        let body = match self.get(&format!("{}/{}/{}", self.url, id.name, id.version))? {
            Some(body) => body,
            // A plain npm registry names the archive only in its listing.
            None => {
                let listing = self.listing(id)?;
                let tarball = listing
                    .versions
                    .get(&id.version)
                    .and_then(|version| version.dist.tarball.as_ref());
                tarball
                    .map(|url| self.get(url))
                    .transpose()?
                    .flatten()
                    .ok_or_else(|| self.not_found(&listing))?
            }
        };
        let progress = Progress::new(|| body.content_length());
        Ok(Download { reader: progress.watch(body.into_reader()), progress })
    }

    fn listing(&self, id: &PackageId) -> Outcome<Listing> {
        let Some(mut body) = self.get(&format!("{}/{}", self.url, id.name))? else {
            return Ok(Listing::default());
        };
        Ok(serde_json::from_slice(&body.read_to_vec()?).map_err(|error| {
            format!("{} did not answer with a list of versions: {error}", self.url)
        })?)
    }

    /// `None` if there is no such thing.
    fn get(&self, url: &str) -> Outcome<Option<Body>> {
        match self.agent.get(url).call() {
            Ok(response) => Ok(Some(response.into_body())),
            Err(ureq::Error::StatusCode(404)) => Ok(None),
            Err(error) => Err(format!("{url}: {error}").into()),
        }
    }

    fn not_found(&self, listing: &Listing) -> String {
        const MOST_LISTED: usize = 10;
        match wording::list(listing.versions.keys().rev().take(MOST_LISTED), "and") {
            versions if versions.is_empty() => format!("it was not found at {}", self.url),
            versions => format!("that version was not found at {}, which has {versions}", self.url),
        }
    }
}

struct Download {
    reader: Box<dyn Read + Send>,
    progress: Progress,
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.describe(String::new);
        self.reader
            .read(buffer)
            .map_err(|error| io::Error::other(format!("the download was cut off: {error}")))
    }
}

impl Drop for Download {
    fn drop(&mut self) {
        self.progress.clear();
    }
}
