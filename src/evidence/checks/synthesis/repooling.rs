//! Pools the studies again from their rounded intervals.
//!
//! A file gives no weights, so each study's standard error is taken from its interval. Rounding
//! leaves every estimate and error a little open. Each model is therefore run on the extremes that
//! push its results furthest, and a stated result must lie between what they give.

use std::cell::OnceCell;

use crate::evidence::bounds::Bounds;
use crate::evidence::checks::expected::{Expected, Printed};
use crate::evidence::model::{Estimate, Statistic};
use crate::evidence::statistics::distribution::critical_t;
use crate::evidence::statistics::{Effect, Estimator, Pooled};
use crate::evidence::vocabulary::{Kind, Measure};

/// Programs differ by this share in a study's standard error, as in that of Hedges' g.
const ERROR_TOLERANCE: f64 = 0.02;

/// An exact interval is up to this much wider than the Wald interval that a review pools.
const EXACT_WIDENING: f64 = 1.5;

/// A ratio or a width that is rounded to zero is taken to be at least this share of what would not be.
const LEAST_SHARE: f64 = 0.01;

pub const ESTIMATORS: [Estimator; 3] =
    [Estimator::DerSimonianLaird, Estimator::Reml, Estimator::PauleMandel];

/// One study, on the scale of the analysis.
pub struct Weighed {
    estimate: Bounds,
    error: Bounds,
    /// What the numbers give at their face value.
    written: Effect,
    participants: Option<f64>,
}

/// What a model gives, over all that the studies' rounding allows.
#[derive(Clone, Copy)]
pub struct Fit {
    pub estimate: Bounds,
    pub error: Bounds,
    pub hartung_knapp_error: Bounds,
    pub tau_squared: Bounds,
    pub q: Bounds,
    /// As a percentage.
    pub i_squared: Bounds,
}

/// Each model is run when it is first asked for.
pub struct Repooling {
    kind: Kind,
    studies: Vec<Weighed>,
    fixed: Recomputed,
    mantel_haenszel: OnceCell<Option<Fit>>,
    random: [OnceCell<Option<Recomputed>>; ESTIMATORS.len()],
    around_mantel_haenszel: OnceCell<Option<Fit>>,
}

/// One model's results.
#[derive(Clone, Copy)]
pub struct Recomputed {
    pub allowed: Fit,
    /// From the numbers at their face value, for a message.
    pub written: Fit,
}

impl Weighed {
    /// `None` if no standard error follows from the interval.
    pub fn read(statistic: &Statistic, stated: Estimate) -> Option<Self> {
        let z = stated.critical_z()?;
        let mut printed = Printed::of(stated, 1.0);
        let [point, low, high] = &mut printed.0;
        if point.least == f64::NEG_INFINITY && stated.measure() == Some(Measure::Ratio) {
            point.least = point.most + LEAST_SHARE.ln();
        }
        let lopsided = Expected {
            estimate: *point,
            half_width: (*high - *point).span(*point - *low).span((*high - *low) * 0.5),
        };
        let unrounded = printed.unrounded();
        let Expected { estimate, half_width } = unrounded.unwrap_or(lopsided);
        let mut widest = match statistic.sample.size() {
            Some(size) if stated.kind?.compares_means() => {
                critical_t(stated.interval.level(), size.value as f64 - 2.0)?
            }
            _ => statistic
                .fewest_degrees_of_freedom()
                .and_then(|it| critical_t(stated.interval.level(), it))
                .unwrap_or(z),
        };
        if unrounded.is_none() || !statistic.is_wald() {
            widest *= EXACT_WIDENING;
        }
        let least = half_width.least.max(half_width.most * LEAST_SHARE);
        let mut error = Bounds::between(least / widest, half_width.most / z);
        let is_as_written = !stated.point.is_converted();
        let own_error =
            statistic.attribute(Kind::StandardError).and_then(|it| it.in_unit_of(stated.point));
        if is_as_written
            && let Some(narrower) = own_error.and_then(|it| error.intersection(it.bounds()))
        {
            error = narrower;
        }
        let written =
            Effect::new(estimate.middle(), (least.midpoint(half_width.most) / z).powi(2))?;
        Some(Self {
            estimate,
            error: Bounds::between(
                error.least * (1.0 - ERROR_TOLERANCE),
                error.most * (1.0 + ERROR_TOLERANCE),
            ),
            written,
            participants: statistic.sample.size().map(|size| size.value as f64),
        })
    }

    fn effect(estimate: f64, error: f64) -> Effect {
        Effect { estimate, variance: error * error }
    }
}

impl Repooling {
    /// `None` unless effects of this kind are pooled as they are printed, and there is one.
    pub fn new(kind: Kind, studies: Vec<Weighed>) -> Option<Self> {
        if !kind.has_wald_interval() {
            return None;
        }
        let fixed = run(&studies, Pooled::fixed_effect)?;
        let (mantel_haenszel, around_mantel_haenszel) = (OnceCell::new(), OnceCell::new());
        Some(Self {
            kind,
            studies,
            fixed,
            mantel_haenszel,
            random: Default::default(),
            around_mantel_haenszel,
        })
    }

    pub fn studies(&self) -> usize {
        self.studies.len()
    }

    pub fn fixed(&self) -> Recomputed {
        self.fixed
    }

    pub fn random(&self, estimator: Estimator) -> Option<Recomputed> {
        let cell = &self.random[ESTIMATORS.iter().position(|&it| it == estimator)?];
        *cell.get_or_init(|| {
            run(&self.studies, |effects| Pooled::random_effects(effects, estimator))
        })
    }

    /// Random effects with any tau squared in these bounds.
    pub fn with_tau_squared(&self, tau_squared: Bounds) -> Option<Fit> {
        let Bounds { least, most } = tau_squared;
        // The weights change fastest near zero.
        let values =
            [0.0, 0.01, 0.1, 0.3, 1.0].map(|share| least.max(0.0) * (1.0 - share) + most * share);
        let runs = values
            .into_iter()
            .filter_map(|it| run(&self.studies, |effects| Pooled::with_tau_squared(effects, it)));
        runs.map(|it| it.allowed).reduce(Fit::span)
    }

    /// The methods of Mantel-Haenszel and Peto need the counts, which a study's result does not
    /// have. Their results lie near the span from the inverse-variance one to that of the weights
    /// which Mantel-Haenszel has if the arms are of equal size.
    pub fn mantel_haenszel(&self) -> Option<Fit> {
        /// How far they may stray from that span: in standard errors, and as a factor of the error.
        const ESTIMATE_TOLERANCE: f64 = 1.0;
        const ERROR_FACTOR: f64 = 1.5;
        *self.mantel_haenszel.get_or_init(|| {
            let fixed = self.fixed.allowed;
            let balanced = extremes(&self.studies, self.fixed.written.estimate.middle())
                .filter_map(|effects| self.with_equal_arms(&effects));
            let (estimate, error) =
                balanced.fold((fixed.estimate, fixed.error), |(estimate, error), it| {
                    (
                        estimate.span(Bounds::exactly(it.estimate)),
                        error.span(Bounds::exactly(it.standard_error())),
                    )
                });
            let estimate = estimate.widened(error.most * ESTIMATE_TOLERANCE);
            // Their variance assumes one true effect, and falls short the more the studies differ.
            let excess = (fixed.q.most / self.studies.len() as f64).max(1.0);
            let least = error.least / ERROR_FACTOR / excess.sqrt();
            let error = Bounds::between(least, error.most * ERROR_FACTOR);
            Some(Fit { estimate, error, q: self.q_around(estimate), ..fixed })
        })
    }

    /// RevMan's random effects for counts: DerSimonian and Laird's, but from the Q around the
    /// Mantel-Haenszel estimate.
    pub fn around_mantel_haenszel(&self) -> Option<Fit> {
        *self.around_mantel_haenszel.get_or_init(|| {
            let written: Vec<Effect> = self.studies.iter().map(|it| it.written).collect();
            let q = self.q_around(Bounds::exactly(self.with_equal_arms(&written)?.estimate));
            let usual = self.random(Estimator::DerSimonianLaird)?.allowed;
            let most = Pooled::tau_squared_of_q(&written, q.most);
            let tau_squared = usual.tau_squared.span(Bounds::exactly(most));
            Some(Fit { q, ..self.with_tau_squared(tau_squared)?.span(usual) })
        })
    }

    /// Cochran's Q, where it may be taken around any of these estimates.
    pub fn q_around(&self, estimate: Bounds) -> Bounds {
        let fixed = self.fixed.allowed;
        let furthest = (estimate - fixed.estimate).abs().most;
        Bounds::between(fixed.q.least, fixed.q.most + (furthest / fixed.error.least).powi(2))
    }

    fn with_equal_arms(&self, effects: &[Effect]) -> Option<Effect> {
        let (mut numerator, mut denominator, mut weights, mut squares) = (0.0, 0.0, 0.0, 0.0);
        for (study, &Effect { estimate, variance }) in self.studies.iter().zip(effects) {
            let (top, bottom, weight) = if self.kind == Kind::RiskDifference {
                let size = study.participants.unwrap_or(variance.sqrt().recip());
                (size * estimate, size, size)
            } else {
                // With few events the variance is 1/a + 1/c, and the ratio is a/c. A risk ratio's
                // variance is less by one over each arm's size.
                let of_sizes = match study.participants {
                    Some(size) if self.kind == Kind::RiskRatio => 4.0 / size,
                    _ => 0.0,
                };
                let events = (1.0 + estimate.exp()) / (variance + of_sizes);
                (events, events / estimate.exp(), events / (estimate / 2.0).exp())
            };
            numerator += top;
            denominator += bottom;
            weights += weight;
            squares += weight * weight * variance;
        }
        let quotient = numerator / denominator;
        let estimate = if self.kind == Kind::RiskDifference { quotient } else { quotient.ln() };
        Effect::new(estimate, squares / (weights * weights))
    }
}

impl Fit {
    fn of(pooled: Pooled, effects: &[Effect]) -> Self {
        let Pooled { effect, tau_squared, q, i_squared, .. } = pooled;
        let adjusted = pooled.with_hartung_knapp(effects);
        Self {
            estimate: Bounds::exactly(effect.estimate),
            error: Bounds::exactly(effect.standard_error()),
            hartung_knapp_error: Bounds::exactly(
                adjusted.map_or(0.0, |it| it.effect.standard_error()),
            ),
            tau_squared: Bounds::exactly(tau_squared),
            q: Bounds::exactly(q),
            i_squared: Bounds::exactly(i_squared),
        }
    }

    pub fn span(self, other: Self) -> Self {
        Self {
            estimate: self.estimate.span(other.estimate),
            error: self.error.span(other.error),
            hartung_knapp_error: self.hartung_knapp_error.span(other.hartung_knapp_error),
            tau_squared: self.tau_squared.span(other.tau_squared),
            q: self.q.span(other.q),
            i_squared: self.i_squared.span(other.i_squared),
        }
    }
}

fn run(studies: &[Weighed], model: impl Fn(&[Effect]) -> Option<Pooled>) -> Option<Recomputed> {
    let fit = |effects: Vec<Effect>| Some(Fit::of(model(&effects)?, &effects));
    let written = fit(studies.iter().map(|study| study.written).collect())?;
    let others = extremes(studies, written.estimate.middle()).filter_map(fit);
    Some(Recomputed { allowed: others.fold(written, Fit::span), written })
}

/// The studies as they would be to push a mean near `centre` down and up, and then to make them as
/// alike and as different as can be, each with the least and the most error.
fn extremes(studies: &[Weighed], centre: f64) -> impl Iterator<Item = Vec<Effect>> {
    let down = move |Weighed { estimate, error, .. }: &Weighed| {
        Weighed::effect(
            estimate.least,
            if estimate.least < centre { error.least } else { error.most },
        )
    };
    let up = move |Weighed { estimate, error, .. }: &Weighed| {
        Weighed::effect(
            estimate.most,
            if estimate.most > centre { error.least } else { error.most },
        )
    };
    let spreads = [(false, false), (false, true), (true, false), (true, true)];
    let spread = spreads.into_iter().map(move |(is_apart, is_precise)| {
        let effect = |Weighed { estimate, error, .. }: &Weighed| {
            let furthest = if estimate.middle() < centre { estimate.least } else { estimate.most };
            let nearest = centre.max(estimate.least).min(estimate.most);
            Weighed::effect(
                if is_apart { furthest } else { nearest },
                if is_precise { error.least } else { error.most },
            )
        };
        studies.iter().map(effect).collect()
    });
    [studies.iter().map(down).collect(), studies.iter().map(up).collect()].into_iter().chain(spread)
}
