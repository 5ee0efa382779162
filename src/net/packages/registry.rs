//! One registry. `/name` lists a package's versions. A FHIR registry has the archive at
//! `/name/version`, and an npm registry where its listing says.

use std::fs::File;
use std::io::{Seek, Write};
use std::time::Duration;

use super::checksum::Checksum;
use super::listing::{Distribution, Listing};
use super::{Event, Listener};
use crate::definitions::package::cache::PackageId;
use crate::net::http::{self, Address, Client, Response, Token};
use crate::net::{Error, ErrorKind};
use crate::wording;

const TIMEOUT: Duration = Duration::from_mins(1);
const MOST_MIB_OF_A_LISTING: usize = 64;
const GZIP_SIGNATURE: [u8; 2] = [0x1F, 0x8B];

pub struct Registry {
    client: Client,
    /// Why it could not be reached, so that the next package does not wait for it again.
    outage: Option<Error>,
}

/// A version that a registry may have.
pub struct Offer {
    pub id: PackageId,
    distribution: Distribution,
    /// What to report if there turns out to be no archive.
    if_absent: Error,
}

/// A whole download, in a temporary file.
pub struct Archive {
    pub file: File,
    pub had_checksum: bool,
}

impl Registry {
    pub fn new(url: &str, token: Token) -> Result<Self, Error> {
        Ok(Self { client: Client::new(url, token, TIMEOUT)?, outage: None })
    }

    pub fn look_up(&mut self, wanted: &PackageId) -> Result<Offer, Error> {
        let (listing, if_absent) = match self.listing(&wanted.name) {
            Ok(listing) => {
                let if_absent = self.not_found(&listing);
                (listing, if_absent)
            }
            Err(error) if is_absence(&error) => {
                (Listing::default(), self.not_found(&Listing::default()))
            }
            // A plain web server may hold archives, and refuse to list them.
            Err(error) if is_lasting(&error) => (Listing::default(), error),
            Err(error) => return Err(error),
        };
        let id = if wanted.is_range() {
            listing.resolve(wanted).ok_or_else(|| if_absent.clone())?
        } else {
            wanted.clone()
        };
        let distribution = listing.versions.get(&id.version).cloned().unwrap_or_default();
        Ok(Offer { id, distribution, if_absent })
    }

    /// The archive, which may have `limit` bytes, checked against the listing's checksum.
    pub fn download(
        &mut self,
        offer: &Offer,
        limit: u64,
        tell: Listener,
    ) -> Result<Archive, Error> {
        let listing = self.client.base.child(&offer.id.name);
        let usual = listing.child(&offer.id.version);
        let listed = offer.distribution.tarball.as_ref().map(|link| listing.follow(link));
        let mut from = |place: &Address| {
            self.client.get(place, "*/*", |response| save(response.success()?, offer, limit, tell))
        };
        let outcome = match listed {
            None => from(&usual),
            Some(Ok(listed)) if listed.origin() == usual.origin() => from(&listed)
                .or_else(|error| if is_absence(&error) { from(&usual) } else { Err(error) }),
            // The registry's own host comes first, since a firewall may admit no other.
            Some(elsewhere) => from(&usual).or_else(|_| from(&elsewhere?)),
        };
        outcome.map_err(|error| if is_absence(&error) { offer.if_absent.clone() } else { error })
    }

    fn listing(&mut self, name: &str) -> Result<Listing, Error> {
        if let Some(outage) = &self.outage {
            return Err(outage.clone());
        }
        let address = self.client.base.child(name);
        let read = |response: Response| response.success()?.bytes(MOST_MIB_OF_A_LISTING);
        let answer = self.client.get(&address, "application/json", read);
        self.outage = answer.as_ref().err().filter(|it| it.kind == ErrorKind::Unreachable).cloned();
        let not_a_listing = || format!("{address} did not answer with a list of versions");
        Listing::parse(&answer?).ok_or_else(|| Error::other(not_a_listing()))
    }

    fn not_found(&self, listing: &Listing) -> Error {
        const MOST_LISTED: usize = 10;
        let url = &self.client.base;
        let message = match wording::list(listing.newest_first().iter().take(MOST_LISTED), "and") {
            versions if versions.is_empty() => format!("it was not found at {url}"),
            versions => format!("that version was not found at {url}, which has {versions}"),
        };
        Error::new(ErrorKind::Status(404), message)
    }
}

pub fn is_absence(error: &Error) -> bool {
    matches!(error.kind, ErrorKind::Status(404 | 410))
}

fn is_lasting(error: &Error) -> bool {
    match error.kind {
        ErrorKind::Status(status) => !http::is_transient(status),
        kind => kind == ErrorKind::Other,
    }
}

fn save(
    mut response: Response,
    offer: &Offer,
    limit: u64,
    tell: Listener,
) -> Result<Archive, Error> {
    let unwritable = |cause| Error::other(format!("cannot write a temporary file: {cause}"));
    let mut file = tempfile::tempfile().map_err(unwritable)?;
    let mut checksum = Checksum::of(&offer.distribution);
    let (mut size, mut signature) = (0, Vec::<u8>::new());
    tell(Event::Downloading(response.length()));
    response.stream(|piece| {
        size += piece.len() as u64;
        if size > limit {
            return Err(Error::other(format!("it has more than {} MiB", limit >> 20)));
        }
        signature.extend(piece.iter().take(GZIP_SIGNATURE.len() - signature.len()));
        if let Some(checksum) = &mut checksum {
            checksum.update(piece);
        }
        tell(Event::Received(piece.len() as u64));
        file.write_all(piece).map_err(unwritable)
    })?;

    let (address, had_checksum) = (&response.address, checksum.is_some());
    if signature != GZIP_SIGNATURE {
        return Err(Error::other(format!(
            "{address} sent no gzip archive, but perhaps a sign-in page"
        )));
    }
    if checksum.is_some_and(|checksum| !checksum.holds()) {
        return Err(Error::other(format!(
            "the archive at {address} does not match its listed checksum"
        )));
    }
    file.rewind().map_err(unwritable)?;
    Ok(Archive { file, had_checksum })
}
