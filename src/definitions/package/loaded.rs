//! A user's definitions: indexed when loaded, imported when first used.

use std::sync::Arc;

use super::index::{Entry, Index};
use super::{Definition, Listing, Manifest};
use crate::definitions::{Stored, record};
use crate::document::Document;

const STRUCTURE: &str = "StructureDefinition";

/// The files that an index points into.
pub trait Files: std::fmt::Debug + Send + Sync {
    fn document(&self, file: usize) -> Option<Arc<Document>>;
    fn name(&self, file: usize) -> Option<String>;

    /// The definition as a record, if it was imported in an earlier run.
    fn record(&self, _entry: &Entry) -> Option<String> {
        None
    }
}

impl Files for Vec<Arc<Document>> {
    fn document(&self, file: usize) -> Option<Arc<Document>> {
        self.get(file).cloned()
    }

    fn name(&self, file: usize) -> Option<String> {
        Some(self.get(file)?.source().name.clone())
    }
}

#[derive(Debug)]
pub struct Loaded {
    pub(super) index: Index,
    pub(super) files: Box<dyn Files>,
    /// Each file that could not be read, with the place and the cause.
    pub(super) left_out: Vec<String>,
}

impl Loaded {
    pub fn manifest(&self) -> &Manifest {
        &self.index.manifest
    }

    /// Whether this package defines a release of FHIR.
    pub fn is_core(&self) -> bool {
        let defines = |url| !self.index.versions(STRUCTURE, url).is_empty();
        self.manifest().is_core() || defines("Resource") && defines("Element")
    }

    pub fn fhir_version(&self) -> Option<&str> {
        let stated = self.index.stated_version.as_ref();
        self.manifest().fhir_versions.first().or(stated).map(String::as_str)
    }

    /// The definition of exactly this version, or else the latest if none is given.
    pub(super) fn import<D: Definition>(&self, url: &str, version: Option<&str>) -> Option<D> {
        let entry = self.entry(D::RESOURCE_TYPE, url, version)?;
        let mut definition: D = match self.files.record(entry).and_then(|it| record::decode(&it)) {
            Some(definition) => definition,
            None => D::import(&self.stored(entry)?),
        };
        url.clone_into(definition.parts().0);
        definition.set_file(self.files.name(entry.file)?);
        Some(definition)
    }

    /// The same definition, as its file holds it.
    pub fn find(&self, kind: &str, url: &str, version: Option<&str>) -> Option<Stored> {
        self.stored(self.entry(kind, url, version)?)
    }

    /// The latest version of each definition of this type, with its URL.
    pub fn all(&self, resource_type: &str) -> impl Iterator<Item = (&str, Stored)> {
        self.index.latest(resource_type).filter_map(|(url, it)| Some((url, self.stored(it)?)))
    }

    pub fn listings(&self) -> impl Iterator<Item = Listing> {
        self.index.latest(STRUCTURE).filter_map(|(_, entry)| entry.listing.clone())
    }

    fn entry(&self, kind: &str, url: &str, version: Option<&str>) -> Option<&Entry> {
        let mut versions = self.index.versions(kind, url).iter();
        versions.rfind(|it| version.is_none() || it.version.as_deref() == version)
    }

    fn stored(&self, entry: &Entry) -> Option<Stored> {
        Stored::new(self.files.document(entry.file)?, entry.node)
    }
}
