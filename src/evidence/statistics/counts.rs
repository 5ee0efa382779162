//! Two arms with an outcome that happens or not: their effects, their tests, and the pooling of
//! Mantel and Haenszel (1959).

use statrs::function::gamma::ln_gamma;

use super::distribution::p_of_z;
use super::effect::Effect;

/// Bounds the work of Fisher's test. With more tables than this, it agrees with Yates's test.
const MOST_TABLES: f64 = 5000.0;

/// One arm.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Counts {
    /// The participants who had the outcome.
    pub events: f64,
    /// All of the arm's participants.
    pub total: f64,
}

/// A two-by-two table.
///
/// If a cell is zero, 0.5 is added to all four for a risk ratio, an odds ratio, and the variance of
/// a risk difference. A ratio is not estimable if nobody, or everybody, had the outcome.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Table {
    /// The arm in a ratio's numerator.
    pub intervention: Counts,
    /// The arm in its denominator.
    pub comparator: Counts,
}

impl Counts {
    /// The share who had the outcome.
    pub fn risk(self) -> f64 {
        self.events / self.total
    }

    /// The participants who did not have the outcome.
    pub fn non_events(self) -> f64 {
        self.total - self.events
    }

    fn is_possible(self) -> bool {
        self.total > 0.0 && (0.0..=self.total).contains(&self.events)
    }
}

impl Table {
    /// The least of its four counts.
    pub fn smallest_cell(self) -> f64 {
        self.cells().into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The table with 0.5 added to each cell, if one is zero.
    pub fn corrected(self) -> Self {
        if self.smallest_cell() > 0.0 {
            return self;
        }
        let add = |arm: Counts| Counts { events: arm.events + 0.5, total: arm.total + 1.0 };
        Self { intervention: add(self.intervention), comparator: add(self.comparator) }
    }

    /// With the variance of Katz and others (1978).
    pub fn log_risk_ratio(self) -> Option<Effect> {
        self.log_ratio(Counts::risk, |arm| arm.events.recip() - arm.total.recip())
    }

    /// With the variance of Woolf (1955).
    pub fn log_odds_ratio(self) -> Option<Effect> {
        let odds = |arm: Counts| arm.events / arm.non_events();
        self.log_ratio(odds, |arm| arm.events.recip() + arm.non_events().recip())
    }

    /// Observed less expected events, over their variance (Yusuf, Peto and others, 1985). It needs
    /// no correction for a zero cell.
    pub fn log_peto_odds_ratio(self) -> Option<Effect> {
        let (excess, variance) = self.excess_events()?;
        let variance = variance * self.total() / (self.total() - 1.0);
        Effect::new(excess / variance, variance.recip())
    }

    /// The estimate is never corrected, so a study with no events has a difference of 0.
    pub fn risk_difference(self) -> Option<Effect> {
        if !self.is_possible() {
            return None;
        }
        let variance = |arm: Counts| arm.risk() * (1.0 - arm.risk()) / arm.total;
        let corrected = self.corrected();
        Effect::new(
            self.intervention.risk() - self.comparator.risk(),
            variance(corrected.intervention) + variance(corrected.comparator),
        )
    }

    /// The p-value of Pearson's chi-squared test.
    pub fn p_of_pearson(self) -> Option<f64> {
        let (excess, variance) = self.excess_events()?;
        Some(p_of_z(excess / variance.sqrt()))
    }

    /// The p-value of the chi-squared test with Yates's correction for continuity.
    pub fn p_of_yates(self) -> Option<f64> {
        let (excess, variance) = self.excess_events()?;
        Some(p_of_z((excess.abs() - 0.5).max(0.0) / variance.sqrt()))
    }

    /// The two-sided p-value of Fisher's exact test: the chance of all the tables with these
    /// margins that are no likelier than this one. `None` for a very large table.
    pub fn p_of_fisher(self) -> Option<f64> {
        let Self { intervention, comparator } = self;
        let fewest = (self.events() - comparator.total).max(0.0);
        let most = self.events().min(intervention.total);
        if !self.is_possible() || most - fewest > MOST_TABLES {
            return None;
        }
        let log_chance = |events: f64| {
            log_choose(intervention.total, events)
                + log_choose(comparator.total, self.events() - events)
                - log_choose(self.total(), self.events())
        };
        // The margin keeps floating-point error from parting two tables that are equally likely.
        let own = log_chance(intervention.events) + 1e-7;
        let tables = (0..=(most - fewest) as i32).map(|more| log_chance(fewest + f64::from(more)));
        Some(tables.filter(|&chance| chance <= own).map(f64::exp).sum::<f64>().min(1.0))
    }

    fn log_ratio(self, value: fn(Counts) -> f64, variance: fn(Counts) -> f64) -> Option<Effect> {
        if !self.has_both_outcomes() {
            return None;
        }
        let Self { intervention, comparator } = self.corrected();
        let ratio = value(intervention) / value(comparator);
        Effect::new(ratio.ln(), variance(intervention) + variance(comparator))
    }

    /// The intervention's events less those expected under no effect, with their variance.
    fn excess_events(self) -> Option<(f64, f64)> {
        if !self.has_both_outcomes() {
            return None;
        }
        let Self { intervention, comparator } = self;
        let risk = self.events() / self.total();
        let variance = risk * (1.0 - risk) * intervention.total * comparator.total / self.total();
        Some((intervention.events - intervention.total * risk, variance))
    }

    fn is_possible(self) -> bool {
        self.intervention.is_possible() && self.comparator.is_possible()
    }

    fn has_both_outcomes(self) -> bool {
        self.is_possible() && 0.0 < self.events() && self.events() < self.total()
    }

    fn events(self) -> f64 {
        self.intervention.events + self.comparator.events
    }

    fn total(self) -> f64 {
        self.intervention.total + self.comparator.total
    }

    /// The cells that the literature calls a, b, c and d.
    fn cells(self) -> [f64; 4] {
        let Self { intervention, comparator } = self;
        [intervention.events, intervention.non_events(), comparator.events, comparator.non_events()]
    }
}

fn log_choose(all: f64, some: f64) -> f64 {
    ln_gamma(all + 1.0) - ln_gamma(some + 1.0) - ln_gamma(all - some + 1.0)
}

/// The logarithm, with the variance of Greenland and Robins (1985), and each table's weight.
pub(super) fn mantel_haenszel_risk_ratio(tables: &[Table]) -> Option<(Effect, Vec<f64>)> {
    let (mut numerator, mut spread, mut weights) = (0.0, 0.0, Vec::new());
    for table in tables.iter().map(|table| table.corrected()) {
        let (Table { intervention, comparator }, total) = (table, table.total());
        numerator += intervention.events * comparator.total / total;
        weights.push(comparator.events * intervention.total / total);
        spread += intervention.total * comparator.total * table.events() / total.powi(2)
            - intervention.events * comparator.events / total;
    }
    let denominator: f64 = weights.iter().sum();
    let effect = Effect::new((numerator / denominator).ln(), spread / (numerator * denominator))?;
    Some((effect, weights))
}

/// The logarithm, with the variance of Robins, Breslow and Greenland (1986), and each table's
/// weight. The letters are the paper's.
pub(super) fn mantel_haenszel_odds_ratio(tables: &[Table]) -> Option<(Effect, Vec<f64>)> {
    let (mut sum_r, mut sum_pr, mut sum_mixed, mut sum_qs) = (0.0, 0.0, 0.0, 0.0);
    let mut weights = Vec::new();
    for table in tables.iter().map(|table| table.corrected()) {
        let (cells, total) = (table.cells(), table.total());
        let (r, s) = (cells[0] * cells[3] / total, cells[1] * cells[2] / total);
        let (p, q) = ((cells[0] + cells[3]) / total, (cells[1] + cells[2]) / total);
        sum_r += r;
        sum_pr += p * r;
        sum_mixed += p * s + q * r;
        sum_qs += q * s;
        weights.push(s);
    }
    let sum_s: f64 = weights.iter().sum();
    let variance =
        (sum_pr / sum_r.powi(2) + sum_mixed / (sum_r * sum_s) + sum_qs / sum_s.powi(2)) / 2.0;
    Some((Effect::new((sum_r / sum_s).ln(), variance)?, weights))
}

/// With the variance of Sato (1989), and each table's weight.
pub(super) fn mantel_haenszel_risk_difference(tables: &[Table]) -> Option<(Effect, Vec<f64>)> {
    let (mut numerator, mut sum_p, mut sum_q, mut weights) = (0.0, 0.0, 0.0, Vec::new());
    for &table in tables {
        let (Table { intervention: one, comparator: other }, total) = (table, table.total());
        numerator += (one.events * other.total - other.events * one.total) / total;
        sum_p += (one.total.powi(2) * other.events - other.total.powi(2) * one.events
            + one.total * other.total * (other.total - one.total) / 2.0)
            / total.powi(2);
        sum_q += (one.events * other.non_events() + other.events * one.non_events()) / total / 2.0;
        weights.push(one.total * other.total / total);
    }
    let weight: f64 = weights.iter().sum();
    let estimate = numerator / weight;
    Some((Effect::new(estimate, (estimate * sum_p + sum_q) / weight.powi(2))?, weights))
}
