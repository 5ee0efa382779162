//! A forest plot. It is a table with a strip of SVG in each row, so that long titles wrap, it
//! breaks across printed pages, and a screen reader finds the numbers beside their names.

use maud::{Markup, html};

use super::axis::{Axis, Extent};
use super::canvas::Canvas;
use super::marks::{self, Shape, Sides};
use super::{download, numbers};
use crate::element::Node;
use crate::evidence::{Amount, Estimate, Interval, Measure, Statistic};
use crate::report::html::words;
use crate::table::Value;

pub struct Plot<'a> {
    pub first_heading: &'static str,
    /// What is plotted, with its unit.
    pub title: String,
    /// What a text may call it, in full and for short.
    pub names: [String; 2],
    pub measure: Option<Measure>,
    pub sides: Sides,
    /// An amount in the unit of the axis, if any row has one.
    pub unit: Option<Amount<'a>>,
    pub rows: Vec<Row<'a>>,
    pub notes: Vec<String>,
}

pub struct Row<'a> {
    pub label: String,
    pub detail: Option<String>,
    pub statistic: Option<Node<'a>>,
    /// The Reference by which a synthesis lists it.
    pub listing: Option<Node<'a>>,
    /// The section of a report that gives it as an outcome's effect.
    pub section: Option<Node<'a>>,
    pub participants: Option<i64>,
    pub point: Option<Amount<'a>>,
    pub estimate: Option<Estimate<'a>>,
    /// Its interval, if that has only one bound.
    pub one_sided: Option<Interval<'a>>,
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
            one_sided: statistic.intervals().find(|it| it.low.is_some() != it.high.is_some()),
            ..Self::absent(label, "Not estimable")
        }
    }

    pub fn absent(label: String, absence: &'static str) -> Self {
        Self {
            label,
            detail: None,
            statistic: None,
            listing: None,
            section: None,
            participants: None,
            point: None,
            estimate: None,
            one_sided: None,
            absence,
            shape: Shape::Square,
        }
    }

    fn extent(&self) -> Option<Extent> {
        let point = self.point?.value();
        let (low, high) = match (self.estimate, self.one_sided) {
            (Some(Estimate { low, high, .. }), _) => (low.value(), high.value()),
            (None, Some(Interval { low, high, .. })) => (
                low.map_or(f64::NEG_INFINITY, Amount::value),
                high.map_or(f64::INFINITY, Amount::value),
            ),
            (None, None) => (point, point),
        };
        Some(Extent { point, low: low.min(high), high: low.max(high) })
    }

    fn interval_name(&self) -> Option<String> {
        Some(numbers::interval_name(self.estimate.map(|it| it.interval).or(self.one_sided)?))
    }

    /// Its cells under [`DATA_HEADINGS`]. The numbers are in the unit of the axis.
    fn data(&self, measure: &str) -> Vec<Value> {
        let number = |amount: Option<Amount>| match amount {
            Some(amount) if amount.is_converted() => {
                Value::Number(numbers::computed(amount.value()))
            }
            written => written.into(),
        };
        let (low, high) = match (self.estimate, self.one_sided) {
            (Some(estimate), _) => (Some(estimate.low), Some(estimate.high)),
            (None, interval) => (interval.and_then(|it| it.low), interval.and_then(|it| it.high)),
        };
        vec![
            self.label.as_str().into(),
            self.detail.as_deref().into(),
            self.participants.map_or(Value::Empty, |it| Value::Number(it.to_string())),
            measure.into(),
            number(self.point),
            number(low),
            number(high),
            self.interval_name().as_deref().into(),
            if self.point.is_none() { self.absence.into() } else { Value::Empty },
        ]
    }
}

const DATA_HEADINGS: [&str; 9] =
    ["row", "detail", "participants", "measure", "estimate", "lower", "upper", "interval", "note"];

/// What is settled for a whole plot before its rows are drawn.
struct Layout {
    axis: Axis,
    /// The interval that the heading names. A row with another names its own.
    interval_name: Option<String>,
    has_participants: bool,
}

impl Layout {
    fn value_heading(&self) -> String {
        self.interval_name
            .as_ref()
            .map_or("Estimate".to_owned(), |name| format!("Estimate ({name})"))
    }
}

impl<'a> Plot<'a> {
    /// An empty plot for estimates like this one.
    pub fn new(statistic: &Statistic<'a>, sides: Sides) -> Self {
        let (mut title, measure) = (numbers::measure_name(statistic), numbers::measure(statistic));
        if sides == Sides::NetEffect {
            title = format!("Net effect ({})", title.to_lowercase());
        }
        let unit = statistic.amount.and_then(numbers::unit);
        if let Some(unit) = unit.filter(|it| measure != Some(Measure::Ratio) || it == "%") {
            title = format!("{title}, {unit}");
        }
        let (rows, notes) = (Vec::new(), Vec::new());
        let names = [numbers::measure_name(statistic), numbers::short_measure_name(statistic)];
        Self {
            first_heading: "Outcome",
            title,
            names,
            measure,
            sides,
            unit: statistic.amount,
            rows,
            notes,
        }
    }

    /// Whether a text speaks of its measure.
    pub fn is_named_in(&self, text: &str) -> bool {
        let [name, short_name] = &self.names;
        text.to_lowercase().contains(&name.to_lowercase())
            || text.split(|it: char| !it.is_alphabetic()).any(|word| word == short_name)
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
                        td.plot { (marks::axis(&layout.axis, self.sides)) }
                    } }
                }
                figcaption {
                    @for note in &self.notes { p { (note) } }
                    (self.downloads(&layout))
                }
            }
        })
    }

    fn downloads(&self, layout: &Layout) -> Markup {
        let data: Vec<Vec<Value>> = self.rows.iter().map(|row| row.data(&self.title)).collect();
        let line = |row: &Row| {
            let value = self.value(row, layout);
            download::Line {
                label: row.detail.as_ref().map_or_else(
                    || row.label.clone(),
                    |detail| format!("{} ({detail})", row.label),
                ),
                participants: row.participants.map(words::grouped).unwrap_or_default(),
                strip: marks::strip(&layout.axis, row.extent(), row.shape, &value),
                is_bold: row.shape == Shape::Diamond,
                value,
            }
        };
        let scale = if layout.axis.is_log { " (log scale)" } else { "" };
        let heading = download::Line {
            label: self.first_heading.to_owned(),
            participants: if layout.has_participants { "Participants" } else { "" }.to_owned(),
            value: layout.value_heading(),
            strip: html! { text x="50%" y="15" font-weight="bold" { (self.title) (scale) } },
            is_bold: true,
        };
        let lines: Vec<_> = [heading].into_iter().chain(self.rows.iter().map(line)).collect();
        let picture =
            download::picture(&lines, &marks::axis(&layout.axis, self.sides), &self.notes);
        html! {
            p.downloads {
                (download::svg(&self.title, &picture)) " " (download::csv(&self.title, &DATA_HEADINGS, &data))
            }
        }
    }

    fn layout(&self) -> Layout {
        let extents: Vec<Extent> = self.rows.iter().filter_map(Row::extent).collect();
        Layout {
            axis: match self.measure {
                Some(Measure::Ratio) if self.unit.is_some_and(Amount::is_percent) => {
                    Axis::log(100.0, &extents)
                }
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
                th.value { (layout.value_heading()) }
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
            tr class=[Some(classes.join(" ")).filter(|it| !it.is_empty())] {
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
        let bounds =
            row.estimate.map(numbers::bounds).or_else(|| numbers::one_bound(row.one_sided?, point));
        let point = numbers::amount(point, self.unit.unwrap_or(point), row.estimate);
        let Some(bounds) = bounds else { return point };
        match row.interval_name().filter(|name| Some(name) != layout.interval_name.as_ref()) {
            Some(name) => format!("{point} ({name} {bounds})"),
            None => format!("{point} ({bounds})"),
        }
    }
}
