//! What there is to choose from, and skeletons.

use ebm_validate::Validator;
use serde_json::json;

use crate::support::validator;

#[test]
fn each_release_can_be_pinned_by_its_name() {
    let releases = validator().releases();
    assert_eq!(json!(releases[0]), json!({"name": "r5", "version": "5.0.0"}));
    for release in releases {
        let pinned = Validator::builder().fhir_version(&release.name).build().unwrap();
        assert_eq!(pinned.releases(), [release]);
    }
}

#[test]
fn the_profiles_are_those_of_the_pinned_release() {
    let find = |release| {
        let profiles = Validator::builder().fhir_version(release).build().unwrap().profiles();
        profiles.into_iter().find(|profile| profile.id == "single-study-evidence")
    };
    let profile = find("r5").unwrap();
    assert_eq!((profile.type_name.as_str(), profile.releases), ("Evidence", vec!["r5".to_owned()]));
    assert_eq!(find("r4"), None);
}

#[test]
fn a_skeleton_meets_its_profile() {
    let validator = validator();
    let report = validator.validate("new", validator.skeleton("single-study-evidence").unwrap());
    assert!(report.is_valid(), "{report:?}");
    assert!(report.profiles.iter().any(|url| url.ends_with("/single-study-evidence")));

    let error = validator.skeleton("single-study-evidnce").unwrap_err().to_string();
    assert!(error.contains("did you mean"), "{error}");
}

#[test]
fn a_skeleton_can_hold_a_statistic() {
    let validator = ebm_validate::Validator::builder().build().unwrap();
    let text = validator.skeleton_of(&["single-study-evidence"], Some("rr")).unwrap();
    assert!(text.contains("attributeEstimate") && validator.validate("a.json", text).is_valid());
    assert!(validator.skeleton_of(&["Patient"], Some("rr")).is_err());
}
