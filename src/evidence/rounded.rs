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
        let step = 10_f64.powf(exponent.parse::<f64>().ok()? - places as f64).min(f64::MAX);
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
            Some(Comparator::Unknown) => Bounds::ANY,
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
        ((-self.step.log10()).round().clamp(0.0, f64::DIGITS.into()) as isize).unsigned_abs()
    }

    /// How many figures are significant. The zeros that end a whole number are not.
    pub fn figures(self) -> i32 {
        let mut digits = (self.value / self.step).abs().round();
        while self.step >= 1.0 && digits >= 10.0 && digits % 10.0 == 0.0 {
            digits /= 10.0;
        }
        (digits.log10().floor() + 1.0).max(0.0) as i32
    }

    /// What its last digit would be worth, were it rounded to so many figures. That is 0 for zero.
    pub fn step_at_figures(self, figures: i32) -> f64 {
        10_f64.powf(self.value.abs().log10().floor() + 1.0 - f64::from(figures))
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
    const LARGEST_PLAIN: f64 = 1e15;
    if !value.is_finite() {
        return "a number too large to hold".to_owned();
    }
    if value != 0.0 && !(SMALLEST_PLAIN..LARGEST_PLAIN).contains(&value.abs()) {
        return format!("{value:.1e}");
    }
    let needed = if value == 0.0 { 0.0 } else { 1.0 - value.abs().log10().floor() };
    format!("{value:.*}", places.max(usize::try_from(needed as isize).unwrap_or(0)))
}

/// What a number may have been meant as, if two neighbouring digits changed places or its decimal
/// point was lost. Each comes with its text.
pub fn mistypings(text: &str) -> Vec<(String, Rounded)> {
    const LONGEST: usize = 12;
    const MOST_LOST_PLACES: usize = 4;
    let (sign, figures) = text.split_at(usize::from(text.starts_with('-')));
    let (whole, fraction) = figures.split_once('.').unwrap_or((figures, ""));
    let digits: Vec<char> = whole.chars().chain(fraction.chars()).collect();
    if digits.len() > LONGEST || !digits.iter().all(char::is_ascii_digit) {
        return Vec::new();
    }
    let write = |digits: &[char], places: usize| {
        let padded = format!("{:0>1$}", String::from_iter(digits), places + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places);
        format!("{sign}{whole}{}{fraction}", if places > 0 { "." } else { "" })
    };
    // A single digit may be the rest of "03", which was meant as 30.
    let digits = if digits.len() == 1 { vec!['0', digits[0]] } else { digits };
    let mut texts = Vec::new();
    for at in (1..digits.len()).filter(|&at| digits[at - 1] != digits[at]) {
        let mut swapped = digits.clone();
        swapped.swap(at - 1, at);
        texts.push(write(&swapped, fraction.len()));
    }
    if fraction.is_empty() {
        texts.extend((1..=MOST_LOST_PLACES).map(|places| write(&digits, places)));
    }
    texts.into_iter().filter_map(|text| Rounded::parse(&text).map(|it| (text, it))).collect()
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
    fn a_mistyping_swaps_two_digits_or_loses_the_point() {
        let texts = |text| mistypings(text).into_iter().map(|it| it.0).collect::<Vec<_>>();
        assert_eq!(texts("-1.54"), ["-5.14", "-1.45"]);
        assert_eq!(texts("115"), ["151", "11.5", "1.15", "0.115", "0.0115"]);
        assert_eq!(texts("1e5"), [""; 0]);
    }

    #[test]
    fn a_computed_value_shows_two_figures() {
        let written = [0.0, 0.0209, 12.345, 3.21e-9, 1e300].map(|value| write_figures(value, 1));
        assert_eq!(written, ["0.0", "0.021", "12.3", "3.2e-9", "1.0e300"]);
    }
}
