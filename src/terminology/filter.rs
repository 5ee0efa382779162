//! A value set's filters on a code system's hierarchy and properties.

use rustc_hash::FxHashSet;

use crate::definitions::{CodeSystem, Concept, Filter};
use crate::matcher::Matcher;

/// `None` for a filter that cannot be decided here.
pub fn passes(system: &CodeSystem, concept: &Concept, filter: &Filter) -> Option<bool> {
    let wanted = filter.value.as_str();
    let is_a = || concept.code == wanted || descends_from(system, concept, wanted);
    let is_listed = |value: &str| wanted.split(',').any(|listed| listed.trim() == value);
    let mut values = values(concept, &filter.property).into_iter();
    Some(match filter.op.as_str() {
        "is-a" => is_a(),
        "is-not-a" => !is_a(),
        "descendent-of" => descends_from(system, concept, wanted),
        "child-of" => concept.parents.iter().any(|parent| parent == wanted),
        "descendent-leaf" => {
            descends_from(system, concept, wanted)
                && system.concepts.iter().all(|it| !it.parents.contains(&concept.code))
        }
        "generalizes" => {
            concept.code == wanted || descends_from(system, system.concept(wanted)?, &concept.code)
        }
        "=" => values.any(|value| value == wanted),
        "in" => values.any(is_listed),
        "not-in" => !values.any(is_listed),
        "exists" => values.next().is_some() == (wanted == "true"),
        "regex" => {
            let matcher =
                filter.compiled_regex.get_or_init(|| Matcher::whole(wanted))?.as_ref().ok()?;
            values.any(|value| matcher.is_match(value).unwrap_or(false))
        }
        _ => return None,
    })
}

fn values<'c>(concept: &'c Concept, property: &str) -> Vec<&'c str> {
    match property {
        "code" | "concept" => vec![&concept.code],
        "display" => concept.displays.iter().take(1).map(String::as_str).collect(),
        "parent" => concept.parents.iter().map(String::as_str).collect(),
        "inactive" => vec![if concept.inactive { "true" } else { "false" }],
        _ => concept
            .properties
            .iter()
            .filter(|(name, _)| name == property)
            .map(|(_, value)| value.as_str())
            .collect(),
    }
}

fn descends_from(system: &CodeSystem, concept: &Concept, ancestor: &str) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending: Vec<&String> = concept.parents.iter().collect();
    while let Some(code) = pending.pop() {
        if code == ancestor {
            return true;
        }
        if seen.insert(code) {
            pending.extend(system.concept(code).into_iter().flat_map(|parent| &parent.parents));
        }
    }
    false
}
