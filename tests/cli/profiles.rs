//! `profiles` and `codes`: finding things.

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
    assert_eq!(
        words.join(" "),
        "Evidence r5 r6 r6-ballot5 r6-ballot2 A result from one study or trial"
    );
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
    run.exits(2).says("it exists in r5, r6, r6-ballot5 and r6-ballot2");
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

#[test]
fn the_two_editions_with_one_version_are_told_apart_by_release_and_date() {
    Project::new()
        .run("profiles")
        .says("r6-ballot2 is FHIR 6.0.0-ballot2, with the EBM guide 1.0.0-ballot2 of May 2025")
        .says("r6 is FHIR 6.0.0-ballot3, with the EBM guide 1.0.0-ballot2 of December 2025");
}

#[test]
fn each_profile_of_the_guide_has_a_description_and_each_description_a_profile() {
    let list = Project::new().run("profiles");
    let of_guide = list.stdout.lines().skip(1).take_while(|it| !it.starts_with("MoneyQuantity"));
    let mut ids: Vec<&str> = of_guide.filter_map(|it| it.split(' ').next()).collect();
    ids.retain(|id| !["statistic", "ordered-distribution"].contains(id));
    ids.dedup();
    let table = include_str!("../../profiles/descriptions.toml").lines();
    let described: Vec<&str> = table.filter_map(|it| Some(it.split_once(" = ")?.0)).collect();
    assert_eq!(ids, described);
}

#[test]
fn profiles_are_found_by_the_words_of_their_descriptions() {
    let project = Project::new();
    for words in ["meta-analysis", "metaanalysis", "pooled studies"] {
        let found = project.run(&format!("profiles {words}")).exits(0);
        assert!(row(&found, "evidence-synthesis-evidence").is_some(), "{found:#?}");
        assert_eq!(row(&found, "single-study-evidence"), None);
    }
    project
        .run("profiles singel-study-evidence")
        .exits(2)
        .says("did you mean single-study-evidence");
}

/// The codes that a search lists, in order.
fn codes(project: &Project, arguments: &str) -> Vec<String> {
    let run = project.run(&format!("codes {arguments}")).exits(0);
    run.stdout.lines().skip(1).map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

#[test]
fn a_code_is_found_by_its_code_display_or_synonym_with_the_statistics_first() {
    let project = Project::new();
    for words in ["risk ratio", "Relative Risk", "rr", "c93152", "relatve risk"] {
        assert_eq!(codes(&project, &format!("{words} --fhir-version r5"))[0], "C93152", "{words}");
    }
    assert_eq!(codes(&project, "τ²"), ["0000421", "STATO:0000421", "TBD:0000072"]);
}

#[test]
fn a_search_keeps_to_the_binding_of_an_element() {
    let project = Project::new();
    assert_eq!(codes(&project, "rr --for Evidence.statistic[0].statisticType.coding"), ["C93152"]);
    let of_group = "--for Group.membership --fhir-version";
    assert_eq!(codes(&project, &format!("{of_group} r5")), ["definitional", "enumerated"]);
    assert!(codes(&project, &format!("{of_group} r6")).contains(&"conceptual".to_owned()));
    project.run("codes tau2 --for Group.membership").exits(1).says("matches no code");
    project.run("codes a --for Group.membershp").exits(2).says("did you mean \"membership\"");
    project.run("codes a --for Group.name").exits(2).says("is not bound to a value set");
}

#[test]
fn a_loaded_code_system_is_searched_by_its_designations() {
    let system = r#"{"resourceType": "CodeSystem", "url": "http://trials.test/arms",
      "content": "complete", "concept": [
        {"code": "sham-1", "display": "Sham surgery", "designation": [{"value": "Scheinoperation"}]}]}"#;
    let project = Project::new().file("arms.json", system);
    assert_eq!(codes(&project, "scheinoperation --ig arms.json"), ["sham-1"]);
}
