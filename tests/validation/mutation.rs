//! A valid resource that is broken in one place always gets an error.

use std::sync::LazyLock;

use ebm_validate::Severity;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

/// A valid resource, and what its definitions demand of it, as JSON pointers.
struct Sample {
    checker: Checker,
    resource: Value,
    required: &'static [&'static str],
    /// The strings that a pattern or a required slice hangs on.
    prescribed: &'static [&'static str],
    /// The arrays that the profile, or a slice in them, allows one item.
    at_most_one: &'static [&'static str],
}

static SAMPLES: LazyLock<[Sample; 4]> =
    LazyLock::new(|| [single_study(), single_study_in_ballot5(), recommendation(), weight()]);

fn single_study() -> Sample {
    Sample {
        checker: Checker::new(pinned("r5").profile("single-study-evidence")),
        resource: serde_json::from_str(include_str!("data/trial-r5.json")).unwrap(),
        required: &[
            "/status",
            "/variableDefinition",
            "/variableDefinition/1/variableRole",
            "/variableDefinition/2/extension",
            "/variableDefinition/0/extension/0/url",
            "/synthesisType",
        ],
        prescribed: &[
            "/synthesisType/coding/0/system",
            "/synthesisType/coding/0/code",
            "/synthesisType/coding/0/display",
            "/variableDefinition/1/extension/0/url",
        ],
        at_most_one: &["/variableDefinition/0/extension"],
    }
}

fn single_study_in_ballot5() -> Sample {
    Sample {
        checker: Checker::new(pinned("r6-ballot5").profile("single-study-evidence")),
        resource: serde_json::from_str(include_str!("../../docs/samples/trial.json")).unwrap(),
        required: &["/variableDefinition/1/variableRole", "/synthesisType"],
        prescribed: &[
            "/status",
            "/variableDefinition/0/variableRole",
            "/synthesisType/0/coding/0/system",
            "/synthesisType/0/coding/0/code",
        ],
        at_most_one: &["/synthesisType"],
    }
}

fn recommendation() -> Sample {
    let kind = coding("http://terminology.hl7.org/CodeSystem/plan-definition-type", "eca-rule");
    let input = json!({"title": "Age", "requirement": {"type": "Patient", "limit": 1}});
    Sample {
        checker: Checker::new(pinned("r5").profile("recommendation-plan")),
        resource: plan(json!({
            "url": own("falls"), "version": "1", "title": "Falls", "description": "Offer a class",
            "type": {"coding": [kind]},
            "library": [own("logic")],
            "goal": [{"id": "g", "description": {"text": "Fewer falls"}}],
            "action": [{"goalId": ["g"], "action": [{"input": [input], "timingAge": quantity(70, "a")}]}],
        })),
        required: &[
            "/url",
            "/version",
            "/title",
            "/description",
            "/type",
            "/action",
            "/goal/0/description",
            "/action/0/action/0/input/0/requirement/type",
        ],
        prescribed: &["/type/coding/0/system", "/type/coding/0/code"],
        at_most_one: &["/library"],
    }
}

fn weight() -> Sample {
    let category =
        coding("http://terminology.hl7.org/CodeSystem/observation-category", "vital-signs");
    Sample {
        checker: Checker::new(pinned("r4").profile("bodyweight")),
        resource: observation(json!({
            "category": [{"coding": [category]}],
            "code": {"coding": [coding("http://loinc.org", "29463-7")]},
            "subject": {"reference": "Patient/1"},
            "effectiveDateTime": "2024-03-01",
            "valueQuantity": quantity(61.5, "kg").with(json!({"unit": "kg"})),
        })),
        required: &[
            "/status",
            "/category",
            "/code",
            "/subject",
            "/effectiveDateTime",
            "/valueQuantity/unit",
        ],
        prescribed: &["/category/0/coding/0/code", "/code/coding/0/code", "/valueQuantity/system"],
        at_most_one: &["/category", "/code/coding"],
    }
}

/// The pointer of each member of each object, at any depth.
fn members(value: &Value, pointer: &str) -> Vec<String> {
    let below = |step: &dyn std::fmt::Display, part| members(part, &format!("{pointer}/{step}"));
    match value {
        Value::Object(object) => {
            let own = object.keys().map(|key| format!("{pointer}/{key}"));
            own.chain(object.iter().flat_map(|(key, part)| below(key, part))).collect()
        }
        Value::Array(items) => {
            items.iter().enumerate().flat_map(|(at, it)| below(&at, it)).collect()
        }
        _ => Vec::new(),
    }
}

#[derive(Debug, Clone, Copy)]
enum Damage {
    Drop,
    Spoil,
    RepeatItem,
    RepeatSingle,
    Misspell,
    Quote,
}

impl Sample {
    fn places(&self, damage: Damage) -> Vec<String> {
        let listed = |pointers: &[&str]| pointers.iter().map(|&it| it.to_owned()).collect();
        let all = |keep: fn(&Value) -> bool| {
            let all = members(&self.resource, "").into_iter();
            all.filter(|it| keep(self.resource.pointer(it).unwrap())).collect()
        };
        match damage {
            Damage::Drop => listed(self.required),
            Damage::Spoil => listed(self.prescribed),
            Damage::RepeatItem => listed(self.at_most_one),
            Damage::RepeatSingle => all(|value| !value.is_array()),
            Damage::Misspell => all(|_| true),
            Damage::Quote => all(Value::is_number),
        }
    }

    fn damaged(&self, damage: Damage, pointer: &str, letter: Index) -> Value {
        let mut resource = self.resource.clone();
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let object = resource.pointer_mut(parent).unwrap().as_object_mut().unwrap();
        let value = object.remove(key).unwrap();
        let slip = |text: &str| {
            let (start, end) = text.split_at(letter.index(text.len() + 1));
            format!("{start}q{end}")
        };
        object.extend(match damage {
            Damage::Drop => None,
            Damage::Spoil => Some((key.to_owned(), slip(value.as_str().unwrap()).into())),
            Damage::RepeatItem => Some((key.to_owned(), json!([value[0], value[0]]))),
            Damage::RepeatSingle => Some((key.to_owned(), json!([value, value]))),
            Damage::Misspell => Some((slip(key), value)),
            Damage::Quote => Some((key.to_owned(), value.to_string().into())),
        });
        resource
    }
}

#[test]
fn the_samples_are_valid() {
    for sample in &*SAMPLES {
        sample.checker.check(&sample.resource).is_clean();
    }
}

fn any_damage() -> impl Strategy<Value = Damage> {
    use Damage::*;
    prop::sample::select(&[Drop, Spoil, RepeatItem, RepeatSingle, Misspell, Quote][..])
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn one_break_is_always_an_error(sample: Index, damage in any_damage(), place: Index, letter: Index) {
        let sample = sample.get(&*SAMPLES);
        let pointer = place.get(&sample.places(damage)).clone();
        let outcome = sample.checker.check(sample.damaged(damage, &pointer, letter));
        let has_error = outcome.report.issues.iter().any(|issue| issue.severity == Severity::Error);
        prop_assert!(has_error, "{damage:?} at {pointer}: {outcome}");
    }
}
