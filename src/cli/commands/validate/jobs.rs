//! Cuts the files into jobs: a file of one resource, or a batch from a stream or an archive.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use crate::cli::progress::Progress;
use crate::cli::read;
use crate::engine::{Input, Standing};
use crate::project::{Found, Project};
use crate::stream::{self, Batch, Content, Layout, Stream};

pub enum Job<'r> {
    /// Left for the thread that takes it to read.
    File(&'r Found),
    Read(&'r Found, Batch),
    /// Lines of a file that has resources on some, so that all of them must be FHIR.
    AmongResources(&'r Found, Batch),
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
                    Box::new(self.jobs_of_stream(file, batches))
                }
            }
        })
    }

    /// An archive or a pipe is not read twice, so there a file is known to hold resources only from
    /// the batch that has its first.
    fn jobs_of_stream<B: Iterator<Item = Batch>>(
        &self,
        file: &'r Found,
        batches: B,
    ) -> impl Iterator<Item = Job<'r>> + use<'r, B> {
        // Reading ahead would change nothing for a file that must be FHIR anyway.
        let has_resources = !self.must_be_fhir(file) && self.has_resource_on_a_line(file);
        // The name within the archive, if any, of the last file that was seen to hold one.
        let mut holder: Option<Option<String>> = None;
        batches.map(move |batch| {
            let member = batch.iter().flatten().next().map(|it| it.member.clone());
            if !has_resources
                && holder != member
                && batch.iter().flatten().any(Content::is_resource_line)
            {
                holder.clone_from(&member);
            }
            match has_resources || holder == member {
                true => Job::AmongResources(file, batch),
                false => Job::Read(file, batch),
            }
        })
    }

    fn has_resource_on_a_line(&self, file: &Found) -> bool {
        let layout = self.layout(file);
        let has_one = |raw| {
            let mut lines = read::batches(raw, layout, false).flatten().flatten();
            lines.any(|line| line.is_resource_line() && line.member.is_none())
        };
        layout == Some(Layout::Lines)
            && !read::is_pipe(&file.path)
            && read::open(&file.path, &Progress::none()).is_ok_and(has_one)
    }

    pub fn must_be_fhir(&self, file: &Found) -> bool {
        file.is_named && !self.skips_non_fhir
    }

    pub fn layout(&self, file: &Found) -> Option<Layout> {
        stream::layout(&file.path).or(self.stated_layout)
    }

    fn open(&self, path: &Path) -> std::io::Result<Stream> {
        match self.fixed_stdin.as_ref().filter(|_| read::is_stdin(path)) {
            Some(bytes) => Ok(Box::new(Cursor::new(Arc::clone(bytes)))),
            None => read::open(path, self.progress),
        }
    }

    pub fn inputs(&self, job: Job<'r>) -> impl Iterator<Item = Result<Input, Passed>> {
        let is_among_resources = matches!(job, Job::AmongResources(..));
        let (file, batch) = match job {
            Job::File(file) => (file, vec![read::one(&file.path, self.progress)]),
            Job::Read(file, batch) | Job::AmongResources(file, batch) => (file, batch),
        };
        let blank = self.blank_input(file);
        batch.into_iter().map(move |content| {
            let unreadable =
                |error| Passed::Unreadable(format!("cannot read {}: {error}", blank.name));
            let Content { bytes, line, member, fault } = content.map_err(unreadable)?;
            let mut input = match member {
                None => on_line(&blank, line),
                Some(member) => self.member_input(format!("{}/{member}", blank.name), line)?,
            };
            input.standing.must_be_fhir |= is_among_resources;
            Ok(Input { bytes, fault, ..input })
        })
    }

    /// All that holds of the file, whatever its content.
    pub fn blank_input(&self, file: &Found) -> Input {
        let standing =
            Standing { must_fit_profiles: file.is_named, must_be_fhir: self.must_be_fhir(file) };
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
