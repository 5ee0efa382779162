//! The analyses of a two-by-two table.

use statrs::distribution::{ContinuousCDF, Discrete, Hypergeometric, Normal};

use super::chance::Chance;
use super::style::Style;

#[derive(Clone, Copy)]
pub struct Arm {
    pub affected: f64,
    pub size: f64,
}

/// None of its cells is empty.
pub struct Table {
    pub treated: Arm,
    pub control: Arm,
}

/// An estimate with a normal error. That of a ratio is its logarithm.
#[derive(Clone, Copy)]
pub struct Wald {
    pub point: f64,
    pub variance: f64,
}

impl Arm {
    pub fn risk(self) -> f64 {
        self.affected / self.size
    }

    pub fn spared(self) -> f64 {
        self.size - self.affected
    }
}

impl Table {
    pub fn draw(chance: &mut Chance, most_in_an_arm: f64, log_odds_ratio: f64) -> Self {
        loop {
            let (size, risk) = (chance.size(10.0, most_in_an_arm), chance.between(0.03, 0.7));
            let odds = risk / (1.0 - risk) * log_odds_ratio.exp();
            let size_of_treated = (size * chance.pick(&[1.0, 1.0, 1.1, 2.0])).round();
            let [treated, control] = [(size_of_treated, odds / (1.0 + odds)), (size, risk)]
                .map(|(size, risk)| Arm { affected: chance.affected(size, risk), size });
            if [treated, control].iter().all(|arm| arm.affected > 0.0 && arm.spared() > 0.0) {
                return Self { treated, control };
            }
        }
    }

    pub fn size(&self) -> f64 {
        self.treated.size + self.control.size
    }

    pub fn risk_difference(&self) -> Wald {
        self.contrast(Arm::risk, |arm| arm.risk() * (1.0 - arm.risk()) / arm.size)
    }

    pub fn log_risk_ratio(&self) -> Wald {
        self.contrast(|arm| arm.risk().ln(), |arm| arm.affected.recip() - arm.size.recip())
    }

    pub fn log_odds_ratio(&self) -> Wald {
        let variance = |arm: Arm| arm.affected.recip() + arm.spared().recip();
        self.contrast(|arm| (arm.affected / arm.spared()).ln(), variance)
    }

    fn contrast(&self, value: fn(Arm) -> f64, variance: fn(Arm) -> f64) -> Wald {
        let Self { treated, control } = *self;
        Wald {
            point: value(treated) - value(control),
            variance: variance(treated) + variance(control),
        }
    }

    /// By Pearson's chi-squared test.
    pub fn p_of_pearson(&self) -> f64 {
        let risk = (self.treated.affected + self.control.affected) / self.size();
        let variance =
            risk * (1.0 - risk) * (self.treated.size.recip() + self.control.size.recip());
        Wald { variance, ..self.risk_difference() }.p()
    }

    /// By Fisher's exact test.
    pub fn p_of_fisher(&self) -> f64 {
        let tables = self.with_same_margins();
        let own = tables.iter().find(|(count, _)| *count == self.treated.affected).unwrap().1;
        let no_likelier = tables.iter().filter(|(_, log_chance)| *log_chance <= own + 1e-7);
        no_likelier.map(|(_, log_chance)| log_chance.exp()).sum::<f64>().min(1.0)
    }

    /// The conditional estimate of the odds ratio, and the bounds of its exact interval.
    pub fn exact_odds_ratio(&self, style: &Style) -> [f64; 3] {
        let (tables, own) = (self.with_same_margins(), self.treated.affected);
        let expectation = |log_ratio: f64, value: &dyn Fn(f64) -> f64| {
            let (mut sum, mut weights) = (0.0, 0.0);
            for &(count, log_chance) in &tables {
                let weight = (log_chance + (count - own) * log_ratio).exp();
                sum += weight * value(count);
                weights += weight;
            }
            sum / weights
        };
        let solve = |value: &dyn Fn(f64) -> f64, wanted: f64| {
            root(self.log_odds_ratio().point, |it| expectation(it, value) - wanted).exp()
        };
        [
            solve(&|count| count, own),
            solve(&|count| f64::from(count >= own), 1.0 - style.upper_tail()),
            solve(&|count| f64::from(count > own), style.upper_tail()),
        ]
    }

    /// Each count that the treated arm could have, with the logarithm of its chance under no effect.
    fn with_same_margins(&self) -> Vec<(f64, f64)> {
        let affected = (self.treated.affected + self.control.affected) as u64;
        let (treated, control) = (self.treated.size as u64, self.control.size as u64);
        let counts = Hypergeometric::new(treated + control, affected, treated).unwrap();
        let possible = affected.saturating_sub(control)..=affected.min(treated);
        possible.map(|count| (count as f64, counts.ln_pmf(count))).collect()
    }
}

/// Where a rising function is zero, by bisection around a guess.
pub fn root(guess: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (mut middle, mut step) = (guess, 4.0);
    while step > 1e-6 {
        middle += if function(middle) < 0.0 { step } else { -step };
        step /= 2.0;
    }
    middle
}

impl Wald {
    /// The point, and the bounds of its interval.
    pub fn numbers(self, style: &Style) -> [f64; 3] {
        let reach = Normal::standard().inverse_cdf(style.upper_tail()) * self.variance.sqrt();
        [self.point, self.point - reach, self.point + reach]
    }

    pub fn z(self) -> f64 {
        self.point / self.variance.sqrt()
    }

    pub fn p(self) -> f64 {
        2.0 * Normal::standard().sf(self.z().abs())
    }
}

#[test]
fn the_exact_methods_give_the_known_result_for_the_lady_tasting_tea() {
    let [treated, control] = [3.0, 1.0].map(|affected| Arm { affected, size: 4.0 });
    let (table, mut style) = (Table { treated, control }, Style::any(&mut Chance::seeded(0)));
    style.level = 0.95;
    assert!((table.p_of_fisher() - 34.0 / 70.0).abs() < 1e-9);
    for (found, known) in table.exact_odds_ratio(&style).into_iter().zip([6.408, 0.2117, 626.2]) {
        assert!((found / known - 1.0).abs() < 0.001, "{found}");
    }
}
