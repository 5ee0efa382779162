//! Packages of definitions: built in, or loaded from a user's files.

pub mod archive;
pub mod cache;
mod listing;
mod loaded;
mod loader;

use std::sync::Arc;

pub use listing::Listing;
pub(super) use listing::{Names, name_key};
pub use loaded::{Loaded, Manifest, Stored};
pub use loader::{LoadError, Loader};

use super::builtin::BuiltIn;
use super::record::{self, Record};
use super::{CodeSystem, Structure, ValueSet, canonical, import};

/// A kind of definition that a package holds.
pub trait Definition: Record {
    const RESOURCE_TYPE: &str;

    fn records(package: &BuiltIn) -> &'static str;
    fn import(stored: &Stored) -> Self;
    fn version(&self) -> Option<&str>;
}

#[derive(Debug, Clone)]
pub enum Package {
    BuiltIn(&'static BuiltIn),
    Loaded(Arc<Loaded>),
}

impl Package {
    /// The definition with this URL, of this version if one is given.
    pub fn find<D: Definition>(&self, url: &str, version: Option<&str>) -> Option<D> {
        let fits = |actual: Option<&str>| {
            version.is_none_or(|wanted| {
                actual.is_some_and(|it| canonical::version_matches(wanted, it))
            })
        };
        match self {
            Self::BuiltIn(package) => record::decode(record::find(D::records(package), url)?)
                .filter(|found: &D| fits(found.version())),
            Self::Loaded(package) => {
                let mut versions = package.versions(D::RESOURCE_TYPE, url).iter();
                let mut found = D::import(versions.rfind(|it| fits(it.raw().value_of("version")))?);
                url.clone_into(found.parts().0);
                Some(found)
            }
        }
    }

    pub fn globals(&self) -> &[(String, String)] {
        match self {
            Self::BuiltIn(_) => &[],
            Self::Loaded(package) => &package.globals,
        }
    }

    pub fn has<D: Definition>(&self, url: &str) -> bool {
        match self {
            Self::BuiltIn(package) => record::start(D::records(package), url).is_some(),
            Self::Loaded(package) => !package.versions(D::RESOURCE_TYPE, url).is_empty(),
        }
    }

    /// The URL of a resource type that this package defines outside HL7's core namespace.
    pub fn resource_url(&self, name: &str) -> Option<&str> {
        match self {
            Self::BuiltIn(_) => None,
            Self::Loaded(package) => package.resource_urls.get(name).map(String::as_str),
        }
    }

    /// The types and profiles whose id or name is `name`, whatever its case and hyphens.
    pub fn named(&self, name: &str) -> Vec<Listing> {
        let key = name_key(name);
        match self {
            Self::BuiltIn(package) => record::find(package.names, &key)
                .and_then(record::decode::<Names>)
                .map_or_else(Vec::new, |names| names.listings),
            Self::Loaded(package) => {
                package.listings().filter(|it| it.keys().contains(&key)).collect()
            }
        }
    }

    pub fn listings(&self) -> Vec<Listing> {
        let mut listings: Vec<Listing> = match self {
            Self::BuiltIn(package) => record::all(package.names)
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
            Self::BuiltIn(package) => record::all(package.structures)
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

impl Definition for Structure {
    const RESOURCE_TYPE: &str = "StructureDefinition";

    fn records(package: &BuiltIn) -> &'static str {
        package.structures
    }

    fn import(stored: &Stored) -> Self {
        Self { stored: Some(stored.clone()), ..import::structure(stored.raw()) }
    }

    fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }
}

impl Definition for ValueSet {
    const RESOURCE_TYPE: &str = "ValueSet";

    fn records(package: &BuiltIn) -> &'static str {
        package.value_sets
    }

    fn import(stored: &Stored) -> Self {
        import::value_set(stored.raw())
    }

    fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }
}

impl Definition for CodeSystem {
    const RESOURCE_TYPE: &str = "CodeSystem";

    fn records(package: &BuiltIn) -> &'static str {
        package.code_systems
    }

    fn import(stored: &Stored) -> Self {
        import::code_system(stored.raw())
    }

    fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }
}
