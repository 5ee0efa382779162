//! The evidence as its readers know it: forest plots and summaries of findings.

mod axis;
mod cells;
mod estimates;
mod flags;
mod forest;
mod marks;
mod narrative;
mod numbers;
mod studies;
mod table;

use maud::{Markup, html};
use rustc_hash::FxHashSet;

use self::estimates::Estimates;
use self::flags::Flags;
use super::selection::Selection;
use super::{Run, words};
use crate::element::Node;
use crate::engine::{Input, Parsed};
use crate::evidence::Reader;
use crate::wording::count;

/// The rows of all plots and tables together. A row takes about 600 bytes.
const MOST_ROWS: usize = 2500;

/// Those of every input, the ones with a report or a synthesis first. `None` if there are none.
pub fn of_all(run: &Run, selection: &Selection) -> Option<Markup> {
    with_canvas(run, Some(selection), |canvas, roots| {
        let inputs = roots.iter().zip(run.reports);
        let mut files: Vec<_> =
            inputs.filter_map(|(root, report)| Some((resources_in((*root)?), report))).collect();
        files.sort_by_cached_key(|(resources, _)| !resources.iter().any(|it| gathers_results(*it)));
        let drawn: Vec<_> = (files.iter())
            .filter_map(|(resources, report)| Some((canvas.file(resources)?, report)))
            .collect();
        (!drawn.is_empty()).then(|| {
            html! {
                (canvas.left_out())
                @for (figures, report) in drawn {
                    article.figures { p.source { (words::input_name(report)) } (figures) }
                }
            }
        })
    })
}

pub fn of_one(run: &Run, index: usize) -> Option<Markup> {
    with_canvas(run, None, |canvas, roots| {
        let figures = canvas.file(&resources_in((*roots.get(index)?)?))?;
        Some(html! { article.figures { (canvas.left_out()) (figures) } })
    })
}

/// Binds the inputs anew, since a run keeps no trees. References resolve across them all.
fn with_canvas<T>(
    run: &Run,
    selection: Option<&Selection>,
    draw: impl for<'c, 'a> FnOnce(&mut Canvas<'c, 'a>, &[Option<Node<'a>>]) -> T,
) -> T {
    let parsed: Vec<Parsed> = run.inputs.iter().cloned().map(Input::parse).collect();
    run.engine.survey(&parsed, |roots, resolver| {
        let mut canvas = Canvas {
            reader: Reader::new(resolver),
            flags: Flags::new(run.reports, selection),
            room: MOST_ROWS,
            rows_left_out: 0,
            resources_left_out: 0,
        };
        draw(&mut canvas, roots)
    })
}

/// The resources of a file that can have something to draw.
fn resources_in(root: Node<'_>) -> Vec<Node<'_>> {
    let has_results = |node: &Node| match node.shape().path.as_str() {
        "Evidence" => node.child("statistic").is_some(),
        "Composition" => node.child("section").is_some(),
        _ => false,
    };
    root.alone().chain(root.descendants()).filter(has_results).collect()
}

fn gathers_results(resource: Node) -> bool {
    resource.child("section").or(resource.child("synthesisType")).is_some()
}

/// What all the figures of a page share.
struct Canvas<'c, 'a> {
    reader: Reader<'c, 'a>,
    flags: Flags<'c>,
    /// How many more rows may be drawn.
    room: usize,
    rows_left_out: usize,
    resources_left_out: usize,
}

impl<'a> Canvas<'_, 'a> {
    /// Its reports, its syntheses, and then the estimates that those have not shown.
    fn file(&mut self, resources: &[Node<'a>]) -> Option<Markup> {
        let mut drawn = FxHashSet::default();
        let mut parts = Vec::new();
        for &resource in resources {
            if self.room == 0 {
                self.resources_left_out += 1;
                continue;
            }
            parts.extend(self.report(resource, &mut drawn));
            parts.extend(self.synthesis(resource, &mut drawn));
        }
        if self.room > 0 {
            parts.extend(self.remainder(resources, &mut drawn));
        }
        (!parts.is_empty()).then(|| html! { @for part in parts { (part) } })
    }

    fn report(&mut self, resource: Node<'a>, drawn: &mut FxHashSet<Node<'a>>) -> Option<Markup> {
        let report = self.reader.report(resource)?;
        let mut figures = table::summaries(&report, self);
        let estimates = Estimates::of_report(&report);
        drawn.extend(estimates.statistics());
        figures.extend(estimates.into_plots().filter_map(|plot| plot.draw(self)));
        titled(report.top.title().unwrap_or("Report"), &figures)
    }

    fn synthesis(&mut self, resource: Node<'a>, drawn: &mut FxHashSet<Node<'a>>) -> Option<Markup> {
        let synthesis = self.reader.synthesis(resource)?;
        let mut figures = Vec::new();
        for pooled in &synthesis.evidence.statistics {
            let Some(plot) = (self.room > 0).then(|| studies::plot(&synthesis, pooled)).flatten()
            else {
                continue;
            };
            drawn.extend(plot.rows.iter().filter_map(|row| row.statistic));
            figures.extend(plot.draw(self));
        }
        titled(synthesis.evidence.title().unwrap_or("Synthesis"), &figures)
    }

    fn remainder(
        &mut self,
        resources: &[Node<'a>],
        drawn: &mut FxHashSet<Node<'a>>,
    ) -> Option<Markup> {
        let all: Vec<_> = resources.iter().filter_map(|it| self.reader.evidence(*it)).collect();
        let title = match &all[..] {
            _ if !drawn.is_empty() => "Other estimates in this file",
            [only] => only.title().unwrap_or("Estimates"),
            _ => "Estimates",
        };
        let plots = Estimates::of_file(&all, drawn).into_plots();
        titled(title, &plots.filter_map(|plot| plot.draw(self)).collect::<Vec<_>>())
    }

    /// Takes room for so many rows, and says how many of them fit.
    fn reserve(&mut self, rows: usize) -> usize {
        let granted = rows.min(self.room);
        self.room -= granted;
        self.rows_left_out += rows - granted;
        granted
    }

    fn left_out(&self) -> Markup {
        html! {
            @if self.room == 0 {
                p.left-out {
                    "A page has room for " (MOST_ROWS) " rows of plots and tables. Left out: "
                    (count(self.rows_left_out, "more row")) ", and the results of "
                    (count(self.resources_left_out, "more resource")) "."
                }
            }
        }
    }
}

fn titled(title: &str, figures: &[Markup]) -> Option<Markup> {
    (!figures.is_empty())
        .then(|| html! { h3 { (words::name(title)) } @for figure in figures { (figure) } })
}
