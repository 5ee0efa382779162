//! One server's verdicts, in memory and in a file with one line of JSON for each.
//!
//! The file is only ever a help: one that cannot be read or written is done without.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::PAUSE_AFTER_FAILURE;
use super::verdict::Verdict;
use crate::checks::remote::Question;

/// The number is the version of the format, so that two releases do not spoil each other's files.
const FOLDER: &str = "terminology-2";
const DAY: u64 = 24 * 60 * 60;
const MOST_VERDICTS: usize = 200_000;
/// Of a longer file, only the end is read.
const MOST_BYTES: u64 = 24 << 20;

pub struct Cache {
    file: Option<PathBuf>,
    /// By the digest of the question.
    entries: FxHashMap<String, Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    /// In seconds since 1970.
    asked: u64,
    /// A digest, since a question can hold a whole value set, and text from a resource.
    question: String,
    verdict: Verdict,
}

impl Entry {
    /// In seconds. A server may soon be given a system that it lacks.
    fn lifetime(&self) -> u64 {
        match self.verdict {
            Verdict::Yes(_) | Verdict::No => 7 * DAY,
            Verdict::NoDefinition | Verdict::NotInFragment => DAY,
            Verdict::Failed | Verdict::Declined(_) => PAUSE_AFTER_FAILURE.as_secs(),
        }
    }

    fn holds_at(&self, now: u64) -> bool {
        now.checked_sub(self.asked).is_some_and(|age| age < self.lifetime())
    }

    /// The next run asks again after a failure, however soon it starts.
    fn outlasts_the_run(&self) -> bool {
        !matches!(self.verdict, Verdict::Failed | Verdict::Declined(_))
    }
}

/// The file of the server with this URL.
pub fn file_in(cache: &Path, server: &str) -> PathBuf {
    cache.join(FOLDER).join(format!("{}.ndjson", sha1_smol::Sha1::from(server).digest()))
}

fn digest(question: &Question) -> String {
    let Question { system, code, version, display, value_set, definitions } = question;
    let optional = [version, display, value_set].map(|it| it.as_deref().unwrap_or_default());
    let parts = [system.as_str(), code].into_iter().chain(optional);
    let mut hasher = Sha256::new();
    for part in parts.chain(definitions.iter().map(AsRef::as_ref)) {
        hasher.update(format!("{}:", part.len()));
        hasher.update(part);
    }
    BASE64_STANDARD_NO_PAD.encode(hasher.finalize())
}

impl Cache {
    pub fn open(file: Option<PathBuf>, now: u64) -> Self {
        let entries = file.as_deref().and_then(|file| read_and_prune(file, now).ok());
        let entries = entries.into_iter().flatten().map(|entry| (entry.question.clone(), entry));
        Self { entries: entries.collect(), file }
    }

    pub fn get(&self, question: &Question, now: u64) -> Option<&Verdict> {
        let entry = self.entries.get(&digest(question)).filter(|entry| entry.holds_at(now))?;
        Some(&entry.verdict)
    }

    pub fn add(&mut self, verdicts: Vec<(&Question, Verdict)>, now: u64) {
        let as_entry = |(question, mut verdict)| {
            // A display tells what the code means, so it is kept only where a finding needs it.
            if let Verdict::Yes(concept) = &mut verdict
                && !concept.rejects_display
            {
                concept.preferred_display = None;
            }
            Entry { asked: now, question: digest(question), verdict }
        };
        let entries: Vec<Entry> = verdicts.into_iter().map(as_entry).collect();
        if let Some(file) = &self.file
            && let Err(error) = append(file, entries.iter().filter(|it| it.outlasts_the_run()))
        {
            log::debug!("cannot write {}: {error}", file.display());
        }
        if self.entries.len() >= MOST_VERDICTS {
            self.entries.clear();
        }
        self.entries.extend(entries.into_iter().map(|entry| (entry.question.clone(), entry)));
    }
}

/// The entries that still hold. The file is rewritten if it is too long, or mostly of no use.
fn read_and_prune(path: &Path, now: u64) -> io::Result<Vec<Entry>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    let skipped = file.metadata()?.len().saturating_sub(MOST_BYTES);
    file.seek(io::SeekFrom::Start(skipped))?;
    file.take(MOST_BYTES).read_to_end(&mut bytes)?;

    let lines: Vec<&[u8]> =
        bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).collect();
    let entries = lines.iter().filter_map(|line| serde_json::from_slice::<Entry>(line).ok());
    let entries: Vec<Entry> = entries.filter(|entry| entry.holds_at(now)).collect();
    if (skipped > 0 || entries.len() * 2 < lines.len())
        && let Err(error) = replace(path, &entries)
    {
        log::debug!("cannot prune {}: {error}", path.display());
    }
    Ok(entries)
}

fn replace(path: &Path, entries: &[Entry]) -> io::Result<()> {
    let mut fresh = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    fresh.write_all(&encode(entries.iter())?)?;
    fresh.persist(path).map(drop).map_err(io::Error::from)
}

/// In one write, so that runs side by side do not mix their lines.
fn append<'e>(path: &Path, entries: impl Iterator<Item = &'e Entry>) -> io::Result<()> {
    let bytes = encode(entries)?;
    if bytes.is_empty() {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut options = File::options();
    // Codes can tell of a patient, and a code can be guessed from its digest.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true).append(true).open(path)?.write_all(&bytes)
}

/// Each line starts with its break, which also ends one that an interrupted run left unfinished.
fn encode<'e>(entries: impl Iterator<Item = &'e Entry>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for entry in entries {
        bytes.push(b'\n');
        serde_json::to_writer(&mut bytes, entry)?;
    }
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::super::verdict::Concept;
    use super::*;

    const FIXTURE: &str = include_str!("version-2.ndjson");
    const ASKED: u64 = 1_790_000_000;

    fn verdicts() -> [(Question, Verdict); 5] {
        let system = "http://trials.test/outcomes".to_owned();
        let death = Question { system, code: "death".into(), ..Question::default() };
        let with_display = Question { display: Some("Cure".into()), ..death.clone() };
        let preferred_display = Some("Death".into());
        let remarks = Concept { is_inactive: true, rejects_display: true, preferred_display };
        let in_value_set = Question {
            value_set: Some("http://trials.test/harms|2".into()),
            definitions: vec!["{}".into()],
            ..death.clone()
        };
        [
            (death.clone(), Verdict::Yes(Concept::default())),
            (with_display, Verdict::Yes(remarks)),
            (in_value_set, Verdict::No),
            (Question { version: Some("9".into()), ..death.clone() }, Verdict::NoDefinition),
            (Question { code: "fall".into(), ..death }, Verdict::NotInFragment),
        ]
    }

    fn found_at(cache: &Cache, now: u64) -> [bool; 5] {
        verdicts().map(|(question, verdict)| cache.get(&question, now) == Some(&verdict))
    }

    #[test]
    fn a_file_of_version_2_is_read_until_its_lines_expire() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("server.ndjson");
        fs::write(&file, FIXTURE).unwrap();
        let cache = Cache::open(Some(file.clone()), ASKED);
        assert_eq!(found_at(&cache, ASKED + DAY - 1), [true; 5]);
        assert_eq!(found_at(&cache, ASKED + DAY), [true, true, true, false, false]);
        assert_eq!(found_at(&cache, ASKED + 7 * DAY), [false; 5]);
        assert_eq!(found_at(&cache, ASKED - 1), [false; 5]);

        Cache::open(Some(file.clone()), ASKED + 7 * DAY);
        assert_eq!(fs::read_to_string(file).unwrap(), "");
    }

    #[test]
    fn version_2_is_what_is_written_even_after_a_broken_line() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("server.ndjson");
        let mut cache = Cache::open(Some(file.clone()), ASKED);
        fs::write(&file, "{\"asked\":1").unwrap();
        cache.add(verdicts().iter().map(|(it, verdict)| (it, verdict.clone())).collect(), ASKED);
        cache.add(vec![(&verdicts()[0].0, Verdict::Failed)], ASKED);
        assert!(fs::read_to_string(&file).unwrap().lines().skip(1).eq(FIXTURE.lines()));
        assert_eq!(found_at(&Cache::open(Some(file), ASKED), ASKED), [true; 5]);
    }
}
