//! One server's verdicts, in memory and in a file with one line of JSON for each.
//!
//! The file is only ever a help: one that cannot be read or written is done without.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::protocol::Verdict;
use crate::checks::remote::Question;

/// The number is the version of the format, so that two releases do not spoil each other's files.
const FOLDER: &str = "terminology-1";
const DAY: u64 = 24 * 60 * 60;
const MOST_VERDICTS: usize = 200_000;
/// Of a longer file, only the end is read.
const MOST_BYTES: u64 = 24 << 20;

pub struct Store {
    file: Option<PathBuf>,
    verdicts: FxHashMap<Key, Verdict>,
}

type Key = (String, String, Option<String>, Option<String>);

fn key(Question { system, code, version, value_set, .. }: &Question) -> Key {
    (system.clone(), code.clone(), version.clone(), value_set.clone())
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    /// In seconds since 1970.
    asked: u64,
    system: String,
    code: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value_set: Option<String>,
    verdict: Verdict,
}

/// In seconds. A server may soon be given a system that it lacks.
fn lifetime(verdict: Verdict) -> u64 {
    match verdict {
        Verdict::Yes | Verdict::No => 7 * DAY,
        Verdict::Ignorant | Verdict::Partial => DAY,
        Verdict::Failed | Verdict::Declined(_) => 0,
    }
}

/// The file of the server with this URL.
pub fn file_in(cache: &Path, server: &str) -> PathBuf {
    cache.join(FOLDER).join(format!("{}.ndjson", sha1_smol::Sha1::from(server).digest()))
}

impl Store {
    pub fn open(file: Option<PathBuf>, now: u64) -> Self {
        let lines = file.as_deref().and_then(|file| read_and_prune(file, now).ok());
        let verdicts = lines.into_iter().flatten().map(|line| {
            let Line { system, code, version, value_set, verdict, .. } = line;
            ((system, code, version, value_set), verdict)
        });
        Self { verdicts: verdicts.collect(), file }
    }

    pub fn get(&self, question: &Question) -> Option<Verdict> {
        self.verdicts.get(&key(question)).copied()
    }

    pub fn add(&mut self, verdicts: Vec<(Question, Verdict)>, now: u64) {
        let lasting = verdicts.iter().filter(|(_, verdict)| lifetime(*verdict) > 0);
        let lines = lasting.cloned().map(|(question, verdict)| {
            let (system, code, version, value_set) = key(&question);
            Line { asked: now, system, code, version, value_set, verdict }
        });
        let lines: Vec<Line> = lines.collect();
        if let Some(file) = self.file.as_ref().filter(|_| !lines.is_empty()) {
            let _ = append(file, &lines);
        }
        if self.verdicts.len() >= MOST_VERDICTS {
            self.verdicts.clear();
        }
        self.verdicts.extend(verdicts.iter().map(|(it, verdict)| (key(it), *verdict)));
    }
}

/// The lines that still hold. The file is rewritten if it is too long, or mostly of no use.
fn read_and_prune(path: &Path, now: u64) -> io::Result<Vec<Line>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    let skipped = file.metadata()?.len().saturating_sub(MOST_BYTES);
    file.seek(io::SeekFrom::Start(skipped))?;
    file.take(MOST_BYTES).read_to_end(&mut bytes)?;

    let texts: Vec<&[u8]> =
        bytes.split(|&byte| byte == b'\n').filter(|it| !it.is_empty()).collect();
    let holds =
        |line: &Line| now.checked_sub(line.asked).is_some_and(|age| age < lifetime(line.verdict));
    let lines: Vec<Line> =
        texts.iter().filter_map(|text| serde_json::from_slice(text).ok()).filter(holds).collect();
    if skipped > 0 || lines.len() * 2 < texts.len() {
        let _ = replace(path, &lines);
    }
    Ok(lines)
}

fn replace(path: &Path, lines: &[Line]) -> io::Result<()> {
    let mut fresh = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    fresh.write_all(&encode(lines)?)?;
    fresh.persist(path).map(drop).map_err(io::Error::from)
}

/// In one write, so that runs side by side do not mix their lines.
fn append(path: &Path, lines: &[Line]) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut options = File::options();
    // Codes can tell of a patient.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true).append(true).open(path)?.write_all(&encode(lines)?)
}

/// Each line starts with its break, which also ends one that an interrupted run left unfinished.
fn encode(lines: &[Line]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for line in lines {
        bytes.push(b'\n');
        serde_json::to_writer(&mut bytes, line)?;
    }
    Ok(bytes)
}
