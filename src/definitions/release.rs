//! One release of FHIR with the packages that go with it.

use std::sync::{Arc, OnceLock};

use super::builtin::{BorrowingRelease, GuideEdition};
use super::expansion::{self, Types};
use super::lazy::{Registry, Slot};
use super::package::cache::PackageId;
use super::package::{Definition, MissingPackage, Package, SearchPath, Unmet};
use super::shape::Structures;
use super::{
    CacheKey, CodeSystem, KeyCounter, Link, Listing, Profile, Shape, Stored, Structure,
    StructureKind, ValueSet, canonical, errata, widening,
};

/// Finds definitions, and decodes and compiles each on first use.
///
/// A URL leads to the version that it names or, failing that, to any. Callers compare versions to
/// report a swap.
pub struct Release {
    pub version: String,
    /// The short name by which users pin this release.
    pub alias: String,
    /// The edition of the EBM guide that is built in for it.
    pub guide: Option<GuideEdition>,
    /// Set if the definitions are another release's.
    pub borrowing: Option<&'static BorrowingRelease>,
    /// That of the whole catalogue.
    pub key_counter: KeyCounter,
    search: SearchPath,
    unmet: Arc<Unmet>,
    structures: Registry<Structure>,
    shapes: Registry<Shape>,
    profiles: Registry<Profile>,
    /// Single elements of profiles, which only another definition can name.
    element_profiles: Registry<Profile>,
    value_sets: Registry<ValueSet>,
    code_systems: Registry<CodeSystem>,
    /// One key for each text, so that an expression that many types repeat compiles once.
    expressions: Registry<CacheKey>,
    resource_names: OnceLock<Vec<String>>,
    profile_urls: OnceLock<Vec<String>>,
}

impl Release {
    pub(super) fn new(version: &str, alias: &str, search: SearchPath, unmet: Arc<Unmet>) -> Self {
        Self {
            version: version.to_owned(),
            alias: alias.to_owned(),
            guide: None,
            borrowing: None,
            key_counter: KeyCounter::default(),
            search,
            unmet,
            structures: Registry::default(),
            shapes: Registry::default(),
            profiles: Registry::default(),
            element_profiles: Registry::default(),
            value_sets: Registry::default(),
            code_systems: Registry::default(),
            expressions: Registry::default(),
            resource_names: OnceLock::new(),
            profile_urls: OnceLock::new(),
        }
    }

    /// The version of the release whose definitions these are: ballot2's for ballot1.
    pub fn definitions_version(&self) -> &str {
        self.borrowing.map_or(&self.version, |it| it.borrows_from)
    }

    /// Whether this is R4, R4B or a preview of R5.
    pub fn predates_r5(&self) -> bool {
        self.version.as_str() < "5"
    }

    /// Before R6 there was no `resourceDefinition` to write.
    pub fn has_markers(&self) -> bool {
        self.version.as_str() >= "6"
    }

    pub fn structure(&self, url: &str) -> Option<&Structure> {
        let key = || self.search.key(Structure::RESOURCE_TYPE, url);
        self.structures.at(self.structures.slot_by_alias(url, key, |key| self.load_structure(key)))
    }

    /// A type by its name, or a backbone element by its path.
    pub fn shape(&self, path: &str) -> Option<&Shape> {
        self.shapes.at(self.shape_slot(path))
    }

    #[inline]
    pub fn follow_shape(&self, link: &Link<Shape>) -> Option<&Shape> {
        self.shapes.at(link.slot(|path| self.shape_slot(path)))
    }

    /// A type that a resource can have.
    pub fn resource(&self, name: &str) -> Option<&Shape> {
        self.shape(name).filter(|it| it.is_resource() && !it.is_abstract && it.type_name() == name)
    }

    /// Whether there is such a type, without decoding it.
    pub fn has_type(&self, name: &str) -> bool {
        self.has_structure(name) || self.search.resource_url(name).is_some()
    }

    /// Whether any version of this type, profile or extension is at hand, without decoding it.
    pub fn has_structure(&self, url: &str) -> bool {
        self.search.has(Structure::RESOURCE_TYPE, url)
    }

    /// Whether any version of this code system is at hand, without decoding it.
    pub fn has_code_system(&self, url: &str) -> bool {
        self.search.has(CodeSystem::RESOURCE_TYPE, url)
    }

    pub fn profile(&self, url: &str) -> Option<&Profile> {
        self.profiles.at(self.profile_slot(url))
    }

    pub fn follow_profile(&self, link: &Link<Profile>) -> Option<&Profile> {
        let url = link.url();
        let whole = self.profiles.at(link.slot(|url| self.profile_slot(url)));
        whole.or_else(|| self.element_profiles.get(url, || expansion::element_profile(self, url)))
    }

    pub fn value_set(&self, url: &str) -> Option<&ValueSet> {
        self.value_sets.at(self.value_set_slot(url))
    }

    pub fn follow_value_set(&self, link: &Link<ValueSet>) -> Option<&ValueSet> {
        self.value_sets.at(link.slot(|url| self.value_set_slot(url)))
    }

    pub fn code_system(&self, url: &str) -> Option<&CodeSystem> {
        self.code_systems.at(self.code_system_slot(url))
    }

    pub fn code_system_version(&self, url: &str, version: &str) -> Option<&CodeSystem> {
        self.code_system(&format!("{url}|{version}"))
    }

    pub fn follow_code_system(&self, link: &Link<CodeSystem>) -> Option<&CodeSystem> {
        self.code_systems.at(link.slot(|url| self.code_system_slot(url)))
    }

    /// Each version of a code system that the user loaded.
    pub fn loaded_code_systems(&self, url: &str) -> Vec<&CodeSystem> {
        let versions = self.search.loaded_versions(CodeSystem::RESOURCE_TYPE, url);
        versions.iter().filter_map(|version| self.code_system_version(url, version)).collect()
    }

    /// The code systems of its core package and its built-in guide.
    pub fn own_code_systems(&self) -> impl Iterator<Item = &CodeSystem> {
        self.code_systems_in(self.search.packages.iter().filter(|it| !it.is_shared()))
    }

    /// The code systems that every release has: HL7's terminology, and those of loaded guides.
    pub fn shared_code_systems(&self) -> impl Iterator<Item = &CodeSystem> {
        self.code_systems_in(self.search.packages.iter().filter(|it| it.is_shared()))
    }

    fn code_systems_in<'r>(
        &'r self,
        packages: impl Iterator<Item = &'r Package>,
    ) -> impl Iterator<Item = &'r CodeSystem> {
        let urls = packages.flat_map(|package| package.urls(CodeSystem::RESOURCE_TYPE));
        urls.filter_map(|url| self.code_system(url))
    }

    /// A definition or a Questionnaire that the user loaded, as its file holds it.
    pub fn loaded(&self, resource_type: &str, url: &str) -> Option<Stored> {
        self.search.stored(resource_type, url)
    }

    /// The user's resource that a structure was imported from.
    pub fn source_of(&self, structure: &Structure) -> Option<Stored> {
        let Structure { url, version, file, .. } = structure;
        let url =
            version.as_ref().map_or_else(|| url.clone(), |version| format!("{url}|{version}"));
        file.as_ref().and_then(|_| self.loaded(Structure::RESOURCE_TYPE, &url))
    }

    /// The package that is not loaded, and would define this URL.
    pub fn missing_package(&self, url: &str) -> Option<MissingPackage> {
        self.unmet.package_for(url)
    }

    /// The extension pack that a guide asked for, if the built-in one defines this in its place.
    pub fn replaced_pack(&self, extension_url: &str) -> Option<&PackageId> {
        let asked_for = self.unmet.replaced_pack.as_ref()?;
        self.search.in_extension_pack(extension_url).map(|_| asked_for)
    }

    /// The type or profile with this id or name; one that is spelt exactly so wins.
    pub fn named(&self, name: &str) -> Option<Listing> {
        let all = self.search.packages.iter().flat_map(|package| package.named(name));
        all.min_by_key(|it| (it.id != name && it.name != name, it.type_name == "Extension"))
    }

    pub fn listings(&self) -> impl Iterator<Item = Listing> {
        self.search.packages.iter().flat_map(Package::listings)
    }

    /// The URLs of the profiles that loaded guides apply to every resource of this type.
    pub fn global_profiles<'r>(&'r self, type_name: &'r str) -> impl Iterator<Item = &'r str> {
        let all = self.search.globals();
        all.filter(move |(of_type, _)| of_type == type_name).map(|(_, url)| url.as_str())
    }

    pub fn resource_names(&self) -> &[String] {
        self.resource_names.get_or_init(|| {
            let resources = self.listings().filter(|it| it.is_resource && !it.is_profile);
            resources.map(|it| it.type_name).collect()
        })
    }

    pub fn profile_urls(&self) -> &[String] {
        self.profile_urls.get_or_init(|| {
            let profiles = self.listings().filter(|it| it.is_resource && it.is_profile);
            profiles.map(|it| canonical::expand(&it.url).into_owned()).collect()
        })
    }

    /// The structures whose text holds `needle`.
    pub fn structures_mentioning(&self, needle: &str) -> impl Iterator<Item = &Structure> {
        let urls = self.search.packages.iter().flat_map(|it| it.structures_mentioning(needle));
        urls.filter_map(|url| self.structure(&url))
    }

    /// The key under which all users of a definition's expression keep its compiled form.
    pub fn key_of_expression(&self, expression: &str) -> CacheKey {
        self.expressions.get(expression, || Some(CacheKey::default())).cloned().unwrap_or_default()
    }

    fn load_structure(&self, key: &str) -> Option<Structure> {
        let mut structure: Structure = self.search.find(key)?;
        let is_old_extension = self.predates_r5()
            && structure.type_name == "Extension"
            && self.search.core.has(Structure::RESOURCE_TYPE, key);
        if is_old_extension && let Some(newer) = self.search.in_extension_pack(key) {
            structure = widening::widen(structure, newer);
        }
        self.prepare(&mut structure);
        Some(structure)
    }

    fn shape_slot(&self, path: &str) -> Slot {
        self.shapes.slot(path, || Shape::build(self, path))
    }

    fn profile_slot(&self, url: &str) -> Slot {
        let key = || self.search.key(Structure::RESOURCE_TYPE, url);
        self.profiles.slot_by_alias(url, key, |key| expansion::profile(self, key))
    }

    fn value_set_slot(&self, url: &str) -> Slot {
        let key = || self.search.key(ValueSet::RESOURCE_TYPE, url);
        self.value_sets.slot_by_alias(url, key, |key| {
            let mut value_set = self.search.find(key)?;
            errata::correct_value_set(&mut value_set);
            Some(value_set)
        })
    }

    fn code_system_slot(&self, url: &str) -> Slot {
        let key = || self.search.key(CodeSystem::RESOURCE_TYPE, url);
        self.code_systems.slot_by_alias(url, key, |key| {
            let mut system: CodeSystem = self.search.find(key)?;
            errata::correct_code_system(&mut system);
            self.search
                .supplements_to(canonical::split(key).0)
                .for_each(|it| system.add_supplement(it));
            Some(system)
        })
    }
}

impl Structures for Release {
    fn structure(&self, url: &str) -> Option<&Structure> {
        self.structure(url)
    }

    fn type_definition(&self, name: &str) -> Option<&Structure> {
        let in_core_namespace = self.structure(name).filter(|it| it.url == name && !it.is_profile);
        in_core_namespace.or_else(|| self.structure(self.search.resource_url(name)?))
    }

    fn is_additional(&self, definition: &Structure) -> bool {
        definition.kind == StructureKind::Resource
            && !self.search.core.has(Structure::RESOURCE_TYPE, &definition.url)
    }
}

impl Types for Release {
    fn version(&self) -> &str {
        &self.version
    }

    fn shape(&self, path: &str) -> Option<&Shape> {
        self.shape(path)
    }

    fn follow_shape(&self, link: &Link<Shape>) -> Option<&Shape> {
        self.follow_shape(link)
    }

    fn source_of(&self, structure: &Structure) -> Option<Stored> {
        self.source_of(structure)
    }

    fn prepare(&self, structure: &mut Structure) {
        errata::correct_structure(structure);
        for constraint in structure.elements.iter_mut().flat_map(|it| &mut it.constraints) {
            constraint.cache_key = self.key_of_expression(&constraint.expression);
        }
    }
}
