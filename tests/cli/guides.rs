//! `--ig`: each kind of source, dependencies, and releases that are not built in.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

use crate::support::package::{CANONICAL, Package, requiring};
use crate::support::{NONE, Project, Run, VALID};

const GUIDE: &str = "trials.guide#1.0.0";

const PROFILE_XML: &str = r#"<StructureDefinition xmlns="http://hl7.org/fhir">
  <id value="participant"/>
  <url value="http://trials.test/StructureDefinition/participant"/>
  <name value="TrialParticipant"/>
  <status value="active"/>
  <kind value="resource"/>
  <abstract value="false"/>
  <type value="Patient"/>
  <baseDefinition value="http://hl7.org/fhir/StructureDefinition/Patient"/>
  <derivation value="constraint"/>
  <differential>
    <element id="Patient.gender"><path value="Patient.gender"/><min value="1"/></element>
  </differential>
</StructureDefinition>"#;

fn participant() -> Value {
    requiring("participant", "gender")
}

fn guide(dependencies: &[&str]) -> Package {
    Package::new(GUIDE, dependencies).holding(&participant())
}

fn project() -> Project {
    Project::new().file("a.json", VALID)
}

/// Asserts that the flags bring in the profile that requires a gender.
#[track_caller]
fn misses_gender(project: &Project, flags: &str) -> Run {
    let run = project.report(&format!("a.json {flags}"));
    run.exits(1).finds(["1:1 error cardinality"]).prints("gender")
}

#[test]
fn each_kind_of_source_loads() {
    let project = project()
        .file("guide.tgz", guide(&[]).tgz())
        .file("fsh-generated/resources/participant.json", participant().to_string())
        .file("participant.xml", PROFILE_XML)
        .unpacked("unpacked", &guide(&[]))
        .cached(&guide(&[]));
    let one_json = "fsh-generated/resources/participant.json";
    for source in [
        "guide.tgz",
        "fsh-generated/resources",
        one_json,
        "participant.xml",
        "unpacked",
        GUIDE,
        "trials.guide#1.0.x",
    ] {
        misses_gender(&project, &format!("--ig {source} --profile participant")).says_nothing();
    }
    for file in [one_json, "participant.xml"] {
        misses_gender(&project, &format!("--profile {file}")).says_nothing();
    }
}

#[test]
fn a_declared_profile_is_found_in_a_guide() {
    let url = format!("{CANONICAL}/participant");
    let declaring = json!({"resourceType": "Patient", "meta": {"profile": [url]}});
    let project = Project::new().file("a.json", declaring.to_string()).cached(&guide(&[]));
    assert_eq!(misses_gender(&project, &format!("--ig {GUIDE}")).each("profiles"), [json!([url])]);
}

#[test]
fn dependencies_come_from_the_cache_at_any_depth() {
    let mut derived = requiring("derived", "active");
    derived["baseDefinition"] = participant()["url"].clone();
    let project = project()
        .file("site.tgz", Package::new("site#1.0.0", &["between#1.0.0"]).holding(&derived).tgz())
        .cached(&Package::new("between#1.0.0", &[GUIDE, "site#1.0.0"]))
        .cached(&guide(&[]));
    misses_gender(&project, "--ig site.tgz --profile derived").says_nothing();
}

#[test]
fn a_built_in_dependency_needs_no_copy() {
    let project =
        project().cached(&guide(&["hl7.fhir.r5.core#5.0.0", "hl7.fhir.uv.ebm#1.0.0-ballot"]));
    misses_gender(&project, &format!("--ig {GUIDE} --profile participant")).says_nothing();
}

#[test]
fn a_built_in_package_stands_in_for_an_unpublished_build() {
    for version in ["current", "dev", "ci-build"] {
        let wanted = format!("hl7.fhir.uv.ebm#{version}");
        let run = project().cached(&guide(&[&wanted])).report(&format!("a.json --ig {GUIDE}"));
        run.exits(0).says(&format!("hl7.fhir.uv.ebm#1.0.0-ballot stands in for {wanted}"));
    }
}

#[test]
fn an_absent_dependency_is_a_warning_with_the_command_to_get_it() {
    let project = project().cached(&guide(&["absent#2.1.0"]));
    let run = project.report(&format!("a.json --ig {GUIDE}"));
    run.exits(0).says("warning: ").says("ebm-validate fetch absent#2.1.0");
}

#[test]
fn another_version_of_a_dependency_is_named() {
    let project =
        project().cached(&guide(&["other#2.0.0"])).cached(&Package::new("other#1.0.0", &[]));
    project.report(&format!("a.json --ig {GUIDE}")).exits(0).says("has only version 1.0.0");
}

#[test]
fn an_archive_gives_the_same_report_from_its_unpacked_copy() {
    let project = project().file("guide.tgz", guide(&[]).tgz());
    let run = || misses_gender(&project, "--ig guide.tgz --profile participant").says_nothing();
    assert_eq!(run().stdout, run().stdout);
    if cfg!(unix) {
        project.shell("ls .cache/ebm-validate/guides").prints(".unpacked");
    }
}

#[test]
fn a_zip_of_definitions_loads() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("profiles/a.json", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(participant().to_string().as_bytes()).unwrap();
    let project = project().file("guide.zip", archive.finish().unwrap().into_inner());
    misses_gender(&project, "--ig guide.zip --profile participant").says_nothing();
}

#[test]
fn a_loaded_core_package_wins_over_the_built_in_one() {
    let manifest = json!({"type": "fhir.core", "fhirVersions": ["6.0.0-ballot5"]});
    let core = Package::with_manifest("hl7.fhir.r6.core#6.0.0-ballot5", manifest)
        .holding(&core_type("Resource", "resource", None, &[]))
        .holding(&core_type("Patient", "resource", Some("Resource"), &[("arm", 1, "Resource")]));
    let project = Project::new().file("a.json", r#"{"resourceType":"Patient"}"#).cached(&core);
    project.report("a.json --fhir-version r6-ballot5").exits(0);
    project.report("a.json --ig hl7.fhir.r6.core#6.0.0-ballot5").exits(1).prints("arm is missing");
}

#[test]
fn the_last_guide_wins() {
    let project = project()
        .file("strict.json", participant().to_string())
        .file("lenient.json", requiring("participant", "active").to_string());
    misses_gender(&project, "--ig lenient.json --ig strict.json --profile participant");
    project.report("a.json --ig strict.json --ig lenient.json --profile participant").finds(NONE);
}

#[test]
fn a_loaded_definition_wins_over_a_built_in_one() {
    let url = "http://hl7.org/fhir/uv/ebm/StructureDefinition/single-study-evidence";
    let mut own = participant();
    own["url"] = url.into();
    misses_gender(
        &project().file("own.json", own.to_string()),
        &format!("--ig own.json --profile {url}"),
    );
}

#[test]
fn a_guide_sets_the_release_unless_a_flag_does() {
    let package = Package::with_manifest(GUIDE, json!({"fhirVersions": ["4.0.1"]}));
    let project = project().cached(&package.holding(&participant()));
    let release =
        |flags| project.report(&format!("a.json --ig {GUIDE} {flags}")).each("fhirVersion");
    assert_eq!(release(""), ["4.0.1"]);
    assert_eq!(release("--fhir-version r4b"), ["4.3.0"]);
}

#[test]
fn the_release_tells_apart_the_two_editions_of_the_ebm_guide_with_one_version() {
    let flags = "a.json --ig hl7.fhir.uv.ebm#1.0.0-ballot2";
    let guessed = project().report(flags).says("that of May 2025 on FHIR 6.0.0-ballot2");
    assert_eq!(guessed.each("fhirVersion"), ["6.0.0-ballot3"]);
    let pinned = project().report(&format!("{flags} --fhir-version r6-ballot2")).says_nothing();
    assert_eq!(pinned.each("fhirVersion"), ["6.0.0-ballot2"]);
}

#[test]
fn a_broken_file_in_a_guide_is_named_and_the_rest_loads() {
    let project = project().file("guide.tgz", guide(&[]).file("package/broken.json", "{,}").tgz());
    misses_gender(&project, "--ig guide.tgz --profile participant")
        .says("guide.tgz!package/broken.json:1:2");
}

#[test]
fn a_guide_that_cannot_be_used_stops_the_run() {
    let archive = guide(&[]).tgz();
    let project = project()
        .file("cut.tgz", &archive[..archive.len() / 2])
        .file("broken.json", "{\n,}")
        .file("site.json", r#"{"name": "site"}"#);
    for (source, message) in [
        ("absent.tgz", "cannot read the guide absent.tgz"),
        ("cut.tgz", "cannot read the guide cut.tgz"),
        ("broken.json", "broken.json:2:1"),
        ("site.json", "site.json holds no StructureDefinition"),
        (GUIDE, "ebm-validate fetch trials.guide#1.0.0"),
    ] {
        project.run(&format!("a.json --ig {source}")).exits(2).says(message);
    }
}

/// A type of a core package, with its elements as name, minimum and type.
fn core_type(name: &str, kind: &str, base: Option<&str>, fields: &[(&str, u32, &str)]) -> Value {
    let url = |name| format!("http://hl7.org/fhir/StructureDefinition/{name}");
    let root = json!({"id": name, "path": name, "min": 0, "max": "*"});
    let fields = fields.iter().map(|(field, min, code)| {
        let path = format!("{name}.{field}");
        json!({"id": path, "path": path, "min": min, "max": "1", "type": [{"code": code}]})
    });
    let elements: Vec<Value> = std::iter::once(root).chain(fields).collect();
    let mut definition = json!({
        "resourceType": "StructureDefinition", "id": name, "url": url(name), "name": name,
        "fhirVersion": "9.0.0", "kind": kind, "abstract": base.is_none(), "type": name,
        "snapshot": {"element": elements},
    });
    if let Some(base) = base {
        definition["baseDefinition"] = url(base).into();
        definition["derivation"] = "specialization".into();
    }
    definition
}

#[test]
fn a_core_package_is_a_release() {
    let value = [("value", 0, "http://hl7.org/fhirpath/System.Boolean")];
    let manifest = json!({"type": "fhir.core", "fhirVersions": ["9.0.0"]});
    let core = Package::with_manifest("hl7.fhir.r9.core#9.0.0", manifest)
        .holding(&core_type("Element", "complex-type", None, &[]))
        .holding(&core_type("Resource", "resource", None, &[]))
        .holding(&core_type("boolean", "primitive-type", Some("Element"), &value))
        .holding(&core_type("Trial", "resource", Some("Resource"), &[("blinded", 1, "boolean")]));
    let project = Project::new()
        .file("core.tgz", core.tgz())
        .file("good.json", r#"{"resourceType":"Trial","blinded":true}"#)
        .file("bad.json", r#"{"resourceType":"Trial","phase":3}"#);

    project.report("good.json").finds(["1:17 error type"]);
    assert_eq!(project.report("good.json --ig core.tgz").exits(0).each("fhirVersion"), ["9.0.0"]);
    project
        .report("bad.json --ig core.tgz")
        .finds(["1:1 error cardinality", "1:25 error unknown-element"]);
}
