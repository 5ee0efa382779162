//! The files of a run, on disk, on standard input or in memory, and reading them within the limits.

use std::io::{self, Cursor, Read};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::document::archive::is_archive;
use crate::document::{Fault, MAX_BYTES};
#[cfg(feature = "project")]
use crate::project::{NotText, TextFile};
use crate::stream::{self, Batches, Content, Layout, Opened, Stream};

const STDIN_NAME: &str = "<stdin>";

/// JSON, XML or NDJSON, gzipped or not, or an archive of such files.
#[derive(Debug, Clone)]
pub struct File {
    pub path: PathBuf,
    /// Whether the user chose this very file, so that the profiles that were asked for must fit it.
    pub is_named: bool,
    /// Whether it is an error if the file is well-formed but not FHIR.
    pub must_be_fhir: bool,
    /// What its name says that it holds, or else what the user says.
    pub layout: Option<Layout>,
    name: String,
    is_stream: bool,
    storage: Storage,
}

#[derive(Debug, Clone)]
enum Storage {
    Disk,
    Stdin,
    Memory(Arc<[u8]>),
    /// It could not be taken from its archive.
    Lost(Fault),
}

/// The files that a user's paths stand for.
#[derive(Default)]
#[expect(clippy::struct_field_names, reason = "the other fields are about what gave no file")]
pub struct Files {
    pub files: Vec<File>,
    /// The names of the files that were named, and that the configuration excludes.
    pub excluded: Vec<String>,
    /// Each path that could not be read, and why.
    pub failures: Vec<String>,
    /// Why the run must fail if it validates nothing, where the configuration is the cause.
    pub(super) if_empty: Option<String>,
    /// Whether it is no fault if all are skipped, as when a hook is given only other files.
    pub(super) may_skip_all: bool,
}

/// How many bytes have been read from disk, for a front that shows progress.
#[derive(Debug, Clone, Default)]
pub struct ByteCount(Arc<AtomicU64>);

impl File {
    /// The path `-` stands for standard input.
    pub fn on_disk(path: PathBuf, is_named: bool) -> Self {
        if path.as_os_str() == "-" {
            return Self {
                name: STDIN_NAME.to_owned(),
                ..Self::new(path, is_named, Storage::Stdin)
            };
        }
        Self::new(path, is_named, Storage::Disk)
    }

    pub fn in_memory(
        path: impl Into<PathBuf>,
        bytes: impl Into<Arc<[u8]>>,
        is_named: bool,
    ) -> Self {
        let bytes = bytes.into();
        let is_archive = is_archive(&bytes);
        let mut file = Self::new(path.into(), is_named, Storage::Memory(bytes));
        file.is_stream |= is_archive;
        file
    }

    fn new(path: PathBuf, is_named: bool, storage: Storage) -> Self {
        let (name, layout) = (path.display().to_string(), stream::layout(&path));
        let is_stream = layout != Some(Layout::OneResource);
        Self { path, is_named, must_be_fhir: is_named, layout, name, is_stream, storage }
    }

    /// What reports call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_stdin(&self) -> bool {
        self.name == STDIN_NAME
    }

    /// Whether it can be read only once, and may keep its reader waiting.
    pub fn is_pipe(&self) -> bool {
        match self.storage {
            Storage::Disk => self.path.metadata().is_ok_and(|it| !it.is_file()),
            Storage::Stdin => true,
            Storage::Memory(_) | Storage::Lost(_) => false,
        }
    }

    /// Whether it may hold several resources.
    pub fn is_stream(&self) -> bool {
        self.is_stream
    }

    /// Has the file read as these bytes from now on.
    pub fn replace_content(&mut self, bytes: Vec<u8>) {
        self.storage = Storage::Memory(bytes.into());
    }

    /// The JSON, XML and NDJSON files of an archive in memory, or else this file alone.
    pub fn unpack(self) -> Vec<Self> {
        let archive = match &self.storage {
            Storage::Memory(bytes) if is_archive(bytes) => &bytes[..],
            _ => return vec![self],
        };
        let lost = |name: &str, fault| Self::new(name.into(), true, Storage::Lost(fault));
        let mut members = Vec::new();
        let outcome = stream::for_each_member(archive, |member, content| {
            let name = format!("{}/{member}", self.name);
            members.push(match content {
                Ok(bytes) => Self::in_memory(name, bytes, false),
                Err(fault) => lost(&name, fault),
            });
            ControlFlow::Continue(())
        });
        members.extend(outcome.err().map(|fault| lost(&self.name, fault)));
        members
    }

    /// All of the file as one resource, gunzipped.
    pub fn read_whole(&self, bytes_read: &ByteCount) -> io::Result<Content> {
        let content = match &self.storage {
            Storage::Disk => {
                let file = std::fs::File::open(&self.path)?;
                let size = file.metadata()?.len();
                bytes_read.add(size);
                stream::whole(file, size)?
            }
            Storage::Stdin => stream::whole(io::stdin(), 0)?,
            Storage::Memory(bytes) => stream::whole(&bytes[..], bytes.len() as u64)?,
            Storage::Lost(fault) => Content::failed(fault.clone(), None),
        };
        content.gunzipped()
    }

    /// The resources of a file that may hold several, as they are needed.
    pub(super) fn batches(&self, bytes_read: &ByteCount) -> Batches {
        if let Storage::Lost(fault) = &self.storage {
            return stream::only(Ok(Content::failed(fault.clone(), None)));
        }
        let is_pipe = self.is_pipe();
        let open =
            |count: &ByteCount| self.open(count).map(|raw| stream::open(raw, self.layout, is_pipe));
        match open(bytes_read) {
            Err(error) => stream::only(Err(error)),
            Ok(Opened::Archive(packed)) if matches!(self.storage, Storage::Memory(_)) => {
                stream::unpack_now(packed)
            }
            Ok(Opened::Archive(packed)) => stream::unpack_on_thread(packed),
            Ok(Opened::Resources(batches)) if self.must_be_fhir => batches,
            Ok(Opened::Resources(batches)) => {
                let has_resource = !is_pipe
                    && open(&ByteCount::default()).is_ok_and(stream::has_resource_on_a_line);
                stream::mark_lines_among_resources(batches, has_resource)
            }
        }
    }

    /// The text, to be edited and written back as it was but for the edits.
    #[cfg(feature = "project")]
    pub fn load_text(&self) -> io::Result<Result<TextFile, NotText>> {
        if matches!(self.storage, Storage::Disk) {
            return TextFile::load(&self.path);
        }
        Ok(TextFile::of_bytes(&self.path, self.read_raw()?))
    }

    /// The bytes as they are stored.
    pub fn read_raw(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open(&ByteCount::default())?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() > MAX_BYTES {
            return Err(io::Error::other(format!("it is larger than {} MiB", MAX_BYTES >> 20)));
        }
        Ok(bytes)
    }

    fn open(&self, bytes_read: &ByteCount) -> io::Result<Stream> {
        Ok(match &self.storage {
            Storage::Disk => {
                Box::new(Counted(std::fs::File::open(&self.path)?, bytes_read.clone()))
            }
            Storage::Stdin => Box::new(io::stdin()),
            Storage::Memory(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
            Storage::Lost(fault) => return Err(io::Error::other(fault.message.clone())),
        })
    }
}

/// The files to rewrite: of the names that lead to one file, only the first.
#[cfg(feature = "project")]
pub fn each_file_once(files: &[File]) -> Vec<&File> {
    let mut seen = rustc_hash::FxHashSet::default();
    let real_path = |file: &File| file.path.canonicalize().unwrap_or_else(|_| file.path.clone());
    files.iter().filter(|file| seen.insert(real_path(file))).collect()
}

impl Files {
    pub(super) fn may_hold_several(&self) -> bool {
        self.files.len() > 1 || self.files.iter().any(File::is_stream)
    }

    /// Why there is no file at all, unless that is no fault or has been said already.
    pub fn reason_for_none(&self) -> Option<String> {
        if !self.files.is_empty() || !self.failures.is_empty() {
            return None;
        }
        if self.if_empty.is_none() && self.excluded.is_empty() {
            return Some("no .json, .xml or .ndjson file was found".to_owned());
        }
        self.if_empty.clone()
    }

    /// Passes over named files that are not FHIR, as is done in folders.
    pub fn skip_non_fhir(&mut self) {
        self.may_skip_all = true;
        for file in &mut self.files {
            file.must_be_fhir = false;
        }
    }

    /// Says what those files hold whose names do not tell.
    pub fn assume_layout(&mut self, layout: Layout) {
        for file in &mut self.files {
            file.layout.get_or_insert(layout);
        }
    }
}

impl From<Vec<File>> for Files {
    fn from(files: Vec<File>) -> Self {
        Self { files, ..Self::default() }
    }
}

impl ByteCount {
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    fn add(&self, bytes: u64) {
        self.0.fetch_add(bytes, Ordering::Relaxed);
    }
}

struct Counted(std::fs::File, ByteCount);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        self.1.add(length as u64);
        Ok(length)
    }
}
