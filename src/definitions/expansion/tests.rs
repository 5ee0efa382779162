//! Checks the expansion of differentials against the snapshots that HL7's tools made of them.

use std::path::Path;

use super::snapshot_of;
use crate::definitions::package::Loader;
use crate::definitions::package::cache::Cache;
use crate::definitions::{
    Catalogue, ElementDefinition, Profile, Release, Rule, Shape, TypeRef, canonical,
};

/// What holds of one element: the rules of each layer that reaches it, the most specific first.
struct Layers<'r>(Vec<&'r ElementDefinition>);

impl Layers<'_> {
    fn first<T>(&self, read: impl Fn(&ElementDefinition) -> Option<T>) -> Option<T> {
        self.0.iter().find_map(|layer| read(layer))
    }

    /// The targets of the types in `untargeted` are left out.
    fn facts(&self, untargeted: &[&str]) -> String {
        let with_targets = |stated: &TypeRef| {
            let is_left_out = untargeted.contains(&stated.code.as_str());
            let targets = if is_left_out { &[] } else { &stated.targets[..] };
            let urls = targets.iter().map(|it| canonical::split(it.url()).0.to_owned());
            (stated.code.clone(), urls.collect::<Vec<_>>())
        };
        let types = self.first(|it| {
            Some(it.types.iter().map(with_targets).collect::<Vec<_>>()).filter(|it| !it.is_empty())
        });
        let values = (self.first(|it| it.fixed.clone()), self.first(|it| it.pattern.clone()));
        format!("{:?}..{:?} {types:?} {values:?}", self.first(|it| it.min), self.first(|it| it.max))
    }
}

/// The snapshots of ballot3 lack the targets of these two types, which our core has.
fn types_with_lost_targets(snapshot: &ElementDefinition) -> Vec<&str> {
    let codes = snapshot.types.iter().filter(|it| it.targets.is_empty()).map(|it| it.code.as_str());
    codes.filter(|code| ["canonical", "CodeableReference"].contains(code)).collect()
}

/// Walks the snapshot's tree beside the rules that apply there, and lists where they differ.
fn compare<'r>(
    release: &'r Release,
    snapshot: &Rule,
    ours: &[&'r Rule],
    shape: Option<&Shape>,
    path: &str,
    differences: &mut Vec<String>,
) {
    let of_type = ours.iter().flat_map(|rule| &rule.definition.types).flat_map(|it| &it.profiles);
    let of_type =
        of_type.filter_map(|link| release.follow_profile(link)).map(|profile| &profile.root);
    let ours: Vec<&Rule> = ours.iter().copied().chain(of_type).collect();
    for expected in &snapshot.children {
        let name = expected.name.as_str();
        let field = shape.and_then(|shape| shape.field(name));
        let children: Vec<&Rule> = ours.iter().filter_map(|rule| rule.find_child(name)).collect();
        for expected in std::iter::once(expected).chain(&expected.slices) {
            let is_slice = expected.slice_name.is_some();
            let slices = children
                .iter()
                .flat_map(|child| &child.slices)
                .filter(|it| it.slice_name == expected.slice_name);
            let rules: Vec<&Rule> = slices.chain(children.iter().copied()).collect();
            // The minimum of a sliced element is no minimum of each slice.
            let unsliced = |definition: &ElementDefinition| ElementDefinition {
                min: if is_slice { None } else { definition.min },
                ..definition.clone()
            };
            let own = rules.iter().map(|rule| {
                if rule.slice_name.is_some() {
                    rule.definition.clone()
                } else {
                    unsliced(&rule.definition)
                }
            });
            let layers: Vec<ElementDefinition> =
                own.chain(field.map(|field| unsliced(&field.definition))).collect();
            let ours = Layers(layers.iter().collect());
            let theirs = Layers(std::iter::once(&expected.definition).chain(&layers).collect());
            let path = format!(
                "{path}.{name}{}",
                expected.slice_name.as_ref().map_or(String::new(), |it| format!(":{it}"))
            );
            let untargeted = types_with_lost_targets(&expected.definition);
            let (our_facts, their_facts) = (ours.facts(&untargeted), theirs.facts(&untargeted));
            if our_facts != their_facts {
                differences.push(format!("{path}: {our_facts} but the snapshot has {their_facts}"));
            }
            let code = theirs.first(|it| it.types.first().map(|it| it.code.clone()));
            let variant = field.and_then(|field| {
                field
                    .variants
                    .iter()
                    .find(|it| !field.is_choice || Some(it.shape.url()) == code.as_deref())
            });
            compare(
                release,
                expected,
                &rules,
                variant.and_then(|it| release.follow_shape(&it.shape)),
                &path,
                differences,
            );
        }
    }
}

/// How many profiles were compared, and the differences.
fn check_package(archive: &Path) -> (usize, Vec<String>) {
    let mut loader = Loader::new(Cache::at(None));
    let package = loader.load(archive).unwrap().unwrap();
    let catalogue = Catalogue::new(&loader.finish());
    let release =
        &catalogue.releases()[catalogue.position(package.fhir_version().unwrap()).unwrap()];
    let (mut compared, mut differences) = (0, Vec::new());
    for listing in package.listings().filter(|it| it.is_profile) {
        let structure = release.structure(&listing.url).unwrap();
        let Some(snapshot) = snapshot_of(release, structure) else { continue };
        let mut expected = Profile::empty(structure);
        expected.apply(release, &snapshot);
        let ours = release.profile(&listing.url).unwrap();
        differences.extend(ours.faults.iter().map(|fault| format!("{}: {fault}", listing.id)));
        compare(
            release,
            &expected.root,
            &[&ours.root],
            release.shape(&ours.type_name),
            &listing.id,
            &mut differences,
        );
        compared += 1;
    }
    (compared, differences)
}

#[test]
#[ignore = "needs FHIR_PACKAGES, a folder with HL7's packages"]
fn differentials_expand_to_the_published_snapshots() {
    let folder = std::env::var("FHIR_PACKAGES").unwrap();
    let packages = [
        ("hl7.fhir.uv.ebm-1.0.0-ballot.tgz", 60),
        ("ballot2/hl7.fhir.uv.ebm-1.0.0-ballot2.tgz", 120),
        ("hl7.fhir.uv.ebm-1.0.0-ballot2.tgz", 90),
        ("hl7.fhir.uv.ebm-1.0.0-ballot3.tgz", 136),
    ];
    for (name, least) in packages {
        let (compared, differences) = check_package(&Path::new(&folder).join(name));
        assert!(differences.is_empty(), "{name}:\n{}", differences.join("\n"));
        assert!(compared >= least, "{name}: only {compared} profiles were compared");
    }
}

#[test]
fn no_built_in_profile_of_the_guide_is_faulty() {
    let catalogue = Catalogue::new(&[]);
    for (name, least) in [("r5", 60), ("r6-ballot2", 122), ("r6-ballot3", 90), ("r6-ballot5", 136)]
    {
        let release = &catalogue.releases()[catalogue.position(name).unwrap()];
        let listings: Vec<_> =
            release.listings().filter(|it| it.url.contains("/uv/ebm/")).collect();
        assert!(listings.len() >= least, "{name} has only {} profiles", listings.len());
        for listing in listings {
            let Profile { faults, missing_base, .. } = release.profile(&listing.url).unwrap();
            assert_eq!(*missing_base, None, "{} in {name}", listing.id);
            assert!(faults.is_empty(), "{} in {name}: {faults:?}", listing.id);
        }
    }
}
