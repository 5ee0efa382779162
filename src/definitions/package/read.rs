//! Reads a package from a folder, an archive or one file.

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use walkdir::WalkDir;

use super::index::Index;
use super::{Loaded, Manifest};
use crate::document::archive::{self, MAX_UNPACKED_BYTES};
use crate::document::{self, Document, MAX_BYTES, Source};

const MANIFEST: &str = "package.json";

/// What has been read of a package so far.
#[derive(Default)]
pub struct Contents {
    pub index: Index,
    /// The files that define something.
    pub documents: Vec<Arc<Document>>,
    pub left_out: Vec<String>,
}

impl From<Contents> for Loaded {
    fn from(Contents { index, documents, left_out }: Contents) -> Self {
        Self { index, files: Box::new(documents), left_out }
    }
}

/// Fails, with the place, if the file is not well-formed.
pub fn one_file(name: &str, bytes: Vec<u8>) -> Result<Contents, String> {
    let mut contents = Contents::default();
    contents.add_resource(name.to_owned(), bytes)?;
    Ok(contents)
}

pub fn folder(folder: &Path) -> io::Result<Contents> {
    let unpacked = folder.join("package");
    let folder = if unpacked.join(MANIFEST).is_file() { &unpacked } else { folder };
    // Below a package's own files lie only examples, schemas and the IG Publisher's reports.
    let is_package = fs::read(folder.join(MANIFEST))
        .is_ok_and(|bytes| Manifest::parse(bytes).is_ok_and(|manifest| manifest.is_for_fhir()));
    let walk = WalkDir::new(folder).max_depth(if is_package { 1 } else { usize::MAX });
    let is_searched = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !is_passed_over(&entry.file_name().to_string_lossy())
    };
    let mut contents = Contents::default();
    for entry in walk.sort_by_file_name().into_iter().filter_entry(is_searched) {
        let path = entry?.into_path();
        let (name, is_manifest) = (path.display().to_string(), path.ends_with(MANIFEST));
        if is_json_or_xml(&name) && path.is_file() && (is_package || !is_manifest) {
            contents.add(name, is_manifest, capped(File::open(&path)?, MAX_BYTES as u64)?);
        }
    }
    Ok(contents)
}

/// A package's `.tgz`, or any archive of definitions. Its files are named `name!path`.
pub fn archive(name: &str, bytes: &[u8]) -> io::Result<Contents> {
    let mut contents = Contents::default();
    let outcome = archive::for_each_file(bytes, MAX_UNPACKED_BYTES, |entry| {
        let parts: Vec<&str> = entry.name.split('/').collect();
        let is_below_package = parts.iter().rev().skip(2).any(|part| *part == "package");
        let is_hidden = parts.iter().any(|part| is_passed_over(part));
        if is_json_or_xml(entry.name) && !is_below_package && !is_hidden {
            let (name, is_manifest) =
                (format!("{name}!{}", entry.name), parts.ends_with(&[MANIFEST]));
            match entry.read() {
                Ok(bytes) => contents.add(name, is_manifest, bytes),
                Err(fault) => contents.left_out.push(format!("{name}: {}", fault.message)),
            }
        }
        ControlFlow::Continue(())
    });
    outcome.map(|()| contents).map_err(|fault| io::Error::other(fault.message))
}

pub fn is_archive(bytes: &[u8]) -> bool {
    archive::is_archive(&bytes[..bytes.len().min(archive::SIGNATURE_BYTES)])
}

/// The bytes of an archive or of one definition.
pub fn bytes_of(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let mut bytes = capped(&mut file, MAX_BYTES as u64)?;
    if is_archive(&bytes) {
        file.take(MAX_UNPACKED_BYTES).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub fn parse(name: String, bytes: Vec<u8>) -> Result<Arc<Document>, String> {
    let source = Arc::new(Source::new(name, document::decode(bytes).0));
    Document::parse(Arc::clone(&source)).map(Arc::new).map_err(|fault| {
        let at = source.position(fault.span.start);
        format!("{}:{}:{}: {}", source.name, at.line, at.column, fault.message)
    })
}

impl Contents {
    /// One broken file does not stop the rest of its package from loading.
    fn add(&mut self, name: String, is_manifest: bool, bytes: Vec<u8>) {
        let outcome = if is_manifest {
            self.add_manifest(&name, bytes)
        } else {
            self.add_resource(name, bytes)
        };
        self.left_out.extend(outcome.err());
    }

    fn add_manifest(&mut self, name: &str, bytes: Vec<u8>) -> Result<(), String> {
        let manifest = Manifest::parse(bytes).map_err(|error| format!("{name}: {error}"))?;
        // A zipped project may hold the `package.json` of its JavaScript tools.
        if manifest.is_for_fhir() || name.ends_with("!package/package.json") {
            self.index.manifest = manifest;
        }
        Ok(())
    }

    fn add_resource(&mut self, name: String, bytes: Vec<u8>) -> Result<(), String> {
        let document = parse(name, bytes)?;
        if self.index.add(self.documents.len(), document.root()) {
            self.documents.push(document);
        }
        Ok(())
    }
}

fn is_passed_over(name: &str) -> bool {
    name.starts_with('.') || name == "node_modules"
}

fn is_json_or_xml(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    ["json", "xml"].iter().any(|wanted| extension.eq_ignore_ascii_case(wanted))
}

/// Reads one byte past the limit at most, which the parser then reports.
fn capped(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
