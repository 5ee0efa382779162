//! Writes the folders of `profiles/` from HL7's packages: the importer plus a writer.

mod gaps;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::builtin::{self, BuiltIn};
use super::package::cache::Cache;
use super::package::{Definition, Listing, Loaded, Loader, Names, Package};
use super::{
    CodeSystem, Constraint, Link, Structure, StructureKind, ValueSet, canonical, import, record,
};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Our own words for the invariants that only the reconstructed and preview packages describe.
const WORDING: &str = include_str!("../../../profiles/wording.toml");

/// The resources of 4.4.0 that are built in, beside its datatypes and abstract types.
const PREVIEW_RESOURCES: [&str; 7] = [
    "Evidence",
    "EvidenceVariable",
    "Group",
    "Bundle",
    "Composition",
    "MessageHeader",
    "SubscriptionStatus",
];

const TERMINOLOGY_HOST: &str = "http://terminology.hl7.org/";

/// Reads the `.tgz` files in `archives`, and writes one folder for each built-in package to `out`.
pub fn regenerate(archives: &Path, out: &Path) -> Outcome {
    let load = |archive: &str| -> Outcome<Arc<Loaded>> {
        // R4's core definitions are published along with its examples.
        let archive = archive.replace(builtin::R4.name, "hl7.fhir.r4.examples");
        let loaded = Loader::new(Cache::at(None)).load(&archives.join(format!("{archive}.tgz")))?;
        Ok(loaded.ok_or("an archive was expected")?)
    };
    let mut writer = Writer {
        out,
        expansions: load(&format!("hl7.fhir.r5.expansions-{}", builtin::R5.version))?,
        terminology: load(builtin::TERMINOLOGY.folder)?,
        published_messages: BTreeMap::new(),
        wording: toml::from_str(WORDING)?,
    };
    let r5 = writer.import(&builtin::R5, &*load(builtin::R5.folder)?);
    let r5_value_sets = r5.value_sets.clone();
    writer.write_published(&builtin::R5, r5)?;
    for package in [&builtin::R4B, &builtin::R4, &builtin::EXTENSIONS, &builtin::TERMINOLOGY] {
        writer.write_published(package, writer.import(package, &*load(package.folder)?))?;
    }
    let import = |package: &BuiltIn| -> Outcome<Contents> {
        Ok(writer.import(package, &*load(package.folder)?))
    };

    let (ballot2, ballot5) = (import(&builtin::R6_BALLOT2)?, import(&builtin::R6_BALLOT5)?);
    let mut ballot3 = import(&builtin::R6_BALLOT3)?;
    gaps::restore_targets(&mut ballot3.structures, &ballot2.structures, &ballot5.structures);
    for (package, mut contents) in [
        (&builtin::R6_BALLOT2, ballot2),
        (&builtin::R6_BALLOT3, ballot3),
        (&builtin::R6_BALLOT5, ballot5),
    ] {
        gaps::restore_value_sets(&mut contents.value_sets, &r5_value_sets, package.version);
        writer.write_reworded(package, contents)?;
    }

    let mut preview = import(&builtin::R5_PREVIEW)?;
    preview.keep_only_evidence();
    writer.write_reworded(&builtin::R5_PREVIEW, preview)?;
    let guides = builtin::RELEASES.iter().filter_map(|release| Some(release.guide?.package));
    for package in guides.chain([&builtin::INCUBATOR]) {
        writer.write_reworded(package, import(package)?)?;
    }
    Ok(())
}

struct Contents {
    structures: Vec<Structure>,
    value_sets: Vec<ValueSet>,
    code_systems: Vec<CodeSystem>,
    listings: Vec<Listing>,
}

struct Writer<'o> {
    out: &'o Path,
    expansions: Arc<Loaded>,
    terminology: Arc<Loaded>,
    /// The message of each key and expression in HL7's published packages.
    published_messages: BTreeMap<(String, String), String>,
    wording: BTreeMap<String, String>,
}

impl Writer<'_> {
    fn import(&self, package: &BuiltIn, loaded: &Loaded) -> Contents {
        let mut structures: Vec<Structure> = import_all(loaded);
        structures.retain(|it| it.kind != StructureKind::Logical && !it.type_name.is_empty());
        flatten_orphans(&mut structures, loaded);
        structures.iter_mut().for_each(drop_pinned_versions);
        drop_inherited_constraints(&mut structures);
        // Only `profiles` shows a title, and only a profile's.
        structures.iter_mut().filter(|it| !it.is_profile).for_each(|it| it.title = None);
        let mut value_sets: Vec<ValueSet> = import_all(loaded);
        for value_set in &mut value_sets {
            self.choose_expansion(value_set);
        }
        for criteria in
            value_sets.iter_mut().flat_map(|it| it.includes.iter_mut().chain(&mut it.excludes))
        {
            // One version of each code system is built in.
            criteria.version = None;
        }
        let mut code_systems: Vec<CodeSystem> = import_all(loaded);
        // DICOM's terminology is not HL7's to give.
        code_systems.retain(|it| !it.url.starts_with("http://dicom.nema.org/"));
        if *package != builtin::TERMINOLOGY {
            code_systems =
                code_systems.into_iter().filter_map(|it| self.bring_up_to_date(it)).collect();
        }
        for concept in code_systems.iter_mut().flat_map(|system| &mut system.concepts) {
            // Filters test codes; the rest is commentary and bookkeeping.
            concept.properties.retain(|(name, value)| name != "internalId" && !value.contains(' '));
        }
        let lists_extensions = package.name == builtin::GUIDE_ON_R5.name;
        let listings = loaded
            .listings()
            .filter(|it| lists_extensions || !it.is_profile || it.type_name != "Extension");
        Contents { structures, value_sets, code_systems, listings: listings.collect() }
    }

    /// Core packages carry old copies of HL7's terminology. One is kept only for the sake of codes
    /// that have since been dropped, and then with the current codes beside them.
    fn bring_up_to_date(&self, old: CodeSystem) -> Option<CodeSystem> {
        if !old.url.starts_with(TERMINOLOGY_HOST) {
            return Some(old);
        }
        let terminology = Package::Loaded(Arc::clone(&self.terminology));
        let Some(mut current) = terminology.find::<CodeSystem>(&old.url, None) else {
            return Some(old);
        };
        let dropped: Vec<_> =
            old.concepts.into_iter().filter(|it| current.concept(&it.code).is_none()).collect();
        let is_needed = !dropped.is_empty();
        current.concepts.extend(dropped);
        is_needed.then_some(current)
    }

    /// ISO's lists are in no package, so the expansions of value sets on them are kept.
    fn choose_expansion(&self, value_set: &mut ValueSet) {
        let is_iso = |system: &Link<CodeSystem>| system.url().starts_with("urn:iso:");
        let needs_one = value_set
            .includes
            .iter()
            .any(|it| it.codes.is_empty() && it.system.as_ref().is_some_and(is_iso));
        let published = self
            .expansions
            .all(ValueSet::RESOURCE_TYPE)
            .find(|(url, _)| needs_one && *url == value_set.url);
        if let Some((_, stored)) = published {
            // ISO's lists grow, so a code that an expansion lacks is unknown, not wrong.
            (value_set.expansion, value_set.expansion_is_whole) =
                (ValueSet::import(&stored).expansion, false);
        } else if !value_set.includes.is_empty() {
            (value_set.expansion, value_set.expansion_is_whole) = (Vec::new(), false);
        }
    }

    /// Writes a package that HL7 published, and remembers the messages of its invariants.
    fn write_published(&mut self, package: &BuiltIn, contents: Contents) -> Outcome {
        for it in
            contents.structures.iter().flat_map(|it| &it.elements).flat_map(|it| &it.constraints)
        {
            let rule = (it.key.clone(), it.expression.clone());
            self.published_messages.entry(rule).or_insert_with(|| it.message.clone());
        }
        self.write(package, contents)
    }

    /// Writes another package, whose invariants get a published message or one of our own.
    fn write_reworded(&self, package: &BuiltIn, mut contents: Contents) -> Outcome {
        let elements = contents.structures.iter_mut().flat_map(|it| &mut it.elements);
        for it in elements.flat_map(|element| &mut element.constraints) {
            let published = self.published_messages.get(&(it.key.clone(), it.expression.clone()));
            let for_this_version = self.wording.get(&format!("{}|{}", it.key, package.version));
            let message = published.or(for_this_version).or(self.wording.get(&it.key));
            it.message = message.ok_or(format!("profiles/wording.toml lacks {}", it.key))?.clone();
        }
        self.write(package, contents)
    }

    fn write(&self, package: &BuiltIn, contents: Contents) -> Outcome {
        let kept: BTreeSet<&str> = contents.structures.iter().map(|it| it.url.as_str()).collect();
        let mut by_key: BTreeMap<String, Vec<Listing>> = BTreeMap::new();
        for listing in contents.listings.iter().filter(|it| kept.contains(&*it.url)) {
            for key in listing.keys() {
                by_key.entry(key).or_default().push(listing.clone());
            }
        }
        let names = by_key.into_iter().map(|(key, listings)| Names { key, listings }).collect();
        let folder = self.out.join(package.folder);
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("names.txt"), record::encode(names)?)?;
        fs::write(folder.join("structures.txt"), record::encode(contents.structures)?)?;
        fs::write(folder.join("value-sets.txt"), record::encode(contents.value_sets)?)?;
        Ok(fs::write(folder.join("code-systems.txt"), record::encode(contents.code_systems)?)?)
    }
}

impl Contents {
    fn keep_only_evidence(&mut self) {
        self.structures.retain(|it| match it.kind {
            StructureKind::Resource => {
                !it.is_profile && (it.is_abstract || PREVIEW_RESOURCES.contains(&&*it.url))
            }
            _ => !it.is_profile || it.type_name != "Extension",
        });
        let bindings =
            self.structures.iter().flat_map(|it| &it.elements).flat_map(|it| &it.bindings);
        let bound: BTreeSet<&str> = bindings.map(|binding| binding.value_set.url()).collect();
        self.value_sets.retain(|it| bound.contains(&*it.url));
        let includes = self.value_sets.iter().flat_map(|it| &it.includes);
        let used: BTreeSet<&str> =
            includes.filter_map(|it| Some(it.system.as_ref()?.url())).collect();
        self.code_systems.retain(|it| used.contains(&*it.url));
    }
}

fn import_all<D: Definition>(loaded: &Loaded) -> Vec<D> {
    let own = loaded.all(D::RESOURCE_TYPE).filter(|(url, _)| !url.contains('#'));
    own.map(|(_, stored)| D::import(&stored)).collect()
}

/// A profile whose base its package lacks is kept as its snapshot, which holds what it inherits.
fn flatten_orphans(structures: &mut [Structure], loaded: &Loaded) {
    let urls: BTreeSet<String> = structures.iter().map(|it| it.url.clone()).collect();
    let is_orphan = |it: &&mut Structure| {
        it.base
            .as_ref()
            .is_some_and(|base| base.contains(':') && !urls.contains(canonical::split(base).0))
    };
    for orphan in structures.iter_mut().filter(is_orphan) {
        if let Some(stored) = loaded.find(Structure::RESOURCE_TYPE, &orphan.url, None) {
            orphan.elements = import::snapshot(stored.raw());
            orphan.base = Some(orphan.type_name.clone());
        }
    }
}

/// Built-in definitions resolve to the built-in edition of whatever they name.
fn drop_pinned_versions(structure: &mut Structure) {
    fn unpin<T>(link: &mut Link<T>) {
        *link = Link::new(canonical::split(link.url()).0);
    }
    structure.base = structure.base.as_deref().map(|base| canonical::split(base).0.to_owned());
    for element in &mut structure.elements {
        element.bindings.iter_mut().for_each(|binding| unpin(&mut binding.value_set));
        element.suggested =
            element.suggested.as_deref().map(|url| canonical::split(url).0.to_owned());
        for type_ref in &mut element.types {
            type_ref.profiles.iter_mut().chain(&mut type_ref.targets).for_each(unpin);
        }
    }
}

/// Some packages restate the invariants of `DomainResource` and `Element` as each type's own.
fn drop_inherited_constraints(structures: &mut [Structure]) {
    let is_foundation = |it: &Structure| super::structure::FOUNDATION.contains(&&*it.url);
    let elements = structures.iter().filter(|it| is_foundation(it)).flat_map(|it| &it.elements);
    let inherited: Vec<Constraint> = elements.flat_map(|it| it.constraints.clone()).collect();
    for structure in structures.iter_mut().filter(|it| !is_foundation(it)) {
        for element in &mut structure.elements {
            element.constraints.retain(|own| {
                !inherited.iter().any(|it| it.key == own.key && it.expression == own.expression)
            });
        }
    }
}
