//! The format of a copy: [`MAGIC`], the length and the checksum of a table in JSON, that table, and
//! the texts that it points to.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::definitions::package::Definition;
use crate::definitions::package::index::{Entry, Index};
use crate::definitions::package::read::Contents;
use crate::definitions::{CodeSystem, Stored, Structure, ValueSet, record};

/// Ends in the version of the format.
const MAGIC: &[u8] = b"ebm-validate unpacked guide 1\n";
const TABLE_START: u64 = MAGIC.len() as u64 + 12;

/// A definition's file, and its node in that file.
pub type Place = (usize, u32);

/// Names leave out that of the archive, which may be another next time.
#[derive(Serialize, Deserialize)]
pub struct Table<I> {
    pub index: I,
    /// The name and the text of each file.
    pub files: Vec<(String, Extent)>,
    /// The imported form of each definition, in the order of their places.
    pub records: Vec<(Place, Extent)>,
    pub left_out: Vec<String>,
}

/// Some bytes of a copy, as their start, length and checksum.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Extent(u64, u64, u32);

#[derive(Debug)]
pub struct Texts {
    file: Mutex<File>,
    start: u64,
}

pub fn open(path: &Path) -> Option<(Table<Index>, Texts)> {
    let mut file = File::open(path).ok()?;
    let mut head = [0; TABLE_START as usize];
    file.read_exact(&mut head).ok()?;
    let (length, checksum) = head.strip_prefix(MAGIC)?.split_first_chunk()?;
    let (length, checksum) =
        (u64::from_le_bytes(*length), u32::from_le_bytes(checksum.try_into().ok()?));
    let mut texts = Texts { file: Mutex::new(file), start: TABLE_START };
    let table = serde_json::from_slice(&texts.read(Extent(0, length, checksum))?).ok()?;
    texts.start += length;
    Some((table, texts))
}

impl Texts {
    /// The bytes, unless they are damaged.
    pub fn read(&self, Extent(start, length, checksum): Extent) -> Option<Vec<u8>> {
        let mut file = self.file.lock().ok()?;
        if length > file.metadata().ok()?.len() {
            return None;
        }
        file.seek(SeekFrom::Start(self.start.checked_add(start)?)).ok()?;
        let mut bytes = vec![0; length.try_into().ok()?];
        file.read_exact(&mut bytes).ok()?;
        (checksum_of(&bytes) == checksum).then_some(bytes)
    }
}

/// Writes in `folder` and then renames, so that the copy is there whole or not at all.
pub fn write(folder: &Path, path: &Path, name: &str, contents: &Contents) -> io::Result<()> {
    let mut out = BufWriter::new(tempfile::NamedTempFile::new_in(folder)?);
    let mut records: Vec<(Place, String)> = records_of::<Structure>(contents)
        .chain(records_of::<ValueSet>(contents))
        .chain(records_of::<CodeSystem>(contents))
        .collect();
    records.sort();
    let sources = || contents.documents.iter().map(|document| document.source());
    let without_name = |text: &str| text.strip_prefix(name).unwrap_or(text).to_owned();
    let mut end = 0;
    let mut next_extent = |text: &str| {
        let start = end;
        end += text.len() as u64;
        Extent(start, end - start, checksum_of(text.as_bytes()))
    };
    let table = serde_json::to_vec(&Table {
        index: &contents.index,
        files: sources().map(|it| (without_name(&it.name), next_extent(&it.text))).collect(),
        records: records.iter().map(|(place, text)| (*place, next_extent(text))).collect(),
        left_out: contents.left_out.iter().map(|it| without_name(it)).collect(),
    })?;
    let (length, checksum) = (table.len() as u64, checksum_of(&table));
    out.write_all(&[MAGIC, &length.to_le_bytes(), &checksum.to_le_bytes(), &table].concat())?;
    for text in sources().map(|it| &*it.text).chain(records.iter().map(|(_, text)| &**text)) {
        out.write_all(text.as_bytes())?;
    }
    out.into_inner()?.persist(path)?;
    Ok(())
}

fn records_of<D: Definition>(contents: &Contents) -> impl Iterator<Item = (Place, String)> {
    contents.index.entries(D::RESOURCE_TYPE).filter_map(|&Entry { file, node, .. }| {
        let stored = Stored::new(Arc::clone(contents.documents.get(file)?), node)?;
        let mut definition = Some(D::import(&stored)).filter(D::fits_a_record)?;
        // The index has the URL.
        definition.parts().0.clear();
        Some(((file, node), record::encode(vec![definition]).ok()?.trim_end().to_owned()))
    })
}

fn checksum_of(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}
