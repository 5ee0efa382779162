//! Two arms with a normal outcome, compared by Student's or Welch's t-test.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::chance::Chance;
use super::fhir::{self, MEAN, MEAN_DIFFERENCE, STANDARD_DEVIATION, STANDARD_ERROR, Statistic};
use super::style::Style;

pub struct Arm {
    pub size: f64,
    pub mean: f64,
    variance: f64,
}

/// An estimate whose error follows Student's t.
pub struct Fit {
    pub point: f64,
    pub error: f64,
    pub degrees: f64,
}

/// The treated, then the controls.
pub fn arms(chance: &mut Chance) -> [Arm; 2] {
    let deviation = chance.magnitude(0.3, 40.0);
    let (mean, effect) =
        (deviation * chance.between(-2.0, 8.0), chance.normal(0.0, deviation / 2.0));
    let size = chance.size(4.0, 500.0);
    let size_of_treated = (size * chance.pick(&[1.0, 1.0, 1.1, 2.0])).round();
    let treated = Arm::draw(chance, size_of_treated, mean + effect, deviation);
    [treated, Arm::draw(chance, size, mean, deviation)]
}

pub fn trial(chance: &mut Chance, style: &Style) -> String {
    let [treated, control] = arms(chance);
    let fit =
        if chance.one_in(2) { student(&treated, &control) } else { welch(&treated, &control) };
    let difference =
        fit.write(style, MEAN_DIFFERENCE).p(fit.p()).among(treated.size + control.size);
    let arms = [treated, control].map(|arm| arm.write(style));
    fhir::trial(arms, difference)
}

impl Arm {
    pub fn draw(chance: &mut Chance, size: f64, mean: f64, deviation: f64) -> Self {
        let mean = chance.normal(mean, deviation / size.sqrt());
        Self { size, mean, variance: chance.variance(deviation, size) }
    }

    pub fn write<'s>(&self, style: &'s Style) -> Statistic<'s> {
        let deviation = style.round(self.variance.sqrt(), style.places_for(self.fit().error));
        self.fit().write(style, MEAN).attribute(STANDARD_DEVIATION, &deviation).among(self.size)
    }

    fn fit(&self) -> Fit {
        Fit {
            point: self.mean,
            error: (self.variance / self.size).sqrt(),
            degrees: self.size - 1.0,
        }
    }
}

pub fn student(one: &Arm, other: &Arm) -> Fit {
    let degrees = one.size + other.size - 2.0;
    let variance =
        ((one.size - 1.0) * one.variance + (other.size - 1.0) * other.variance) / degrees;
    let error = (variance * (one.size.recip() + other.size.recip())).sqrt();
    Fit { point: one.mean - other.mean, error, degrees }
}

fn welch(one: &Arm, other: &Arm) -> Fit {
    let (one, other) = (one.fit(), other.fit());
    let error = one.error.hypot(other.error);
    let degrees =
        error.powi(4) / (one.error.powi(4) / one.degrees + other.error.powi(4) / other.degrees);
    Fit { point: one.point - other.point, error, degrees }
}

impl Fit {
    /// The point, and the bounds of its interval.
    pub fn numbers(&self, style: &Style) -> [f64; 3] {
        let reach = self.distribution().inverse_cdf(style.upper_tail()) * self.error;
        [self.point, self.point - reach, self.point + reach]
    }

    pub fn p(&self) -> f64 {
        2.0 * self.distribution().sf((self.point / self.error).abs())
    }

    pub fn write<'s>(&self, style: &'s Style, term: fhir::Term) -> Statistic<'s> {
        let places = style.places_for(self.error);
        Statistic::estimate(style, term, self.numbers(style), places)
            .attribute(STANDARD_ERROR, &style.round(self.error, places))
    }

    fn distribution(&self) -> StudentsT {
        StudentsT::new(0.0, 1.0, self.degrees).unwrap()
    }
}
