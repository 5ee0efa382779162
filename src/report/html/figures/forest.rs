//! A forest plot. It is a table with a strip of SVG in each row, so that long titles wrap, it
//! breaks across printed pages, and a screen reader finds the numbers beside their names.

use maud::{Markup, html};

use super::axis::{Axis, Extent};
use super::canvas::Canvas;
use super::marks::{self, Shape};
use super::numbers;
use crate::element::Node;
use crate::evidence::{Amount, Estimate, Measure, Statistic};
use crate::report::html::words;

pub struct Plot<'a> {
    pub first_heading: &'static str,
    /// What is plotted, with its unit.
    pub title: String,
    pub measure: Option<Measure>,
    /// An amount in the unit of the axis.
    pub unit: Amount<'a>,
    pub rows: Vec<Row<'a>>,
    pub notes: Vec<String>,
}

pub struct Row<'a> {
    pub label: String,
    pub detail: Option<String>,
    pub statistic: Option<Node<'a>>,
    /// The Reference by which a synthesis lists it.
    pub listing: Option<Node<'a>>,
    pub participants: Option<i64>,
    pub point: Option<Amount<'a>>,
    pub estimate: Option<Estimate<'a>>,
    /// What to say if it has no point.
    pub absence: &'static str,
    pub shape: Shape,
}

impl<'a> Row<'a> {
    pub fn new(label: String, statistic: &Statistic<'a>) -> Self {
        Self {
            statistic: Some(statistic.node),
            participants: statistic.sample.size().map(|size| size.value),
            point: statistic.amount,
            estimate: statistic.estimate(),
            ..Self::absent(label, "Not estimable")
        }
    }

    pub fn absent(label: String, absence: &'static str) -> Self {
        Self {
            label,
            detail: None,
            statistic: None,
            listing: None,
            participants: None,
            point: None,
            estimate: None,
            absence,
            shape: Shape::Square,
        }
    }

    fn extent(&self) -> Option<Extent> {
        let point = self.point?.value();
        let (low, high) =
            self.estimate.map_or((point, point), |it| (it.low.value(), it.high.value()));
        Some(Extent { point, low: low.min(high), high: low.max(high) })
    }

    fn interval_name(&self) -> Option<String> {
        Some(numbers::interval_name(self.estimate?.interval))
    }
}

/// What is settled for a whole plot before its rows are drawn.
struct Layout {
    axis: Axis,
    /// The interval that the heading names. A row with another names its own.
    interval_name: Option<String>,
    has_participants: bool,
}

impl<'a> Plot<'a> {
    /// An empty plot for estimates like this one.
    pub fn new(statistic: &Statistic, point: Amount<'a>) -> Self {
        let (name, measure) = (numbers::measure_name(statistic), statistic.measure());
        let unit = numbers::unit(point).filter(|it| measure != Some(Measure::Ratio) || it == "%");
        Self {
            first_heading: "Outcome",
            title: unit.map_or_else(|| name.clone(), |unit| format!("{name}, {unit}")),
            measure,
            unit: point,
            rows: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// `None` if the page is full.
    pub fn draw(mut self, canvas: &mut Canvas) -> Option<Markup> {
        let room = canvas.reserve(self.rows.len());
        if room == 0 {
            return None;
        }
        if room < self.rows.len() {
            self.notes.push(format!("Only {room} of its {} rows are shown.", self.rows.len()));
            self.rows.drain(room - 1..self.rows.len() - 1);
        }
        let layout = self.layout();
        Some(html! {
            figure.forest {
                table aria-label={ "Forest plot: " (self.title) } {
                    (self.head(&layout))
                    tbody { @for row in &self.rows { (self.row(row, &layout, canvas)) } }
                    tbody { tr.axis {
                        td colspan=(2 + usize::from(layout.has_participants)) {}
                        td.plot { (marks::axis(&layout.axis)) }
                    } }
                }
                @if !self.notes.is_empty() { figcaption { @for note in &self.notes { p { (note) } } } }
            }
        })
    }

    fn layout(&self) -> Layout {
        let extents: Vec<Extent> = self.rows.iter().filter_map(Row::extent).collect();
        Layout {
            axis: match self.measure {
                Some(Measure::Ratio) if self.unit.is_percent() => Axis::log(100.0, &extents),
                Some(Measure::Ratio) => Axis::log(1.0, &extents),
                Some(Measure::Difference) => Axis::about_zero(&extents),
                None => Axis::spanning(&extents),
            },
            interval_name: self.rows.iter().find_map(Row::interval_name),
            has_participants: self.rows.iter().any(|row| row.participants.is_some()),
        }
    }

    fn head(&self, layout: &Layout) -> Markup {
        html! {
            thead { tr {
                th { (self.first_heading) }
                @if layout.has_participants { th.size { "Participants" } }
                th.value { "Estimate" @if let Some(name) = &layout.interval_name { " (" (name) ")" } }
                th.plot { (self.title) @if layout.axis.is_log { " " small { "(log scale)" } } }
            } }
        }
    }

    fn row(&self, row: &Row, layout: &Layout, canvas: &Canvas) -> Markup {
        let flags = canvas.flags.links(row.statistic.into_iter().chain(row.listing));
        let value = self.value(row, layout);
        let classes = [(row.shape == Shape::Diamond, "total"), (flags.is_some(), "flagged")];
        let classes: Vec<&str> = classes.iter().filter(|it| it.0).map(|it| it.1).collect();
        html! {
            tr class=[(!classes.is_empty()).then(|| classes.join(" "))] {
                th scope="row" {
                    (row.label)
                    @if let Some(detail) = &row.detail { " " small { (detail) } }
                    @if let Some(flags) = flags { " " (flags) }
                }
                @if layout.has_participants {
                    td.size { @if let Some(number) = row.participants { (words::grouped(number)) } }
                }
                td.value { (value) }
                td.plot {
                    (marks::strip(&layout.axis, row.extent(), row.shape, &format!("{} {value}", self.title)))
                }
            }
        }
    }

    /// "0.72 (0.57 to 0.91)".
    fn value(&self, row: &Row, layout: &Layout) -> String {
        let Some(point) = row.point else { return row.absence.to_owned() };
        let point = numbers::amount(point, self.unit, row.estimate);
        let Some(bounds) = row.estimate.map(numbers::bounds) else { return point };
        match row.interval_name().filter(|name| Some(name) != layout.interval_name.as_ref()) {
            Some(name) => format!("{point} ({name} {bounds})"),
            None => format!("{point} ({bounds})"),
        }
    }
}
