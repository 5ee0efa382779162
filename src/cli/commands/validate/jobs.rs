//! Cuts the files into jobs: a file of one resource, or a batch from a stream or an archive.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use crate::cli::progress::Progress;
use crate::cli::read::{self, Batch, Content, Stream};
use crate::engine::{Input, Standing};
use crate::project::{self, Found, Layout, Project};

pub enum Job<'r> {
    /// Left for the thread that takes it to read.
    File(&'r Found),
    Read(&'r Found, Batch),
}

/// Why something gives no input.
pub enum Passed {
    /// With its name.
    Excluded(String),
    /// With the message.
    Unreadable(String),
}

pub struct Reader<'r> {
    pub project: &'r Project,
    pub skips_non_fhir: bool,
    /// What the user says of inputs whose name does not tell.
    pub stated_layout: Option<Layout>,
    /// Stands for standard input, once that has been read to be fixed.
    pub fixed_stdin: Option<Arc<[u8]>>,
    pub progress: &'r Progress,
}

impl<'r> Reader<'r> {
    pub fn jobs(&self, files: &'r [Found]) -> impl Iterator<Item = Job<'r>> + Send {
        files.iter().flat_map(|file| -> Box<dyn Iterator<Item = Job<'r>> + Send> {
            let only = |job| Box::new(std::iter::once(job));
            match file.is_stream.then(|| self.open(&file.path)) {
                None => only(Job::File(file)),
                Some(Err(error)) => only(Job::Read(file, vec![Err(error)])),
                Some(Ok(raw)) => {
                    let batches = read::batches(raw, self.layout(file), read::is_pipe(&file.path));
                    Box::new(batches.map(move |batch| Job::Read(file, batch)))
                }
            }
        })
    }

    pub fn layout(&self, file: &Found) -> Option<Layout> {
        project::layout(&file.path).or(self.stated_layout)
    }

    fn open(&self, path: &Path) -> std::io::Result<Stream> {
        match self.fixed_stdin.as_ref().filter(|_| read::is_stdin(path)) {
            Some(bytes) => Ok(Box::new(Cursor::new(Arc::clone(bytes)))),
            None => read::open(path, self.progress),
        }
    }

    pub fn inputs(&self, job: Job<'r>) -> impl Iterator<Item = Result<Input, Passed>> {
        let (file, batch) = match job {
            Job::File(file) => (file, vec![read::one(&file.path, self.progress)]),
            Job::Read(file, batch) => (file, batch),
        };
        let blank = self.blank_input(file);
        batch.into_iter().map(move |content| {
            let unreadable =
                |error| Passed::Unreadable(format!("cannot read {}: {error}", blank.name));
            let Content { bytes, line, member, fault } = content.map_err(unreadable)?;
            let input = match member {
                None => on_line(&blank, line),
                Some(member) => self.member_input(format!("{}/{member}", blank.name), line)?,
            };
            Ok(Input { bytes, fault, ..input })
        })
    }

    /// All that holds of the file, whatever its content.
    pub fn blank_input(&self, file: &Found) -> Input {
        let standing = Standing {
            must_fit_profiles: file.is_named,
            must_be_fhir: file.is_named && !self.skips_non_fhir,
        };
        let placement = self.project.placement(&file.path);
        Input { standing, placement, ..Input::named(read::name(&file.path), Vec::new()) }
    }

    /// An archive is taken as a folder.
    fn member_input(&self, name: String, line: Option<usize>) -> Result<Input, Passed> {
        let input = self.project.input(Path::new(&name), []).ok_or(Passed::Excluded(name))?;
        Ok(Input { stream_line: line, ..input })
    }
}

/// A stream may hold resources of any type, so the profiles need not fit each line.
pub fn on_line(blank: &Input, line: Option<usize>) -> Input {
    let must_fit_profiles = blank.standing.must_fit_profiles && line.is_none();
    let standing = Standing { must_fit_profiles, ..blank.standing };
    Input { stream_line: line, standing, ..blank.clone() }
}
