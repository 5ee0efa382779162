//! Downloads packages, and what they depend on, into the FHIR package cache.

mod checksum;
mod listing;
mod registry;

use std::collections::VecDeque;
use std::path::Path;

use rustc_hash::FxHashSet;

use self::registry::Registry;
use super::Error;
use super::http::Token;
use crate::definitions::package::Manifest;
use crate::definitions::package::cache::{Cache, PackageId};
use crate::wording::quote;

/// The two that SUSHI and HL7's validator ask, in their order.
const PUBLIC_REGISTRIES: [&str; 2] =
    ["https://packages.fhir.org", "https://packages2.fhir.org/packages"];
const TOKEN_VARIABLE: &str = "EBM_VALIDATE_REGISTRY_TOKEN";
/// Far more than any guide needs, so that a registry cannot go on naming dependencies for ever.
const MOST_PACKAGES: usize = 2000;

/// What happens during a fetch, for a front to show.
pub enum Event<'e> {
    Cached(&'e PackageId),
    /// A dependency needs no download, since a built-in package serves for it.
    BuiltIn {
        wanted: &'e PackageId,
        built_in: &'e PackageId,
    },
    Fetching(&'e PackageId),
    /// A download starts, or starts again, with its size in bytes if that is known.
    Downloading(Option<u64>),
    /// So many more bytes came.
    Received(u64),
    Fetched {
        id: &'e PackageId,
        folder: &'e Path,
        had_checksum: bool,
    },
    Warning(String),
    /// The package could not be had, for this reason. The others are still fetched.
    Failed(&'e PackageId, String),
}

type Listener<'l> = &'l mut dyn FnMut(Event);

pub struct Fetcher {
    /// Each is asked only if those before it fail.
    registries: Vec<Registry>,
    cache: Cache,
    /// The most bytes that a package may unpack to.
    limit: u64,
}

impl Fetcher {
    /// With no registry `named`, the public ones are used.
    pub fn new(named: &[String], cache: Cache, limit: u64) -> Result<Self, Error> {
        let registries = registries(named).into_iter().map(|(url, token)| {
            Registry::new(url, token)
                .map_err(|error| Error::other(format!("cannot use the registry: {error}")))
        });
        Ok(Self { registries: registries.collect::<Result<_, _>>()?, cache, limit })
    }

    pub fn fetch_with_dependencies(&mut self, wanted: Vec<PackageId>, tell: Listener) {
        let (mut pending, mut seen) = (VecDeque::from(wanted), FxHashSet::default());
        while let Some(id) = pending.pop_front() {
            if !seen.insert(id.clone()) {
                continue;
            }
            if seen.len() > MOST_PACKAGES {
                let reason = format!("one run fetches at most {MOST_PACKAGES} packages");
                return tell(Event::Failed(&id, reason));
            }
            match self.fetch(&id, tell) {
                Ok(manifest) => pending.extend(needed_dependencies(&manifest, tell)),
                Err(reason) => tell(Event::Failed(&id, reason)),
            }
        }
    }

    fn fetch(&mut self, wanted: &PackageId, tell: Listener) -> Result<Manifest, String> {
        let cached = self.cache.best_match(wanted);
        let id = match cached {
            Some(id) if !wanted.is_range() => {
                tell(Event::Cached(&id));
                id
            }
            _ if wanted.is_unpublished() => return Err(wanted.how_to_get()),
            _ => self.fetch_from_any(wanted, tell).or_else(|reasons| {
                let Some(id) = cached else { return Err(reasons) };
                tell(Event::Warning(format!("the cached {id} is used for {wanted}: {reasons}")));
                Ok(id)
            })?,
        };
        self.cache.manifest(&id).map_err(|error| error.to_string())
    }

    fn fetch_from_any(&mut self, wanted: &PackageId, tell: Listener) -> Result<PackageId, String> {
        let mut failures: Vec<Error> = Vec::new();
        for registry in &mut self.registries {
            match fetch_from(registry, wanted, &self.cache, self.limit, tell) {
                Err(error) => failures.push(error),
                Ok(id) => {
                    for error in failures.iter().filter(|error| !registry::is_absence(error)) {
                        tell(Event::Warning(format!(
                            "a later registry was used for {id}: {error}"
                        )));
                    }
                    return Ok(id);
                }
            }
        }
        Err(failures.iter().map(Error::to_string).collect::<Vec<_>>().join(";\n  "))
    }
}

/// A token is for one server, and is never sent to one that the user did not name.
fn registries(named: &[String]) -> Vec<(&str, Token)> {
    let withheld = Token::Withheld("a token is sent only to the first registry that you name");
    let Some((first, others)) = named.split_first() else {
        return PUBLIC_REGISTRIES.map(|url| (url, withheld)).into();
    };
    let others = others.iter().map(|url| (url.as_str(), withheld));
    [(first.as_str(), Token::From(TOKEN_VARIABLE))].into_iter().chain(others).collect()
}

fn fetch_from(
    registry: &mut Registry,
    wanted: &PackageId,
    cache: &Cache,
    limit: u64,
    tell: Listener,
) -> Result<PackageId, Error> {
    let offer = registry.look_up(wanted)?;
    let id = &offer.id;
    if cache.find(id).is_some() {
        tell(Event::Cached(id));
        return Ok(offer.id);
    }
    tell(Event::Fetching(id));
    let archive = registry.download(&offer, limit, tell)?;
    let manifest =
        cache.install(id, archive.file, limit).map_err(|it| Error::other(it.to_string()))?;
    tell(Event::Fetched { id, folder: &cache.folder(id), had_checksum: archive.had_checksum });
    if manifest.version != id.version {
        let stated = quote(&manifest.version);
        tell(Event::Warning(format!("the package.json of {id} gives its version as {stated}")));
    }
    Ok(offer.id)
}

fn needed_dependencies(manifest: &Manifest, tell: Listener) -> Vec<PackageId> {
    let fhir_version = manifest.fhir_versions.first().map(String::as_str);
    let mut needed = Vec::new();
    for (name, version) in &manifest.dependencies {
        let Some(id) = PackageId::new(name, version) else {
            tell(Event::Warning(format!("the dependency {name}#{version} has no valid name")));
            continue;
        };
        match id.stand_in(fhir_version) {
            Some(package) => {
                let built_in =
                    PackageId { name: package.name.into(), version: package.version.into() };
                tell(Event::BuiltIn { wanted: &id, built_in: &built_in });
            }
            None => needed.push(id),
        }
    }
    needed
}

#[cfg(test)]
mod tests {
    use super::{PUBLIC_REGISTRIES, Token, registries};

    fn plan(named: &[String]) -> Vec<(&str, bool)> {
        let all = registries(named).into_iter();
        all.map(|(url, token)| (url, matches!(token, Token::From(_)))).collect()
    }

    #[test]
    fn the_public_registries_serve_only_when_none_is_named_and_get_no_token() {
        assert_eq!(plan(&[]), PUBLIC_REGISTRIES.map(|url| (url, false)));
        assert_eq!(plan(&["a".into()]), [("a", true)]);
        assert_eq!(plan(&["a".into(), "b".into()]), [("a", true), ("b", false)]);
    }
}
