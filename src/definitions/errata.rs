//! Corrects what HL7 published wrongly, from the table in `profiles/errata.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::codes::Indexes;
use super::{
    Binding, CacheKey, CodeSystem, Concept, Constraint, ContextKind, Correction, ElementDefinition,
    ExtensionContext, Link, Strength, Structure, TypeRef, ValueSet, canonical,
};

const TABLE: &str = include_str!(concat!(env!("OUT_DIR"), "/errata.json"));

/// A unit test proves that the table parses.
static ERRATA: LazyLock<Errata> = LazyLock::new(|| serde_json::from_str(TABLE).unwrap_or_default());

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Errata {
    invariant: Vec<Correction>,
    regex: Vec<RegexCorrection>,
    element: Vec<ElementCorrection>,
    best_practice: Vec<BestPractice>,
    binding: Vec<BindingCorrection>,
    likely_binding: Vec<LikelyBinding>,
    context: Vec<AddedContexts>,
    value_set: Vec<SystemCorrection>,
    code_system: Vec<OpenSystems>,
    earlier_edition: Vec<EarlierEdition>,
}

#[derive(Debug, Deserialize)]
struct RegexCorrection {
    published: String,
    corrected: String,
}

/// Gives an element of a definition other types, adding the element if there is none.
#[derive(Debug, Deserialize)]
struct ElementCorrection {
    owner: String,
    id: String,
    types: Vec<String>,
    warning: Option<String>,
}

#[derive(Debug, Deserialize)]
struct BestPractice {
    key: String,
}

/// Gives the bindings to a value set, everywhere or on one element, another strength or value set.
#[derive(Debug, Deserialize)]
struct BindingCorrection {
    value_set: String,
    /// A structure's URL and an element's id.
    only_on: Option<(String, String)>,
    strength: Option<Strength>,
    corrected: Option<String>,
}

/// A maximum binding that a reconstructed release lacks, and that HL7's own is likely to have.
#[derive(Debug, Deserialize)]
struct LikelyBinding {
    version: String,
    owner: String,
    id: String,
    value_set: String,
    caveat: String,
}

/// More places for extensions.
#[derive(Debug, Deserialize)]
struct AddedContexts {
    extensions: Vec<String>,
    types: Vec<String>,
    #[serde(default)]
    hl7_rejects: bool,
}

/// One version of a value set names the wrong code system.
#[derive(Debug, Deserialize)]
struct SystemCorrection {
    version: String,
    published: String,
    corrected: String,
}

/// Code systems that have more codes than they list.
#[derive(Debug, Deserialize)]
struct OpenSystems {
    prefix: String,
    /// What the unlisted codes start with.
    #[serde(default)]
    codes: String,
}

/// Where to find an old list of the codes of systems that a release uses and does not hold.
#[derive(Debug, Deserialize)]
pub struct EarlierEdition {
    /// The present URL is the first.
    pub systems: Vec<String>,
    pub release: String,
    pub url: String,
    /// The display of each code that is known to have been added since.
    #[serde(default)]
    later_codes: BTreeMap<String, String>,
}

impl EarlierEdition {
    pub fn with_later_codes(&self, old: &CodeSystem) -> CodeSystem {
        let later = self.later_codes.iter().map(|(code, display)| Concept {
            code: code.clone(),
            displays: vec![display.clone()],
            ..Concept::default()
        });
        let concepts = old.concepts.iter().cloned().chain(later).collect();
        CodeSystem { concepts, indexes: Indexes::default(), ..old.clone() }
    }
}

pub fn earlier_editions() -> &'static [EarlierEdition] {
    &ERRATA.earlier_edition
}

pub fn correct_structure(structure: &mut Structure) {
    let mut moved = Vec::new();
    for element in &mut structure.elements {
        element.constraints.iter_mut().for_each(correct_constraint);
        element
            .bindings
            .iter_mut()
            .for_each(|binding| correct_binding(binding, &structure.url, &element.id));
        let moves = |it: &mut Constraint| it.correction.is_some_and(|row| row.context.is_some());
        moved.extend(element.constraints.extract_if(.., moves));
        if let Some(row) =
            ERRATA.regex.iter().find(|row| element.regex.as_ref() == Some(&row.published))
        {
            element.regex = Some(row.corrected.clone());
        }
    }
    // A profile's copies are dropped: the type's own run wherever it appears.
    if !structure.is_profile && !moved.is_empty() {
        element_of(&mut structure.elements, "").constraints.extend(moved);
    }
    for row in ERRATA.element.iter().filter(|row| row.owner == structure.url) {
        let element = element_of(&mut structure.elements, &row.id);
        let type_ref = |code: &String| TypeRef { code: code.clone(), ..TypeRef::default() };
        element.types = row.types.iter().map(type_ref).collect();
        if element.max.is_none() {
            (element.max, element.tolerated) = (Some(1), row.warning.as_deref());
        }
    }
    let is_built_in = structure.file.is_none();
    for row in &ERRATA.likely_binding {
        if is_built_in
            && row.owner == structure.url
            && structure.version.as_ref() == Some(&row.version)
        {
            let maximum = Binding::new(Strength::Maximum, Link::new(&row.value_set));
            let binding = Binding { caveat: Some(&row.caveat), ..maximum };
            element_of(&mut structure.elements, &row.id).bindings.push(binding);
        }
    }
    for row in ERRATA.context.iter().filter(|row| row.extensions.contains(&structure.url)) {
        let context = |name: &String| ExtensionContext {
            kind: ContextKind::Element,
            expression: name.clone(),
            until: None,
            hl7_rejects: row.hl7_rejects,
            cache_key: CacheKey::default(),
        };
        structure.contexts.extend(row.types.iter().map(context));
    }
}

pub fn correct_value_set(value_set: &mut ValueSet) {
    for row in
        ERRATA.value_set.iter().filter(|row| value_set.version.as_ref() == Some(&row.version))
    {
        let systems = value_set.includes.iter_mut().filter_map(|it| it.system.as_mut());
        systems
            .filter(|it| it.url() == row.published)
            .for_each(|it| *it = Link::new(&row.corrected));
    }
}

pub fn correct_code_system(system: &mut CodeSystem) {
    let row = ERRATA.code_system.iter().find(|row| system.url.starts_with(&row.prefix));
    system.unlisted_prefix = row.map(|row| row.codes.as_str());
}

fn correct_binding(binding: &mut Binding, owner: &str, id: &str) {
    let applies = |row: &&BindingCorrection| {
        canonical::split(binding.value_set.url()).0 == row.value_set
            && row.only_on.as_ref().is_none_or(|place| place.0 == owner && place.1 == id)
    };
    if let Some(row) = ERRATA.binding.iter().find(applies) {
        binding.strength = row.strength.unwrap_or(binding.strength);
        binding.value_set = Link::new(row.corrected.as_deref().unwrap_or(binding.value_set.url()));
    }
}

fn correct_constraint(constraint: &mut Constraint) {
    constraint.best_practice |= ERRATA.best_practice.iter().any(|row| row.key == constraint.key);
    let has_key = |key: &String| match key.strip_prefix('*') {
        Some(end) => constraint.key.ends_with(end),
        None => *key == constraint.key,
    };
    let mut rows = ERRATA.invariant.iter();
    if let Some(row) = rows
        .find(|row| row.published == constraint.expression.trim() && row.keys.iter().any(has_key))
    {
        row.corrected.trim().clone_into(&mut constraint.expression);
        if let Some(message) = &row.message {
            message.clone_into(&mut constraint.message);
        }
        constraint.correction = Some(row);
    }
}

fn element_of<'e>(elements: &'e mut Vec<ElementDefinition>, id: &str) -> &'e mut ElementDefinition {
    let index = elements.iter().position(|element| element.id == id).unwrap_or_else(|| {
        elements.push(ElementDefinition { id: id.to_owned(), ..ElementDefinition::default() });
        elements.len() - 1
    });
    &mut elements[index]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::definitions::builtin;

    #[test]
    fn every_row_has_a_reason() {
        serde_json::from_str::<Errata>(TABLE).unwrap();
        let source = include_str!("../../profiles/errata.toml");
        let rows = source.lines().filter(|line| line.starts_with("[[")).count();
        assert_eq!(source.lines().filter(|line| line.starts_with("reason = ")).count(), rows);
    }

    #[test]
    fn every_corrected_text_is_one_that_was_published() {
        let texts = ERRATA.invariant.iter().map(|row| &row.published);
        for text in texts.chain(ERRATA.regex.iter().map(|row| &row.published)) {
            let as_stored = serde_json::to_string(text).unwrap();
            let as_stored = as_stored.trim_end_matches('"');
            assert!(
                builtin::PACKAGES.iter().any(|it| it.structures.text.contains(as_stored)),
                "{text}"
            );
        }
    }
}
