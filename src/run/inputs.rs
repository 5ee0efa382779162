//! From paths to files, and from files to the engine's inputs: one for each resource.

use std::path::Path;
#[cfg(feature = "project")]
use std::path::PathBuf;

use super::conclusion::Verdict;
#[cfg(feature = "project")]
use super::file::Files;
use super::file::{ByteCount, File};
use super::panics::catch_panic;
use super::settings::Run;
use crate::engine::{Input, Parsed, Requirements};
#[cfg(feature = "project")]
use crate::project::Discovery;
use crate::stream::{self, Batch, Content};
use crate::{document, edit};

/// What a thread takes at once.
pub(super) enum Job<'f> {
    /// A file of one resource, which is left for that thread to read.
    File(&'f File),
    /// Some resources of a stream or an archive.
    Batch(&'f File, Batch),
}

pub(super) fn jobs<'f>(
    files: &'f [File],
    bytes_read: &'f ByteCount,
) -> impl Iterator<Item = Job<'f>> + Send {
    files.iter().flat_map(|file| -> Box<dyn Iterator<Item = Job<'f>> + Send> {
        if file.is_stream() {
            Box::new(file.batches(bytes_read).map(|batch| Job::Batch(file, batch)))
        } else {
            Box::new(std::iter::once(Job::File(file)))
        }
    })
}

impl Run {
    /// The files that are named, and those in the folders that are named.
    #[cfg(feature = "project")]
    pub fn discover(&self, paths: &[PathBuf]) -> Files {
        let found = crate::project::discover(paths, &self.project);
        Files {
            may_skip_all: !found.excluded.is_empty(),
            if_empty: self.fault_of_exclude(&found),
            excluded: found.excluded.iter().map(|path| path.display().to_string()).collect(),
            files: found.files.into_iter().map(|it| File::on_disk(it.path, it.is_named)).collect(),
            failures: found.failures,
        }
    }

    /// A hook may be given only files that are excluded, and that is no fault. It is one if the
    /// configuration leaves nothing of a folder, or would exclude any file at all.
    #[cfg(feature = "project")]
    fn fault_of_exclude(&self, found: &Discovery) -> Option<String> {
        let configuration = self.project.configuration.as_ref()?;
        let any_file = configuration.with_file_name("any-name-0.json");
        let what = if !found.excluded.is_empty() && self.excludes(&any_file) {
            "every file"
        } else if found.excluded_in_folders > 0 && found.files.is_empty() {
            "all that was found"
        } else {
            return None;
        };
        Some(format!("`exclude` in {} matches {what}", configuration.display()))
    }

    /// The resources of a file. There are none if it is excluded, or cannot be read.
    pub fn parse(&self, file: &File) -> Vec<Parsed> {
        if self.excludes(&file.path) {
            return Vec::new();
        }
        self.parse_all(std::slice::from_ref(file)).into_iter().flatten().collect()
    }

    /// Each resource of the files in order, or why there is none in that place.
    pub fn parse_all(&self, files: &[File]) -> Vec<Result<Parsed, Verdict>> {
        let bytes_read = ByteCount::default();
        let inputs = jobs(files, &bytes_read).flat_map(|job| self.inputs(job, &bytes_read));
        inputs.map(|input| input.map(parse)).collect()
    }

    /// Calls `change` with the resource that `text` is, or with each of its lines, as validation
    /// would take it from this file. Gives the whole new text, if `change` gave any.
    pub fn edit(
        &self,
        file: &File,
        text: &str,
        mut change: impl FnMut(Input) -> Option<String>,
    ) -> Option<String> {
        let mut blank = self.blank_input(file);
        if !stream::has_lines(file.layout, text) {
            return change(Input { bytes: text.into(), ..blank });
        }
        blank.requirements.must_be_fhir |=
            text.lines().any(|line| document::is_typed_object(line.as_bytes()));
        edit::edit_lines(text, |number, line| {
            change(Input { bytes: line.into(), ..on_line(&blank, Some(number)) })
        })
    }

    pub(super) fn inputs<'j>(
        &'j self,
        job: Job<'j>,
        bytes_read: &ByteCount,
    ) -> impl Iterator<Item = Result<Input, Verdict>> + use<'j> {
        let (file, batch) = match job {
            Job::File(file) => (file, vec![file.read_whole(bytes_read)]),
            Job::Batch(file, batch) => (file, batch),
        };
        let blank = self.blank_input(file);
        batch.into_iter().map(move |content| {
            let unreadable =
                |error| Verdict::Failed(format!("cannot read {}: {error}", file.name()));
            let Content { bytes, line, member, fault, is_among_resources } =
                content.map_err(unreadable)?;
            let mut input = match member {
                None => on_line(&blank, line),
                Some(member) => self.member_input(format!("{}/{member}", file.name()), line)?,
            };
            input.requirements.must_be_fhir |= is_among_resources;
            Ok(Input { bytes, fault, ..input })
        })
    }

    /// All that holds of the file, whatever its content.
    pub fn blank_input(&self, file: &File) -> Input {
        Input {
            requirements: Requirements {
                must_fit_profiles: file.is_named,
                must_be_fhir: file.must_be_fhir,
            },
            placement: self.placement(&file.path),
            ..Input::named(file.name(), Vec::new())
        }
    }

    /// An archive is taken as a folder.
    fn member_input(&self, name: String, line: Option<usize>) -> Result<Input, Verdict> {
        if self.excludes(Path::new(&name)) {
            return Err(Verdict::Excluded(name));
        }
        let placement = self.placement(Path::new(&name));
        Ok(Input { placement, stream_line: line, ..Input::found(name, Vec::new()) })
    }
}

/// A stream may hold resources of any type, so the profiles need not fit each line.
fn on_line(blank: &Input, line: Option<usize>) -> Input {
    let mut input = Input { stream_line: line, ..blank.clone() };
    input.requirements.must_fit_profiles &= line.is_none();
    input
}

pub(super) fn parse(input: Input) -> Parsed {
    let (name, line) = (input.name.clone(), input.stream_line);
    catch_panic(|| input.parse()).unwrap_or_else(|panic| Parsed::unread(panic.finding(&name, line)))
}
