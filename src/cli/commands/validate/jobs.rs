//! Cuts the files into jobs: a file of one resource, or a batch of a stream's lines.

use std::io;

use crate::cli::progress::Progress;
use crate::cli::read::{self, Content, Opened};
use crate::engine::{Input, Standing};
use crate::project::{Found, Project};

/// Large enough that handing out a batch costs little beside validating it.
const BATCH_BYTES: usize = 64 << 10;
/// What even the shortest line counts as, since its report takes memory too.
const LEAST_LINE_BYTES: usize = 128;

pub enum Job<'r> {
    /// Left for the thread that takes it to read.
    File(&'r Found),
    Read(&'r Found, Vec<io::Result<Content>>),
}

pub struct Reader<'r> {
    pub project: &'r Project,
    pub skips_non_fhir: bool,
    pub progress: &'r Progress,
}

impl<'r> Reader<'r> {
    pub fn jobs(&self, files: &'r [Found]) -> impl Iterator<Item = Job<'r>> + Send {
        files.iter().flat_map(|file| -> Box<dyn Iterator<Item = Job<'r>> + Send> {
            let only = |job| Box::new(std::iter::once(job));
            match file.is_stream.then(|| read::stream(&file.path, self.progress)) {
                None => only(Job::File(file)),
                Some(Ok(Opened::One(content))) => only(Job::Read(file, vec![Ok(content)])),
                Some(Err(error)) => only(Job::Read(file, vec![Err(error)])),
                Some(Ok(Opened::Lines(mut lines))) => {
                    Box::new(std::iter::from_fn(move || Some(Job::Read(file, batch(&mut lines)?))))
                }
            }
        })
    }

    /// The job's inputs, or for each that cannot be read, why.
    pub fn inputs(&self, job: Job<'r>) -> impl Iterator<Item = Result<Input, String>> {
        let (file, contents) = match job {
            Job::File(file) => (file, vec![read::one(&file.path, self.progress)]),
            Job::Read(file, contents) => (file, contents),
        };
        let name = read::name(&file.path);
        let placement = self.project.placement(&file.path);
        contents.into_iter().map(move |content| {
            let Content { bytes, line, fault } =
                content.map_err(|error| format!("cannot read {name}: {error}"))?;
            let standing = Standing {
                must_fit_profiles: file.is_named && line.is_none(),
                must_be_fhir: file.is_named && !self.skips_non_fhir,
            };
            Ok(Input {
                name: name.clone(),
                bytes,
                stream_line: line,
                fault,
                standing,
                placement: placement.clone(),
            })
        })
    }
}

fn batch(lines: &mut read::Lines) -> Option<Vec<io::Result<Content>>> {
    let (mut batch, mut size) = (Vec::new(), 0);
    while size < BATCH_BYTES
        && let Some(line) = lines.next()
    {
        size += line.as_ref().map_or(0, |content| content.bytes.len()).max(LEAST_LINE_BYTES);
        batch.push(line);
    }
    (!batch.is_empty()).then_some(batch)
}
