//! Loads what `--ig` names, and what that depends on.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::cache::{Cache, PackageId};
use super::{Loaded, Manifest, archive};
use crate::definitions::builtin;
use crate::document::MAX_BYTES;

#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    #[error("cannot read the guide {path}: {cause}")]
    Unreadable { path: String, cause: io::Error },
    #[error("the definition is not well-formed: {0}")]
    Malformed(String),
    #[error("{0} holds no StructureDefinition, ValueSet or CodeSystem")]
    Empty(String),
    #[error("{0} is not in the FHIR package cache; get it with: ebm-validate fetch {0}")]
    NotCached(PackageId),
}

pub struct Loader {
    cache: Cache,
    /// What the user named, the last first, so that it wins.
    named: Vec<Arc<Loaded>>,
    dependencies: Vec<Arc<Loaded>>,
    seen: FxHashSet<PackageId>,
    /// The FHIR version of a built-in package that the user named.
    built_in_version: Option<&'static str>,
    /// What the user should know, but does not stop the run.
    pub notices: Vec<String>,
}

impl Loader {
    pub fn new(cache: Cache) -> Self {
        Self {
            cache,
            named: Vec::new(),
            dependencies: Vec::new(),
            seen: FxHashSet::default(),
            built_in_version: None,
            notices: Vec::new(),
        }
    }

    /// Loads a `.tgz`, a folder, one definition, or `name#version` from the cache.
    pub fn load(&mut self, source: &Path) -> Result<Option<Arc<Loaded>>, LoadError> {
        let id = source.to_str().and_then(PackageId::parse).filter(|_| !source.exists());
        let package = match id {
            None => self.read(source)?,
            Some(id) => {
                match self.cache.find(&id).filter(|_| !id.is_built_in() || is_ballot(&id)) {
                    Some(folder) => self.read(&folder)?,
                    None => {
                        let stand_in = self.stand_in(&id, None).ok_or(LoadError::NotCached(id))?;
                        self.built_in_version = self.built_in_version.or(stand_in);
                        return Ok(None);
                    }
                }
            }
        };
        if package.defines_nothing() && package.manifest.dependencies.is_empty() {
            let error = LoadError::Empty(source.display().to_string());
            // Other resources, such as a NamingSystem, are harmless; anything else is a wrong path.
            if package.is_empty() {
                return Err(error);
            }
            self.notices.push(error.to_string());
        }
        self.seen.extend(PackageId::new(&package.manifest.name, &package.manifest.version));
        let package = Arc::new(package);
        self.named.insert(0, Arc::clone(&package));
        Ok(Some(package))
    }

    /// The FHIR version that the named guides are written for.
    pub fn fhir_version(&self) -> Option<&str> {
        let core = self.named.iter().find(|package| package.is_core());
        let stated = core.into_iter().chain(&self.named).find_map(|package| package.fhir_version());
        stated.or(self.built_in_version)
    }

    /// Loads the dependencies, and gives all packages in the order that they are searched.
    pub fn finish(&mut self) -> Vec<Arc<Loaded>> {
        let mut next = 0;
        while let Some(package) = self.named.iter().chain(&self.dependencies).nth(next).cloned() {
            for (name, version) in &package.manifest.dependencies {
                match PackageId::new(name, version) {
                    Some(id) if self.seen.insert(id.clone()) => {
                        self.depend(&id, package.fhir_version())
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
        let is_named = self.named.iter().any(|package| package.manifest.name == id.name);
        if is_named && (id.is_unpublished() || id.is_range())
            || self.stand_in(id, fhir_version).is_some()
        {
            return;
        }
        match self.cache.find(id).map(|folder| self.read(&folder)) {
            Some(Ok(package)) => self.dependencies.push(Arc::new(package)),
            Some(Err(error)) => self.notices.push(error.to_string()),
            None => {
                self.notices.push(format!("the dependency {}", LoadError::NotCached(id.clone())))
            }
        }
    }

    /// If a built-in package serves for `id`, the FHIR version that it belongs to, if only one.
    fn stand_in(
        &mut self,
        id: &PackageId,
        fhir_version: Option<&str>,
    ) -> Option<Option<&'static str>> {
        let package = id.stand_in(fhir_version)?;
        if package.version != id.version {
            self.notices.push(format!(
                "the built-in {}#{} stands in for {id}",
                package.name, package.version
            ));
        }
        Some(package.fhir_version())
    }

    fn read(&mut self, path: &Path) -> Result<Loaded, LoadError> {
        let unreadable = |cause| LoadError::Unreadable { path: path.display().to_string(), cause };
        let mut package = Loaded::default();
        if path.is_dir() {
            self.read_folder(path, &mut package).map_err(unreadable)?;
        } else if is_gzip(path).map_err(unreadable)? {
            self.read_archive(path, &mut package).map_err(unreadable)?;
        } else {
            let bytes =
                File::open(path).and_then(|file| read_capped(file, 0)).map_err(unreadable)?;
            package.add_file(path.display().to_string(), bytes).map_err(LoadError::Malformed)?;
        }
        Ok(package)
    }

    fn read_folder(&mut self, folder: &Path, package: &mut Loaded) -> io::Result<()> {
        let unpacked = folder.join("package");
        let folder = if unpacked.join("package.json").is_file() { &unpacked } else { folder };
        // Below a package's own files lie only examples and schemas.
        let is_package = fs::read(folder.join("package.json"))
            .is_ok_and(|bytes| Manifest::parse(bytes).is_ok_and(|manifest| manifest.is_for_fhir()));
        let walk = WalkDir::new(folder).max_depth(if is_package { 1 } else { usize::MAX });
        let is_searched = |entry: &walkdir::DirEntry| {
            let name = entry.file_name().as_encoded_bytes();
            entry.depth() == 0 || !(name.starts_with(b".") || name == b"node_modules")
        };
        for entry in walk.sort_by_file_name().into_iter().filter_entry(is_searched) {
            let path = entry?.into_path();
            let is_foreign_manifest = !is_package && path.ends_with("package.json");
            if is_definition_file(&path) && path.is_file() && !is_foreign_manifest {
                let bytes = read_capped(File::open(&path)?, 0)?;
                self.add(package, &path, path.display().to_string(), bytes);
            }
        }
        Ok(())
    }

    fn read_archive(&mut self, path: &Path, package: &mut Loaded) -> io::Result<()> {
        archive::for_each_file(
            File::open(path)?,
            archive::MAX_UNPACKED_BYTES,
            |inner, size, content| {
                if inner.components().count() <= 2 && is_definition_file(inner) {
                    let name = format!("{}!{}", path.display(), inner.display());
                    self.add(package, inner, name, read_capped(content, size)?);
                }
                Ok(())
            },
        )
    }

    /// One broken file does not stop the rest of its package from loading.
    fn add(&mut self, package: &mut Loaded, path: &Path, name: String, bytes: Vec<u8>) {
        let outcome = if path.ends_with("package.json") {
            let manifest = Manifest::parse(bytes).map_err(|error| format!("{name}: {error}"));
            manifest.map(|manifest| package.manifest = manifest)
        } else {
            package.add_file(name, bytes)
        };
        self.notices.extend(
            outcome.err().map(|cause| format!("a file of the guide was left out: {cause}")),
        );
    }
}

/// The built-in ballots of R6 are reconstructions, so HL7's own package is the better copy.
fn is_ballot(id: &PackageId) -> bool {
    id.name == builtin::R6.name
}

fn is_definition_file(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let has =
        |wanted| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
    !is_hidden && (has("json") || has("xml"))
}

fn is_gzip(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(2).read_to_end(&mut start)?;
    Ok(start == [0x1F, 0x8B])
}

/// Reads one byte past the limit at most, which the parser then reports.
fn read_capped(reader: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size.min(MAX_BYTES as u64) as usize);
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
