//! Packages of definitions: built in, or loaded from a user's files.

pub mod archive;
pub mod cache;
mod definition;
mod index;
mod listing;
mod loaded;
mod loader;
mod manifest;
mod read;
mod search;
mod unmet;
mod unpacked;

use std::sync::Arc;

pub(super) use definition::Definition;
pub use listing::Listing;
pub(super) use listing::Names;
pub use loaded::Loaded;
pub use loader::{LoadError, Loader};
pub use manifest::Manifest;
pub(super) use search::SearchPath;
pub(super) use unmet::Unmet;
pub use unmet::{MissingPackage, TOOLS_CANONICAL};

use super::builtin::{self, BuiltIn};
use super::name::name_key;
use super::{Structure, record};

#[derive(Debug, Clone)]
pub(super) enum Package {
    BuiltIn(&'static BuiltIn),
    Loaded(Arc<Loaded>),
}

impl Package {
    pub fn loaded(&self) -> Option<&Loaded> {
        match self {
            Self::BuiltIn(_) => None,
            Self::Loaded(package) => Some(package),
        }
    }

    /// Whether every release has this package.
    pub fn is_shared(&self) -> bool {
        match self {
            Self::BuiltIn(package) => builtin::SHARED.contains(package),
            Self::Loaded(package) => !package.is_core(),
        }
    }

    /// The URL of each definition of this type.
    pub fn urls(&self, resource_type: &str) -> Vec<&str> {
        match self {
            Self::BuiltIn(package) => {
                package.records(resource_type).all().filter_map(|it| it.lines().next()).collect()
            }
            Self::Loaded(package) => package.index.latest(resource_type).map(|it| it.0).collect(),
        }
    }

    /// The definition with this URL, of exactly this version if one is given.
    pub fn find<D: Definition>(&self, url: &str, version: Option<&str>) -> Option<D> {
        match self {
            Self::BuiltIn(package) => {
                let found: D = record::decode(package.records(D::RESOURCE_TYPE).find(url)?)?;
                (version.is_none() || found.version() == version).then_some(found)
            }
            Self::Loaded(package) => package.import(url, version),
        }
    }

    pub fn has(&self, resource_type: &str, url: &str) -> bool {
        match self {
            Self::BuiltIn(package) => package.records(resource_type).find(url).is_some(),
            Self::Loaded(package) => !package.index.versions(resource_type, url).is_empty(),
        }
    }

    /// The version of each definition with this URL, the latest first.
    pub fn versions(&self, resource_type: &str, url: &str) -> Vec<Option<String>> {
        match self {
            Self::BuiltIn(package) => {
                package.records(resource_type).find(url).map(record::version).into_iter().collect()
            }
            Self::Loaded(package) => {
                let entries = package.index.versions(resource_type, url).iter().rev();
                entries.map(|entry| entry.version.clone()).collect()
            }
        }
    }

    /// The types and profiles whose id or name is `name`, whatever its case and hyphens.
    pub fn named(&self, name: &str) -> Vec<Listing> {
        let key = name_key(name);
        match self {
            Self::BuiltIn(package) => package
                .names
                .find(&key)
                .and_then(record::decode::<Names>)
                .map_or_else(Vec::new, |names| names.listings),
            Self::Loaded(package) => {
                package.listings().filter(|it| it.keys().contains(&key)).collect()
            }
        }
    }

    pub fn listings(&self) -> Vec<Listing> {
        let mut listings: Vec<Listing> = match self {
            Self::BuiltIn(package) => package
                .names
                .all()
                .filter_map(record::decode::<Names>)
                .flat_map(|names| names.listings)
                .collect(),
            Self::Loaded(package) => package.listings().collect(),
        };
        listings.sort();
        listings.dedup();
        listings
    }

    /// The URLs of the structures whose text holds `needle`.
    pub fn structures_mentioning(&self, needle: &str) -> Vec<String> {
        match self {
            Self::BuiltIn(package) => package
                .structures
                .all()
                .filter(|record| record.contains(needle))
                .filter_map(|record| record.lines().next().map(str::to_owned))
                .collect(),
            Self::Loaded(package) => package
                .all(Structure::RESOURCE_TYPE)
                .filter(|(_, stored)| stored.text().contains(needle))
                .map(|(url, _)| url.to_owned())
                .collect(),
        }
    }
}
