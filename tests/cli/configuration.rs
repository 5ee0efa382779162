//! `ebm-validate.toml`.

use serde_json::json;

use crate::support::package::{CANONICAL, requiring};
use crate::support::*;

const IGNORE_BINDING: &str = "[[ignore]]\nrule = 'binding'\nreason = 'legacy codes'\n";

#[test]
fn it_is_found_upward_and_its_paths_start_at_its_folder() {
    let project = Project::new()
        .config(
            "guides = ['guide']\n[[profiles]]\nfiles = 'data/people/*'\nprofile = 'participant'",
        )
        .file("guide/participant.json", requiring("participant", "gender").to_string())
        .file("data/people/a.json", VALID)
        .file("data/z.json", VALID);
    let run = Run::of(project.command(". --format json").current_dir(project.path("data")));
    assert_eq!(run.each("profiles"), [json!([format!("{CANONICAL}/participant")]), json!([])]);
    run.finds(["1:1 error cardinality"]);
}

#[test]
fn a_flag_names_another_file_or_none() {
    let project = Project::new()
        .config("fhir-version = 'r4'")
        .file("other.toml", "fhir-version = 'r4b'")
        .file("a.json", VALID);
    for (flags, release) in [
        ("", "4.0.1"),
        ("--config other.toml", "4.3.0"),
        ("--no-config", "5.0.0"),
        ("--fhir-version r4b", "4.3.0"),
        ("--fhir-version auto", "5.0.0"),
    ] {
        assert_eq!(project.report(&format!("a.json {flags}")).each("fhirVersion"), [release]);
    }
    project.run("a.json --config absent.toml").exits(2).says("cannot read absent.toml");
}

#[test]
fn a_flag_turns_a_setting_off() {
    let project =
        Project::new().config("deny-warnings = true\nbest-practice = true").file("a.json", VALID);
    project.report("a.json").exits(1).finds(["1:1 warning dom-6"]);
    project.report("a.json --deny-warnings=false").exits(0).finds(["1:1 warning dom-6"]);
    project.report("a.json --best-practice=false").exits(0).finds(NONE);
}

#[test]
fn a_profile_flag_replaces_the_profiles_by_glob() {
    let project = Project::new()
        .config("[[profiles]]\nfiles = ['*.json']\nprofile = 'baseline-measure-evidence'")
        .file("a.json", GOOD);
    project.run("a.json").exits(1);
    project.run("a.json --profile single-study-evidence").exits(0);
}

#[test]
fn excludes_apply_to_folders_and_to_named_files() {
    let project = Project::new()
        .config("exclude = ['drafts/', '*.old.json', '/top.json']")
        .file("data/drafts/a.json", INVALID)
        .file("data/b.old.json", INVALID)
        .file("data/top.json", VALID)
        .file("top.json", INVALID);
    assert_eq!(project.report(".").each("file"), ["./data/top.json"]);
    project.run("top.json").exits(0).prints("1 skipped");
}

#[test]
fn a_rule_can_be_given_another_severity() {
    let project = Project::new()
        .config("[severity]\ntype = 'info'\nprofile = 'error'")
        .file("invalid.json", INVALID)
        .file("warned.json", WARNED);
    assert_eq!(
        project.report("invalid.json").exits(0).finds(["1:36 info type"]).each("valid"),
        [true]
    );
    project.report("warned.json").exits(1).finds(["1:46 error profile"]);
}

#[test]
fn an_ignore_needs_all_its_conditions_to_match() {
    let [unknown, binding] = BAD_FINDINGS;
    let report = |conditions: &str| {
        let config = format!("[[ignore]]\nreason = 'legacy'\n{conditions}");
        Project::new().config(&config).file("old/a.json", BAD).report("old")
    };
    report("rule = 'binding'").finds([unknown]);
    report("path = 'Evidence.nmae'").finds([binding]);
    report("path = 'Evidence'").finds(NONE);
    report("path = 'Evidence.stat'").finds(BAD_FINDINGS);
    report("files = 'old'").finds(NONE);
    report("rule = 'binding'\nfiles = 'old/*.json'\npath = 'Evidence.status'").finds([unknown]);
    report("rule = 'binding'\nfiles = 'new/*.json'").finds(BAD_FINDINGS);
}

#[test]
fn a_path_without_an_index_stands_for_every_item() {
    let left = |path: &str| {
        Project::new()
            .config(&format!("[[ignore]]\nreason = 'legacy'\npath = '{path}'"))
            .file("a.json", r#"{"resourceType":"Patient","name":[{"text":1},{"text":2}]}"#)
            .report("a.json")
    };
    left("Patient.name.text").finds(NONE);
    left("Patient.name[0]").finds(["1:54 error type"]);
}

#[test]
fn an_ignore_that_matched_nothing_is_reported_on_request() {
    let project =
        Project::new().config(IGNORE_BINDING).file("good.json", GOOD).file("bad.json", BAD);
    project.run("good.json").says_nothing();
    project.run("bad.json --report-unused-ignores").says_nothing();
    project
        .run("good.json --ignore slice --report-unused-ignores")
        .says("ebm-validate.toml:1:1: this ignore matched nothing")
        .says("--ignore slice matched nothing");
}

#[test]
fn a_mistake_is_a_located_error() {
    for (config, place, message) in [
        ("\nfhir_version = 'r5'", "2:1", "unknown field `fhir_version`"),
        ("[[ignore]]\nrules = 'x'", "2:1", "unknown field `rules`"),
        ("[[ignore]]\nrule = 'x'", "1:1", "missing field `reason`"),
        ("[[ignore]]\nrule = 'x'\nreason = ' '", "1:1", "an ignore needs a reason"),
        (
            "[[ignore]]\nreason = 'all'",
            "1:1",
            "an ignore needs a rule, a path, files, a value or a profile",
        ),
        ("[severity]\ntype = 'fatal'", "2:8", "unknown variant `fatal`"),
        ("exclude = ['a[']", "1:11", "error parsing glob"),
        ("deny-warnings = 'yes'", "1:17", "invalid type"),
        ("version = 2", "1:11", "this program reads version 1"),
        ("[[profiles]]\nfiles = '*'\nprofile = 'absent'", "3:11", "there is no profile \"absent\""),
    ] {
        let run = Project::new().config(config).file("a.json", VALID).run("a.json");
        run.exits(2).says(&format!("ebm-validate.toml:{place}: {message}"));
    }
}

#[test]
fn it_may_be_saved_by_powershell() {
    let config = crate::support::powershell(IGNORE_BINDING);
    let project = Project::new().file("ebm-validate.toml", config).file("a.json", BAD);
    project.report("a.json").finds([BAD_FINDINGS[0]]);
}

#[test]
fn a_misspelt_rule_under_severity_is_warned_of() {
    let project = Project::new().file("a.json", VALID);
    let project = project.config("[severity]\ndom-3 = \"info\"\nstat-ratoi = \"error\"");
    let run = project.run("a.json").exits(0).says("toml:3:1").says("\"stat-ratio\"");
    assert_eq!(run.stderr.lines().count(), 1);
}

#[test]
fn a_negated_glob_is_refused() {
    Project::new()
        .file("a.json", VALID)
        .config("exclude = \"!a.json\"")
        .run("a.json")
        .exits(2)
        .says("toml:1:11");
}

const TWO_EXTENSIONS: &str = r#"{"resourceType":"Patient","birthDate":"1.1.1990","extension":[
    {"url":"http://vendor.test/fhir/a","valueString":"a"},{"url":"http://other.test/b","valueString":"b"}]}"#;

fn ids_with(configuration: &str) -> Vec<String> {
    let run = Project::new().file("a.json", TWO_EXTENSIONS).config(configuration).report("a.json");
    let describe =
        |it: &serde_json::Value| format!("{} {}", text(&it["severity"]), text(&it["id"]));
    run.says_nothing().issues().iter().map(describe).collect()
}

#[test]
fn an_ignore_can_name_a_kind_a_value_or_a_profile() {
    let ignore = |keys: &str| ids_with(&format!("[[ignore]]\nreason = 'r'\n{keys}"));
    assert_eq!(ignore("rule = 'extension/unknown'"), ["error value/date"]);
    assert_eq!(
        ignore("value = 'http://vendor.test/*'"),
        ["error value/date", "warning extension/unknown"]
    );
    assert_eq!(ignore("value = '*.199?'"), ["warning extension/unknown"; 2]);
    let config = "[[ignore]]\nreason = 'r'\nprofile = 'single-study-evidence'";
    let evidence = r#"{"resourceType":"Evidence","status":"active","variableDefinition":[{"variableRole":"outcome"}]}"#;
    let project = Project::new().file("a.json", evidence).config(config);
    project.run("a.json --profile single-study-evidence").exits(0);
    project.run("a.json --profile evidence-synthesis-evidence").exits(1);
}

#[test]
fn the_severity_of_a_kind_wins_over_that_of_its_rule() {
    let ids = ids_with("[severity]\nvalue = 'info'\n'value/date' = 'warning'\nextension = 'error'");
    assert_eq!(ids, ["warning value/date", "error extension/unknown", "error extension/unknown"]);
}

#[test]
fn a_rule_or_a_path_that_can_never_match_is_named() {
    let entry = |keys: &str| format!("[[ignore]]\nreason = 'r'\n{keys}\n");
    let paths = [
        "rule = 'value'\npath = 'Evidence.statistics'",
        "path = 'statistic.quantity'",
        "path = '/a/0'",
    ];
    let project = Project::new().file("a.json", VALID).config(&paths.map(entry).concat());
    let run = project.run("a.json --ignore value/dat --ignore dom-33").exits(0);
    let run = run
        .says("Evidence has no element \"statistics\"")
        .says("must start with a type of resource");
    run.says("\"/a/0\" can never match")
        .says("did you mean \"value/date\"")
        .says("did you mean \"dom-3\"");
}
