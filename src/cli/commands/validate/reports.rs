//! Writes each report of a run as the verdicts come, and then says how the run ended.

use std::io;

use super::destination::{self, Destination, Stream};
use super::flags::Validate;
use crate::cli::progress::Progress;
use crate::cli::{Outcome, Status, is_closed_pipe, terminal};
use crate::definitions::Severity;
use crate::diagnostic::{Report, Summary};
use crate::project::normalise;
use crate::report::{Format, Renderer, Style, Writer, html};
use crate::run::{Cache, Conclusion, Files, Gathering, Options, Run, Verdict, catch_panic};
use crate::wording::count;

/// How many bytes of resources `--format html` keeps to draw.
const ROOM_TO_DRAW: usize = 64 << 20;

pub struct Reporter<'r> {
    pub flags: &'r Validate,
    pub run: &'r Run,
    pub files: &'r Files,
    /// How many fixes were made before, if any were asked for.
    pub fixed: Option<usize>,
}

/// One report: that of `--format`, or one of `--report`.
struct Output<'f> {
    format: Format,
    destination: Destination<'f>,
    renderer: Box<dyn Renderer>,
}

/// Some verdicts, ready to be written.
#[derive(Default)]
struct Rendered {
    /// Each with the index of its output.
    parts: Vec<(usize, String)>,
    /// For standard error, each with its level.
    messages: Vec<(&'static str, String)>,
    resources: usize,
}

impl Reporter<'_> {
    /// With a cache, only what has changed is validated again.
    pub fn validate(&self, cache: Option<&mut Cache>) -> Outcome {
        let outputs = self.outputs();
        let mut streams: Vec<Stream> =
            outputs.iter().map(|output| output.destination.open()).collect::<Outcome<_>>()?;
        let pairs = outputs.iter().zip(&mut streams);
        let mut writers: Vec<_> = pairs.map(|(it, out)| Writer::new(&*it.renderer, out)).collect();

        let (mut conclusion, written) = self.write_verdicts(&outputs, &mut writers, cache);
        if let Err(error) = written {
            self.unless_closed_pipe(error)?;
            // The run was cut short, and so has not shown that the rest is clean.
            return Ok(match self.status(&conclusion.summary, false) {
                Status::Clean => Status::CouldNotRun,
                status => status,
            });
        }
        self.count_fixes(&mut conclusion.summary);
        conclusion.summary.parent_configuration = self.parent_configuration();
        for (output, writer) in outputs.iter().zip(writers) {
            self.finish(output, writer, &mut conclusion)
                .or_else(|it| self.unless_closed_pipe(it))?;
        }
        for stream in streams {
            destination::close(stream)?;
        }
        self.show_totals(&conclusion.summary).or_else(|it| self.unless_closed_pipe(it))?;
        Ok(self.conclude(&conclusion))
    }

    /// A reader that has gone, as after `| head`, is no failure. It does end a watch.
    fn unless_closed_pipe(&self, error: io::Error) -> Outcome<()> {
        if !is_closed_pipe(&error) {
            return Err(format!("cannot write the report: {error}").into());
        }
        if self.flags.watch { Err(error.into()) } else { Ok(()) }
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        let output = |(format, destination): (Format, _)| Output {
            format,
            destination,
            renderer: format.renderer(self.style(destination)),
        };
        self.flags.outputs().into_iter().map(output).collect()
    }

    fn style(&self, destination: Destination) -> Style {
        let is_extra = destination != self.flags.destination();
        let colour = if is_extra { clap::ColorChoice::Never } else { self.flags.color };
        Style {
            shows_repeats: self.flags.show_repeats,
            shows_skipped: self.flags.show_skipped,
            hides_summary: self.flags.quiet,
            denies_warnings: self.run.project.deny_warnings,
            answers_each_line: destination == Destination::Stdout && self.flags.is_fed_lines(),
            ..terminal::style(colour, destination.is_terminal())
        }
    }

    fn write_verdicts(
        &self,
        outputs: &[Output],
        writers: &mut [Writer<&mut Stream>],
        cache: Option<&mut Cache>,
    ) -> (Conclusion, io::Result<()>) {
        let (run, files) = (self.run, self.files);
        let options = self.options(outputs);
        let progress =
            if self.flags.quiet { Progress::none() } else { Progress::new(|| Some(size(files))) };
        // Someone waits for each answer: at a terminal, or at the other end of a pipe.
        let is_live = outputs[0].destination.is_terminal()
            || files.files.iter().any(|file| file.is_stream() && file.is_pipe());
        let mut resources = 0;
        let render = |verdicts| self.render(outputs, verdicts);
        let write = |rendered: Rendered| {
            resources += rendered.resources;
            progress.move_to(options.bytes_read.get());
            progress.describe(|| count(resources, "resource"));
            for (level, message) in &rendered.messages {
                progress.suspend(|| terminal::say(level, message));
            }
            for (index, part) in rendered.parts {
                writers[index].write(part)?;
                if is_live && index == 0 {
                    progress.suspend(|| writers[0].flush())?;
                }
            }
            Ok(())
        };
        let outcome = match cache {
            Some(cache) => cache.validate(run, files, &options, render, write),
            None => run.validate(files, &options, render, write),
        };
        progress.clear();
        outcome
    }

    fn options(&self, outputs: &[Output]) -> Options {
        let draws = outputs.iter().any(|output| output.format == Format::Html);
        let gathering = Gathering {
            records_baseline: self.flags.write_baseline.is_some(),
            lists_distinct_findings: outputs.iter().any(|it| it.format.needs_distinct_findings()),
            room_to_draw: draws.then_some(ROOM_TO_DRAW),
        };
        Options { threads: self.flags.threads(self.files), gathering, ..Options::default() }
    }

    fn render(&self, outputs: &[Output], verdicts: Vec<Verdict>) -> Rendered {
        let mut rendered = Rendered::default();
        for verdict in verdicts {
            let renderers = outputs.iter().map(|output| &*output.renderer);
            match verdict {
                Verdict::Validated(mut report) => {
                    self.hide_if_quiet(&mut report);
                    rendered.resources += 1;
                    rendered.parts.extend(renderers.map(|it| render(it, &report)).enumerate());
                }
                Verdict::Failed(message) => {
                    rendered.parts.extend(renderers.map(|it| it.failure(&message)).enumerate());
                    rendered.messages.push(("error", message));
                }
                _ if !self.flags.show_skipped => {}
                Verdict::NotFhir(name) => {
                    rendered.messages.push(("note", format!("skipped {name}: it is not FHIR")));
                }
                Verdict::Excluded(name) => {
                    let note = format!("skipped {name}: the configuration excludes it");
                    rendered.messages.push(("note", note));
                }
            }
        }
        rendered.parts.retain(|(_, part)| !part.is_empty());
        rendered
    }

    fn hide_if_quiet(&self, report: &mut Report) {
        if self.flags.quiet {
            let denies_warnings = self.run.project.deny_warnings;
            let mildest = if denies_warnings { Severity::Warning } else { Severity::Error };
            report.issues.retain(|issue| issue.severity <= mildest);
        }
    }

    fn finish(
        &self,
        output: &Output,
        mut writer: Writer<&mut Stream>,
        Conclusion { summary, drawn, .. }: &mut Conclusion,
    ) -> io::Result<()> {
        if output.format == Format::Html {
            for report in &mut drawn.reports {
                self.hide_if_quiet(report);
            }
            let (engine, inputs, reports) = (self.run.engine(), &drawn.inputs, &drawn.reports);
            let page = html::Run { engine, inputs, reports, summary, omitted: drawn.omitted };
            writer.write(html::page(&page))?;
        }
        writer.finish(summary)
    }

    /// The fixes that are still offered after `--fix` are those that it withheld.
    fn count_fixes(&self, summary: &mut Summary) {
        summary.fixed = self.fixed;
        if self.flags.fix {
            summary.fixable = 0;
            if self.flags.unsafe_fixes {
                summary.fixable_by_guess = 0;
            }
        }
    }

    /// A configuration that was found above the working folder may come as a surprise.
    fn parent_configuration(&self) -> Option<String> {
        let path = self.run.project.configuration.as_ref()?;
        let is_named = self.flags.checks.definitions.config.is_some();
        if is_named || path.parent()? == normalise(".".as_ref()) {
            return None;
        }
        Some(path.display().to_string())
    }

    /// Beside a report in a file or in a format for programs, the counts go to standard error.
    fn show_totals(&self, summary: &Summary) -> io::Result<()> {
        let destination = self.flags.destination();
        if matches!(destination, Destination::File(_)) {
            terminal::print_aside(&summary.closing_lines(self.style(destination)));
        }
        if !self.flags.statistics {
            return Ok(());
        }
        let is_for_people =
            matches!(self.flags.format(), Format::Pretty | Format::Short | Format::Summary);
        if is_for_people && destination == Destination::Stdout {
            return terminal::print(&summary.statistics());
        }
        terminal::print_aside(&summary.statistics());
        Ok(())
    }

    /// Warns of what went unchecked and of settings that did nothing, and gives the exit status.
    fn conclude(&self, Conclusion { summary, recorded, warnings, .. }: &Conclusion) -> Status {
        if let (Some(recorded), Some(path)) = (recorded, &self.flags.write_baseline) {
            let findings = count(*recorded, "finding");
            terminal::print_aside(&format!("Recorded {findings} in {}\n", path.display()));
        }
        for (advice, &resources) in &summary.wanting {
            let resources = count(resources, "resource");
            terminal::say(
                "warning",
                &format!("{resources} could not be checked in full: {advice}"),
            );
        }
        for warning in warnings.iter().chain(&self.run.project.unused_settings()) {
            terminal::say("warning", warning);
        }
        let mut has_unused_ignore = false;
        if self.flags.report_unused_ignores {
            for ignore in self.run.engine().policy.unused_ignores() {
                terminal::say("warning", &ignore.if_unused);
                has_unused_ignore = true;
            }
        }
        let status = self.status(summary, has_unused_ignore);
        if self.flags.deny_stale && summary.baseline.as_ref().is_some_and(|it| it.stale > 0) {
            let message = "the baseline has stale entries, which --deny-stale does not allow";
            terminal::say("error", &format!("{message}\n  help: --write-baseline drops them"));
            return status.max(Status::Faulty);
        }
        status
    }

    fn status(&self, summary: &Summary, has_other_warnings: bool) -> Status {
        let has_warnings = summary.warnings > 0 || has_other_warnings;
        if !summary.failures.is_empty() {
            Status::CouldNotRun
        } else if summary.errors > 0 || self.run.project.deny_warnings && has_warnings {
            Status::Faulty
        } else {
            Status::Clean
        }
    }
}

fn render(renderer: &dyn Renderer, report: &Report) -> String {
    catch_panic(|| renderer.render(report))
        .unwrap_or_else(|panic| renderer.render(&panic.report(&report.file, report.stream_line)))
}

fn size(files: &Files) -> u64 {
    files.files.iter().filter_map(|file| file.path.metadata().ok()).map(|it| it.len()).sum()
}
