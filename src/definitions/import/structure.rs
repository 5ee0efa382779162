//! Imports a StructureDefinition.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::element::Context;
use super::{extension_values, extensions, flag, lint, text, texts};
use crate::definitions::structure::FOUNDATION;
use crate::definitions::{
    CacheKey, Constraint, ContextKind, ElementDefinition, ExtensionContext, Structure,
    StructureKind, TypeRef, canonical,
};
use crate::document::{MAX_DEPTH, Raw};

pub fn structure(raw: Raw) -> Structure {
    let mut structure = header(raw);
    let has = |view| raw.first(view).is_some();
    // A type's snapshot is the surer source; a profile's differential is all that it adds.
    let use_snapshot = if structure.is_profile { !has("differential") } else { has("snapshot") };
    let view = if use_snapshot { "snapshot" } else { "differential" };
    structure.elements = elements(raw, &structure, view);
    if structure.is_profile && structure.kind != StructureKind::Logical {
        structure.faults = lint::faults(raw, view, &structure.type_name);
        structure.elements.extend(narrowed_choices(raw, &structure));
    }
    if structure.type_name == "Extension" && structure.is_profile {
        let mut roots = raw.all(view).flat_map(|view| view.all("element"));
        let root = roots.find(|it| it.value_of("path") == Some("Extension"));
        structure.most_uses = root.and_then(|root| root.value_of("max")?.parse().ok());
    }
    structure
}

impl ElementDefinition {
    /// One element of a profile's differential, by itself.
    pub fn read(raw: Raw) -> Self {
        let structure = Structure { is_profile: true, ..Structure::default() };
        let id = Ids::default().next(raw).unwrap_or_default();
        Context { structure: &structure, is_snapshot: false }.element(raw, id)
    }
}

/// Whether naming a choice by one type, as `valueQuantity`, rules out its other types has changed
/// with HL7's tools. Only the snapshot tells what was meant.
fn narrowed_choices(raw: Raw, structure: &Structure) -> Vec<ElementDefinition> {
    let renamed: FxHashSet<String> =
        structure.elements.iter().flat_map(|element| possible_choices(&element.id)).collect();
    if renamed.is_empty() {
        return Vec::new();
    }
    let mut choices: IndexMap<String, Vec<TypeRef>> = IndexMap::new();
    let (mut ids, mut closed) = (Ids::default(), FxHashSet::default());
    for element in raw.all("snapshot").flat_map(|view| view.all("element")) {
        let Some(id) = ids.next(element) else { continue };
        let rules = element.first("slicing").and_then(|slicing| slicing.value_of("rules"));
        let choice = match id.rsplit_once(':') {
            Some((sliced, name)) if closed.contains(sliced) && !name.contains('.') => sliced,
            _ if renamed.contains(&id) && rules.is_none() => &id,
            _ if renamed.contains(&id) && rules == Some("closed") => {
                closed.insert(id);
                continue;
            }
            _ => continue,
        };
        let codes = element.all("type").filter_map(|it| text(it, "code"));
        let types = codes.map(|code| TypeRef { code, ..TypeRef::default() });
        choices.entry(choice.to_owned()).or_default().extend(types);
    }
    let narrowed = |(id, types)| ElementDefinition { id, types, ..ElementDefinition::default() };
    choices.into_iter().map(narrowed).collect()
}

/// The id of the choice that each step would stand for: `value[x]` for `valueQuantity.unit`.
fn possible_choices(id: &str) -> impl Iterator<Item = String> {
    let starts = std::iter::once(0).chain(id.match_indices('.').map(|(dot, _)| dot + 1));
    starts.filter_map(|start| {
        let name = id[start..].split(['.', ':']).next()?;
        let type_start = name.find(|c: char| c.is_ascii_uppercase())?;
        Some(format!("{}[x]", &id[..start + type_start]))
    })
}

pub fn snapshot(raw: Raw) -> Vec<ElementDefinition> {
    elements(raw, &header(raw), "snapshot")
}

/// Everything but the elements.
pub fn header(raw: Raw) -> Structure {
    let url = canonical::shorten(raw.value_of("url").unwrap_or_default());
    let first_path =
        || raw.first("differential")?.first("element")?.value_of("path")?.split('.').next();
    let type_name = raw.value_of("type").or_else(first_path).unwrap_or_default();
    // An additional resource may give its type as a URL, but instances name it by the last part.
    let is_resource = raw.value_of("kind") == Some("resource");
    let type_name = if is_resource { canonical::tail(type_name) } else { type_name };
    let base = raw.value_of("baseDefinition").map(|base| canonical::shorten(base).to_owned());
    Structure {
        url: url.to_owned(),
        name: text(raw, "name").unwrap_or_else(|| canonical::tail(url).to_owned()),
        title: text(raw, "title"),
        version: text(raw, "version"),
        type_name: type_name.to_owned(),
        kind: match raw.value_of("kind") {
            Some("primitive-type") => StructureKind::Primitive,
            Some("resource") => StructureKind::Resource,
            Some("logical") => StructureKind::Logical,
            _ => StructureKind::Complex,
        },
        is_abstract: flag(raw, "abstract"),
        is_profile: match raw.value_of("derivation") {
            // Hand-written profiles sometimes claim to specialise the very type that they have.
            Some(derivation) => derivation == "constraint" || base.as_deref() == Some(type_name),
            None => url != type_name,
        },
        base,
        contexts: raw.all("context").filter_map(|it| extension_context(it, raw)).collect(),
        context_invariants: texts(raw, "contextInvariant")
            .map(|expression| Constraint {
                expression: expression.to_owned(),
                ..Constraint::default()
            })
            .collect(),
        imposed: extension_values(raw, "structuredefinition-imposeProfile")
            .map(str::to_owned)
            .collect(),
        ..Structure::default()
    }
}

fn extension_context(raw: Raw, structure: Raw) -> Option<ExtensionContext> {
    let kind = match raw.value_of("type")? {
        "fhirpath" => ContextKind::FhirPath,
        "extension" => ContextKind::Extension,
        _ => ContextKind::Element,
    };
    Some(ExtensionContext {
        kind,
        expression: text(raw, "expression")?,
        until: last_release(raw).or_else(|| last_release(structure)),
        hl7_rejects: false,
        cache_key: CacheKey::default(),
    })
}

fn last_release(owner: Raw) -> Option<String> {
    let mut bounds = extensions(owner, "version-specific-use").flat_map(|it| it.all("extension"));
    text(bounds.find(|it| it.value_of("url") == Some("endFhirVersion"))?, "valueCode")
}

fn elements(raw: Raw, structure: &Structure, view: &str) -> Vec<ElementDefinition> {
    let context = Context { structure, is_snapshot: view == "snapshot" };
    let mut ids = Ids::default();
    raw.all(view)
        .flat_map(|view| view.all("element"))
        .filter(|element| structure.is_profile || !is_inherited(*element, &structure.type_name))
        .filter_map(|element| Some(context.element(element, ids.next(element)?)))
        .filter(|element| !states_nothing(element))
        .collect()
}

fn is_inherited(element: Raw, type_name: &str) -> bool {
    let base_path = element.first("base").and_then(|base| base.value_of("path"));
    base_path
        .and_then(|path| path.split_once('.'))
        .is_some_and(|(owner, _)| owner != type_name && FOUNDATION.contains(&owner))
}

fn states_nothing(element: &ElementDefinition) -> bool {
    let is_slice = element.id.rsplit('.').next().is_some_and(|step| step.contains(':'));
    !is_slice && *element == ElementDefinition { id: element.id.clone(), ..Default::default() }
}

/// Works out each element's id. Old profiles have none, or leave the slice names out, and rely on
/// the order of their elements.
#[derive(Default)]
struct Ids<'d> {
    /// The steps of the last element, each with its slice.
    open: Vec<(&'d str, Option<&'d str>)>,
}

impl<'d> Ids<'d> {
    fn next(&mut self, element: Raw<'d>) -> Option<String> {
        // A path that is cut short here is still too deep for any profile.
        let path = element.value_of("path")?;
        let names: Vec<&str> = path.split('.').skip(1).take(MAX_DEPTH + 1).collect();
        let mut written: Vec<&str> =
            element.value_of("id").unwrap_or("").split('.').skip(1).collect();
        if written.len() != names.len() {
            written.clear();
        }
        let mut steps = Vec::new();
        for (depth, &name) in names.iter().enumerate() {
            let written_slice = written.get(depth).and_then(|step| Some(step.split_once(':')?.1));
            let slice = if depth + 1 == names.len() {
                element.value_of("sliceName").or(written_slice)
            } else {
                let open = self.open.strip_prefix(&steps[..]).and_then(<[_]>::first);
                let open = open.filter(|(open_name, _)| *open_name == name);
                match (open.and_then(|(_, slice)| *slice), written_slice) {
                    // An id may spell the open slice otherwise than its `sliceName` did.
                    (Some(open), Some(written)) if open.eq_ignore_ascii_case(written) => Some(open),
                    (open, written) => written.or(open),
                }
            };
            steps.push((name, slice));
        }
        let step = |&(name, slice): &(&str, Option<&str>)| match slice {
            Some(slice) => format!("{name}:{}", slice.replace('.', "_")),
            None => name.to_owned(),
        };
        self.open = steps;
        Some(self.open.iter().map(step).collect::<Vec<_>>().join("."))
    }
}
