//! The habits of one report: its release, its codes, and how it rounds.

use super::chance::Chance;

pub const OPENING: char = '«';
pub const CLOSING: char = '»';

pub struct Style {
    pub is_ballot5: bool,
    /// If not, types are given by their text.
    pub is_coded: bool,
    /// Whether a description repeats the result.
    pub has_descriptions: bool,
    pub level: f64,
    /// How many figures a standard error has. The numbers around it get as many places.
    pub figures: usize,
    drops_zeros: bool,
    /// If `None`, a p-value has two figures however small it is.
    places_of_p: Option<usize>,
}

impl Style {
    pub fn any(chance: &mut Chance) -> Self {
        Self {
            is_ballot5: chance.one_in(2),
            is_coded: !chance.one_in(4),
            has_descriptions: chance.one_in(2),
            level: chance.pick(&[0.90, 0.95, 0.95, 0.95, 0.99]),
            figures: chance.pick(&[1, 2, 2, 3]),
            drops_zeros: chance.one_in(2),
            places_of_p: chance.pick(&[Some(2), Some(3), Some(4), None]),
        }
    }

    pub fn release(&self) -> &'static str {
        if self.is_ballot5 { "r6-ballot5" } else { "r5" }
    }

    /// The probability below the upper bound of an interval.
    pub fn upper_tail(&self) -> f64 {
        0.5 + self.level / 2.0
    }

    /// The places of a number with this standard error.
    pub fn places_for(&self, error: f64) -> usize {
        (self.figures as f64 - 1.0 - error.log10().floor()).max(0.0) as usize
    }

    pub fn round(&self, value: f64, places: usize) -> String {
        let text = format!("{value:.places$}");
        let is_zero = text.chars().all(|it| matches!(it, '-' | '0' | '.'));
        let text = if is_zero { text.trim_start_matches('-') } else { &text };
        if self.drops_zeros && places > 0 {
            return text.trim_end_matches('0').trim_end_matches('.').to_owned();
        }
        text.to_owned()
    }

    /// As `0.031` or `<0.001`.
    pub fn round_p(&self, p: f64) -> String {
        let Some(places) = self.places_of_p else { return format!("{p:.1e}") };
        let least = 0.1_f64.powi(i32::try_from(places).unwrap());
        if p < least { format!("<{least:.places$}") } else { self.round(p, places) }
    }
}

/// Sets a number apart as one that a slip can be planted in.
pub fn marked(number: impl std::fmt::Display) -> String {
    format!("{OPENING}{number}{CLOSING}")
}

/// One mark at a time, which spares a debug build from decoding every character.
pub fn unmarked(study: &str) -> String {
    let without_openings = study.replace(OPENING, "");
    without_openings.replace(CLOSING, "")
}
