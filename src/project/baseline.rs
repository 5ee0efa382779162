//! The findings that a team has put off, so that only new ones are reported.
//!
//! An entry names a file, a rule, a path without its indexes, and the text at fault. So it survives lines
//! that move and items that are reordered, while a new mistake, or one more of an old kind, shows.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::globs::normalise;
use super::inner_resources::InnerResources;
use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report, rules, without_indexes};
use crate::document;
use crate::engine::Policy;
use crate::report::text;

const FORMAT_VERSION: u32 = 1;

/// What tells one finding from another. The message is no part of it, since its wording may change
/// with our version.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Key {
    /// The resource within a file of many: a line of NDJSON, a Bundle's entry, a contained one.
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
    /// Those with a resource that could not be validated, whose old findings may still be there.
    unvalidated: BTreeSet<String>,
}

impl Tally {
    /// Where to count the report's findings. `None` if they stopped validation: to put those off
    /// would let a file pass unchecked.
    fn counts_for(&mut self, file: String, report: &Report) -> Option<&mut Counts> {
        if was_validated(report) {
            return Some(self.files.entry(file).or_default());
        }
        self.unvalidated.insert(file);
        None
    }

    /// Whether the run would have met this finding, were it still there.
    fn has_looked_for(&self, file: &str, key: &Key, policy: &Policy) -> bool {
        self.files.contains_key(file)
            && !self.unvalidated.contains(file)
            && policy.reports(&key.rule)
    }

    fn count(&self, file: &str, key: &Key) -> usize {
        self.files.get(file).and_then(|counts| counts.get(key)).copied().unwrap_or(0)
    }
}

impl Baseline {
    /// Whether a text is a baseline, of whatever version.
    pub fn is_in(text: &str) -> bool {
        let members = serde_json::from_str::<BTreeMap<String, IgnoredAny>>(text);
        members.is_ok_and(|it| it.contains_key("version") && it.contains_key("findings"))
    }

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
        let Some(used) = run.counts_for(file.clone(), report) else { return 0 };
        self.files.get(&file).map_or(0, |allowed| hide(report, allowed, used))
    }

    /// As [`Self::hide`], for a text that is validated again and again.
    pub fn hide_afresh(&self, report: &mut Report) {
        if was_validated(report)
            && let Some(allowed) = self.files.get(&self.name_of(&report.file))
        {
            hide(report, allowed, &mut Counts::new());
        }
    }

    /// Takes all of the report's errors and warnings into the baseline, and out of the report.
    pub fn record(&self, report: &mut Report) -> usize {
        let mut run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(counts) = run.counts_for(self.name_of(&report.file), report) else { return 0 };
        report.issues.retain(|issue| issue.severity != Severity::Info);
        keys(report).into_iter().for_each(|key| *counts.entry(key).or_default() += 1);
        std::mem::take(&mut report.issues).len()
    }

    /// How many findings of the baseline are gone: from the files that were validated, and with
    /// files that no longer exist. A file or a rule that the run left out says nothing.
    pub fn stale(&self, policy: &Policy) -> usize {
        let run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        let decided =
            entries(&self.files).filter(|(file, key, _)| self.is_decided(&run, file, key, policy));
        decided.map(|(file, key, count)| count.saturating_sub(run.count(file, key))).sum()
    }

    /// The baseline after a run that recorded, one finding on each line. What it had on files and
    /// rules that the run left out stays.
    pub fn to_json(&self, policy: &Policy) -> String {
        let run = self.run.lock().unwrap_or_else(PoisonError::into_inner);
        let kept =
            entries(&self.files).filter(|(file, key, _)| !self.is_decided(&run, file, key, policy));
        let mut counts = BTreeMap::new();
        for (file, key, count) in kept.chain(entries(&run.files)) {
            let known = counts.entry((file, key)).or_insert(count);
            *known = count.max(*known);
        }
        let line = |((file, key), count): ((&String, &Key), usize)| {
            format!("\n    {}", text::json(&Entry { file: file.clone(), key: key.clone(), count }))
        };
        let lines: Vec<String> = counts.into_iter().map(line).collect();
        format!(
            "{{\n  \"version\": {FORMAT_VERSION},\n  \"findings\": [{}\n  ]\n}}\n",
            lines.join(",")
        )
    }

    /// Whether the run shows how often this finding is still there.
    fn is_decided(&self, run: &Tally, file: &str, key: &Key, policy: &Policy) -> bool {
        let was_met = run.files.contains_key(file) || run.unvalidated.contains(file);
        if was_met { run.has_looked_for(file, key, policy) } else { !self.exists(file) }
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

fn entries(files: &BTreeMap<String, Counts>) -> impl Iterator<Item = (&String, &Key, usize)> {
    files.iter().flat_map(|(file, counts)| counts.iter().map(move |(key, &it)| (file, key, it)))
}

fn was_validated(report: &Report) -> bool {
    report.resource_type.is_some()
}

fn hide(report: &mut Report, allowed: &Counts, used: &mut Counts) -> usize {
    let mut keys = keys(report).into_iter();
    let mut issues = std::mem::take(&mut report.issues);
    let before = issues.len();
    issues.retain(|_| {
        let Some(key) = keys.next() else { return true };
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

/// The key of each issue, in their order.
fn keys(report: &Report) -> Vec<Key> {
    let is_nested = |issue: &&Issue| {
        [".entry[", ".parameter[", ".contained["].iter().any(|step| issue.path.contains(step))
    };
    let nested = report.issues.iter().find(is_nested);
    let inner = nested.map(|it| InnerResources::of(&it.labels[0].source)).unwrap_or_default();
    let on_line = report.resource_id.as_deref().filter(|_| report.stream_line.is_some());
    let key_of = |issue: &Issue| {
        let around = inner.around(issue.labels[0].span.start).filter(|_| is_nested(&issue));
        key(on_line.into_iter().chain(around).collect::<Vec<_>>().join(" > "), issue)
    };
    report.issues.iter().map(key_of).collect()
}

fn key(resource: String, issue: &Issue) -> Key {
    const LONGEST_SUBJECT: usize = 200;
    let label = &issue.labels[0];
    let marked = label.source.text.get(label.span.range()).unwrap_or_default();
    let subject = issue.missing.as_deref().unwrap_or(marked.trim_matches('"'));
    Key {
        resource,
        path: without_indexes(&issue.path),
        rule: issue.rule.clone(),
        subject: subject.chars().take(LONGEST_SUBJECT).collect(),
        severity: issue.severity,
    }
}
