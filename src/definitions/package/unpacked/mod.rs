//! Keeps a copy of an archive, unpacked, indexed and imported, so that a later run reads only the
//! definitions that it uses. Whatever is wrong with a copy, the archive itself is read instead.

mod copy;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{env, fs, io};

use etcetera::BaseStrategy;
use sha2::{Digest, Sha256};

use self::copy::{Extent, Place, Texts};
use super::index::Entry;
use super::loaded::{Files, Loaded};
use super::read;
use crate::document::Document;

const EXTENSION: &str = "unpacked";
const MOST_COPIES: usize = 32;

pub fn folder_of_user() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    Some(folders.cache_dir().join("ebm-validate").join("guides"))
}

/// Loads an archive from its copy in `folder`, or else makes that copy.
pub fn load(folder: &Path, name: &str, archive: Vec<u8>) -> io::Result<Loaded> {
    let path = folder.join(file_name(&archive));
    let Some((table, texts)) = copy::open(&path) else {
        let contents = read::archive(name, &archive)?;
        // Without a copy, the next run is only slower.
        let _ = fs::create_dir_all(folder)
            .and_then(|()| copy::write(folder, &path, name, &contents))
            .and_then(|()| remove_oldest(folder));
        return Ok(contents.into());
    };
    let files = Unpacked {
        path,
        texts,
        documents: table.files.iter().map(|_| OnceLock::new()).collect(),
        files: table.files,
        records: table.records,
        name: name.to_owned(),
        archive,
        reread: OnceLock::new(),
    };
    let left_out = table.left_out.iter().map(|rest| format!("{name}{rest}")).collect();
    Ok(Loaded { index: table.index, files: Box::new(files), left_out })
}

/// Two builds with one version number may import differently, so the program's size counts too.
fn file_name(archive: &[u8]) -> String {
    let digest: Vec<_> = Sha256::digest(archive).iter().map(|byte| format!("{byte:02x}")).collect();
    let build = env::current_exe().and_then(fs::metadata).map_or(0, |program| program.len());
    format!("{}-{}-{build}.{EXTENSION}", digest.concat(), env!("CARGO_PKG_VERSION"))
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

#[derive(Debug)]
struct Unpacked {
    path: PathBuf,
    texts: Texts,
    files: Vec<(String, Extent)>,
    records: Vec<(Place, Extent)>,
    documents: Vec<OnceLock<Option<Arc<Document>>>>,
    name: String,
    archive: Vec<u8>,
    /// The archive's own files, once the copy has proved damaged.
    reread: OnceLock<Vec<Arc<Document>>>,
}

impl Files for Unpacked {
    fn document(&self, file: usize) -> Option<Arc<Document>> {
        let from_copy = || read::parse(self.name(file)?, self.read(self.files.get(file)?.1)?).ok();
        let read = || from_copy().or_else(|| self.read_archive().get(file).cloned());
        self.documents.get(file)?.get_or_init(read).clone()
    }

    fn name(&self, file: usize) -> Option<String> {
        Some(format!("{}{}", self.name, self.files.get(file)?.0))
    }

    fn record(&self, entry: &Entry) -> Option<String> {
        let found =
            self.records.binary_search_by_key(&(entry.file, entry.node), |(place, _)| *place);
        String::from_utf8(self.read(self.records[found.ok()?].1)?).ok()
    }
}

impl Unpacked {
    fn read(&self, extent: Extent) -> Option<Vec<u8>> {
        let bytes = self.texts.read(extent);
        if bytes.is_none() {
            // The next run makes a sound copy.
            let _ = fs::remove_file(&self.path);
        }
        bytes
    }

    fn read_archive(&self) -> &[Arc<Document>] {
        let read = || read::archive(&self.name, &self.archive).map(|it| it.documents);
        self.reread.get_or_init(|| read().unwrap_or_default())
    }
}
