//! The FHIR package cache that SUSHI and the IG Publisher share: `~/.fhir/packages/name#version`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use super::{Manifest, archive};
use crate::definitions::builtin::{self, BuiltIn};
use crate::definitions::canonical;

/// A package's name and version, both safe as part of a path or URL.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct PackageId {
    pub name: String,
    pub version: String,
}

impl PackageId {
    pub fn new(name: &str, version: &str) -> Option<Self> {
        // `alias@npm:name` lets a package depend on two versions of another.
        let name = name.rsplit("@npm:").next()?;
        let is_plain = |text: &str| {
            text.starts_with(|c: char| c.is_ascii_alphanumeric())
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_+$".contains(&byte))
        };
        (is_plain(name) && is_plain(version))
            .then(|| Self { name: name.into(), version: version.into() })
    }

    /// Reads `name#version`.
    pub fn parse(text: &str) -> Option<Self> {
        text.split_once('#').and_then(|(name, version)| Self::new(name, version))
    }

    /// Whether the version names a build that keeps changing, which no registry holds.
    pub fn is_unpublished(&self) -> bool {
        matches!(self.version.split('$').next(), Some("current" | "dev" | "ci-build"))
    }

    /// Whether the version names more than one: `latest`, or `1.2.x`.
    pub fn is_range(&self) -> bool {
        self.version == "latest" || self.version.ends_with(".x")
    }

    /// The highest of `versions` that this id accepts.
    pub fn best_of<'v>(&self, versions: impl Iterator<Item = &'v str>) -> Option<&'v str> {
        versions
            .filter(|it| self.version == "latest" || canonical::version_matches(&self.version, it))
            .max_by_key(|version| semver::Version::parse(version).ok())
    }

    /// Whether this very version is built in, whole.
    pub fn is_built_in(&self) -> bool {
        self.built_in_editions().any(|package| package.version == self.version)
    }

    /// The built-in package that can serve in this one's place, for a guide on `fhir_version`.
    pub fn stand_in(&self, fhir_version: Option<&str>) -> Option<&'static BuiltIn> {
        let editions: Vec<_> = self.built_in_editions().collect();
        if let Some(version) = self
            .best_of(editions.iter().map(|package| package.version))
            .filter(|_| self.version != "latest")
        {
            return editions.into_iter().find(|package| package.version == version);
        }
        let is_shared =
            |package: &&BuiltIn| builtin::SHARED.iter().any(|it| it.name == package.name);
        if !(self.is_unpublished() || self.version == "latest" || editions.iter().any(is_shared)) {
            return None;
        }
        let release = builtin::RELEASES.iter().find(|it| Some(it.core.version) == fhir_version);
        let guide = release.and_then(|it| it.guide).filter(|guide| guide.name == self.name);
        guide.or(editions.last().copied())
    }

    fn built_in_editions(&self) -> impl Iterator<Item = &'static BuiltIn> {
        /// One pack has a name for each release: `hl7.terminology.r4`, `hl7.terminology.r5`.
        fn family(name: &str) -> &str {
            [".r4", ".r4b", ".r5", ".r6"]
                .iter()
                .find_map(|end| name.strip_suffix(end))
                .unwrap_or(name)
        }
        let whole = builtin::PACKAGES
            .into_iter()
            .filter(|package| !std::ptr::eq(*package, &builtin::PREVIEW));
        whole.filter(|package| family(package.name) == family(&self.name))
    }
}

impl fmt::Display for PackageId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}#{}", self.name, self.version)
    }
}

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

    /// Unpacks an archive beside its place and then renames it, so that it is there whole or not at all.
    pub fn install(&self, id: &PackageId, compressed: impl Read, limit: u64) -> io::Result<()> {
        fs::create_dir_all(&self.root)?;
        let staging = tempfile::Builder::new().prefix(".fetch-").tempdir_in(&self.root)?;
        let unpacked = staging.path().join("unpacked");
        archive::for_each_file(compressed, limit, |path, _, content| {
            let target = unpacked.join(path);
            fs::create_dir_all(target.parent().unwrap_or(&unpacked))?;
            io::copy(content, &mut fs::File::create(target)?).map(drop)
        })?;
        let manifest = fs::read(unpacked.join("package/package.json"))
            .map_err(|_| io::Error::other("the archive has no package/package.json"))?;
        Manifest::parse(manifest)
            .map_err(|error| io::Error::other(format!("its package.json is broken: {error}")))?;
        // Another process may have been quicker, or may have left a folder half made.
        if self.find(id).is_some() {
            return Ok(());
        }
        let _ = fs::rename(self.folder(id), staging.path().join("remains"));
        fs::rename(unpacked, self.folder(id))
    }

    /// The folder that holds the package's `package.json`, if the cache has the package.
    pub fn find(&self, id: &PackageId) -> Option<PathBuf> {
        let version = if id.is_range() {
            let names = fs::read_dir(&self.root).ok()?.flatten().map(|entry| entry.file_name());
            let ids: Vec<_> = names.filter_map(|name| PackageId::parse(name.to_str()?)).collect();
            id.best_of(ids.iter().filter(|it| it.name == id.name).map(|it| it.version.as_str()))?
                .to_owned()
        } else {
            id.version.clone()
        };
        let folder = self.folder(&PackageId { name: id.name.clone(), version }).join("package");
        folder.join("package.json").is_file().then_some(folder)
    }
}
