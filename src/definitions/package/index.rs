//! What a user's package holds, and where.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Listing, Manifest};
use crate::definitions::{StructureKind, canonical, import};
use crate::document::{self, Raw};

/// The types of resource that other resources are checked against.
const KINDS: [&str; 4] = ["StructureDefinition", "ValueSet", "CodeSystem", "Questionnaire"];

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Index {
    pub manifest: Manifest,
    /// Each type with the URL of a profile that the guide applies to all its resources.
    pub globals: Vec<(String, String)>,
    /// The URL of each resource type that is defined outside HL7's core namespace, by its name.
    pub resource_urls: BTreeMap<String, String>,
    /// The URLs of the supplements to each code system.
    pub supplements: BTreeMap<String, Vec<String>>,
    /// What the URLs of each dependency start with, where the guide says so.
    pub dependency_canonicals: BTreeMap<String, String>,
    /// Whether any file held a resource, even if none that defines anything.
    pub has_resources: bool,
    /// The FHIR version that the first definition to state one is written for.
    pub stated_version: Option<String>,
    /// For each of [`KINDS`], the versions of each URL, the latest last.
    definitions: [BTreeMap<String, Vec<Entry>>; KINDS.len()],
}

/// One version of a definition.
#[derive(Debug, Serialize, Deserialize)]
pub struct Entry {
    pub file: usize,
    pub node: u32,
    pub version: Option<String>,
    pub listing: Option<Listing>,
}

impl Entry {
    /// What versions are ordered by: 1.10 comes after 1.9, and 1.0.0 after 1.0.0-ballot.
    fn rank(&self) -> (Vec<u64>, bool) {
        let version = self.version.as_deref().unwrap_or_default();
        let parts: Vec<&str> = version.split(['.', '-']).collect();
        let numbers: Vec<u64> = parts.iter().map_while(|part| part.parse().ok()).collect();
        let is_final = numbers.len() == parts.len();
        (numbers, is_final)
    }
}

impl Index {
    /// Adds the resource at the root of a file, and tells whether the file defines anything.
    pub fn add(&mut self, file: usize, root: Raw) -> bool {
        self.add_resource(file, root, None)
    }

    fn add_resource(&mut self, file: usize, raw: Raw, container: Option<&str>) -> bool {
        let Some((_, resource_type)) = raw.resource_type() else { return false };
        self.has_resources = true;
        let Some(kind) = KINDS.iter().position(|&kind| kind == resource_type) else {
            return self.add_other(file, raw, resource_type);
        };
        if self.stated_version.is_none() {
            self.stated_version = raw.value_of("fhirVersion").map(str::to_owned);
        }
        let url = raw.value_of("url").map(canonical::shorten);
        let local =
            container.zip(raw.value_of("id")).map(|(container, id)| format!("{container}#{id}"));
        let is_structure = raw.value_of("type").is_some() || raw.first("differential").is_some();
        for key in url.map(str::to_owned).into_iter().chain(local) {
            let entry = Entry {
                file,
                node: raw.index(),
                version: raw.value_of("version").map(str::to_owned),
                listing: is_structure.then(|| Listing::read(&key, raw)),
            };
            let (versions, rank) = (self.definitions[kind].entry(key).or_default(), entry.rank());
            versions.insert(versions.partition_point(|known| known.rank() <= rank), entry);
        }
        if raw.value_of("derivation") == Some("specialization") {
            self.add_resource_type(raw);
        }
        if let Some((base, url)) = raw.value_of("supplements").zip(url) {
            let base = canonical::split(base).0.to_owned();
            self.supplements.entry(base).or_default().push(url.to_owned());
        }
        for resource in nested(raw, "contained") {
            self.add_resource(file, resource, url);
        }
        true
    }

    fn add_other(&mut self, file: usize, raw: Raw, resource_type: &str) -> bool {
        let mut defines = false;
        match resource_type {
            "Bundle" => {
                for resource in raw.all("entry").flat_map(|entry| nested(entry, "resource")) {
                    defines |= self.add_resource(file, resource, None);
                }
            }
            "ImplementationGuide" => self.add_guide(raw),
            _ => {}
        }
        defines
    }

    fn add_resource_type(&mut self, raw: Raw) {
        let header = import::header(raw);
        let is_resource_type = header.kind == StructureKind::Resource && !header.is_profile;
        if is_resource_type && canonical::is_absolute(&header.url) {
            self.resource_urls.insert(header.type_name, header.url);
        }
    }

    /// SUSHI's output has no `package.json`; its guide resource says the same.
    fn add_guide(&mut self, guide: Raw) {
        let text = |raw: Raw, name: &str| raw.value_of(name).map(str::to_owned);
        let canonical = |raw: Raw, name: &str| {
            raw.value_of(name)?.split("/ImplementationGuide/").next().map(str::to_owned)
        };
        let global = |it| text(it, "type").zip(text(it, "profile"));
        self.globals.extend(guide.all("global").filter_map(global));
        let dependencies = || guide.all("dependsOn");
        self.dependency_canonicals.extend(
            dependencies().filter_map(|it| text(it, "packageId").zip(canonical(it, "uri"))),
        );
        if !self.manifest.name.is_empty() {
            return;
        }
        let versions = guide.all("fhirVersion").filter_map(Raw::value);
        self.manifest = Manifest {
            name: text(guide, "packageId").unwrap_or_default(),
            version: text(guide, "version").unwrap_or_default(),
            canonical: canonical(guide, "url"),
            fhir_versions: versions.map(str::to_owned).collect(),
            dependencies: dependencies()
                .filter_map(|it| text(it, "packageId").zip(text(it, "version")))
                .collect(),
            ..Manifest::default()
        };
    }

    pub fn defines_nothing(&self) -> bool {
        self.definitions.iter().all(BTreeMap::is_empty) && self.globals.is_empty()
    }

    /// The versions of a definition, the latest last.
    pub fn versions(&self, resource_type: &str, url: &str) -> &[Entry] {
        self.of_type(resource_type).and_then(|all| all.get(url)).map_or(&[], Vec::as_slice)
    }

    /// Every version of each definition of this type.
    pub fn entries(&self, resource_type: &str) -> impl Iterator<Item = &Entry> {
        self.of_type(resource_type).into_iter().flat_map(BTreeMap::values).flatten()
    }

    /// The latest version of each definition of this type, with its URL.
    pub fn latest(&self, resource_type: &str) -> impl Iterator<Item = (&str, &Entry)> {
        let all = self.of_type(resource_type).into_iter().flatten();
        all.filter_map(|(url, versions)| Some((url.as_str(), versions.last()?)))
    }

    fn of_type(&self, resource_type: &str) -> Option<&BTreeMap<String, Vec<Entry>>> {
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
