//! The main job: validate files, and report.

mod baseline;
mod ending;
mod fixing;
mod flags;
mod jobs;
mod opening;
mod output;
mod page;
mod parallel;
mod pipeline;
mod sink;

use std::io;
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;

use self::baseline::Baselining;
use self::fixing::Fixer;
pub use self::flags::Validate;
use self::jobs::Reader;
use self::output::Destination;
use self::pipeline::Pipeline;
use self::sink::{Digester, Sink, Verdict};
use crate::cli::progress::Progress;
use crate::cli::{Outcome, is_closed_pipe, read, terminal};
use crate::definitions::Severity;
use crate::project::{self, Discovery, Found, Project};
use crate::report::{Format, Style, Summary, Writer};

pub fn run(flags: &Validate) -> Outcome {
    // The process ends with the run, and freeing the definitions one by one would only delay that.
    let project = ManuallyDrop::new(opening::open(flags)?);
    let mut discovery = project::discover(&flags.paths, &project);
    if let Destination::File(path) = flags.destination() {
        let settings = [project.sources(), flags.named_files()].concat();
        output::make_room(path, &mut discovery.files, &settings, &project.engine)?;
    }
    let files = &discovery.files;
    let progress = if flags.quiet { Progress::none() } else { Progress::new(|| size(files)) };
    let mut reader = Reader {
        project: &project,
        skips_non_fhir: flags.skip_non_fhir,
        stated_layout: flags.input_format.map(Into::into),
        fixed_stdin: None,
        progress: &progress,
    };
    let threads = threads(flags, files);
    let fixer = Fixer { reader: &reader, boldest: flags.boldest_fix(), threads };
    if flags.diff {
        return fixer.diff(files, discovery.failures);
    }
    let mut fixed = None;
    if flags.fix {
        let fixes = fixer.write(files)?;
        discovery.failures.extend(fixes.failures);
        (reader.fixed_stdin, fixed) = (fixes.stdin, Some(fixes.count));
    }
    Job { flags, project: &project, reader, threads, fixed }.report(discovery)
}

/// The validation of files that are as they will stay.
struct Job<'j> {
    flags: &'j Validate,
    project: &'j Project,
    reader: Reader<'j>,
    threads: usize,
    /// How many fixes were made before.
    fixed: Option<usize>,
}

impl Job<'_> {
    fn report(&self, Discovery { files, excluded, failures }: Discovery) -> Outcome {
        let Self { flags, project, ref reader, threads, .. } = *self;
        let (destination, style) = (flags.destination(), self.style());
        let renderer = flags.format.renderer(style);
        let is_recording = flags.write_baseline.is_some();
        let baselining = project.baseline.as_ref().map(|it| Baselining::new(it, is_recording));
        let digester = Digester {
            renderer: &*renderer,
            least_shown: if flags.quiet { style.least_failing() } else { Severity::Info },
            shows_skipped: flags.show_skipped,
            baselining: baselining.as_ref(),
        };
        let (engine, is_page) = (&project.engine, flags.format == Format::Html);
        let pipeline =
            Pipeline { engine, reader, digester: &digester, threads, keeps_inputs: is_page };
        let has_pipe = files.iter().any(|file| file.is_stream && read::is_pipe(&file.path));
        let writer = Writer::new(&*renderer, destination.open()?);
        let mut sink = Sink::new(writer, has_pipe || destination.is_terminal(), reader.progress);

        // A hook may be given only files that are skipped, and that is no fault.
        let may_skip_all = flags.skip_non_fhir || !excluded.is_empty();
        let excluded = excluded.iter().map(|path| Verdict::Excluded(read::name(path)));
        let unvalidated = excluded.chain(failures.into_iter().map(Verdict::Failed));
        let written = sink.take(digester.digest(unvalidated)).and_then(|()| {
            match project.check_references {
                true => pipeline.together(&files, &mut sink)?,
                false => pipeline.one_by_one(&files, &mut sink)?,
            }
            let failure = ending::failure(engine, &sink.summary, may_skip_all);
            sink.take(digester.digest(failure.map(Verdict::Failed)))
        });
        reader.progress.clear();
        let Sink { mut writer, mut summary, page, .. } = sink;
        if let Err(error) = written {
            return unless_closed_pipe(error).map(|()| ending::cut_short(project, &summary));
        }
        summary.fixed = self.fixed;
        baselining.iter().try_for_each(|it| it.finish(&engine.policy, &mut summary))?;
        let finish = || {
            if is_page {
                writer.write(page.render(engine, &summary))?;
            }
            writer.finish(&summary)?;
            self.show_totals(&summary)
        };
        finish().or_else(unless_closed_pipe)?;
        Ok(ending::conclude(flags, project, &summary))
    }

    fn style(&self) -> Style {
        Style {
            shows_repeats: self.flags.show_repeats,
            shows_skipped: self.flags.show_skipped,
            hides_summary: self.flags.quiet,
            denies_warnings: self.project.deny_warnings,
            ..terminal::style(self.flags.color, self.flags.destination().is_terminal())
        }
    }

    /// Beside a report in a file or in a format for programs, the counts go to standard error.
    fn show_totals(&self, summary: &Summary) -> io::Result<()> {
        let destination = self.flags.destination();
        if matches!(destination, Destination::File(_)) {
            terminal::print_aside(&summary.closing_lines(self.style()));
        }
        match (self.flags.statistics, self.flags.format, destination) {
            (false, ..) => {}
            (true, Format::Pretty | Format::Short, Destination::Stdout) => {
                terminal::print(&summary.statistics())?;
            }
            (true, ..) => terminal::print_aside(&summary.statistics()),
        }
        Ok(())
    }
}

fn size(files: &[Found]) -> Option<u64> {
    Some(files.iter().filter_map(|file| file.path.metadata().ok()).map(|it| it.len()).sum())
}

fn unless_closed_pipe(error: io::Error) -> Outcome<()> {
    match is_closed_pipe(&error) {
        true => Ok(()),
        false => Err(format!("cannot write the report: {error}").into()),
    }
}

fn threads(flags: &Validate, files: &[Found]) -> usize {
    const MOST_THREADS: usize = 256;
    let has_stream = files.iter().any(|file| file.is_stream);
    let most = if has_stream { MOST_THREADS } else { files.len().min(MOST_THREADS) };
    let cores = || (most > 1).then(std::thread::available_parallelism)?.ok();
    flags.jobs.or_else(cores).map_or(1, NonZeroUsize::get).min(most).max(1)
}
