//! Writes an arm's result, an effect or a pooled effect as an `Evidence.statistic`.

use super::codes::{self, Term, coded, term_of, terms_of};
use super::numbers::Decimal;
use super::studies::{ArmResult, Numbers, Observed, USUAL_LEVEL};
use crate::document::Json;
use crate::evidence::statistics::{Effect, EffectMeasure, Model, Pooled};

fn quantity(number: &Decimal, unit: Option<&str>) -> Json {
    Json::object([("value", Json::Bare(number.digits.clone()))]).with("unit", unit)
}

fn attribute(term: Term, quantity: Json) -> Json {
    Json::object([("type", coded(term)), ("quantity", quantity)])
}

/// A total past FHIR's largest integer is left out.
fn sample_size(studies: usize, participants: Option<usize>) -> Json {
    let participants = participants.filter(|&total| i32::try_from(total).is_ok());
    Json::object([("numberOfStudies", studies.into())])
        .with("numberOfParticipants", participants)
        .with("knownDataCount", participants)
}

/// Writes the statistics of one table.
#[derive(Clone, Copy)]
pub struct StatisticWriter {
    pub measure: EffectMeasure,
    pub digits: usize,
}

impl StatisticWriter {
    /// `studies` is above 1 for arms that are summed.
    pub fn arm(self, arm: &ArmResult, studies: usize, unit: Option<&str>) -> Json {
        let statistic = match &arm.observed {
            Observed::Events(events) => Json::object([
                ("statisticType", coded(codes::PROPORTION)),
                ("quantity", self.worked_out(*events as f64 / arm.total as f64)),
                ("numberAffected", (*events).into()),
            ]),
            Observed::Mean { mean, .. } => Json::object([
                ("statisticType", coded(codes::MEAN)),
                ("quantity", quantity(mean, unit)),
            ]),
        };
        let statistic = statistic.with("sampleSize", sample_size(studies, Some(arm.total)));
        let Observed::Mean { sd, .. } = &arm.observed else { return statistic };
        statistic.with(
            "attributeEstimate",
            vec![attribute(codes::STANDARD_DEVIATION, quantity(sd, unit))],
        )
    }

    pub fn effect(self, numbers: &Numbers, unit: Option<&str>) -> Json {
        let size = sample_size(1, numbers.participants());
        if let Numbers::Reported(reported) = numbers {
            return self.estimate(&reported.numbers, reported.level, unit, size, Vec::new());
        }
        let effect = numbers.data(self.measure).effect(self.measure);
        let Some((effect, rounded)) = effect.and_then(|it| Some((it, self.with_interval(it)?)))
        else {
            return Json::object([
                ("description", "Not estimable".into()),
                ("statisticType", coded(term_of(self.measure))),
                ("sampleSize", size),
            ]);
        };
        let statistic =
            self.estimate(&rounded, USUAL_LEVEL, unit, size, vec![self.p_value(effect.p())]);
        if !has_zero_cell(numbers) {
            return statistic;
        }
        let adjustment = Json::object([
            ("code", coded(codes::ZERO_CELL_ADJUSTMENT)),
            ("valueQuantity", Json::object([("value", Json::Bare("0.5".to_owned()))])),
        ]);
        statistic.with("modelCharacteristic", vec![adjustment])
    }

    /// `participants` are those of the studies that are estimable.
    pub fn pooled(
        self,
        pooled: &Pooled,
        model: Model,
        participants: Option<usize>,
        unit: Option<&str>,
    ) -> Option<Json> {
        let mut attributes = vec![self.p_value(pooled.p())];
        if let Some(p_of_q) = pooled.p_of_q().filter(|p| p.is_finite() && pooled.q.is_finite()) {
            let degrees = Json::object([("value", (pooled.studies - 1).into())]);
            let of_q = vec![attribute(codes::DEGREES_OF_FREEDOM, degrees), self.p_value(p_of_q)];
            let percent = (self.worked_out(pooled.i_squared))
                .with("unit", "%")
                .with("system", "http://unitsofmeasure.org")
                .with("code", "%");
            attributes.push(
                attribute(codes::Q, self.worked_out(pooled.q)).with("attributeEstimate", of_q),
            );
            attributes.push(attribute(codes::I_SQUARED, percent));
            if matches!(model, Model::RandomEffects(_)) {
                attributes.push(attribute(codes::TAU_SQUARED, self.worked_out(pooled.tau_squared)));
            }
        }
        let size = sample_size(pooled.studies, participants);
        let statistic =
            self.estimate(&self.with_interval(pooled.effect)?, USUAL_LEVEL, unit, size, attributes);
        let methods = terms_of(model).map(|term| Json::object([("code", coded(term))]));
        Some(statistic.with("modelCharacteristic", Json::array(methods)))
    }

    fn estimate(
        self,
        numbers: &[Decimal; 3],
        level: f64,
        unit: Option<&str>,
        size: Json,
        others: Vec<Json>,
    ) -> Json {
        // Only a difference in means has the outcome's unit.
        let unit = if self.measure == EffectMeasure::MeanDifference { unit } else { None };
        let [estimate, low, high] = numbers.each_ref().map(|number| quantity(number, unit));
        let mut attributes = vec![Json::object([
            ("type", coded(codes::CONFIDENCE_INTERVAL)),
            ("level", Json::Bare(level.to_string())),
            ("range", Json::object([("low", low), ("high", high)])),
        ])];
        attributes.extend(others);
        Json::object([
            ("statisticType", coded(term_of(self.measure))),
            ("quantity", estimate),
            ("sampleSize", size),
            ("attributeEstimate", attributes.into()),
        ])
    }

    /// The estimate and its bounds, as a paper prints them. `None` if one is past any number.
    fn with_interval(self, effect: Effect) -> Option<[Decimal; 3]> {
        let [lower, upper] = effect.interval(USUAL_LEVEL)?;
        let natural = [effect.estimate, lower, upper].map(|value| self.measure.to_natural(value));
        if natural.iter().any(|value| !value.is_finite()) {
            return None;
        }
        Some(natural.map(|value| Decimal::rounded(value, self.digits)))
    }

    fn p_value(self, p: f64) -> Json {
        /// Below this, the digits of a p-value say nothing, and it may have become 0.
        const SMALLEST: f64 = 1e-10;
        if p < SMALLEST {
            return attribute(
                codes::P_VALUE,
                quantity(&Decimal::rounded(SMALLEST, 1), None).with("comparator", "<"),
            );
        }
        attribute(codes::P_VALUE, self.worked_out(p))
    }

    fn worked_out(self, value: f64) -> Json {
        quantity(&Decimal::rounded(value, self.digits), None)
    }
}

fn has_zero_cell(numbers: &Numbers) -> bool {
    let Numbers::Arms(arms) = numbers else { return false };
    arms.iter().any(|arm| matches!(arm.observed, Observed::Events(events) if events == 0 || events == arm.total))
}
