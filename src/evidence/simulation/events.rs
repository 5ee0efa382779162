//! Two arms with an outcome that happens or not.

use statrs::distribution::{Beta, ContinuousCDF};

use super::chance::Chance;
use super::fhir::{
    self, COUNT, ODDS_RATIO, PERCENTAGE, PROPORTION, RISK_DIFFERENCE, RISK_RATIO, Statistic, Z,
};
use super::style::Style;
use super::table::{Arm, Table};

/// Half have their p-value from Pearson's test, and do not say so.
pub fn wald_trial(chance: &mut Chance, style: &Style) -> String {
    let effect = chance.normal(0.0, 0.6);
    let table = Table::draw(chance, 3000.0, effect);
    let (term, wald, is_ratio) = chance.pick(&[
        (RISK_DIFFERENCE, table.risk_difference(), false),
        (RISK_RATIO, table.log_risk_ratio(), true),
        (ODDS_RATIO, table.log_odds_ratio(), true),
    ]);
    let estimate = if is_ratio {
        Statistic::estimate(style, term, wald.numbers(style).map(f64::exp), style.figures)
    } else {
        Statistic::estimate(style, term, wald.numbers(style), style.figures + 1)
    };
    let tested = if chance.one_in(2) {
        estimate.p(table.p_of_pearson())
    } else {
        estimate.p(wald.p()).attribute(Z, &style.round(wald.z(), 2))
    };
    let write = chance.pick(&[as_proportion, as_percentage, as_count]);
    fhir::trial(
        [write(table.treated, style), write(table.control, style)],
        tested.among(table.size()),
    )
}

/// Half do not say that their methods are exact.
pub fn exact_trial(chance: &mut Chance, style: &Style) -> String {
    let effect = chance.normal(0.0, 0.8);
    let table = Table::draw(chance, 100.0, effect);
    let estimate =
        Statistic::estimate(style, ODDS_RATIO, table.exact_odds_ratio(style), style.figures)
            .p(table.p_of_fisher())
            .among(table.size())
            .by_method(chance.one_in(2).then_some("Fisher's exact test"));
    fhir::trial([table.treated, table.control].map(|arm| by_clopper_pearson(arm, style)), estimate)
}

fn as_proportion(arm: Arm, style: &Style) -> Statistic<'_> {
    let share = style.round(arm.risk(), style.figures + 1);
    Statistic::new(style, PROPORTION, &share).affected(arm.affected).among(arm.size)
}

/// Without its count.
fn as_percentage(arm: Arm, style: &Style) -> Statistic<'_> {
    Statistic::new(style, PERCENTAGE, &percent(arm, style)).among(arm.size)
}

pub fn as_count(arm: Arm, style: &Style) -> Statistic<'_> {
    let count = Statistic::new(style, COUNT, &arm.affected.to_string());
    count.attribute(PERCENTAGE, &percent(arm, style)).among(arm.size)
}

fn percent(arm: Arm, style: &Style) -> String {
    style.round(arm.risk() * 100.0, style.figures - 1) + "%"
}

fn by_clopper_pearson(arm: Arm, style: &Style) -> Statistic<'_> {
    let beta = |affected: f64, spared: f64| Beta::new(affected, spared).unwrap();
    let low = beta(arm.affected, arm.spared() + 1.0).inverse_cdf(1.0 - style.upper_tail());
    let high = beta(arm.affected + 1.0, arm.spared()).inverse_cdf(style.upper_tail());
    let estimate =
        Statistic::estimate(style, PROPORTION, [arm.risk(), low, high], style.figures + 1);
    estimate.affected(arm.affected).among(arm.size)
}
