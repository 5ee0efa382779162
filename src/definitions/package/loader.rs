//! Loads the guides that the user names, and what that depends on.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cache::{Cache, PackageId};
use super::{Loaded, Manifest, read, unpacked};
use crate::definitions::builtin::{self, BuiltIn};
use crate::wording;

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error("cannot read the guide {path}: {cause}")]
    Unreadable { path: String, cause: io::Error },
    #[error("the definition is not well-formed: {0}")]
    Malformed(String),
    #[error("{0} holds no StructureDefinition, ValueSet or CodeSystem")]
    Empty(String),
    #[error("{} is not in the FHIR package cache; {}", .0, .0.how_to_get())]
    NotCached(PackageId),
}

pub struct Loader {
    cache: Cache,
    /// Where archives are kept unpacked between runs, if anywhere.
    unpacked: Option<PathBuf>,
    /// What the user named, the last first, so that it wins.
    named: Vec<Arc<Loaded>>,
    dependencies: Vec<Arc<Loaded>>,
    seen: FxHashSet<PackageId>,
    /// The first built-in package that the user named and that belongs to one release.
    named_built_in: Option<&'static BuiltIn>,
    /// What the user should know, but does not stop the run.
    pub notices: Vec<String>,
}

impl Loader {
    pub fn new(cache: Cache) -> Self {
        Self {
            cache,
            unpacked: None,
            named: Vec::new(),
            dependencies: Vec::new(),
            seen: FxHashSet::default(),
            named_built_in: None,
            notices: Vec::new(),
        }
    }

    /// Keeps each archive unpacked in the user's cache folder, which makes loading it again quick.
    pub fn keep_archives_unpacked(&mut self) {
        self.unpacked = unpacked::folder_of_user();
    }

    /// Loads a `.tgz` or `.zip`, a folder, one definition, or `name#version` from the cache.
    pub fn load(&mut self, source: &Path) -> Result<Option<Arc<Loaded>>, LoadError> {
        let package = match source.to_str().and_then(PackageId::parse) {
            Some(id) if !source.exists() => {
                let Some(folder) = self.folder_in_cache(&id) else {
                    let stand_in = self.stand_in(&id, None).ok_or(LoadError::NotCached(id))?;
                    if stand_in.fhir_version().is_some() {
                        self.named_built_in.get_or_insert(stand_in);
                    }
                    return Ok(None);
                };
                self.read(&folder)?
            }
            _ => self.read(source)?,
        };
        self.add_named(&source.display().to_string(), package).map(Some)
    }

    /// A built-in package wins over a copy in the cache. But the built-in ballots of R6 are
    /// reconstructions, so there HL7's own package is the better copy.
    fn folder_in_cache(&self, id: &PackageId) -> Option<PathBuf> {
        if id.is_built_in() && id.name != builtin::R6_BALLOT3.name {
            return None;
        }
        self.cache.find(id)
    }

    /// Loads a `.tgz`, a `.zip` or one definition, which messages call `name`.
    pub fn load_bytes(&mut self, name: &str, bytes: Vec<u8>) -> Result<Arc<Loaded>, LoadError> {
        let package = self.read_bytes(name, bytes)?;
        self.add_named(name, package)
    }

    fn add_named(&mut self, name: &str, package: Loaded) -> Result<Arc<Loaded>, LoadError> {
        let manifest = package.manifest();
        if package.index.defines_nothing() && manifest.dependencies.is_empty() {
            let error = LoadError::Empty(name.to_owned());
            // Other resources, such as a NamingSystem, are harmless; anything else is a wrong path.
            if !package.index.has_resources {
                return Err(error);
            }
            self.notices.push(error.to_string());
        }
        self.seen.extend(PackageId::new(&manifest.name, &manifest.version));
        let package = self.admit(package);
        self.named.insert(0, Arc::clone(&package));
        Ok(package)
    }

    fn admit(&mut self, package: Loaded) -> Arc<Loaded> {
        let Manifest { name, version, .. } = package.manifest();
        if !name.is_empty() {
            log::info!("guide: {name}#{version} is loaded");
        }
        let notice = |cause| format!("a file of the guide was left out: {cause}");
        self.notices.extend(package.left_out.iter().map(notice));
        Arc::new(package)
    }

    /// The FHIR version that the named guides are written for. If that is a guess, a notice says so.
    pub fn fhir_version(&mut self) -> Option<String> {
        let core = self.named.iter().find(|package| package.is_core());
        let stated = core.into_iter().chain(&self.named).find_map(|package| package.fhir_version());
        if let Some(version) = stated {
            return Some(version.to_owned());
        }
        let package = self.named_built_in?;
        self.notices.extend(shared_version_notice(package));
        package.fhir_version().map(str::to_owned)
    }

    /// Loads the dependencies, and gives all packages in the order that they are searched.
    pub fn finish(&mut self) -> Vec<Arc<Loaded>> {
        let mut next = 0;
        while let Some(package) = self.named.iter().chain(&self.dependencies).nth(next).cloned() {
            for (name, version) in &package.manifest().dependencies {
                match PackageId::new(name, version) {
                    Some(id) if self.seen.insert(id.clone()) => {
                        self.depend(&id, package.fhir_version());
                    }
                    Some(_) => {}
                    None => self
                        .notices
                        .push(format!("the dependency {name}#{version} has no valid name")),
                }
            }
            next += 1;
        }
        self.named.iter().chain(&self.dependencies).cloned().collect()
    }

    fn depend(&mut self, id: &PackageId, fhir_version: Option<&str>) {
        let namesake = self.named.iter().find(|package| package.manifest().name == id.name);
        let loaded_version = namesake.map(|package| package.manifest().version.clone());
        let serves = |version: &str| {
            id.is_unpublished() || version.is_empty() || id.best_of([version].into_iter()).is_some()
        };
        if loaded_version.as_deref().is_some_and(serves)
            || loaded_version.is_none() && self.stand_in(id, fhir_version).is_some()
        {
            return;
        }
        match (self.cache.find(id).map(|folder| self.read(&folder)), loaded_version) {
            (Some(Ok(package)), _) => {
                let package = self.admit(package);
                self.dependencies.push(package);
            }
            (Some(Err(error)), _) => self.notices.push(error.to_string()),
            (None, Some(version)) => {
                self.notices.push(format!("the loaded {}#{version} stands in for {id}", id.name));
            }
            (None, None) => self.notices.push(self.absence_of(id)),
        }
    }

    fn absence_of(&self, id: &PackageId) -> String {
        let any_version = PackageId { name: id.name.clone(), version: "latest".to_owned() };
        match self.cache.best_match(&any_version) {
            Some(other) => format!(
                "the dependency {id} is not in the FHIR package cache, which has only version {}; {}",
                other.version,
                id.how_to_get()
            ),
            None => format!("the dependency {}", LoadError::NotCached(id.clone())),
        }
    }

    /// The built-in package that serves for `id`.
    fn stand_in(&mut self, id: &PackageId, fhir_version: Option<&str>) -> Option<&'static BuiltIn> {
        let package = id.stand_in(fhir_version)?;
        log::info!("guide: {id} is served by the built-in {}#{}", package.name, package.version);
        if package.version != id.version {
            self.notices.push(format!(
                "the built-in {}#{} stands in for {id}",
                package.name, package.version
            ));
        }
        Some(package)
    }

    fn read(&self, path: &Path) -> Result<Loaded, LoadError> {
        let name = path.display().to_string();
        let unreadable = |cause| LoadError::Unreadable { path: name.clone(), cause };
        if path.is_dir() {
            return read::folder(path).map(Loaded::from).map_err(unreadable);
        }
        self.read_bytes(&name, read::bytes_of(path).map_err(unreadable)?)
    }

    fn read_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<Loaded, LoadError> {
        if !read::is_archive(&bytes) {
            return read::one_file(name, bytes).map(Loaded::from).map_err(LoadError::Malformed);
        }
        let package = match &self.unpacked {
            Some(folder) => unpacked::load(folder, name, bytes),
            None => read::archive(name, &bytes).map(Loaded::from),
        };
        package.map_err(|cause| LoadError::Unreadable { path: name.to_owned(), cause })
    }
}

/// Says which edition of the guide was taken, if several have its version.
fn shared_version_notice(package: &BuiltIn) -> Option<String> {
    let editions: Vec<String> = builtin::RELEASES
        .iter()
        .filter_map(|release| Some((release.guide?, release.core.version)))
        .filter(|(it, _)| it.package.name == package.name && it.package.version == package.version)
        .map(|(edition, release)| format!("that of {} on FHIR {release}", edition.date))
        .collect();
    if editions.len() < 2 {
        return None;
    }
    Some(format!(
        "{}#{} names {}; the one on {} is used unless you pin the release",
        package.name,
        package.version,
        wording::list(editions, "and"),
        package.fhir_version()?
    ))
}
