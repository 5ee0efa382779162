//! Whatever slips a file has, after a fix or an upgrade another parser reads it, no value is lost,
//! no error is new, and a second run changes nothing.

mod files;
mod values;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;

use regex::Regex;
use serde_json::Value;
use tempfile::TempDir;

use self::files::{File, Format, declaration, files};
use self::values::values;

/// The errors of each file, as their rules and their paths.
type Errors = BTreeMap<String, Vec<(String, String)>>;

struct Folder {
    folder: TempDir,
    files: Vec<File>,
}

impl Folder {
    fn new() -> Self {
        let (folder, files) = (tempfile::tempdir().unwrap(), files());
        for file in &files {
            fs::write(folder.path().join(&file.name), file.encoding.encode(&file.text)).unwrap();
        }
        Self { folder, files }
    }

    fn run(&self, arguments: &str) -> Vec<u8> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ebm-validate"));
        command.current_dir(&self.folder).args(arguments.split(' ')).arg("--no-config");
        let output = command.output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
        output.stdout
    }

    fn errors(&self, release: &str) -> Errors {
        let report = self.run(&format!(". --fhir-version {release} --format json"));
        let report: Value = serde_json::from_slice(&report).unwrap();
        let mut errors: Errors =
            self.files.iter().map(|it| (it.name.clone(), Vec::new())).collect();
        let index = Regex::new(r"\[\d+\]").unwrap();
        for result in report["results"].as_array().unwrap() {
            let name = result["file"].as_str().unwrap().rsplit(['/', '\\']).next().unwrap();
            let issues = result["issues"].as_array().unwrap();
            for issue in issues.iter().filter(|issue| issue["severity"] == "error") {
                let path = index.replace_all(issue["path"].as_str().unwrap(), "").into_owned();
                let rule = issue["rule"].as_str().unwrap().to_owned();
                errors.get_mut(name).unwrap().push((rule, path));
            }
        }
        errors
    }

    /// Each file's text, which must still be in its encoding.
    fn texts(&self) -> Vec<String> {
        let read = |file: &File| {
            file.encoding.decode(&fs::read(self.folder.path().join(&file.name)).unwrap())
        };
        self.files.iter().map(|file| read(file).unwrap()).collect()
    }

    /// Runs a command twice, and gives each file that the first run changed, with its new text.
    fn changed_by(&self, arguments: &str) -> Vec<(&File, String)> {
        self.run(arguments);
        let texts = self.texts();
        self.run(arguments);
        for (first, second) in texts.iter().zip(self.texts()) {
            assert_eq!(*first, second, "the second run changed this");
        }
        let changed: Vec<_> =
            self.files.iter().zip(texts).filter(|(file, text)| file.text != *text).collect();
        let kinds: BTreeSet<_> =
            changed.iter().map(|(it, _)| (it.format as u8, it.encoding as u8)).collect();
        assert_eq!(kinds.len(), 15, "each format must be written in each encoding");
        for (file, text) in &changed {
            let has_declaration = text.starts_with(&declaration(file.encoding));
            assert!(file.format != Format::Xml || has_declaration, "{text}");
            assert_eq!(text.contains('\r'), file.text.contains('\r'), "{text}");
        }
        changed
    }
}

/// The values of the old text that the new one lacks, but for how they are spelt.
fn lost_values(file: &File, text: &str) -> Vec<String> {
    let meaning = |value: &String| {
        let value = value.trim().to_lowercase().replace("https:", "http:");
        let value = value.replace("25/03/2024", "2024-03-25");
        value.parse::<f64>().map_or(value, |number| number.to_string())
    };
    // A slip may itself have given a key twice.
    let Some(before) = values(file.format, &file.well_formed) else { return Vec::new() };
    let after = values(file.format, text);
    let after =
        after.unwrap_or_else(|| panic!("this cannot be read:\n{text}\nIt was:\n{}", file.text));
    let mut kept: Vec<String> = after.iter().map(meaning).collect();
    let mut is_kept = |value: &String| {
        let index = kept.iter().position(|it| *it == meaning(value));
        index.map(|index| kept.swap_remove(index)).is_some()
    };
    before.into_iter().filter(|value| !is_kept(value)).collect()
}

/// The right spelling of a key, or of the JSON itself, lets text be checked that could not be. Any
/// other error that is mended may at most turn into another on the same element or its parent.
fn assert_no_new_error(file: &File, [before, after]: [&Errors; 2], context: &str) {
    let (before, after) = (&before[&file.name], &after[&file.name]);
    let has_unchecked_text = file.text.contains("\" resourceType")
        || file.text.contains("\"resourceTyp\"")
        || before.iter().any(|(rule, _)| rule == "syntax" || rule == "unknown-element");
    if has_unchecked_text {
        return;
    }
    let context = format!("{before:?} became {after:?}\n{context}");
    assert!(after.len() <= before.len(), "{context}");
    for (_, path) in after.iter().filter(|error| !before.contains(error)) {
        assert!(
            before.iter().any(|(_, old)| old.starts_with(path) || path.starts_with(old)),
            "{context}"
        );
    }
}

#[test]
fn safe_fixes_harm_no_file() {
    let folder = Folder::new();
    let before = folder.errors("r5");
    let changed = folder.changed_by(". --fix --fhir-version r5");
    let after = folder.errors("r5");
    for (file, text) in changed {
        let context = format!("{}\nbecame\n{text}", file.text);
        assert_eq!(lost_values(file, &text), [""; 0], "{context}");
        assert_no_new_error(file, [&before, &after], &context);
    }
}

#[test]
fn guesses_harm_no_file_and_replace_only_codes() {
    let folder = Folder::new();
    let before = folder.errors("r5");
    let changed = folder.changed_by(". --fix --unsafe-fixes --fhir-version r5");
    let after = folder.errors("r5");
    for (file, text) in changed {
        let context = format!("{}\nbecame\n{text}", file.text);
        let lost = lost_values(file, &text);
        assert!(!lost.iter().any(|it| is_prose_or_number(it)), "{lost:?} in\n{context}");
        assert_no_new_error(file, [&before, &after], &context);
    }
}

#[test]
fn an_upgrade_harms_no_file_and_replaces_only_codes() {
    let folder = Folder::new();
    let before = folder.errors("r5");
    let changed = folder.changed_by("upgrade . --fhir-version r5 --to r6-ballot5");
    let after = folder.errors("r6-ballot5");
    // NDJSON whose other line needs a person stays in two releases, or is left as it was.
    let is_whole = |file: &File| file.format != Format::Ndjson || before[&file.name].is_empty();
    for (file, text) in changed.into_iter().filter(|(file, _)| is_whole(file)) {
        let context = format!("{}\nbecame\n{text}", file.text);
        let lost = lost_values(file, &text);
        assert!(!lost.iter().any(|it| is_prose_or_number(it)), "{lost:?} in\n{context}");
        let (before, after) = (&before[&file.name], &after[&file.name]);
        assert!(after.len() <= before.len(), "{before:?} became {after:?}\n{context}");
    }
}

fn is_prose_or_number(value: &str) -> bool {
    value.trim().contains(' ') || value.parse::<f64>().is_ok()
}
