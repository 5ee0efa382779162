//! The SVG of a forest plot. Widths are percentages, so a plot fits any page, and marks keep their
//! shape.

use maud::{Markup, html};

use super::axis::{Axis, Extent};
use crate::evidence::Evidence;
use crate::report::html::words;

/// The percentage of the width on each side of the axis, where its end labels overhang.
const GUTTER: f64 = 7.0;
/// The side of a square, in pixels.
const SIDE: f64 = 9.0;
const WEIGHTED_SIDES: (f64, f64) = (4.0, 15.0);
/// Rounding must not push a bound that is on the last tick off the axis.
const ON_AXIS: std::ops::RangeInclusive<f64> = -1e-9..=1.0 + 1e-9;

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Square,
    /// A square with this share of the area of the largest.
    Weighted(f64),
    Diamond,
}

/// What it means to lie on either side of no effect.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sides {
    /// Nothing says which groups are compared, or in which order.
    Unknown,
    InterventionAgainstComparator,
    /// Benefits count as positive, and harms as negative, whatever the outcome.
    NetEffect,
}

impl Sides {
    /// `is_in_summary` says that a summary of findings gives it as the intervention's effect.
    pub fn of(evidence: &Evidence, is_in_summary: bool) -> Self {
        if evidence.is_net_effect() {
            Self::NetEffect
        } else if is_in_summary || evidence.comparator_names().next().is_some() {
            Self::InterventionAgainstComparator
        } else {
            Self::Unknown
        }
    }

    /// A file does not say whether more of an outcome is better, so no side "favours" an arm.
    fn labels(self) -> Option<[&'static str; 2]> {
        match self {
            Self::Unknown => None,
            Self::InterventionAgainstComparator => {
                Some(["Lower with intervention", "Higher with intervention"])
            }
            Self::NetEffect => Some(["Net harm", "Net benefit"]),
        }
    }
}

/// One row: the line of no effect, and the estimate that `description` puts in words.
pub fn strip(axis: &Axis, extent: Option<Extent>, shape: Shape, description: &str) -> Markup {
    let crossing = extent.zip(axis.null).filter(|(it, _)| it.low < it.high).map(|(it, null)| {
        let includes = (it.low..=it.high).contains(&null);
        if includes { ", which includes no effect" } else { ", which excludes no effect" }
    });
    html! {
        svg role="img" aria-label={ (description) (crossing.unwrap_or_default()) } {
            @if let Some(null) = axis.null {
                @let x = percent(axis.place(null));
                line.null x1=(x) x2=(x) y2="102%" {}
            }
            @if let Some(extent) = extent { (estimate(axis, extent, shape)) }
        }
    }
}

fn estimate(axis: &Axis, extent: Extent, shape: Shape) -> Markup {
    let [point, low, high] = [extent.point, extent.low, extent.high].map(|it| axis.place(it));
    let (left, right) = (low.clamp(0.0, 1.0), high.clamp(0.0, 1.0));
    // A diamond cannot show a point outside its interval, which a reviewer must see.
    let is_diamond = shape == Shape::Diamond && left < right && (left..=right).contains(&point);
    html! {
        @if is_diamond {
            (diamond(left, point, right))
        } @else {
            line.interval x1=(percent(left)) x2=(percent(right)) y1="50%" y2="50%" {}
            @if ON_AXIS.contains(&point) { (square(point, shape)) }
        }
        @if low.min(point) < *ON_AXIS.start() { (at(0.0, &html! { path.arrow d="M-2 0l8-4v8z" {} })) }
        @if high.max(point) > *ON_AXIS.end() { (at(1.0, &html! { path.arrow d="M2 0l-8-4v8z" {} })) }
    }
}

fn square(place: f64, shape: Shape) -> Markup {
    let side = match shape {
        Shape::Weighted(share) => (WEIGHTED_SIDES.1 * share.sqrt()).max(WEIGHTED_SIDES.0),
        _ => SIDE,
    };
    let (corner, side) = (format!("{:.1}", -side / 2.0), format!("{side:.1}"));
    at(place, &html! { rect x=(corner) y=(corner) width=(side) height=(side) {} })
}

/// A polygon takes no percentages, so it is stretched in a box that does.
fn diamond(left: f64, point: f64, right: f64) -> Markup {
    let peak = format!("{:.3}", (point - left) / (right - left));
    let width = format!("{:.2}%", (right - left) * (100.0 - 2.0 * GUTTER));
    html! {
        svg x=(percent(left)) y="50%" width=(width) height="8" viewBox="0 0 1 1" preserveAspectRatio="none" {
            polygon.diamond points={ "0,0 " (peak) ",-1 1,0 " (peak) ",1" } {}
        }
    }
}

/// Draws a mark whose origin is at this place, halfway down the row.
fn at(place: f64, mark: &Markup) -> Markup {
    html! { svg x=(percent(place)) y="50%" { (mark) } }
}

pub fn axis(axis: &Axis, sides: Sides) -> Markup {
    let labels: Vec<String> = axis.ticks.iter().map(|tick| Axis::label(*tick)).collect();
    let scale = if axis.is_log { "Logarithmic" } else { "Linear" };
    let null = axis.null.map(|it| format!("; no effect is at {}", words::rounded(it, 0)));
    let description = format!("{scale} axis: {}{}", labels.join(", "), null.unwrap_or_default());
    html! {
        svg role="img" aria-label=(description) {
            line x1=(percent(0.0)) x2=(percent(1.0)) y1="0.5" y2="0.5" {}
            @for (tick, label) in axis.ticks.iter().zip(&labels) {
                @let x = percent(axis.place(*tick));
                line x1=(x) x2=(x) y2="5" {}
                text x=(x) y="18" { (label) }
            }
            @if let (Some(_), Some([lower, higher])) = (axis.null, sides.labels()) {
                text.lower x="48%" y="34" { "← " (lower) }
                text.higher x="52%" y="34" { (higher) " →" }
            }
        }
    }
}

fn percent(place: f64) -> String {
    format!("{:.1}%", GUTTER + place.clamp(0.0, 1.0) * (100.0 - 2.0 * GUTTER))
}
