//! Correct results that are not what their arms give, and that do not say why.

use super::chance::Chance;
use super::events::as_count;
use super::fhir::{
    self, HAZARD_RATIO, MEAN_DIFFERENCE, ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO, Statistic,
};
use super::means::{self, Fit};
use super::style::Style;
use super::table::{Arm, Table, Wald};

/// A regression on covariates that randomisation left a little out of balance.
pub fn adjusted(chance: &mut Chance, style: &Style) -> String {
    if chance.one_in(2) {
        // The baseline explains this much of the outcome's spread.
        let correlation = chance.between(0.2, 0.8);
        return of_means(chance, style, correlation, (1.0 - correlation.powi(2)).sqrt());
    }
    let (shift, factor) = (chance.between(0.05, 0.5), chance.between(0.9, 1.1));
    of_counts(chance, style, shift, factor)
}

/// Clusters widen the interval by the root of the design effect. Half weigh the clusters anew.
pub fn clustered(chance: &mut Chance, style: &Style) -> String {
    let factor = chance.magnitude(1.05, 5.0).sqrt();
    let shift = chance.pick(&[0.0, 0.2]) * factor;
    chance.pick(&[of_means, of_counts])(chance, style, shift, factor)
}

/// Pairs narrow the interval, and leave the estimate as it is.
pub fn paired(chance: &mut Chance, style: &Style) -> String {
    let factor = (1.0 - chance.between(0.1, 0.9)).sqrt();
    chance.pick(&[of_means, of_counts])(chance, style, 0.0, factor)
}

/// A hazard ratio, or a comparison of Kaplan-Meier risks, which censoring sets above the crude ones.
pub fn time_to_event(chance: &mut Chance, style: &Style) -> String {
    let effect = chance.normal(0.0, 0.4);
    let table = Table::draw(chance, 1000.0, effect);
    let followed = chance.between(0.9, 1.0);
    let hazard = |arm: Arm| -(1.0 - arm.risk()).ln() / followed;
    let risk = |arm: Arm| 1.0 - (-hazard(arm)).exp();
    let Table { treated, control } = table;
    let of_hazards = Wald {
        point: (hazard(treated) / hazard(control)).ln(),
        variance: treated.affected.recip() + control.affected.recip(),
    };
    let (term, point, crude) = chance.pick(&[
        (HAZARD_RATIO, of_hazards.point, of_hazards),
        (RISK_RATIO, (risk(treated) / risk(control)).ln(), table.log_risk_ratio()),
        (RISK_DIFFERENCE, risk(treated) - risk(control), table.risk_difference()),
    ]);
    let point = chance.normal(point, 0.15 * crude.variance.sqrt());
    write_counts(style, &table, term, Wald { point, variance: crude.variance / followed })
}

/// The estimate moves by about `shift` standard errors, and its error is `factor` times the crude one.
fn of_counts(chance: &mut Chance, style: &Style, shift: f64, factor: f64) -> String {
    let effect = chance.normal(0.0, 0.6);
    let table = Table::draw(chance, 3000.0, effect);
    let (term, crude) = chance.pick(&[
        (RISK_DIFFERENCE, table.risk_difference()),
        (RISK_RATIO, table.log_risk_ratio()),
        (ODDS_RATIO, table.log_odds_ratio()),
    ]);
    let point = chance.normal(crude.point, shift * crude.variance.sqrt());
    write_counts(style, &table, term, Wald { point, variance: crude.variance * factor.powi(2) })
}

fn write_counts(style: &Style, table: &Table, term: fhir::Term, wald: Wald) -> String {
    let estimate = if term == RISK_DIFFERENCE {
        Statistic::estimate(style, term, wald.numbers(style), style.figures + 1)
    } else {
        Statistic::estimate(style, term, wald.numbers(style).map(f64::exp), style.figures)
    };
    let arms = [table.treated, table.control].map(|arm| as_count(arm, style));
    fhir::trial(arms, estimate.p(wald.p()).among(table.size()))
}

/// As [`of_counts`].
fn of_means(chance: &mut Chance, style: &Style, shift: f64, factor: f64) -> String {
    let [treated, control] = means::arms(chance);
    let crude = means::student(&treated, &control);
    let point = chance.normal(crude.point, shift * crude.error);
    let fit = Fit { point, error: crude.error * factor, ..crude };
    let difference =
        fit.write(style, MEAN_DIFFERENCE).p(fit.p()).among(treated.size + control.size);
    fhir::trial([treated, control].map(|arm| arm.write(style)), difference)
}
