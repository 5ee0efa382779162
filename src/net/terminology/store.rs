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
    verdicts: FxHashMap<Question, Verdict>,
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
            (Question { system, code, version, value_set }, verdict)
        });
        Self { verdicts: verdicts.collect(), file }
    }

    pub fn get(&self, question: &Question) -> Option<Verdict> {
        self.verdicts.get(question).copied()
    }

    pub fn add(&mut self, verdicts: Vec<(Question, Verdict)>, now: u64) {
        let lasting = verdicts.iter().filter(|(_, verdict)| lifetime(*verdict) > 0);
        let lines = lasting.cloned().map(|(question, verdict)| {
            let Question { system, code, version, value_set } = question;
            Line { asked: now, system, code, version, value_set, verdict }
        });
        let lines: Vec<Line> = lines.collect();
        if let Some(file) = self.file.as_ref().filter(|_| !lines.is_empty()) {
            let _ = append(file, &lines);
        }
        if self.verdicts.len() >= MOST_VERDICTS {
            self.verdicts.clear();
        }
        self.verdicts.extend(verdicts);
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

#[cfg(test)]
mod tests {
    use super::*;

    const FIXTURE: &str = include_str!("../../../tests/cli/data/terminology-1.ndjson");
    const ASKED: u64 = 1_790_000_000;

    fn questions() -> [Question; 4] {
        let question = |code: &str, version: Option<&str>, value_set: Option<&str>| Question {
            system: "http://trials.test/outcomes".into(),
            code: code.into(),
            version: version.map(Into::into),
            value_set: value_set.map(Into::into),
        };
        [
            question("death", None, None),
            question("death", None, Some("http://trials.test/harms|2")),
            question("death", Some("9"), None),
            question("fall", None, None),
        ]
    }

    #[test]
    fn a_file_of_version_1_is_read_until_its_lines_expire() {
        use Verdict::{Ignorant, No, Partial, Yes};
        let read_at = |now| {
            let folder = tempfile::tempdir().unwrap();
            let file = folder.path().join("server.ndjson");
            fs::write(&file, FIXTURE).unwrap();
            let store = Store::open(Some(file.clone()), now);
            (questions().map(|it| store.get(&it)), fs::read_to_string(file).unwrap())
        };
        assert_eq!(read_at(ASKED + DAY - 1).0, [Yes, No, Ignorant, Partial].map(Some));
        assert_eq!(read_at(ASKED + DAY).0, [Some(Yes), Some(No), None, None]);
        assert_eq!(read_at(ASKED + 7 * DAY), ([None; 4], String::new()));
        assert_eq!(read_at(ASKED - 1).0, [None; 4]);
    }

    #[test]
    fn version_1_is_what_is_written_even_after_a_broken_line() {
        use Verdict::{Failed, Ignorant, No, Partial, Yes};
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("server.ndjson");
        let mut store = Store::open(Some(file.clone()), ASKED);
        fs::write(&file, "{\"asked\":1").unwrap();
        store.add(questions().into_iter().zip([Yes, No, Ignorant, Partial]).collect(), ASKED);
        store.add(questions().into_iter().zip([Failed]).collect(), ASKED);
        assert!(fs::read_to_string(&file).unwrap().lines().skip(1).eq(FIXTURE.lines()));
        assert_eq!(Store::open(Some(file), ASKED).get(&questions()[0]), Some(Yes));
    }
}
