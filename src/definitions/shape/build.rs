//! Compiles a type's definition, and those of its ancestors, into a shape.

use hashbrown::HashTable;

use super::{Additional, Field, Form, Key, Role, Shape, Variant, key_hash};
use crate::definitions::structure::FOUNDATION;
use crate::definitions::{
    CacheKey, Constraint, ElementDefinition, Link, Name, Structure, StructureKind, canonical,
};

/// The types of an element whose children are defined in place.
const BACKBONES: [&str; 2] = ["BackboneElement", "Element"];

/// What compiling a shape needs of a release.
pub trait Structures {
    fn structure(&self, url: &str) -> Option<&Structure>;
    /// The definition of the type with this name.
    fn type_definition(&self, name: &str) -> Option<&Structure>;
    /// Whether this is a resource that a guide defines, and not the release itself.
    fn is_additional(&self, definition: &Structure) -> bool;
}

impl Shape {
    pub(in crate::definitions) fn build(release: &dyn Structures, path: &str) -> Option<Self> {
        let (type_name, id) = path.split_once('.').unwrap_or((path, ""));
        let structure = release.type_definition(type_name)?;
        let own = structure.elements.iter().find(|element| element.id == id);
        let parent =
            if id.is_empty() { structure.base.as_ref() } else { Some(&own?.types.first()?.code) };
        let ancestors = ancestors(release, parent);

        let mut lineage: Vec<String> = ancestors.iter().map(|it| it.type_name.clone()).collect();
        if id.is_empty() {
            lineage.insert(0, type_name.to_owned());
        }
        let kind = if id.is_empty() { structure.kind } else { StructureKind::Complex };
        let inherited = ancestors.iter().rev().filter(|it| FOUNDATION.contains(&it.url.as_str()));
        let mut fields: Vec<Field> = Vec::new();
        for field in inherited.flat_map(|it| fields_of(it, "")).chain(fields_of(structure, id)) {
            match fields.iter_mut().find(|known| known.name == field.name) {
                Some(known) => *known = field,
                None => fields.push(field),
            }
        }
        let is_primitive = kind == StructureKind::Primitive;
        let value = fields.pop_if(|field| is_primitive && field.name.as_str() == "value");
        let roots =
            ancestors.iter().filter_map(|it| it.elements.iter().find(|root| root.id.is_empty()));
        let mut invariants: Vec<Constraint> = Vec::new();
        for constraint in own.into_iter().chain(roots).flat_map(|element| &element.constraints) {
            if !invariants.iter().any(|known| known.key == constraint.key) {
                invariants.push(constraint.clone());
            }
        }
        let additional = (id.is_empty() && release.is_additional(structure)).then(|| {
            let url = canonical::expand(&structure.url).into_owned();
            Box::new(Additional { url, version: structure.version.clone() })
        });
        Some(Self {
            additional,
            path: path.to_owned(),
            kind,
            is_abstract: id.is_empty() && structure.is_abstract,
            role: lineage.iter().find_map(|name| Role::of(name)).unwrap_or(Role::Plain),
            form: is_primitive
                .then(|| lineage.iter().find_map(|name| Form::of(name)).unwrap_or(Form::String)),
            with_binding: own.filter(|it| !it.bindings.is_empty()).cloned(),
            value: value.map(|field| *field.definition),
            required: (0..fields.len()).filter(|&at| fields[at].definition.min.is_some()).collect(),
            cache_key: CacheKey::default(),
            keys: index_keys(&fields),
            origin: structure.origin(),
            lineage,
            fields,
            invariants,
        })
    }
}

/// `first` and its bases, the nearest first.
fn ancestors<'r>(release: &'r dyn Structures, first: Option<&String>) -> Vec<&'r Structure> {
    const LONGEST_LINEAGE: usize = 16;
    let first = first.and_then(|url| release.structure(url));
    std::iter::successors(first, |it| release.structure(it.base.as_ref()?))
        .take(LONGEST_LINEAGE)
        .collect()
}

fn fields_of(structure: &Structure, parent: &str) -> impl Iterator<Item = Field> {
    let prefix = if parent.is_empty() { String::new() } else { format!("{parent}.") };
    structure.elements.iter().filter_map(move |element| {
        let step = element.id.strip_prefix(&prefix)?;
        (!step.is_empty() && !step.contains(['.', ':']))
            .then(|| Field::new(structure, element, step))
    })
}

fn index_keys(fields: &[Field]) -> HashTable<Key> {
    let hash = |key: &Key| key_hash(key.name.as_str());
    let mut keys = HashTable::with_capacity(fields.len());
    for (at, field) in (0..=u16::MAX).zip(fields) {
        for (which, variant) in (0..=u16::MAX).zip(&field.variants) {
            let (name, shape) = (Name::new(&variant.key), variant.shape.clone());
            let key = Key { name, field: at, variant: which, shape };
            keys.entry(hash(&key), |known| known.name == key.name, hash).insert(key);
        }
    }
    keys
}

impl Field {
    fn new(structure: &Structure, element: &ElementDefinition, step: &str) -> Self {
        let name = step.trim_end_matches("[x]");
        let is_choice = name != step;
        let mut definition = element.clone();
        let is_backbone = matches!(&element.types[..], [only] if BACKBONES.contains(&&*only.code));
        let only = |shape: String| vec![Variant { key: name.to_owned(), shape: Link::new(shape) }];
        let variants = if let Some(path) = &element.content_reference {
            only(path.clone())
        } else if is_backbone {
            // They belong to the backbone's own shape, so that a content reference brings them.
            definition.constraints.clear();
            only(format!("{}.{}", structure.type_name, element.id))
        } else {
            let key = |code: &str| if is_choice { choice_key(name, code) } else { name.to_owned() };
            element
                .types
                .iter()
                .map(|it| Variant { key: key(&it.code), shape: Link::new(&it.code) })
                .collect()
        };
        let plain = ElementDefinition {
            id: definition.id.clone(),
            min: definition.min,
            max: definition.max,
            types: definition.types.clone(),
            content_reference: definition.content_reference.clone(),
            suggested: definition.suggested.clone(),
            xml_attribute: definition.xml_attribute,
            ..ElementDefinition::default()
        };
        let narrows_type =
            definition.types.iter().any(|it| !it.profiles.is_empty() || !it.targets.is_empty());
        Self {
            name: Name::new(name),
            is_choice,
            repeats: element.max.is_some_and(|max| max > 1),
            variants,
            constrains_items: narrows_type || definition != plain,
            max: definition.max,
            is_attribute: definition.xml_attribute,
            definition: Box::new(definition),
        }
    }
}

fn choice_key(name: &str, type_code: &str) -> String {
    let mut letters = type_code.chars();
    name.chars()
        .chain(letters.next().map(|first| first.to_ascii_uppercase()))
        .chain(letters)
        .collect()
}
