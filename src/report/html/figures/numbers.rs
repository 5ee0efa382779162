//! A statistic's numbers in words, with the digits that the file gives.

use crate::evidence::{Amount, Estimate, Interval, Kind, Statistic};
use crate::report::html::words;

/// A number with more places is a program's output, such as `0.53793`, and is rounded.
const MOST_PLACES: usize = 4;
const LONGEST_NUMBER: usize = 12;

/// Without its unit, unless that is not the unit of `beside`. It has the places of the finest
/// number of its estimate, so that a row reads "−1.00 (−1.58 to −0.42)".
pub fn amount(amount: Amount, beside: Amount, estimate: Option<Estimate>) -> String {
    let quantity = amount.node.parent();
    let comparator = quantity.and_then(|it| it.text_of("comparator")).unwrap_or_default();
    let differs = beside.unit().is_some() && amount.unit() != beside.unit();
    let unit = unit(amount).filter(|it| differs && Some(it) != unit(beside).as_ref());
    let places = estimate.filter(|_| unit.is_none()).map_or(0, shared_places);
    format!("{}{}{}", words::name(comparator), padded(amount, places), spaced(unit))
}

pub fn with_unit(value: Amount, estimate: Option<Estimate>) -> String {
    amount(value, value, estimate) + &spaced(unit(value))
}

/// A tiny bound keeps its figures, and does not lengthen the others.
fn shared_places(Estimate { point, low, high, .. }: Estimate) -> usize {
    let places = [point, low, high].into_iter().filter_map(|it| places_in(&digits(it)));
    places.filter(|places| *places <= MOST_PLACES).max().unwrap_or(0)
}

/// `None` for a number with an exponent.
fn places_in(digits: &str) -> Option<usize> {
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    (!digits.contains(['e', 'E'])).then_some(places)
}

fn padded(amount: Amount, places: usize) -> String {
    let shown = digits(amount);
    let is_short = places_in(&shown).is_some_and(|own| own < places);
    match amount.digits().parse::<f64>() {
        Ok(value) if is_short => words::signed(&format!("{value:.places$}")),
        _ => shown,
    }
}

pub fn unit(amount: Amount) -> Option<String> {
    if amount.is_percent() { Some("%".to_owned()) } else { amount.unit().map(words::name) }
}

fn spaced(unit: Option<String>) -> String {
    unit.map(|unit| if unit == "%" { unit } else { format!(" {unit}") }).unwrap_or_default()
}

fn digits(amount: Amount) -> String {
    let written = amount.digits();
    let places = written.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let is_long = places > MOST_PLACES || written.len() > LONGEST_NUMBER;
    let Some(value) = written.parse::<f64>().ok().filter(|_| is_long) else {
        return words::signed(&words::name(&written));
    };
    match value.abs() {
        0.0 => "0".to_owned(),
        1.0..1e9 => words::rounded(value, 2),
        // To three figures.
        size @ 1e-6..1.0 => words::rounded(value, (2.0 - size.log10().floor()) as usize),
        _ => words::signed(&format!("{value:.2e}")),
    }
}

/// "0.57 to 0.91".
pub fn bounds(estimate: Estimate) -> String {
    let Estimate { point, low, high, .. } = estimate;
    let [low, high] = [low, high].map(|bound| amount(bound, point, Some(estimate)));
    format!("{low} to {high}")
}

/// "95% CI", or "95% CrI" for a credible interval.
pub fn interval_name(interval: Interval) -> String {
    let kind = if interval.is_credible { "CrI" } else { "CI" };
    format!("{}% {kind}", words::rounded((interval.level() * 100.0).clamp(-1e6, 1e6), 2))
}

/// What the statistic is, as a heading.
pub fn measure_name(statistic: &Statistic) -> String {
    let is_vague = |kind: &Kind| matches!(kind, Kind::OtherRatio | Kind::OtherDifference);
    let precise = statistic.kind.filter(|kind| !is_vague(kind)).map(Kind::name);
    let name = precise.or(statistic.type_label()).or(statistic.kind.map(Kind::name));
    words::capitalised(&words::name(name.unwrap_or("estimate")))
}

/// What a table calls it.
pub fn short_measure_name(statistic: &Statistic) -> String {
    match statistic.kind {
        Some(Kind::OddsRatio) => "OR".to_owned(),
        Some(Kind::RiskRatio) => "RR".to_owned(),
        Some(Kind::HazardRatio) => "HR".to_owned(),
        Some(Kind::MeanDifference) => "MD".to_owned(),
        Some(Kind::StandardisedMeanDifference) => "SMD".to_owned(),
        Some(Kind::RiskDifference) => "RD".to_owned(),
        _ => measure_name(statistic),
    }
}

/// "I² = 62%", or "P < 0.001".
pub fn equation(name: &str, value: Amount) -> String {
    let text = with_unit(value, None);
    match text.find(|c| !matches!(c, '<' | '>' | '=')) {
        Some(at @ 1..) => format!("{name} {} {}", &text[..at], &text[at..]),
        _ => format!("{name} = {text}"),
    }
}
