//! A number that knows how finely it was written.

use super::bounds::Bounds;

/// Keeps binary fractions from deciding what is a tie in decimals.
const SLACK: f64 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rounded {
    pub value: f64,
    /// What one more in the last digit is worth: 0.01 for `0.90`.
    pub step: f64,
    pub comparator: Option<Comparator>,
}

/// Says that the true value is not the written one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparator {
    Below,
    Above,
    /// FHIR's "sufficient to achieve", which may be either.
    Unknown,
}

impl Rounded {
    /// Reads `-1.50` or `3.2e-45`.
    pub fn parse(text: &str) -> Option<Self> {
        let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
        let (figures, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let places = figures.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let step = 10_f64.powf(exponent.parse::<f64>().ok()? - places as f64);
        Some(Self { value, step, comparator: None })
    }

    /// All that would be written so: `0.9` is 0.85 to 0.95, and `< 0.001` has no lower bound.
    pub fn bounds(self) -> Bounds {
        let margin = self.step / 2.0 + (self.step + self.value.abs()) * SLACK;
        let Bounds { least, most } = Bounds::exactly(self.value).widened(margin);
        match self.comparator {
            None => Bounds { least, most },
            Some(Comparator::Below) => Bounds { least: f64::NEG_INFINITY, most },
            Some(Comparator::Above) => Bounds { least, most: f64::INFINITY },
            Some(Comparator::Unknown) => Bounds::between(f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// Whether the two can be one number: the finer rounds to the coarser.
    pub fn agrees_with(self, other: Self) -> bool {
        if self.comparator.or(other.comparator).is_some() {
            return self.bounds().overlaps(other.bounds());
        }
        self.bounds().contains(other.value) || other.bounds().contains(self.value)
    }

    pub fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, step: self.step * factor.abs(), ..self }
    }

    /// How many digits follow the point.
    pub fn places(self) -> usize {
        (-self.step.log10()).round().clamp(0.0, f64::DIGITS.into()) as usize
    }

    /// Writes a computed value for a message, as finely as this number and to two figures at least.
    pub fn write_alike(self, value: f64) -> String {
        const MOST_PLACES: usize = 4;
        write_figures(value, self.places().min(MOST_PLACES))
    }
}

/// Writes a computed value to so many places, or to more if it takes them to show two figures.
pub fn write_figures(value: f64, places: usize) -> String {
    const SMALLEST_PLAIN: f64 = 1e-6;
    if value != 0.0 && value.abs() < SMALLEST_PLAIN {
        return format!("{value:.1e}");
    }
    let needed = if value == 0.0 { 0.0 } else { 1.0 - value.abs().log10().floor() };
    format!("{value:.*}", places.max(needed as usize))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Rounded {
        Rounded::parse(text).unwrap()
    }

    #[test]
    fn the_last_digit_decides_the_bounds() {
        assert!(number("0.9").bounds().contains(0.85));
        assert!(!number("0.90").bounds().contains(0.89));
        assert!(!number("3.2e-45").bounds().contains(3.3e-45));
        assert!(number("0.4").bounds().overlaps(number("0.5").bounds()));
    }

    #[test]
    fn neighbours_are_not_one_number() {
        assert!(number("45.5").agrees_with(number("46")));
        assert!(!number("0.4").agrees_with(number("0.5")));
    }

    #[test]
    fn a_computed_value_shows_two_figures() {
        let written = [0.0, 0.0209, 12.345, 3.21e-9].map(|value| write_figures(value, 1));
        assert_eq!(written, ["0.0", "0.021", "12.3", "3.2e-9"]);
    }
}
