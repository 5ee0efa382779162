//! Imports a ValueSet or a CodeSystem.

use indexmap::IndexMap;

use super::{choice, extension_values, flag, text, texts};
use crate::definitions::{
    CodeSystem, CompiledRegex, Concept, Content, Criteria, Filter, Link, ValueSet, canonical,
};
use crate::document::Raw;

const STANDARD_PROPERTY: &str = "http://hl7.org/fhir/concept-properties#";

/// What an `include` or `exclude` may hold.
const CRITERIA_KEYS: [&str; 10] = [
    "system",
    "version",
    "concept",
    "filter",
    "valueSet",
    "copyright",
    "id",
    "extension",
    "modifierExtension",
    "fhir_comments",
];

impl ValueSet {
    pub fn read(raw: Raw) -> Self {
        value_set(raw)
    }
}

impl CodeSystem {
    pub fn read(raw: Raw) -> Self {
        code_system(raw)
    }
}

fn value_set(raw: Raw) -> ValueSet {
    let compose = raw.first("compose");
    let url = text(raw, "url").unwrap_or_default();
    let parts =
        |name| compose.iter().flat_map(|it| it.all(name)).map(|it| criteria(it, &url)).collect();
    let (includes, excludes) = (parts("include"), parts("exclude"));
    let mut by_system = IndexMap::new();
    let expansion = raw.first("expansion");
    let listed = expansion.map_or(0, |expansion| expand(expansion, &mut by_system));
    ValueSet {
        url,
        version: text(raw, "version"),
        includes,
        excludes,
        active_only: compose.and_then(|it| it.value_of("inactive")) == Some("false"),
        expansion: by_system.into_values().collect(),
        expansion_is_whole: expansion.is_some_and(|expansion| is_whole(expansion, listed)),
    }
}

fn criteria(raw: Raw, own_url: &str) -> Criteria {
    let (system, suffix) = raw.value_of("system").map(canonical::split).unzip();
    let version = raw.value_of("version").or(suffix.flatten());
    let import = |url: &str| {
        Link::new(if url.starts_with('#') { format!("{own_url}{url}") } else { url.to_owned() })
    };
    let filter = |raw: Raw| {
        let part = |name| text(raw, name).unwrap_or_default();
        Filter {
            property: part("property"),
            op: part("op"),
            value: part("value"),
            compiled_regex: CompiledRegex::default(),
        }
    };
    let is_unknown = |key: &str| !key.starts_with('_') && !CRITERIA_KEYS.contains(&key);
    let is_unreadable = system.is_none() && raw.first("valueSet").is_none()
        || raw.members().any(|(key, _)| is_unknown(key))
        || raw.all("concept").any(|concept| concept.value_of("code").is_none());
    Criteria {
        is_unreadable,
        system: system.map(Link::new),
        version: version.map(str::to_owned),
        codes: raw.all("concept").filter_map(|concept| text(concept, "code")).collect(),
        filters: raw.all("filter").map(filter).collect(),
        value_sets: texts(raw, "valueSet").map(import).collect(),
    }
}

/// Gathers the codes of an expansion, and counts them.
fn expand<'d>(parent: Raw<'d>, by_system: &mut IndexMap<&'d str, Criteria>) -> usize {
    let mut listed = 0;
    for item in parent.all("contains") {
        if let (Some(system), Some(code)) = (item.value_of("system"), text(item, "code")) {
            let new = || Criteria { system: Some(Link::new(system)), ..Criteria::default() };
            by_system.entry(system).or_insert_with(new).codes.insert(code);
            listed += 1;
        }
        listed += expand(item, by_system);
    }
    listed
}

fn is_whole(expansion: Raw, listed: usize) -> bool {
    let marked = |name| extension_values(expansion, name).any(|value| value == "true");
    let total = expansion.value_of("total").and_then(|total| total.parse::<usize>().ok());
    listed > 0
        && total.is_none_or(|total| total <= listed)
        && !marked("valueset-toocostly")
        && !marked("valueset-unclosed")
        && !expansion
            .all("parameter")
            .any(|it| it.value_of("name") == Some("limitedExpansion") && flag(it, "valueBoolean"))
}

fn code_system<'d>(raw: Raw<'d>) -> CodeSystem {
    let mut concepts = IndexMap::new();
    let mut children = Vec::new();
    let standard = |it: Raw<'d>| {
        Some((it.value_of("code")?, it.value_of("uri")?.strip_prefix(STANDARD_PROPERTY)?))
    };
    let meanings: Vec<(&str, &str)> = raw.all("property").filter_map(standard).collect();
    gather(raw, None, &meanings, raw.first("supplements").is_some(), &mut concepts, &mut children);
    for (parent, child) in children {
        if let Some(child) = concepts.get_mut(child) {
            child.parents.push(parent.to_owned());
        }
    }
    CodeSystem {
        url: text(raw, "url").unwrap_or_default(),
        version: text(raw, "version"),
        content: match raw.value_of("content") {
            _ if raw.first("supplements").is_some() => Content::Supplement,
            Some("supplement") => Content::Supplement,
            // A complete system without codes is a stub for one that is kept elsewhere.
            Some("complete") if !concepts.is_empty() => Content::Complete,
            _ => Content::Partial,
        },
        // Where a system does not say, the specification has codes accepted in any case.
        ignores_case: !flag(raw, "caseSensitive"),
        supplements: text(raw, "supplements"),
        concepts: concepts.into_values().collect(),
        ..CodeSystem::default()
    }
}

/// Flattens nested concepts, and lists each parent with a child that it names by property.
/// `meanings` pairs the code of a property with the standard one that it stands for.
fn gather<'d>(
    holder: Raw<'d>,
    parent: Option<&str>,
    meanings: &[(&str, &str)],
    is_supplement: bool,
    concepts: &mut IndexMap<&'d str, Concept>,
    children: &mut Vec<(&'d str, &'d str)>,
) {
    for raw in holder.all("concept") {
        let Some(code) = raw.value_of("code") else { continue };
        let concept = concepts.entry(code).or_default();
        code.clone_into(&mut concept.code);
        concept.parents.extend(parent.map(str::to_owned));
        let mut designations =
            raw.all("designation").filter_map(|it| it.value_of("value")).peekable();
        // A supplement often gives only designations.
        let stand_in = if is_supplement { designations.peek().copied() } else { None };
        if let Some(display) = raw.value_of("display").or(stand_in) {
            let others = designations.filter(|&other| other != display);
            concept.displays = std::iter::once(display).chain(others).map(str::to_owned).collect();
        }
        for (name, value) in raw.all("property").filter_map(property) {
            let meaning = meanings.iter().find(|(code, _)| *code == name).map_or(name, |it| it.1);
            match meaning {
                "parent" | "subsumedBy" => concept.parents.push(value.to_owned()),
                "child" => children.push((code, value)),
                _ => concept.properties.push((name.to_owned(), value.to_owned())),
            }
            concept.inactive |= matches!(
                (meaning, value),
                ("inactive", "true") | ("status", "retired" | "inactive")
            );
        }
        gather(raw, Some(code), meanings, is_supplement, concepts, children);
    }
}

fn property(raw: Raw<'_>) -> Option<(&str, &str)> {
    let (_, value) = choice(raw, "value")?;
    Some((raw.value_of("code")?, value.value().or_else(|| value.value_of("code"))?))
}
