//! The checks on the evidence: what they catch, and what they let pass.

mod across;
mod arms;
mod limits;
mod releases;
mod resource;
mod statistic;
mod synthesis;
mod text;

use std::sync::LazyLock;

use crate::support::*;

const STATISTICS: &str = "http://terminology.hl7.org/CodeSystem/statistic-type";
const ATTRIBUTES: &str = "http://terminology.hl7.org/CodeSystem/attribute-estimate-type";
const SEVCO: [&str; 2] =
    ["https://fevir.net/sevco", "https://fevir.net/resources/CodeSystem/181513"];

const ODDS_RATIO: &str = "C16932";
const MEAN_DIFFERENCE: &str = "0000457";
const PROPORTION: &str = "C44256";

static R5: LazyLock<Checker> = LazyLock::new(r5);

/// A number that keeps its digits as written, once [`as_text`] has taken off the quotes.
fn written(number: &str) -> Value {
    format!("«{number}»").into()
}

fn as_text(resource: &Value) -> String {
    format!("{resource:#}").replace("\"«", "").replace("»\"", "")
}

/// Reads `0.5`, `<0.05` and `12 %`.
fn amount(text: &str) -> Value {
    let number = text.trim_start_matches(['<', '>']);
    let comparator = (number != text).then(|| &text[..1]);
    let (number, unit) =
        number.split_once(' ').map_or((number, None), |(it, unit)| (it, Some(unit)));
    json!({"value": written(number)})
        .with(json!({"comparator": comparator, "system": unit.map(|_| UCUM), "code": unit}))
}

fn kind(system: &str, code: &str) -> Value {
    json!({"coding": [coding(system, code)]})
}

fn statistic(code: &str, value: &str, attributes: &[Value]) -> Value {
    json!({"statisticType": kind(STATISTICS, code), "quantity": amount(value)})
        .with(json!({"attributeEstimate": (!attributes.is_empty()).then_some(attributes)}))
}

fn interval(low: &str, high: &str) -> Value {
    json!({"type": kind(ATTRIBUTES, "C53324"), "range": {"low": amount(low), "high": amount(high)}})
}

fn attribute(code: &str, value: &str) -> Value {
    json!({"type": kind(ATTRIBUTES, code), "quantity": amount(value)})
}

fn p(value: &str) -> Value {
    attribute("C44185", value)
}

fn check(statistic: Value) -> Outcome {
    R5.check(as_text(&evidence(json!({"statistic": [statistic]}))))
}

/// The evidence checks that fire, joined by spaces.
fn fired(outcome: Outcome) -> String {
    let rules = outcome.report.issues.iter().filter_map(|it| it.rule.strip_prefix("stat-"));
    rules.collect::<Vec<_>>().join(" ")
}

/// A statistic whose type is given by its text alone.
fn named(name: &str, value: &str, attributes: &[Value]) -> Value {
    statistic("", value, attributes).with(json!({"statisticType": {"text": name}}))
}

fn named_attribute(name: &str, value: &str) -> Value {
    json!({"type": {"text": name}, "quantity": amount(value)})
}

fn estimate(name: &str, [point, low, high]: [&str; 3], attributes: &[Value]) -> Value {
    named(name, point, &[&[interval(low, high)], attributes].concat())
}

fn among(size: u32, statistic: Value) -> Value {
    statistic.with(json!({"sampleSize": {"knownDataCount": size}}))
}

fn described(description: &str, statistic: Value) -> Value {
    statistic.with(json!({"description": description}))
}

/// An Evidence whose population has the name of its id.
fn group(id: &str, statistics: &[Value]) -> Value {
    let population = json!({"variableRole": {"text": "population"}, "description": id});
    evidence(json!({"id": id, "variableDefinition": [population], "statistic": statistics}))
}

fn reference_to(contained: &Value) -> Value {
    json!({"reference": format!("#{}", contained["id"].as_str().unwrap())})
}
