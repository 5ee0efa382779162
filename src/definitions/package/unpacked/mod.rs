//! Keeps an archive unpacked and indexed, so that a later run reads only the files that it uses.
//!
//! A copy is one file: [`MAGIC`], the length and the checksum of a table in JSON, that table, and
//! the text of each definition. Whatever is wrong with a copy, the archive itself is read instead.

#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use etcetera::BaseStrategy;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::index::Index;
use super::loaded::{Files, Loaded};
use super::read::{self, Contents};
use crate::document::Document;

/// Ends in the version of the format.
const MAGIC: &[u8] = b"ebm-validate unpacked guide 1\n";
const TABLE_START: u64 = MAGIC.len() as u64 + 12;
const EXTENSION: &str = "unpacked";
const MOST_COPIES: usize = 32;

/// Names leave out that of the archive, which may be another next time.
#[derive(Serialize, Deserialize)]
struct Table<I> {
    index: I,
    files: Vec<(String, Extent)>,
    left_out: Vec<String>,
}

/// Some bytes of a copy.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Extent {
    start: u64,
    length: u64,
    checksum: u32,
}

pub fn folder_of_user() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    Some(folders.cache_dir().join("ebm-validate").join("guides"))
}

/// Loads an archive from its copy in `folder`, or else makes that copy.
pub fn load(folder: &Path, name: &str, archive: Vec<u8>) -> io::Result<Loaded> {
    let digest: String =
        Sha256::digest(&archive).iter().map(|byte| format!("{byte:02x}")).collect();
    let path = folder.join(format!("{digest}-{}.{EXTENSION}", env!("CARGO_PKG_VERSION")));
    let Some((file, texts_start, table)) = open(&path) else {
        let contents = read::archive(name, &archive)?;
        // Without a copy, the next run is only slower.
        let _ = write(folder, &path, name, &contents).and_then(|()| remove_oldest(folder));
        return Ok(contents.into());
    };
    let files = Unpacked {
        path,
        file: Mutex::new(file),
        texts_start,
        documents: table.files.iter().map(|_| OnceLock::new()).collect(),
        files: table.files,
        name: name.to_owned(),
        archive,
        reread: OnceLock::new(),
    };
    let left_out = table.left_out.iter().map(|rest| format!("{name}{rest}")).collect();
    Ok(Loaded { index: table.index, files: Box::new(files), left_out })
}

/// The copy, where its texts start, and its table.
fn open(path: &Path) -> Option<(File, u64, Table<Index>)> {
    let mut file = File::open(path).ok()?;
    let mut head = [0; TABLE_START as usize];
    file.read_exact(&mut head).ok()?;
    let (length, checksum) = head.strip_prefix(MAGIC)?.split_first_chunk()?;
    let extent = Extent {
        start: 0,
        length: u64::from_le_bytes(*length),
        checksum: u32::from_le_bytes(checksum.try_into().ok()?),
    };
    let table = serde_json::from_slice(&extent.read(&mut file, TABLE_START)?).ok()?;
    Some((file, TABLE_START + extent.length, table))
}

/// Writes beside `path` and then renames, so that the copy is there whole or not at all.
fn write(folder: &Path, path: &Path, name: &str, contents: &Contents) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut out = BufWriter::new(tempfile::NamedTempFile::new_in(folder)?);
    let without_name = |text: &String| text.strip_prefix(name).unwrap_or(text).to_owned();
    let sources = || contents.documents.iter().map(|document| document.source());
    let (mut files, mut start) = (Vec::new(), 0);
    for source in sources() {
        let extent = Extent::of(source.text.as_bytes(), start);
        files.push((without_name(&source.name), extent));
        start += extent.length;
    }
    let left_out = contents.left_out.iter().map(without_name).collect();
    let table = serde_json::to_vec(&Table { index: &contents.index, files, left_out })?;
    let Extent { length, checksum, .. } = Extent::of(&table, 0);
    out.write_all(&[MAGIC, &length.to_le_bytes(), &checksum.to_le_bytes(), &table].concat())?;
    for source in sources() {
        out.write_all(source.text.as_bytes())?;
    }
    out.into_inner()?.persist(path)?;
    Ok(())
}

fn remove_oldest(folder: &Path) -> io::Result<()> {
    let mut copies = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|it| it == EXTENSION) {
            copies.push((path.metadata()?.modified()?, path));
        }
    }
    copies.sort();
    copies.iter().rev().skip(MOST_COPIES).try_for_each(|(_, path)| fs::remove_file(path))
}

impl Extent {
    fn of(bytes: &[u8], start: u64) -> Self {
        let mut crc = flate2::Crc::new();
        crc.update(bytes);
        Self { start, length: bytes.len() as u64, checksum: crc.sum() }
    }

    /// The bytes, counted from `origin`, unless they are damaged.
    fn read(self, file: &mut File, origin: u64) -> Option<Vec<u8>> {
        if self.length > file.metadata().ok()?.len() {
            return None;
        }
        file.seek(SeekFrom::Start(origin.checked_add(self.start)?)).ok()?;
        let mut bytes = vec![0; self.length.try_into().ok()?];
        file.read_exact(&mut bytes).ok()?;
        (Self::of(&bytes, 0).checksum == self.checksum).then_some(bytes)
    }
}

#[derive(Debug)]
struct Unpacked {
    path: PathBuf,
    file: Mutex<File>,
    texts_start: u64,
    files: Vec<(String, Extent)>,
    documents: Vec<OnceLock<Option<Arc<Document>>>>,
    name: String,
    archive: Vec<u8>,
    /// The archive's own files, once the copy has proved damaged.
    reread: OnceLock<Vec<Arc<Document>>>,
}

impl Files for Unpacked {
    fn document(&self, file: usize) -> Option<Arc<Document>> {
        let read = || self.read_copy(file).or_else(|| self.read_archive().get(file).cloned());
        self.documents.get(file)?.get_or_init(read).clone()
    }
}

impl Unpacked {
    fn read_copy(&self, file: usize) -> Option<Arc<Document>> {
        let (inner_name, extent) = self.files.get(file)?;
        let bytes = extent.read(&mut *self.file.lock().ok()?, self.texts_start)?;
        read::parse(format!("{}{inner_name}", self.name), bytes).ok()
    }

    fn read_archive(&self) -> &[Arc<Document>] {
        self.reread.get_or_init(|| {
            // The next run makes a sound copy.
            let _ = fs::remove_file(&self.path);
            read::archive(&self.name, &self.archive).map(|it| it.documents).unwrap_or_default()
        })
    }
}
