//! The evidence as its readers know it: forest plots and summaries of findings.

mod axis;
mod canvas;
mod cells;
mod download;
mod estimates;
mod flags;
mod forest;
mod marks;
mod narrative;
mod numbers;
mod phrases;
mod studies;
mod table;

use maud::{Markup, html};
use rustc_hash::FxHashSet;

use self::canvas::Canvas;
use self::estimates::{Estimates, MOST_CITED_STATISTICS};
use self::flags::Flags;
use super::selection::Selection;
use super::{Run, words};
use crate::element::Node;
use crate::engine::{Input, Parsed};
use crate::evidence::Reader;

/// Those of every input, the ones with a report or a synthesis first. `None` if there are none.
pub fn of_all(run: &Run, selection: &Selection) -> Option<Markup> {
    let mut canvas = Canvas::new(Flags::new(run.reports, Some(selection)));
    with_roots(run, |roots, reader| {
        let inputs = roots.iter().zip(run.reports);
        let mut files: Vec<_> =
            inputs.filter_map(|(root, report)| Some((File::new((*root)?), report))).collect();
        for (file, _) in &mut files {
            file.add_syntheses(reader, &mut canvas);
        }
        let pooled = files.iter().flat_map(|(file, _)| file.drawn.iter().copied()).collect();
        for (file, _) in &mut files {
            file.add_reports(&pooled, reader, &mut canvas);
        }
        files.sort_by_key(|(file, _)| file.parts.is_empty());
        let drawn: Vec<_> = (files.into_iter())
            .filter_map(|(file, report)| Some((file.finish(reader, &mut canvas)?, report)))
            .collect();
        if drawn.is_empty() {
            return None;
        }
        Some(html! {
                (canvas.left_out())
                @for (figures, report) in drawn {
                    article.figures { p.source { (words::input_name(report)) } (figures) }
                }
        })
    })
}

pub fn of_one(run: &Run, index: usize) -> Option<Markup> {
    let mut canvas = Canvas::new(Flags::new(run.reports, None));
    with_roots(run, |roots, reader| {
        let mut file = File::new((*roots.get(index)?)?);
        file.add_syntheses(reader, &mut canvas);
        file.add_reports(&file.drawn.clone(), reader, &mut canvas);
        let figures = file.finish(reader, &mut canvas)?;
        Some(html! { article.figures { (canvas.left_out()) (figures) } })
    })
}

/// Binds the inputs anew, since a run keeps no trees. References resolve across them all.
fn with_roots<T>(
    run: &Run,
    draw: impl for<'a> FnOnce(&[Option<Node<'a>>], &Reader<'_, 'a>) -> T,
) -> T {
    let parsed: Vec<Parsed> = run.inputs.iter().cloned().map(Input::parse).collect();
    run.engine.survey(&parsed, |roots, resolver| draw(roots, &Reader::new(resolver)))
}

/// One file's figures. They are drawn in three steps, so that every file's syntheses and reports
/// get room before any file's other estimates.
struct File<'a> {
    resources: Vec<Node<'a>>,
    /// The statistics that have a row already.
    drawn: FxHashSet<Node<'a>>,
    parts: Vec<Markup>,
}

impl<'a> File<'a> {
    fn new(root: Node<'a>) -> Self {
        let has_results = |node: &Node| match node.shape().path.as_str() {
            "Evidence" => node.child("statistic").is_some(),
            "Composition" => node.child("section").is_some(),
            _ => false,
        };
        let resources = root.alone().chain(root.descendants()).filter(has_results).collect();
        Self { resources, drawn: FxHashSet::default(), parts: Vec::new() }
    }

    fn add_syntheses(&mut self, reader: &Reader<'_, 'a>, canvas: &mut Canvas) {
        for resource in self.resources_of_type("Evidence") {
            if canvas.is_full() {
                canvas.pass_over();
            } else {
                self.add_synthesis(resource, reader, canvas);
            }
        }
    }

    /// They stand before the syntheses. `pooled` are the statistics that those of any file show.
    fn add_reports(
        &mut self,
        pooled: &FxHashSet<Node<'a>>,
        reader: &Reader<'_, 'a>,
        canvas: &mut Canvas,
    ) {
        let syntheses = std::mem::take(&mut self.parts);
        for resource in self.resources_of_type("Composition") {
            if canvas.is_full() {
                canvas.pass_over();
            } else {
                self.add_report(resource, pooled, reader, canvas);
            }
        }
        self.parts.extend(syntheses);
    }

    fn resources_of_type(&self, name: &str) -> Vec<Node<'a>> {
        self.resources.iter().copied().filter(|it| it.shape().path == name).collect()
    }

    /// Adds the estimates that no report or synthesis of this file has shown.
    fn finish(mut self, reader: &Reader<'_, 'a>, canvas: &mut Canvas) -> Option<Markup> {
        let all: Vec<_> = self.resources.iter().filter_map(|it| reader.evidence(*it)).collect();
        let title = match &all[..] {
            _ if !self.parts.is_empty() => "Other estimates in this file",
            [only] => only.title().unwrap_or("Estimates"),
            _ => "Estimates",
        };
        let plots = Estimates::of_file(&all, &self.drawn).into_plots();
        self.add(title, plots.filter_map(|plot| plot.draw(canvas)).collect());
        if self.parts.is_empty() {
            None
        } else {
            Some(html! { @for part in self.parts { (part) } })
        }
    }

    fn add_report(
        &mut self,
        resource: Node<'a>,
        pooled: &FxHashSet<Node<'a>>,
        reader: &Reader<'_, 'a>,
        canvas: &mut Canvas,
    ) {
        let Some(report) = reader.report(resource) else { return };
        let mut figures = table::summaries(&report, canvas);
        let estimates = Estimates::of_report(&report, pooled);
        self.drawn.extend(estimates.statistics());
        figures.extend(estimates.into_plots().filter_map(|plot| plot.draw(canvas)));
        self.add(report.top.title().unwrap_or("Report"), figures);
    }

    fn add_synthesis(&mut self, resource: Node<'a>, reader: &Reader<'_, 'a>, canvas: &mut Canvas) {
        let Some(synthesis) = reader.synthesis(resource) else { return };
        let mut figures = Vec::new();
        for pooled in synthesis.evidence.statistics.iter().take(MOST_CITED_STATISTICS) {
            canvas.studies_read += synthesis.studies.len();
            if let Some(plot) = studies::plot(&synthesis, pooled) {
                self.drawn.extend(plot.rows.iter().filter_map(|row| row.statistic));
                figures.extend(plot.draw(canvas));
            }
        }
        self.add(synthesis.evidence.title().unwrap_or("Synthesis"), figures);
    }

    fn add(&mut self, title: &str, figures: Vec<Markup>) {
        if !figures.is_empty() {
            self.parts.push(html! { h3 { (words::name(title)) } @for it in figures { (it) } });
        }
    }
}
