//! The findings that a team has put off, so that only new ones are reported.
//!
//! An entry names a file, a rule, a path without its indexes, and the text at fault. So it survives lines
//! that move and items that are reordered, while a new mistake, or one more of an old kind, shows.

mod key;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use self::key::Key;
use super::globs::normalise;
use super::write::{self, Written};
use crate::definitions::Severity;
use crate::diagnostic::{Report, text};
use crate::document;
use crate::engine::Policy;

const FORMAT_VERSION: u32 = 1;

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
}

/// What a run has met.
#[derive(Default)]
pub struct Tally {
    /// Each file that was validated, with its findings that the baseline has or is to get.
    files: BTreeMap<String, Counts>,
    /// Those with a resource that could not be validated, whose old findings may still be there.
    unvalidated: BTreeSet<String>,
}

impl Tally {
    /// Drops the findings that the baseline has, and says how many. Each entry is used up in turn,
    /// so the reports of one file must come in order.
    pub fn hide(&mut self, baseline: &Baseline, report: &mut Report) -> usize {
        let file = baseline.name_of(&report.file);
        let Some(used) = self.counts_for(file.clone(), report) else { return 0 };
        baseline.files.get(&file).map_or(0, |allowed| hide(report, allowed, used))
    }

    /// Takes all of the report's errors and warnings into the baseline, and out of the report.
    pub fn record(&mut self, baseline: &Baseline, report: &mut Report) -> usize {
        let Some(counts) = self.counts_for(baseline.name_of(&report.file), report) else {
            return 0;
        };
        report.issues.retain(|issue| issue.severity != Severity::Info);
        for (key, issue) in Key::of_each(report).into_iter().zip(&report.issues) {
            if !issue.is_unreadable {
                *counts.entry(key).or_default() += 1;
            }
        }
        report.issues.extract_if(.., |issue| !issue.is_unreadable).count()
    }

    /// How many findings of the baseline are gone: from the files that were validated, and with
    /// files that no longer exist. A file or a rule that the run left out says nothing.
    pub fn stale(&self, baseline: &Baseline, policy: &Policy) -> usize {
        let decided = entries(&baseline.files)
            .filter(|(file, key, _)| baseline.is_decided(self, file, key, policy));
        decided.map(|(file, key, count)| count.saturating_sub(self.count(file, key))).sum()
    }

    /// Writes what the run has recorded. The file is read again, since another run may have
    /// recorded in it meanwhile.
    pub fn save(&self, baseline: &Baseline, policy: &Policy) -> io::Result<Written> {
        write::update(&baseline.path, |stored| {
            let current = match stored.filter(|bytes| !bytes.is_empty()) {
                Some(bytes) => Baseline::parse(&baseline.path, bytes).map_err(io::Error::other)?,
                None => Baseline::empty(&baseline.path),
            };
            Ok(self.merged_with(&current, policy).into_bytes())
        })
    }

    /// The recorded findings as JSON, one on each line, with those that the baseline has on files and
    /// rules that the run left out.
    fn merged_with(&self, baseline: &Baseline, policy: &Policy) -> String {
        let kept = entries(&baseline.files)
            .filter(|(file, key, _)| !baseline.is_decided(self, file, key, policy));
        let mut counts = BTreeMap::new();
        for (file, key, count) in kept.chain(entries(&self.files)) {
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

    /// Where to count the report's findings. `None` if they stopped validation: to put those off
    /// would let a file pass unchecked.
    fn counts_for(&mut self, file: String, report: &Report) -> Option<&mut Counts> {
        if report.issues.iter().any(|issue| issue.is_unreadable) {
            self.unvalidated.insert(file.clone());
        }
        if !was_validated(report) {
            return None;
        }
        Some(self.files.entry(file).or_default())
    }

    /// Whether the run would have met this finding, were it still there.
    fn has_looked_for(&self, file: &str, key: &Key, policy: &Policy) -> bool {
        self.files.contains_key(file)
            && !self.unvalidated.contains(file)
            && policy.reports(key.id_or_rule())
    }

    fn count(&self, file: &str, key: &Key) -> usize {
        self.files.get(file).and_then(|counts| counts.get(key)).copied().unwrap_or(0)
    }
}

impl Baseline {
    /// Whether a text is a baseline, of whatever version.
    pub fn is_in(text: &str) -> bool {
        let members = serde_json::from_str::<serde_json::Map<_, _>>(text);
        members.is_ok_and(|it| it.contains_key("version") && it.contains_key("findings"))
    }

    pub fn empty(path: &Path) -> Self {
        let root = normalise(path).parent().map(Path::to_owned).unwrap_or_default();
        Self { path: path.to_owned(), root, files: BTreeMap::new() }
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        let name = path.display();
        let bytes = std::fs::read(path).map_err(|error| {
            format!("cannot read the baseline {name}: {error}\n  help: a run that writes a baseline makes one")
        })?;
        Self::parse(path, bytes)
    }

    fn parse(path: &Path, bytes: Vec<u8>) -> Result<Self, String> {
        let name = path.display();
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
    let mut keys = Key::of_each(report).into_iter();
    let mut issues = std::mem::take(&mut report.issues);
    let before = issues.len();
    let mut use_entry = |key: &Key| {
        let is_left = used.get(key).unwrap_or(&0) < allowed.get(key).unwrap_or(&0);
        if is_left {
            *used.entry(key.clone()).or_default() += 1;
        }
        is_left
    };
    issues.retain(|issue| {
        let Some(key) = keys.next() else { return true };
        issue.is_unreadable || !(use_entry(&key) || use_entry(&key.without_details()))
    });
    let hidden = before - issues.len();
    // The note on the release only ever comments on an error.
    if !issues.iter().any(|issue| issue.severity == Severity::Error) {
        issues.retain(|issue| issue.rule != "release");
    }
    report.issues = issues;
    hidden
}
