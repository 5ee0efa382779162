//! One release of FHIR with the packages that go with it.

use std::sync::OnceLock;

use super::lazy::Registry;
use super::package::{Definition, Package};
use super::{
    CodeSystem, Link, Listing, Memo, Profile, Shape, Structure, StructureKind, ValueSet, canonical,
    errata,
};

/// Finds definitions, and decodes and compiles each on first use.
pub struct Release {
    pub version: String,
    /// What `--fhir-version` calls this release.
    pub alias: String,
    core: Package,
    /// With the core, in the order that they are searched.
    packages: Vec<Package>,
    structures: Registry<Structure>,
    shapes: Registry<Shape>,
    profiles: Registry<Profile>,
    value_sets: Registry<ValueSet>,
    code_systems: Registry<CodeSystem>,
    /// One memo for each text, so that an expression that many types repeat compiles once.
    expressions: Registry<Memo>,
    resource_names: OnceLock<Vec<String>>,
}

impl Release {
    pub(super) fn new(version: &str, alias: &str, core: Package, packages: Vec<Package>) -> Self {
        Self {
            version: version.to_owned(),
            alias: alias.to_owned(),
            core,
            packages,
            structures: Registry::default(),
            shapes: Registry::default(),
            profiles: Registry::default(),
            value_sets: Registry::default(),
            code_systems: Registry::default(),
            expressions: Registry::default(),
            resource_names: OnceLock::new(),
        }
    }

    /// Whether this is R4, R4B or a preview of R5.
    pub fn predates_r5(&self) -> bool {
        self.version.as_str() < "5"
    }

    pub fn structure(&self, url: &str) -> Option<&Structure> {
        self.structures.get(canonical::shorten(url), || {
            let mut structure: Structure = self.find(url)?;
            self.prepare(&mut structure);
            Some(structure)
        })
    }

    /// A type by its name, or a backbone element by its path.
    pub fn shape(&self, path: &str) -> Option<&Shape> {
        self.shapes.get(path, || Shape::build(self, path))
    }

    #[inline]
    pub fn follow_shape(&self, link: &Link<Shape>) -> Option<&Shape> {
        self.shapes.follow(link, || Shape::build(self, link.url()))
    }

    /// A type that a resource can have.
    pub fn resource(&self, name: &str) -> Option<&Shape> {
        self.shape(name)
            .filter(|shape| shape.is_resource() && !shape.is_abstract && shape.path == name)
    }

    /// Whether there is such a type, without decoding it.
    pub fn has_type(&self, name: &str) -> bool {
        self.has_structure(name) || self.additional_resource_url(name).is_some()
    }

    /// Whether any version of this type, profile or extension is at hand, without decoding it.
    pub fn has_structure(&self, url: &str) -> bool {
        self.has::<Structure>(url)
    }

    /// Whether any version of this code system is at hand, without decoding it.
    pub fn has_code_system(&self, url: &str) -> bool {
        self.has::<CodeSystem>(url)
    }

    fn has<D: Definition>(&self, url: &str) -> bool {
        let url = canonical::split(canonical::shorten(url)).0;
        self.packages.iter().any(|package| package.has::<D>(url))
    }

    /// The definition of the type with this name.
    pub(super) fn type_definition(&self, name: &str) -> Option<&Structure> {
        let in_core_namespace = self.structure(name).filter(|it| it.url == name && !it.is_profile);
        in_core_namespace.or_else(|| self.structure(self.additional_resource_url(name)?))
    }

    /// Whether this resource is defined by a guide, and not by the release itself.
    pub(super) fn is_additional(&self, definition: &Structure) -> bool {
        definition.kind == StructureKind::Resource && !self.core.has::<Structure>(&definition.url)
    }

    fn additional_resource_url(&self, name: &str) -> Option<&str> {
        self.packages.iter().find_map(|package| package.resource_url(name))
    }

    pub fn profile(&self, url: &str) -> Option<&Profile> {
        self.profiles.get(canonical::shorten(url), || Profile::build(self, url))
    }

    pub fn follow_profile(&self, link: &Link<Profile>) -> Option<&Profile> {
        self.profiles.follow(link, || Profile::build(self, link.url()))
    }

    pub fn value_set(&self, url: &str) -> Option<&ValueSet> {
        self.value_sets.get(url, || self.find_value_set(url))
    }

    pub fn follow_value_set(&self, link: &Link<ValueSet>) -> Option<&ValueSet> {
        self.value_sets.follow(link, || self.find_value_set(link.url()))
    }

    pub fn code_system(&self, url: &str) -> Option<&CodeSystem> {
        self.code_systems.get(url, || self.find_code_system(url))
    }

    /// That version if it is loaded, or else any.
    pub fn code_system_version(&self, url: &str, version: &str) -> Option<&CodeSystem> {
        self.code_system(&format!("{url}|{version}"))
    }

    pub fn follow_code_system(&self, link: &Link<CodeSystem>) -> Option<&CodeSystem> {
        self.code_systems.follow(link, || self.find_code_system(link.url()))
    }

    /// The type or profile with this id or name; one that is spelt exactly so wins.
    pub fn named(&self, name: &str) -> Option<Listing> {
        let all = self.packages.iter().flat_map(|package| package.named(name));
        all.min_by_key(|it| (it.id != name && it.name != name, it.type_name == "Extension"))
    }

    pub fn listings(&self) -> impl Iterator<Item = Listing> {
        self.packages.iter().flat_map(Package::listings)
    }

    /// The URLs of the profiles that loaded guides apply to every resource of this type.
    pub fn global_profiles<'r>(&'r self, type_name: &'r str) -> impl Iterator<Item = &'r str> {
        let all = self.packages.iter().flat_map(Package::globals);
        all.filter(move |(of_type, _)| of_type == type_name).map(|(_, url)| url.as_str())
    }

    pub fn resource_names(&self) -> &[String] {
        self.resource_names.get_or_init(|| {
            self.listings()
                .filter(|it| it.is_resource && !it.is_profile)
                .map(|it| it.type_name)
                .collect()
        })
    }

    /// The structures whose text holds `needle`.
    pub fn structures_mentioning(&self, needle: &str) -> impl Iterator<Item = &Structure> {
        let urls = self.packages.iter().flat_map(|package| package.structures_mentioning(needle));
        urls.filter_map(|url| self.structure(&url))
    }

    pub(super) fn prepare(&self, structure: &mut Structure) {
        errata::correct_structure(structure);
        for constraint in structure.elements.iter_mut().flat_map(|it| &mut it.constraints) {
            constraint.compiled = self.memo_for(&constraint.expression);
        }
    }

    /// Where all users of this expression keep its compiled form.
    pub fn memo_for(&self, expression: &str) -> Memo {
        self.expressions.get(expression, || Some(Memo::default())).cloned().unwrap_or_default()
    }

    fn find_value_set(&self, url: &str) -> Option<ValueSet> {
        let mut value_set = self.find(url)?;
        errata::correct_value_set(&mut value_set);
        Some(value_set)
    }

    fn find_code_system(&self, url: &str) -> Option<CodeSystem> {
        let mut system = self.find(url)?;
        errata::correct_code_system(&mut system);
        Some(system)
    }

    /// The version asked for or, failing that, any. Callers compare versions to report a swap.
    fn find<D: Definition>(&self, url: &str) -> Option<D> {
        let (url, version) = canonical::split(canonical::shorten(url));
        let search = |version| self.packages.iter().find_map(|package| package.find(url, version));
        search(version).or_else(|| version.and_then(|_| search(None)))
    }
}
