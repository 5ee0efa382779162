//! A type or backbone element, compiled for binding documents to it.

mod build;
mod roles;

use std::sync::Arc;

pub(super) use build::Structures;
use hashbrown::HashTable;
pub use roles::{Form, Role};

use super::{CacheKey, Constraint, ElementDefinition, Link, Name, Origin, StructureKind};

#[derive(Debug)]
pub struct Shape {
    /// A type's name, or a backbone element's path.
    pub path: String,
    /// The type's name, then those of its ancestors.
    pub lineage: Vec<String>,
    pub kind: StructureKind,
    pub is_abstract: bool,
    /// Set for a resource that a guide defines, which instances mark with `resourceDefinition`.
    pub additional: Option<Box<Additional>>,
    pub role: Role,
    /// How a primitive's value is written.
    pub form: Option<Form>,
    /// The definition of a primitive's value.
    pub value: Option<ElementDefinition>,
    /// The type's own definition if that has a binding, as Duration's has for its unit.
    pub with_binding: Option<ElementDefinition>,
    pub fields: Vec<Field>,
    /// The indexes of the fields with a minimum.
    pub required: Vec<usize>,
    pub invariants: Vec<Constraint>,
    pub origin: Arc<Origin>,
    /// For the checks that run on this shape.
    pub cache_key: CacheKey,
    keys: HashTable<Key>,
}

/// What a JSON key or XML name stands for, with all that binding it needs in one place.
#[derive(Debug)]
pub struct Key {
    name: Name,
    pub field: u16,
    pub variant: u16,
    pub shape: Link<Shape>,
}

/// The table reads both ends of the word.
#[inline]
fn key_hash(key: &str) -> u64 {
    let hash = u64::from(Name::hash_of(key));
    hash << u32::BITS | hash
}

/// The definition of an additional resource.
#[derive(Debug)]
pub struct Additional {
    pub url: String,
    pub version: Option<String>,
}

impl Additional {
    /// What an instance's `resourceDefinition` must say.
    pub fn marker(&self) -> String {
        match &self.version {
            Some(version) => format!("{}|{version}", self.url),
            None => self.url.clone(),
        }
    }
}

#[derive(Debug)]
pub struct Field {
    /// Without the `[x]` of a choice.
    pub name: Name,
    pub is_choice: bool,
    /// Whether JSON writes this as an array.
    pub repeats: bool,
    pub variants: Vec<Variant>,
    /// Large, and so kept apart from what is read for every element.
    pub definition: Box<ElementDefinition>,
    pub max: Option<u32>,
    pub is_attribute: bool,
    /// Whether the definition says more of an item than its type does.
    pub constrains_items: bool,
}

/// One of the types that a field can have.
#[derive(Debug)]
pub struct Variant {
    /// The name in JSON and XML, such as `valueQuantity`.
    pub key: String,
    pub shape: Link<Shape>,
}

impl Shape {
    /// The FHIRPath type, which for a backbone element is `BackboneElement`.
    pub fn type_name(&self) -> &str {
        self.lineage.first().map_or("Element", String::as_str)
    }

    pub fn is_a(&self, type_name: &str) -> bool {
        self.lineage.iter().any(|name| name == type_name)
    }

    pub fn is_resource(&self) -> bool {
        self.kind == StructureKind::Resource
    }

    /// The indexes of the field and the variant that a JSON key or XML name stands for.
    #[inline]
    pub fn lookup(&self, key: &str) -> Option<(usize, usize)> {
        self.key(key).map(|found| (found.field.into(), found.variant.into()))
    }

    #[expect(clippy::inline_always, reason = "it runs for every key of every file")]
    #[inline(always)]
    pub fn key(&self, key: &str) -> Option<&Key> {
        self.keys.find(key_hash(key), |known| known.name.is(key))
    }

    pub fn variant(&self, key: &str) -> Option<(&Field, &Variant)> {
        self.lookup(key)
            .map(|(field, variant)| (&self.fields[field], &self.fields[field].variants[variant]))
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name.as_str() == name)
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().flat_map(|field| &field.variants).map(|variant| variant.key.as_str())
    }
}
