//! A statistic's numbers in words, with the digits that the file gives.

use crate::evidence::{
    Amount, AnalysisKind, Estimate, Evidence, Interval, Kind, Measure, Statistic,
};
use crate::report::html::words;

/// A number with more places is a program's output, such as `0.53793`, and is rounded.
const MOST_PLACES: usize = 4;
const LONGEST_NUMBER: usize = 12;

/// Without its unit, unless that is not the unit of `beside`. It has the places of the finest
/// number of its estimate, so that a row reads "−1.00 (−1.58 to −0.42)".
pub fn amount(amount: Amount, beside: Amount, estimate: Option<Estimate>) -> String {
    let quantity = amount.node.parent();
    let comparator = quantity.and_then(|it| it.text_of("comparator")).unwrap_or_default();
    let is_in_own_unit = beside.unit().is_some() && !is_rescaled(amount);
    let own_unit = unit(amount).filter(|own| is_in_own_unit && Some(own) != unit(beside).as_ref());
    let places = match estimate {
        Some(estimate) if own_unit.is_none() && has_dropped_zeros(amount, estimate) => {
            shared_places(estimate)
        }
        _ => 0,
    };
    format!("{}{}{}", words::name(comparator), padded(amount, places), spaced(own_unit))
}

pub fn with_unit(value: Amount, estimate: Option<Estimate>) -> String {
    amount(value, value, estimate) + &spaced(unit(value))
}

/// In 1.26 (0.134 to 2.01) each number is rounded to three figures, and a zero after one would be false.
fn has_dropped_zeros(amount: Amount, Estimate { point, low, high, .. }: Estimate) -> bool {
    let figures = |amount| {
        digits(amount)
            .chars()
            .filter(char::is_ascii_digit)
            .skip_while(|digit| *digit == '0')
            .count()
    };
    [point, low, high].into_iter().any(|other| figures(other) > figures(amount))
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
    match plain_digits(amount).parse::<f64>() {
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

/// Whether a fraction is shown as a percentage, or the reverse, to match the other rows of its plot.
pub fn is_rescaled(amount: Amount) -> bool {
    amount.is_converted() && (amount.is_unitless() || amount.is_percent())
}

/// The digits as they are written, unless it is [rescaled](is_rescaled).
fn plain_digits(amount: Amount) -> String {
    if is_rescaled(amount) { computed(amount.value()) } else { amount.digits() }
}

/// A number that was worked out, without the noise of binary fractions.
pub fn computed(value: f64) -> String {
    const FIGURES: usize = 12;
    format!("{value:.FIGURES$e}").parse().unwrap_or(value).to_string()
}

/// The places that give a number below 1 so many figures.
fn places_for(size: f64, figures: usize) -> usize {
    (1..=f64::DIGITS.cast_signed())
        .find(|&zeros| size >= 0.1_f64.powi(zeros))
        .map_or(0, |zeros| zeros.unsigned_abs() as usize)
        + figures
        - 1
}

fn digits(amount: Amount) -> String {
    let written = plain_digits(amount);
    let places = written.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let is_long = places > MOST_PLACES || written.len() > LONGEST_NUMBER;
    let (true, Ok(value)) = (is_long, written.parse::<f64>()) else {
        return words::signed(&words::name(&written));
    };
    let from_one = (value - 1.0).abs();
    match value.abs() {
        0.0 => "0".to_owned(),
        // A ratio such as 1.00412 keeps two figures of what sets it apart from no effect.
        _ if (1e-6..0.1).contains(&from_one) => words::rounded(value, places_for(from_one, 2)),
        1.0..1e9 => words::rounded(value, 2),
        size @ 1e-6..1.0 => words::rounded(value, places_for(size, 3)),
        _ => words::signed(&format!("{value:.2e}")),
    }
}

/// "0.57 to 0.91".
pub fn bounds(estimate: Estimate) -> String {
    let Estimate { point, low, high, .. } = estimate;
    let [low, high] = [low, high].map(|bound| amount(bound, point, Some(estimate)));
    format!("{low} to {high}")
}

/// "up to 1.08", or "from 0.33", for an interval with one bound.
pub fn one_bound(interval: Interval, point: Amount) -> Option<String> {
    match (interval.low, interval.high) {
        (Some(low), None) => Some(format!("from {}", amount(low, point, None))),
        (None, Some(high)) => Some(format!("up to {}", amount(high, point, None))),
        _ => None,
    }
}

/// As [`Statistic::measure`], but a type that is not in the vocabulary is a ratio if it is called one.
pub fn measure(statistic: &Statistic) -> Option<Measure> {
    let is_called_ratio = |label: &str| {
        label.split(|it: char| !it.is_alphabetic()).any(|word| word.eq_ignore_ascii_case("ratio"))
    };
    match statistic.kind {
        None if statistic.type_label().is_some_and(is_called_ratio) => Some(Measure::Ratio),
        _ => statistic.measure(),
    }
}

/// What sets a statistic apart from the others of its Evidence: its category, and which analysis it
/// is from. A short description says that best, unless it only repeats the result.
pub fn distinction<'a>(evidence: &Evidence<'a>, statistic: &Statistic<'a>) -> Option<String> {
    const LONGEST_DESCRIPTION: usize = 100;
    let alike: Vec<&Statistic> = evidence.alike(statistic).collect();
    let repeats_result =
        |text: &str| statistic.amount.is_some_and(|it| text.contains(&it.digits()));
    let description = statistic.description().and_then(|it| it.text());
    let own_words = description.filter(|it| it.len() <= LONGEST_DESCRIPTION && !repeats_result(it));
    let position = alike.iter().position(|it| it.node == statistic.node).unwrap_or(0);
    let analysis = match (evidence.analysis_of(statistic), own_words) {
        (AnalysisKind::Unnamed | AnalysisKind::Crude, _) if alike.len() <= 1 => None,
        (_, Some(text)) => Some(text.to_owned()),
        (AnalysisKind::Crude, _) => Some("unadjusted".to_owned()),
        (AnalysisKind::Adjusted, _) => Some("adjusted".to_owned()),
        (AnalysisKind::Subgroup, _) => Some("subgroup".to_owned()),
        (AnalysisKind::Unnamed, _) => Some(format!("estimate {} of {}", position + 1, alike.len())),
    };
    let parts: Vec<&str> = statistic.category().into_iter().chain(analysis.as_deref()).collect();
    if parts.is_empty() { None } else { Some(words::name(&parts.join("; "))) }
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
