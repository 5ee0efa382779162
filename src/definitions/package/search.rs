//! The packages of one release, in the order that they are searched.

use std::borrow::Cow;

use super::{Definition, Package};
use crate::definitions::builtin::EXTENSIONS;
use crate::definitions::{CodeSystem, Stored, Structure, canonical};

pub struct SearchPath {
    pub core: Package,
    /// With the core among them.
    pub packages: Vec<Package>,
}

impl SearchPath {
    /// The one spelling of the definition that a URL leads to. It has a version only if it leads
    /// to another than the first, so a version that is not loaded leads to the first.
    pub fn key<'u>(&self, resource_type: &str, url: &'u str) -> Cow<'u, str> {
        let (url, wanted) = canonical::split(url);
        let url = canonical::shorten(url);
        let Some(wanted) = wanted else { return url.into() };
        let versions: Vec<Option<String>> =
            self.packages.iter().flat_map(|it| it.versions(resource_type, url)).collect();
        let first_that = |fits: &dyn Fn(&str) -> bool| {
            versions.iter().position(|version| version.as_deref().is_some_and(fits))
        };
        let chosen = first_that(&|version| version == wanted)
            .or_else(|| first_that(&|version| canonical::version_matches(wanted, version)));
        match chosen.filter(|&at| at > 0).and_then(|at| versions[at].as_ref()) {
            Some(version) => format!("{url}|{version}").into(),
            None => url.into(),
        }
    }

    /// The definition with this [key](Self::key).
    pub fn find<D: Definition>(&self, key: &str) -> Option<D> {
        let (url, version) = canonical::split(key);
        self.packages.iter().find_map(|package| package.find(url, version))
    }

    pub fn stored(&self, resource_type: &str, url: &str) -> Option<Stored> {
        let key = self.key(resource_type, url);
        let (url, version) = canonical::split(&key);
        self.packages.iter().find_map(|it| it.loaded()?.find(resource_type, url, version))
    }

    pub fn has(&self, resource_type: &str, url: &str) -> bool {
        let url = canonical::shorten(canonical::split(url).0);
        self.packages.iter().any(|package| package.has(resource_type, url))
    }

    /// The versions of a definition that the user loaded.
    pub fn loaded_versions(&self, resource_type: &str, url: &str) -> Vec<String> {
        let loaded = self.packages.iter().filter(|it| it.loaded().is_some());
        loaded.flat_map(|it| it.versions(resource_type, url)).flatten().collect()
    }

    /// The URL of a resource type that a guide defines outside HL7's core namespace.
    pub fn resource_url(&self, name: &str) -> Option<&str> {
        let url = self.packages.iter().find_map(|it| it.loaded()?.index.resource_urls.get(name))?;
        Some(url)
    }

    /// Each type with the URL of a profile that a guide applies to all its resources.
    pub fn globals(&self) -> impl Iterator<Item = &(String, String)> {
        self.packages.iter().filter_map(Package::loaded).flat_map(|it| &it.index.globals)
    }

    pub fn supplements_to(&self, url: &str) -> impl Iterator<Item = CodeSystem> {
        let loaded = self.packages.iter().filter_map(Package::loaded);
        let urls = loaded.filter_map(move |it| it.index.supplements.get(url)).flatten();
        urls.filter_map(|supplement| self.find(supplement))
    }

    /// The extension pack's definition of an extension, unless a guide has its own.
    pub fn in_extension_pack(&self, url: &str) -> Option<Structure> {
        let url = canonical::shorten(url);
        let is_guide = |it: &&Package| it.loaded().is_some_and(|loaded| !loaded.is_core());
        let mut guides = self.packages.iter().filter(is_guide);
        if guides.any(|guide| guide.has(Structure::RESOURCE_TYPE, url)) {
            return None;
        }
        Package::BuiltIn(&EXTENSIONS).find(url, None)
    }
}
