//! The FHIR package cache that SUSHI and HL7's validator share: `~/.fhir/packages/name#version`.

mod id;
#[cfg(feature = "net")]
mod install;
mod range;

use std::fs;
use std::path::{Path, PathBuf};

pub use id::PackageId;
pub(super) use id::family;

#[derive(Debug, Clone)]
pub struct Cache {
    pub root: PathBuf,
}

impl Cache {
    /// The cache in this folder, or else the user's.
    pub fn at(root: Option<&Path>) -> Self {
        let of_user = || std::env::home_dir().unwrap_or_default().join(".fhir").join("packages");
        Self { root: root.map_or_else(of_user, Path::to_owned) }
    }

    pub fn folder(&self, id: &PackageId) -> PathBuf {
        self.root.join(id.to_string())
    }

    /// The folder that holds the package's `package.json`, if the cache has the package.
    pub fn find(&self, id: &PackageId) -> Option<PathBuf> {
        Some(self.folder(&self.best_match(id)?).join("package"))
    }

    /// The highest version in the cache that `wanted` accepts.
    pub fn best_match(&self, wanted: &PackageId) -> Option<PackageId> {
        let is_whole = |id: &PackageId| self.manifest_path(id).is_file();
        if !wanted.is_range() {
            return is_whole(wanted).then(|| wanted.clone());
        }
        let names = fs::read_dir(&self.root).ok()?.flatten().map(|entry| entry.file_name());
        let ids = names.filter_map(|name| PackageId::parse(name.to_str()?));
        let ids: Vec<_> = ids.filter(|id| id.name == wanted.name && is_whole(id)).collect();
        let version = wanted.best_of(ids.iter().map(|id| id.version.as_str()))?;
        Some(PackageId { name: wanted.name.clone(), version: version.to_owned() })
    }

    fn manifest_path(&self, id: &PackageId) -> PathBuf {
        self.folder(id).join("package").join("package.json")
    }
}
