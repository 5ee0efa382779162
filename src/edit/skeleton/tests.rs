//! Every built-in profile's skeleton, validated as a user would: with no flag.

use super::skeleton;
use crate::definitions::{Listing, Severity};
use crate::engine::{Input, Setup};

/// How many skeletons were written for the release, and what is wrong with them.
fn faults(version: &str, is_chosen: impl Fn(&Listing) -> bool) -> (usize, Vec<String>) {
    let (engine, _) = Setup::default().build().unwrap();
    let catalogue = &engine.catalogue;
    let release = &catalogue.releases()[catalogue.position(version).unwrap()];
    let listings: Vec<Listing> =
        release.listings().filter(|it| it.is_resource && is_chosen(it)).collect();
    let mut faults = Vec::new();
    for listing in &listings {
        let text = skeleton(catalogue, release, release.profile(&listing.url).unwrap()).unwrap();
        let report = engine.validate(&Input::named("new.json", text.into()).parse()).unwrap();
        if report.fhir_version.as_deref() != Some(version) {
            faults.push(format!("{}: read as {:?}", listing.id, report.fhir_version));
        }
        let errors = report.issues.iter().filter(|it| it.severity == Severity::Error);
        faults.extend(errors.map(|it| format!("{}: {} {}", listing.id, it.path, it.message)));
    }
    (listings.len(), faults)
}

#[test]
fn every_profile_of_the_guide_gives_a_valid_file_of_its_own_edition() {
    for version in ["5.0.0", "6.0.0-ballot3", "6.0.0-ballot5"] {
        let (count, faults) = faults(version, |it| it.is_profile && it.url.contains("/uv/ebm/"));
        assert!(count > 50, "{version} has only {count}");
        assert!(faults.is_empty(), "{version}: {faults:#?}");
    }
}

#[test]
fn the_types_of_the_guide_give_valid_files() {
    let types = ["Evidence", "EvidenceVariable", "Group", "ArtifactAssessment", "Composition"];
    for version in ["5.0.0", "6.0.0-ballot3", "6.0.0-ballot5"] {
        assert_eq!(faults(version, |it| types.contains(&&*it.url)), (types.len(), Vec::new()));
    }
}
