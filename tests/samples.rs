//! The samples in `docs/samples` do what the README and the manual say.

#![allow(clippy::unwrap_used)]

use std::path::Path;

use assert_cmd::Command;
use regex::Regex;
use serde_json::Value;

const README: &str = include_str!("../README.md");

/// The exit status and report of a run in the repository's root.
fn run(arguments: &str) -> (Option<i32>, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_ebm-validate"))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(arguments.split_whitespace())
        .arg("--no-config")
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

/// The README's text from the first `start` to the next `end`.
fn readme_between(start: &str, end: &str) -> String {
    let readme = README.replace("\r\n", "\n");
    readme.split_once(start).unwrap().1.split_once(end).unwrap().0.to_owned()
}

/// The exit status, and each finding's severity and rule, for an example of the sample guide.
fn run_guide(example: &str) -> (Option<i32>, Vec<String>) {
    let guide = "docs/samples/guide";
    let (status, report) = run(&format!(
        "{guide}/examples/{example} --ig {guide}/fsh-generated/resources --format json"
    ));
    let report: Value = serde_json::from_str(&report).unwrap();
    let issues = report["results"][0]["issues"].as_array().unwrap();
    let describe =
        |issue: &Value| ["severity", "rule"].map(|key| issue[key].as_str().unwrap()).join(" ");
    (status, issues.iter().map(describe).collect())
}

#[test]
fn the_readmes_first_command_finds_nothing() {
    let arguments = readme_between("\nebm-validate ", "# run");
    let summary = "Profile applied: single-study-evidence\nChecked 1 resource (FHIR 6.0.0-ballot5): 0 errors, 0 warnings\n";
    assert_eq!(run(&arguments), (Some(0), summary.to_owned()));
}

#[test]
fn the_readmes_diagnostic_is_the_real_output() {
    let transcript = readme_between("```console\n$ ebm-validate ", "```");
    let (arguments, shown) = transcript.split_once('\n').unwrap();
    let (status, report) = run(arguments);
    assert_eq!(status, Some(1));
    assert!(report == shown, "README.md should show:\n{report}");
}

#[test]
fn the_sample_guide_accepts_its_passing_example() {
    assert_eq!(run_guide("passing.json"), (Some(0), Vec::new()));
}

#[test]
fn the_sample_guide_rejects_its_failing_example_by_binding_and_invariant() {
    let (status, findings) = run_guide("failing.json");
    assert_eq!(status, Some(1));
    assert_eq!(findings, ["error binding", "error reg-1"]);
}

#[test]
fn the_sample_guides_definitions_are_valid_fhir() {
    let summary = "Checked 3 resources (FHIR 5.0.0): 0 errors, 0 warnings\n";
    assert_eq!(run("docs/samples/guide/fsh-generated"), (Some(0), summary.to_owned()));
}

#[test]
#[cfg(unix)]
fn the_walk_for_old_files_prints_what_the_manual_shows() {
    let folder = tempfile::tempdir().unwrap();
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/samples/old");
    for sample in std::fs::read_dir(samples).unwrap().map(Result::unwrap) {
        std::fs::copy(sample.path(), folder.path().join(sample.file_name())).unwrap();
    }
    let blocks = include_str!("../docs/fixing.md").split("```console").skip(1);
    let transcript: String = blocks.map(|it| it.split_once("\n```").unwrap().0).collect();
    let steps: Vec<&str> = transcript.split("\n$ ").skip(1).collect();
    assert_eq!(steps.len(), 4);
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!("{} 2>&1", command.replacen("ebm-validate ", "$EBM ", 1));
        let mut shell = Command::new("sh");
        shell.current_dir(&folder).env("EBM", env!("CARGO_BIN_EXE_ebm-validate"));
        let output = shell.args(["-c", &script]).output().unwrap().stdout;
        assert_eq!(String::from_utf8(output).unwrap().trim_end(), shown, "{command}");
    }
}

/// Runs the page's `sh` blocks, and its `console` blocks, whose output must be as shown.
#[cfg(unix)]
fn run_commands_of(page: &str) -> tempfile::TempDir {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(root.join("docs"), folder.path().join("docs")).unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_ebm-validate")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let text = std::fs::read_to_string(root.join(page)).unwrap();
    let blocks = Regex::new(r"(?s)```(?:sh\n(.*?)|console\n\$ ([^\n]*)\n(.*?))```").unwrap();
    for block in blocks.captures_iter(&text) {
        let script = block.get(1).or(block.get(2)).unwrap().as_str();
        let mut shell = Command::new("sh");
        let output =
            shell.current_dir(&folder).env("PATH", &path).args(["-ec", script]).output().unwrap();
        assert!(output.status.success(), "{page}: {script}\n{output:?}");
        if let Some(shown) = block.get(3) {
            assert_eq!(String::from_utf8_lossy(&output.stdout), shown.as_str(), "{page}: {script}");
        }
    }
    folder
}

#[test]
#[cfg(unix)]
fn the_tutorial_leads_from_the_table_to_a_plot_and_a_slip() {
    let folder = run_commands_of("docs/tutorial.md");
    let page = std::fs::read_to_string(folder.path().join("review.html")).unwrap();
    assert!(page.contains("0.489 (0.344 to 0.696)") && page.contains("diamond"));
    assert!(page.contains("0.411 (0.134 to 1.26)"));
    let (_, report) = run(folder.path().join("edited.json").to_str().unwrap());
    assert!(report.contains("[stat-outside-interval]"), "{report}");
}

#[test]
#[cfg(unix)]
fn the_commands_on_tables_run() {
    let results =
        std::fs::read_to_string(run_commands_of("docs/tables.md").path().join("results.csv"));
    assert_eq!(results.unwrap().lines().count(), 15);
}

#[test]
fn the_generated_pages_are_current() {
    for (page, arguments) in
        [("docs/rules.md", "explain --markdown"), ("docs/flags.md", "reference")]
    {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
        let generated = command.args(arguments.split(' ')).output().unwrap().stdout;
        let stored = std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
        assert!(stored == generated, "run: cargo run -- {arguments} > {page}");
    }
}

#[test]
fn the_manual_describes_each_key_of_the_configuration() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("ebm-validate.toml"), "absent = 1").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
    let error =
        String::from_utf8(command.current_dir(&folder).arg(".").output().unwrap().stderr).unwrap();
    let keys: Vec<&str> = error.split('`').skip(3).step_by(2).collect();
    assert!(keys.len() > 10, "{error}");
    let page = include_str!("../docs/configuration.md").replace(['[', ']'], "");
    for key in keys {
        assert!(page.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn the_table_of_contents_has_every_page() {
    let contents = include_str!("../docs/SUMMARY.md");
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let is_page = path.extension().is_some_and(|it| it == "md") && name != "SUMMARY.md";
        assert!(!is_page || contents.contains(&format!("({name})")), "{name}");
    }
}

#[test]
fn each_link_in_the_manual_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let in_docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = in_docs.chain(["README.md", "CONTRIBUTING.md"].map(|name| root.join(name)));
    let link = Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    let (mut links, mut broken) = (0, Vec::new());
    for page in pages.filter(|page| page.extension().is_some_and(|it| it == "md")) {
        for found in link.captures_iter(&std::fs::read_to_string(&page).unwrap()) {
            let target =
                if found[1].is_empty() { page.clone() } else { page.with_file_name(&found[1]) };
            links += 1;
            if !target.exists() || found.get(2).is_some_and(|it| !has_heading(&target, it.as_str()))
            {
                broken.push(format!("{}: {}", page.display(), &found[0]));
            }
        }
    }
    assert!(links > 50 && broken.is_empty(), "of {links} links: {broken:#?}");
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let as_anchor = |heading: &str| {
        let kept = heading.trim().chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let text = std::fs::read_to_string(page).unwrap();
    text.lines()
        .filter(|line| line.starts_with('#'))
        .any(|it| as_anchor(it.trim_start_matches('#')) == anchor)
}
