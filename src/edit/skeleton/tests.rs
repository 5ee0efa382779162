//! Every built-in profile's skeleton, validated as a user would: with no flag.

use std::sync::Arc;

use super::{NoSkeleton, Skeleton, list_profiles};
use crate::definitions::{Listing, Severity};
use crate::engine::{Engine, Input, Setup, Wanted};

fn engine() -> Engine {
    Setup::default().build().unwrap().0
}

/// The release that the text is read as, and its errors.
fn verdict(engine: &Engine, text: &str) -> (String, Vec<String>) {
    let report = engine.validate(&Input::named("new.json", text.into()).parse()).unwrap();
    let errors = report.issues.iter().filter(|it| it.severity == Severity::Error);
    let errors = errors.map(|it| format!("{}: {}", it.path, it.message)).collect();
    (report.fhir_version.unwrap_or_default(), errors)
}

/// Asserts that each chosen profile gives a valid file of its release, and says how many there are.
fn count_valid(version: &str, is_chosen: impl Fn(&Listing) -> bool) -> usize {
    let engine = engine();
    let catalogue = &engine.catalogue;
    let release = &catalogue.releases()[catalogue.position(version).unwrap()];
    let listings: Vec<Listing> =
        release.listings().filter(|it| it.is_resource && is_chosen(it)).collect();
    for listing in &listings {
        let profile = release.profile(&listing.url).unwrap();
        let text = Skeleton::in_release(catalogue, release, &[profile], None).unwrap().text;
        assert_eq!(verdict(&engine, &text), (version.to_owned(), Vec::new()), "{text}");
    }
    listings.len()
}

#[test]
fn every_profile_of_the_guide_gives_a_valid_file_of_its_own_edition() {
    for version in ["5.0.0", "6.0.0-ballot3", "6.0.0-ballot5"] {
        let count = count_valid(version, |it| it.is_profile && it.url.contains("/uv/ebm/"));
        assert!(count > 50, "{version} has only {count}");
    }
}

#[test]
fn the_types_of_the_guide_give_valid_files() {
    let types = ["Evidence", "EvidenceVariable", "Group", "ArtifactAssessment", "Composition"];
    for version in ["5.0.0", "6.0.0-ballot3", "6.0.0-ballot5"] {
        assert_eq!(count_valid(version, |it| types.contains(&&*it.url)), types.len());
    }
}

#[test]
fn each_listed_profile_of_a_resource_gives_a_valid_file_or_is_refused() {
    let engine = engine();
    let mut refused = Vec::new();
    for listed in list_profiles(engine.catalogue.releases()).iter().filter(|it| it.is_resource) {
        let wanted = Arc::new(Wanted::find(&engine.catalogue, None, &listed.id).unwrap());
        match Skeleton::new(&engine, &[wanted], None) {
            Ok(skeleton) => {
                assert_eq!(verdict(&engine, &skeleton.text).1, [""; 0], "{}", listed.id);
            }
            Err(NoSkeleton::Invalid { .. }) => refused.push(listed.id.clone()),
            Err(other) => panic!("{}: {other}", listed.id),
        }
    }
    assert_eq!(refused, ["batch-bundle", "cdshooksguidanceresponse", "executablevalueset"]);
}
