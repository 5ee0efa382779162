//! A user's definitions: indexed when loaded, imported when first used.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;

use super::{Definition, Listing};
use crate::definitions::{CodeSystem, Structure, StructureKind, ValueSet, canonical, import};
use crate::document::{self, Document, Raw, Source};

const KINDS: [&str; 3] =
    [Structure::RESOURCE_TYPE, ValueSet::RESOURCE_TYPE, CodeSystem::RESOURCE_TYPE];

/// A package's `package.json`.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Manifest {
    pub name: String,
    pub version: String,
    #[serde(rename = "type")]
    kind: String,
    pub fhir_versions: Vec<String>,
    pub dependencies: BTreeMap<String, String>,
}

impl Manifest {
    pub fn parse(bytes: Vec<u8>) -> serde_json::Result<Self> {
        serde_json::from_str(&document::decode(bytes).0)
    }

    /// Tells a FHIR package from any other npm package.
    pub fn is_for_fhir(&self) -> bool {
        self.is_core()
            || !self.fhir_versions.is_empty()
            || self.dependencies.keys().any(|it| it.starts_with("hl7.fhir."))
    }

    fn is_core(&self) -> bool {
        matches!(self.kind.to_lowercase().as_str(), "core" | "fhir.core")
            && !self.name.ends_with(".expansions")
    }
}

/// A definition as its file holds it.
#[derive(Debug, Clone)]
pub struct Stored {
    document: Arc<Document>,
    index: u32,
}

impl Stored {
    pub fn raw(&self) -> Raw<'_> {
        self.document.get(self.index)
    }

    pub fn file(&self) -> &str {
        &self.document.source().name
    }

    /// What versions are ordered by: 1.10 comes after 1.9.
    fn version_numbers(&self) -> Vec<u64> {
        let parts = self.raw().value_of("version").unwrap_or_default().split(['.', '-']);
        parts.map_while(|part| part.parse().ok()).collect()
    }

    pub fn text(&self) -> &str {
        &self.document.source().text[self.raw().span().range()]
    }
}

#[derive(Debug, Default)]
pub struct Loaded {
    pub manifest: Manifest,
    /// Each type with the URL of a profile that the guide applies to all its resources.
    pub globals: Vec<(String, String)>,
    /// The URL of each resource type that is defined outside HL7's core namespace, by its name.
    pub(super) resource_urls: BTreeMap<String, String>,
    /// Whether any file held a resource, even if none that defines anything.
    has_resources: bool,
    /// For each of [`KINDS`], the versions of each URL, the latest last.
    definitions: [BTreeMap<String, Vec<Stored>>; 3],
    /// The FHIR version that the first profile or guide to state one is written for.
    stated_version: Option<String>,
}

impl Loaded {
    /// Indexes the definitions in one file. Fails, with the place, if it is not well-formed.
    pub fn add_file(&mut self, name: String, bytes: Vec<u8>) -> Result<(), String> {
        let source = Arc::new(Source::new(name, document::decode(bytes).0));
        let document = Document::parse(Arc::clone(&source)).map_err(|fault| {
            let at = source.position(fault.span.start);
            format!("{}:{}:{}: {}", source.name, at.line, at.column, fault.message)
        })?;
        let document = Arc::new(document);
        self.add_resource(&document, document.root(), None);
        Ok(())
    }

    fn add_resource(&mut self, document: &Arc<Document>, raw: Raw, container: Option<&str>) {
        let Some((_, resource_type)) = raw.resource_type() else { return };
        self.has_resources = true;
        match resource_type {
            "Bundle" => {
                for resource in raw.all("entry").flat_map(|entry| nested(entry, "resource")) {
                    self.add_resource(document, resource, None);
                }
            }
            "ImplementationGuide" => self.add_guide(raw),
            _ => {}
        }
        let Some(kind) = KINDS.iter().position(|&kind| kind == resource_type) else { return };
        if self.stated_version.is_none() {
            self.stated_version = raw.value_of("fhirVersion").map(str::to_owned);
        }
        let url = raw.value_of("url").map(canonical::shorten);
        if raw.value_of("derivation") == Some("specialization") {
            self.add_resource_type(&import::header(raw));
        }
        let local =
            container.zip(raw.value_of("id")).map(|(container, id)| format!("{container}#{id}"));
        for key in url.map(str::to_owned).into_iter().chain(local) {
            let stored = Stored { document: Arc::clone(document), index: raw.index() };
            let versions = self.definitions[kind].entry(key).or_default();
            let place = versions
                .partition_point(|known| known.version_numbers() <= stored.version_numbers());
            versions.insert(place, stored);
        }
        for resource in nested(raw, "contained") {
            self.add_resource(document, resource, url);
        }
    }

    fn add_resource_type(&mut self, header: &Structure) {
        let is_resource_type = header.kind == StructureKind::Resource && !header.is_profile;
        if is_resource_type && canonical::is_absolute(&header.url) {
            self.resource_urls.insert(header.type_name.clone(), header.url.clone());
        }
    }

    /// SUSHI's output has no `package.json`; its guide resource says the same.
    fn add_guide(&mut self, guide: Raw) {
        let global =
            |it: Raw| Some((it.value_of("type")?.to_owned(), it.value_of("profile")?.to_owned()));
        self.globals.extend(guide.all("global").filter_map(global));
        if !self.manifest.name.is_empty() {
            return;
        }
        let versions = guide.all("fhirVersion").filter_map(Raw::value);
        self.manifest.fhir_versions = versions.map(str::to_owned).collect();
        for dependency in guide.all("dependsOn") {
            if let (Some(name), Some(version)) =
                (dependency.value_of("packageId"), dependency.value_of("version"))
            {
                self.manifest.dependencies.insert(name.to_owned(), version.to_owned());
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        !self.has_resources
    }

    pub fn defines_nothing(&self) -> bool {
        self.definitions.iter().all(BTreeMap::is_empty) && self.globals.is_empty()
    }

    /// Whether this package defines a release of FHIR.
    pub fn is_core(&self) -> bool {
        let defines = |url| !self.versions(Structure::RESOURCE_TYPE, url).is_empty();
        self.manifest.is_core() || defines("Resource") && defines("Element")
    }

    pub fn fhir_version(&self) -> Option<&str> {
        self.manifest.fhir_versions.first().or(self.stated_version.as_ref()).map(String::as_str)
    }

    pub(super) fn versions(&self, resource_type: &str, url: &str) -> &[Stored] {
        self.of_type(resource_type).and_then(|all| all.get(url)).map_or(&[], Vec::as_slice)
    }

    /// The last version of each definition of this type, with its URL.
    pub fn all(&self, resource_type: &str) -> impl Iterator<Item = (&str, &Stored)> {
        let all = self.of_type(resource_type).into_iter().flatten();
        all.filter_map(|(url, versions)| Some((url.as_str(), versions.last()?)))
    }

    pub fn listings(&self) -> impl Iterator<Item = Listing> {
        self.all(Structure::RESOURCE_TYPE)
            .filter(|(_, stored)| {
                stored.raw().value_of("type").is_some()
                    || stored.raw().first("differential").is_some()
            })
            .map(|(url, stored)| Listing::read(url, stored.raw()))
    }

    fn of_type(&self, resource_type: &str) -> Option<&BTreeMap<String, Vec<Stored>>> {
        self.definitions.get(KINDS.iter().position(|&kind| kind == resource_type)?)
    }
}

/// The resources in a child that holds resources. XML wraps each in one more element.
fn nested<'d>(parent: Raw<'d>, name: &str) -> impl Iterator<Item = Raw<'d>> {
    parent.all(name).filter_map(|holder| match holder.kind() {
        document::Kind::Element(_) => holder.children().last(),
        _ => Some(holder),
    })
}
