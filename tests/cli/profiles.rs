//! `profiles`.

use crate::support::package::requiring;
use crate::support::{Project, Run};

/// The words after the id, in its row of the list.
fn row<'r>(list: &'r Run, id: &str) -> Option<Vec<&'r str>> {
    let mut rows = list.stdout.lines().map(str::split_whitespace);
    rows.find_map(|mut words| (words.next() == Some(id)).then(|| words.collect()))
}

#[test]
fn the_list_has_each_profile_with_its_type_and_releases() {
    let project = Project::new();
    let all = project.run("profiles").exits(0);
    assert_eq!(row(&all, "single-study-evidence").unwrap(), ["Evidence", "r5", "r6"]);
    let r4 = project.run("profiles --fhir-version r4").exits(0);
    assert_eq!(row(&r4, "single-study-evidence"), None);
    assert_eq!(row(&r4, "vitalsigns").unwrap(), ["Observation", "r4"]);
}

#[test]
fn a_profile_goes_by_its_id_name_or_url() {
    let url = "http://hl7.org/fhir/uv/ebm/StructureDefinition/single-study-evidence";
    for name in
        ["single-study-evidence", "SingleStudyEvidence", url, &format!("{url}|1.0.0-ballot")]
    {
        let run = Project::new().run(&format!("profiles {name}")).exits(0);
        run.prints("SingleStudyEvidence (Evidence, FHIR 5.0.0)")
            .prints("Evidence.synthesisType  1..1, matches");
    }
}

#[test]
fn a_type_is_shown_with_its_nested_elements() {
    Project::new()
        .run("profiles ordered-distribution")
        .prints("OrderedDistribution.interval.rankOrder  1..1");
}

#[test]
fn a_users_profile_is_listed_and_shown() {
    let project = Project::new().file("own.json", requiring("participant", "gender").to_string());
    let list = project.run("profiles --ig own.json --fhir-version r5");
    assert_eq!(row(&list, "participant").unwrap(), ["Patient", "r5"]);
    let expected = "\
TrialParticipant (Patient, FHIR 5.0.0)
http://trials.test/StructureDefinition/participant

Patient.gender  1..1
";
    assert_eq!(project.run("profiles own.json --fhir-version r5").stdout, expected);
}

#[test]
fn a_profile_of_another_release_says_which_has_it() {
    let run = Project::new().run("profiles single-study-evidence --fhir-version r4");
    run.exits(2).says("it exists for --fhir-version r5 and r6");
}
