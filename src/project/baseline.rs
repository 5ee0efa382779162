//! The findings that a team has put off, so that only new ones are reported.
//!
//! An entry names a file, a rule, a path without its indexes, and the text at fault. So it survives lines
//! that move and items that are reordered, while a new mistake, or one more of an old kind, shows.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::globs::normalise;
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report, rules, without_indexes};
use crate::document;
use crate::report::text;

const FORMAT_VERSION: u32 = 1;

/// What tells one finding from another. The message is no part of it, since its wording may change
/// with our version.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Key {
    /// The resource within a file of many.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    resource: String,
    path: String,
    rule: String,
    /// The element that is missing, or else the text that the finding marks.
    subject: String,
    severity: Severity,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    file: String,
    #[serde(flatten)]
    key: Key,
    count: usize,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
struct Stored {
    findings: Vec<Entry>,
}

type Counts = BTreeMap<Key, usize>;

pub struct Baseline {
    pub path: PathBuf,
    /// The folder that files are named from.
    root: PathBuf,
    files: BTreeMap<String, Counts>,
    run: Mutex<Tally>,
}

/// What a run has met.
#[derive(Default)]
struct Tally {
    /// Each file that was validated, with its findings that the baseline has or is to get.
    files: BTreeMap<String, Counts>,
}

impl Baseline {
    pub fn empty(path: &Path) -> Self {
        let root = normalise(path).parent().map(Path::to_owned).unwrap_or_default();
        Self { path: path.to_owned(), root, files: BTreeMap::new(), run: Mutex::default() }
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        let name = path.display();
        let bytes = std::fs::read(path).map_err(|error| {
            format!("cannot read the baseline {name}: {error}\n  help: --write-baseline makes one")
        })?;
        let text = document::decode(bytes).0;
        let malformed = |error: serde_json::Error| format!("{name} is no baseline: {error}");
        let Versioned { version } = serde_json::from_str(&text).map_err(malformed)?;
        if version != FORMAT_VERSION {
            return Err(format!(
                "{name} is a baseline of version {version}; this program reads version {FORMAT_VERSION}"
            ));
        }
        let mut baseline = Self::empty(path);
        for entry in serde_json::from_str::<Stored>(&text).map_err(malformed)?.findings {
            let known = baseline.files.entry(entry.file).or_default().entry(entry.key).or_default();
            *known = known.saturating_add(entry.count);
        }
        Ok(baseline)
    }

    /// Drops the findings that the baseline has, and says how many. Each entry is used up in turn,
    /// so the reports of one file must come in order.
    pub fn hide(&self, report: &mut Report) -> usize {
        let mut run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        let file = self.name_of(&report.file);
        let used = run.files.entry(file.clone()).or_default();
        self.files.get(&file).map_or(0, |allowed| hide(report, allowed, used))
    }

    /// As [`Self::hide`], for a text that is validated again and again.
    pub fn hide_afresh(&self, report: &mut Report) {
        if let Some(allowed) = self.files.get(&self.name_of(&report.file)) {
            hide(report, allowed, &mut Counts::new());
        }
    }

    /// Takes all of the report's errors and warnings into the baseline, and out of the report.
    pub fn record(&self, report: &mut Report) -> usize {
        let mut run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        let counts = run.files.entry(self.name_of(&report.file)).or_default();
        let issues = std::mem::take(&mut report.issues);
        let grave = || issues.iter().filter(|issue| issue.severity != Severity::Info);
        grave().for_each(|issue| *counts.entry(key(report, issue)).or_default() += 1);
        grave().count()
    }

    /// How many findings of the baseline are gone: from the files that were validated, and with
    /// files that no longer exist. A file that the run left out says nothing.
    pub fn stale(&self) -> usize {
        let run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        let stale_in = |(file, allowed): (&String, &Counts)| -> usize {
            match run.files.get(file) {
                Some(used) => allowed.values().sum::<usize>() - used.values().sum::<usize>(),
                None if self.exists(file) => 0,
                None => allowed.values().sum(),
            }
        };
        self.files.iter().map(stale_in).sum()
    }

    /// The baseline after a run that recorded, one finding on each line. What it had on files that
    /// the run left out stays.
    pub fn to_json(&self) -> String {
        let run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = self.files.keys().filter(|file| self.exists(file));
        let names: BTreeSet<&String> = kept.chain(run.files.keys()).collect();
        let mut lines = Vec::new();
        for file in names {
            for (key, &count) in run.files.get(file).or(self.files.get(file)).into_iter().flatten()
            {
                let entry = Entry { file: file.clone(), key: key.clone(), count };
                lines.push(format!("\n    {}", text::json(&entry)));
            }
        }
        format!(
            "{{\n  \"version\": {FORMAT_VERSION},\n  \"findings\": [{}\n  ]\n}}\n",
            lines.join(",")
        )
    }

    /// A name within an archive exists if the archive does.
    fn exists(&self, file: &str) -> bool {
        self.root.join(file).ancestors().any(Path::is_file)
    }

    /// The same on every machine and from every working folder.
    fn name_of(&self, file: &str) -> String {
        if file.starts_with('<') {
            return file.to_owned();
        }
        let absolute = normalise(Path::new(file));
        let shared =
            self.root.components().zip(absolute.components()).take_while(|(a, b)| a == b).count();
        let up = self.root.components().skip(shared).map(|_| "..".into());
        let down = absolute.components().skip(shared).map(|it| it.as_os_str().to_string_lossy());
        up.chain(down).collect::<Vec<_>>().join("/")
    }
}

fn hide(report: &mut Report, allowed: &Counts, used: &mut Counts) -> usize {
    let mut issues = std::mem::take(&mut report.issues);
    let before = issues.len();
    issues.retain(|issue| {
        let key = key(report, issue);
        let is_new = used.get(&key).unwrap_or(&0) >= allowed.get(&key).unwrap_or(&0);
        if !is_new {
            *used.entry(key).or_default() += 1;
        }
        is_new
    });
    let hidden = before - issues.len();
    // The note on the release only ever comments on an error.
    if !issues.iter().any(|issue| issue.severity == Severity::Error) {
        issues.retain(|issue| issue.rule != rules::RELEASE.id);
    }
    report.issues = issues;
    hidden
}

fn key(report: &Report, issue: &Issue) -> Key {
    const LONGEST_SUBJECT: usize = 200;
    let label = &issue.labels[0];
    let marked = label.source.text.get(label.span.range()).unwrap_or_default();
    let subject = issue.missing.as_deref().unwrap_or(marked.trim_matches('"'));
    Key {
        resource: report
            .resource_id
            .clone()
            .filter(|_| report.stream_line.is_some())
            .unwrap_or_default(),
        path: without_indexes(&issue.path),
        rule: issue.rule.clone(),
        subject: subject.chars().take(LONGEST_SUBJECT).collect(),
        severity: issue.severity,
    }
}
