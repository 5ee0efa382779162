//! A value set's filters on a code system's hierarchy and properties.

use rustc_hash::FxHashSet;

use crate::definitions::{CodeSystem, Concept, Filter};

/// `None` for a filter that cannot be decided here.
pub fn passes(system: &CodeSystem, concept: &Concept, filter: &Filter) -> Option<bool> {
    let is_of_codes = ["code", "concept", "parent", "child"].contains(&filter.property.as_str());
    // A system that ignores case has the code under its proper spelling.
    let wanted: &str = match system.concept(&filter.value) {
        Some(named) if is_of_codes => &named.code,
        _ => &filter.value,
    };
    let is_a = || concept.code == wanted || descends_from(system, concept, wanted);
    let is_listed = |value: &str| wanted.split(',').any(|listed| listed.trim() == value);
    let values = || values(system, concept, &filter.property).map(Vec::into_iter);
    Some(match filter.op.as_str() {
        "is-a" => is_a(),
        "is-not-a" => !is_a(),
        "descendent-of" => descends_from(system, concept, wanted),
        "child-of" => concept.parents.iter().any(|parent| parent == wanted),
        "descendent-leaf" => {
            descends_from(system, concept, wanted)
                && system.children(&concept.code).next().is_none()
        }
        "generalizes" => {
            concept.code == wanted || descends_from(system, system.concept(wanted)?, &concept.code)
        }
        "=" => values()?.any(|value| value == wanted),
        "in" => values()?.any(is_listed),
        "not-in" => !values()?.any(is_listed),
        // Every concept is active or not, but only some say so.
        "exists" if filter.property == "inactive" => {
            let is_stated = concept.properties.iter().any(|(name, _)| name == "inactive");
            (is_stated || concept.inactive) == (wanted == "true")
        }
        "exists" => values()?.next().is_some() == (wanted == "true"),
        "regex" => {
            let is_match = |value| filter.compiled_regex.is_match(wanted, value);
            let outcomes: Result<Vec<bool>, _> = values()?.map(is_match).collect();
            outcomes.ok()?.contains(&true)
        }
        _ => return None,
    })
}

/// `None` for a property that no concept has, since a supplement that is not loaded may supply it.
fn values<'c>(
    system: &'c CodeSystem,
    concept: &'c Concept,
    property: &str,
) -> Option<Vec<&'c str>> {
    let stated = |concept: &'c Concept| {
        concept
            .properties
            .iter()
            .filter(|(name, _)| name == property)
            .map(|(_, value)| value.as_str())
    };
    Some(match property {
        "code" | "concept" => vec![&concept.code],
        "display" => concept.displays.iter().take(1).map(String::as_str).collect(),
        "parent" => concept.parents.iter().map(String::as_str).collect(),
        "child" => system.children(&concept.code).map(|it| it.code.as_str()).collect(),
        "inactive" => vec![if concept.inactive { "true" } else { "false" }],
        _ if !system.uses_property(property) => return None,
        _ => stated(concept).collect(),
    })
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
