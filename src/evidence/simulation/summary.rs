//! A row of GRADE's summary of findings: a ratio, what it means at an assumed risk, and its certainty.

use super::chance::Chance;
use super::fhir::{self, ODDS_RATIO, PROPORTION, RISK_DIFFERENCE, RISK_RATIO, Statistic};
use super::style::Style;
use super::table::Wald;

pub const LEVELS: [&str; 4] = ["very low", "low", "moderate", "high"];
/// What stands before the overall level.
pub const OVERALL: &str = r#""type":{"text":"overall"},"rating":{"text":""#;

pub fn row(chance: &mut Chance, style: &Style) -> String {
    let wald = Wald { point: chance.normal(0.0, 0.3), variance: chance.magnitude(0.002, 0.06) };
    let ratios = wald.numbers(style).map(f64::exp);
    let risk = chance.size(5.0, 200.0) / 1000.0;
    let (term, risks) = if chance.one_in(2) {
        (RISK_RATIO, ratios.map(|ratio| ratio * risk))
    } else {
        (ODDS_RATIO, ratios.map(|ratio| ratio * risk / (1.0 - risk + ratio * risk)))
    };
    let effects = vec![
        Statistic::estimate(style, term, ratios, style.figures),
        Statistic::estimate(style, RISK_DIFFERENCE, risks.map(|it| it - risk), 3),
    ];
    let arm = |id: &str, risk: f64| {
        fhir::evidence(id, vec![Statistic::new(style, PROPORTION, &style.round(risk, 3))])
    };
    let effect =
        fhir::evidence_with("effect", r#""description":"Adults""#, effects, &certainty(chance));
    fhir::composition(&[fhir::row(true)], &[arm("treated", risks[0]), arm("control", risk), effect])
}

/// From high, or from low for observational evidence. Two concerns may share a downgrade.
fn certainty(chance: &mut Chance) -> String {
    let domains = ["risk of bias", "inconsistency", "indirectness", "imprecision"];
    let steps = domains.map(|_| chance.pick(&[0, 0, 0, 0, 1, 1, 2]));
    let concerns = steps.iter().filter(|&&steps| steps > 0).count();
    let downgrades = steps.iter().sum::<usize>() - usize::from(concerns > 1 && chance.one_in(3));
    let level = LEVELS[chance.pick(&[3_usize, 3, 1]).saturating_sub(downgrades)];
    let reasons = domains.into_iter().zip(steps).map(|(domain, steps)| {
        let rating = ["not serious", "serious", "very serious"][steps];
        format!(r#"{{"type":{{"text":"{domain}"}},"rating":{{"text":"{rating}"}}}}"#)
    });
    let reasons = reasons.collect::<Vec<_>>().join(",");
    format!(r#","certainty":[{{{OVERALL}{level}"}},"subcomponent":[{reasons}]}}]"#)
}
