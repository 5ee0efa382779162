//! A meta-analysis of mean differences or odds ratios, with its studies.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::chance::Chance;
use super::fhir::{self, DEGREES, I_SQUARED, MEAN_DIFFERENCE, ODDS_RATIO, Q, Statistic, Z};
use super::means::{self, Fit};
use super::style::Style;
use super::table::{Table, Wald, root};

struct Study {
    size: f64,
    wald: Wald,
    /// Its own report's point and bounds, on the scale of `wald`.
    numbers: [f64; 3],
    table: Option<Table>,
}

#[derive(Clone, Copy)]
enum Method {
    InverseVariance,
    MantelHaenszel,
    DerSimonianLaird,
    /// Paule and Mandel's tau squared, with Knapp and Hartung's interval.
    KnappHartung,
}

pub fn meta_analysis(chance: &mut Chance, style: &Style) -> String {
    let is_ratio = chance.one_in(2);
    let (effect, tau) = (chance.normal(0.0, 0.4), chance.pick(&[0.0, 0.15, 0.4]));
    let draw = if is_ratio { study_of_events } else { study_of_means };
    let studies: Vec<Study> = (0..chance.size(2.0, 10.0) as usize)
        .map(|_| {
            let effect = chance.normal(effect, tau);
            draw(chance, style, effect)
        })
        .collect();
    let write = |numbers: [f64; 3]| {
        if is_ratio {
            Statistic::estimate(style, ODDS_RATIO, numbers.map(f64::exp), style.figures)
        } else {
            Statistic::estimate(style, MEAN_DIFFERENCE, numbers, style.figures)
        }
    };

    let fixed = if is_ratio { Method::MantelHaenszel } else { Method::InverseVariance };
    let normal = |wald: Wald| {
        write(wald.numbers(style)).p(wald.p()).attribute(Z, &style.round(wald.z().abs(), 2))
    };
    let methods = [fixed, Method::InverseVariance, Method::DerSimonianLaird, Method::KnappHartung];
    let pooled = match chance.pick(&methods) {
        Method::InverseVariance => normal(weighted(&studies, 0.0)),
        Method::MantelHaenszel => normal(mantel_haenszel(&studies)),
        Method::DerSimonianLaird => normal(weighted(&studies, dersimonian_laird(&studies))),
        Method::KnappHartung => {
            let fit = knapp_hartung(&studies);
            write(fit.numbers(style)).p(fit.p()).by_method(Some("Knapp-Hartung"))
        }
    };
    let size = studies.iter().map(|study| study.size).sum();
    let pooled = with_heterogeneity(pooled, &studies, style).among_studies(size, studies.len());
    link(pooled, studies.iter().map(|study| write(study.numbers).among(study.size)).collect())
}

fn study_of_events(chance: &mut Chance, style: &Style, effect: f64) -> Study {
    let table = Table::draw(chance, 1000.0, effect);
    let wald = table.log_odds_ratio();
    Study { size: table.size(), wald, numbers: wald.numbers(style), table: Some(table) }
}

fn study_of_means(chance: &mut Chance, style: &Style, effect: f64) -> Study {
    const DEVIATION: f64 = 5.0;
    let size = chance.size(10.0, 500.0);
    let [treated, control] =
        [effect * DEVIATION, 0.0].map(|mean| means::Arm::draw(chance, size, mean, DEVIATION));
    let fit = means::student(&treated, &control);
    let wald = Wald { point: fit.point, variance: fit.error.powi(2) };
    Study { size: 2.0 * size, wald, numbers: fit.numbers(style), table: None }
}

fn weighted(studies: &[Study], tau_squared: f64) -> Wald {
    let weight = |study: &Study| (study.wald.variance + tau_squared).recip();
    let variance = studies.iter().map(weight).sum::<f64>().recip();
    Wald {
        point: studies.iter().map(|it| weight(it) * it.wald.point).sum::<f64>() * variance,
        variance,
    }
}

/// Cochran's, if tau squared is 0.
fn q(studies: &[Study], tau_squared: f64) -> f64 {
    let mean = weighted(studies, tau_squared).point;
    studies.iter().map(|it| (it.wald.point - mean).powi(2) / (it.wald.variance + tau_squared)).sum()
}

fn degrees(studies: &[Study]) -> f64 {
    studies.len() as f64 - 1.0
}

fn dersimonian_laird(studies: &[Study]) -> f64 {
    let sum = |power: i32| studies.iter().map(|it| it.wald.variance.powi(-power)).sum::<f64>();
    ((q(studies, 0.0) - degrees(studies)) / (sum(1) - sum(2) / sum(1))).max(0.0)
}

fn knapp_hartung(studies: &[Study]) -> Fit {
    let degrees = degrees(studies);
    let tau_squared =
        root(-2.0, |log_tau| degrees - q(studies, (2.0 * log_tau).exp())).exp().powi(2);
    let Wald { point, variance } = weighted(studies, tau_squared);
    Fit { point, error: (variance * q(studies, tau_squared) / degrees).sqrt(), degrees }
}

/// With the variance of Robins, Breslow and Greenland.
fn mantel_haenszel(studies: &[Study]) -> Wald {
    let (mut for_effect, mut against, mut terms) = (0.0, 0.0, [0.0; 3]);
    for table in studies.iter().filter_map(|study| study.table.as_ref()) {
        let (treated, control, size) = (table.treated, table.control, table.size());
        let r = treated.affected * control.spared() / size;
        let s = treated.spared() * control.affected / size;
        let p = (treated.affected + control.spared()) / size;
        for_effect += r;
        against += s;
        terms = [terms[0] + p * r, terms[1] + p * s + (1.0 - p) * r, terms[2] + (1.0 - p) * s];
    }
    let twice_variance = terms[0] / for_effect.powi(2)
        + terms[1] / (for_effect * against)
        + terms[2] / against.powi(2);
    Wald { point: (for_effect / against).ln(), variance: twice_variance / 2.0 }
}

fn with_heterogeneity<'s>(
    pooled: Statistic<'s>,
    studies: &[Study],
    style: &'s Style,
) -> Statistic<'s> {
    let (q, degrees) = (q(studies, 0.0), degrees(studies));
    let i_squared = style.round((1.0 - degrees / q).max(0.0) * 100.0, style.figures - 1) + "%";
    let test = Statistic::new(style, Q, &style.round(q, style.figures))
        .attribute(DEGREES, &degrees.to_string())
        .p(ChiSquared::new(degrees).unwrap().sf(q));
    pooled.with(test).attribute(I_SQUARED, &i_squared)
}

/// The synthesis, which contains its Group, List and studies.
fn link(pooled: Statistic, studies: Vec<Statistic>) -> String {
    const GROUP: &str = r##"{"resourceType":"Group","id":"group","characteristic":[{"valueReference":{"reference":"#list"}}]}"##;
    let (mut items, mut contained) = (Vec::new(), vec![GROUP.to_owned()]);
    for (number, study) in studies.into_iter().enumerate() {
        items.push(format!(r##"{{"item":{{"reference":"#study-{number}"}}}}"##));
        contained.push(fhir::evidence(&format!("study-{number}"), vec![study]));
    }
    contained
        .push(format!(r#"{{"resourceType":"List","id":"list","entry":[{}]}}"#, items.join(",")));
    let contained = format!(r#","contained":[{}]"#, contained.join(","));
    fhir::evidence_with(
        "pooled",
        r##""observed":{"reference":"#group"}"##,
        vec![pooled],
        &contained,
    )
}
