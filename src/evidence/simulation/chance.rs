//! Seeded random draws, the same on every platform.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, ChiSquared, StandardNormal};

pub struct Chance(Xoshiro256PlusPlus);

impl Chance {
    pub fn seeded(seed: usize) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed as u64))
    }

    pub fn one_in(&mut self, times: u32) -> bool {
        self.0.random_ratio(1, times)
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.0.random_range(0..items.len() as u32) as usize].clone()
    }

    pub fn between(&mut self, least: f64, most: f64) -> f64 {
        self.0.random_range(least..most)
    }

    /// Even on a log scale, so that small values are as common as they are in real studies.
    pub fn magnitude(&mut self, least: f64, most: f64) -> f64 {
        self.between(least.ln(), most.ln()).exp()
    }

    /// A whole [magnitude](Self::magnitude).
    pub fn size(&mut self, least: f64, most: f64) -> f64 {
        self.magnitude(least, most).round()
    }

    pub fn normal(&mut self, mean: f64, deviation: f64) -> f64 {
        mean + deviation * self.0.sample::<f64, _>(StandardNormal)
    }

    /// The variance that a sample of this size has.
    pub fn variance(&mut self, deviation: f64, size: f64) -> f64 {
        deviation.powi(2) * self.0.sample(ChiSquared::new(size - 1.0).unwrap()) / (size - 1.0)
    }

    /// How many of so many have an outcome.
    pub fn affected(&mut self, size: f64, risk: f64) -> f64 {
        self.0.sample(Binomial::new(size as u64, risk).unwrap()) as f64
    }
}
