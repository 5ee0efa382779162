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
    let words = row(&all, "single-study-evidence").unwrap();
    assert_eq!(words, ["Evidence", "r5", "r6", "r6-ballot5", "Single", "Study", "Evidence"]);
    let r4 = project.run("profiles --fhir-version r4").exits(0);
    assert_eq!(row(&r4, "single-study-evidence"), None);
    assert_eq!(row(&r4, "vitalsigns").unwrap().join(" "), "Observation r4 Vital Signs Profile");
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
    assert_eq!(row(&list, "participant").unwrap(), ["Patient", "r5", "Trial", "Participant"]);
    let page = project.run("profiles own.json --fhir-version r5").stdout;
    let start = "\
TrialParticipant (Patient, FHIR 5.0.0)
http://trials.test/StructureDefinition/participant

It must have:
  gender  a code: male, female, other or unknown
";
    assert!(page.starts_with(start), "{page}");
    assert!(page.ends_with("\n  Patient.gender  1..1\n"), "{page}");
}

#[test]
fn what_the_type_and_the_bases_require_is_shown_too() {
    let run = Project::new().run("profiles comparative-evidence-report --fhir-version r5");
    let lines = run.stdout.lines().map(|it| it.split_whitespace().collect::<Vec<_>>().join(" "));
    let lines: Vec<String> = lines.collect();
    for line in ["date a dateTime", "title a string", "Composition.attester needs mode"] {
        assert!(lines.iter().any(|it| it == line), "{line}: {lines:#?}");
    }
    run.prints("  category (comparativeEvidenceReport)").prints("(cmp-1)");
}

#[test]
fn a_profile_of_another_release_says_which_has_it() {
    let run = Project::new().run("profiles single-study-evidence --fhir-version r4");
    run.exits(2).says("it exists for --fhir-version r5, r6 and r6-ballot5");
}

#[test]
fn a_resource_that_a_guide_defines_must_have_its_marker() {
    let marker = "http://hl7.org/fhir/StructureDefinition/PublicationRecord|1.0.0-snapshot";
    let project = Project::new();
    for name in ["PublicationRecord", "journal-article-citation"] {
        let page = project.run(&format!("profiles {name} --fhir-version r6-ballot5")).stdout;
        let line = page.lines().find(|it| it.starts_with("  resourceDefinition ")).unwrap();
        assert!(line.ends_with(&format!("exactly \"{marker}\"")), "{line}");

        let skeleton = project.run(&format!("new {name}")).exits(0);
        assert_eq!(skeleton.json()["resourceDefinition"], marker);
        assert!(!skeleton.stdout.contains("|6.0.0"), "{skeleton:#?}");
        let report = project.run_with_input("- --format json", skeleton.stdout).exits(0);
        assert!(report.issues().iter().all(|it| it["rule"] == "placeholder"), "{report:#?}");
    }
}
