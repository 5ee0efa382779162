//! A type or backbone element, compiled for binding documents to it.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{
    Constraint, ElementDefinition, Link, Memo, Name, Origin, Release, Structure, StructureKind,
    canonical,
};

/// The abstract types whose elements the others inherit instead of restating them.
pub(super) const FOUNDATION: [&str; 5] =
    ["Element", "BackboneElement", "BackboneType", "Resource", "DomainResource"];

/// The types of an element whose children are defined in place.
const BACKBONES: [&str; 2] = ["BackboneElement", "Element"];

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
    /// The checks that run on this shape.
    pub compiled_checks: Memo,
    /// The field and variant of each JSON key.
    keys: HashTable<(Name, u16, u16)>,
}

/// The definition of an additional resource.
#[derive(Debug)]
pub struct Additional {
    pub url: String,
    pub version: Option<String>,
}

#[derive(Debug)]
pub struct Field {
    /// Without the `[x]` of a choice.
    pub name: Name,
    pub is_choice: bool,
    /// Whether JSON writes this as an array.
    pub repeats: bool,
    pub variants: Vec<Variant>,
    pub definition: ElementDefinition,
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

/// The types that the specification's prose, or FHIRPath, treats in their own way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    Attachment,
    Bundle,
    CodeableConcept,
    CodeableReference,
    Coding,
    Extension,
    Identifier,
    Narrative,
    Parameters,
    Quantity,
    Reference,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Base64,
    Boolean,
    Canonical,
    Code,
    Date,
    DateTime,
    Decimal,
    Id,
    Instant,
    Integer,
    Integer64,
    Oid,
    PositiveInt,
    String,
    Time,
    UnsignedInt,
    Uri,
    Uuid,
    Xhtml,
}

impl Shape {
    pub(super) fn build(release: &Release, path: &str) -> Option<Self> {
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
            value: value.map(|field| field.definition),
            required: (0..fields.len()).filter(|&at| fields[at].definition.min.is_some()).collect(),
            compiled_checks: Memo::default(),
            keys: index_keys(&fields),
            origin: structure.origin(),
            lineage,
            fields,
            invariants,
        })
    }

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
        let found = self.keys.find(FxBuildHasher.hash_one(key), |(known, ..)| known.is(key));
        found.map(|&(_, field, variant)| (field.into(), variant.into()))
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

/// `first` and its bases, the nearest first.
fn ancestors<'r>(release: &'r Release, first: Option<&String>) -> Vec<&'r Structure> {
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

fn index_keys(fields: &[Field]) -> HashTable<(Name, u16, u16)> {
    let hash = |(key, ..): &(Name, u16, u16)| FxBuildHasher.hash_one(key.as_str());
    let mut keys = HashTable::with_capacity(fields.len());
    for (at, field) in (0..=u16::MAX).zip(fields) {
        for (which, variant) in (0..=u16::MAX).zip(&field.variants) {
            let entry = (Name::new(&variant.key), at, which);
            keys.entry(hash(&entry), |known| known.0 == entry.0, hash).insert(entry);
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
            definition,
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

impl Role {
    fn of(type_name: &str) -> Option<Self> {
        Some(match type_name {
            "Attachment" => Self::Attachment,
            "Bundle" => Self::Bundle,
            "CodeableConcept" => Self::CodeableConcept,
            "CodeableReference" => Self::CodeableReference,
            "Coding" => Self::Coding,
            "Extension" => Self::Extension,
            "Identifier" => Self::Identifier,
            "Narrative" => Self::Narrative,
            "Parameters" => Self::Parameters,
            "Quantity" => Self::Quantity,
            "Reference" => Self::Reference,
            _ => return None,
        })
    }
}

impl Form {
    fn of(type_name: &str) -> Option<Self> {
        Some(match type_name {
            "base64Binary" => Self::Base64,
            "boolean" => Self::Boolean,
            "canonical" => Self::Canonical,
            "code" => Self::Code,
            "date" => Self::Date,
            "dateTime" => Self::DateTime,
            "decimal" => Self::Decimal,
            "id" => Self::Id,
            "instant" => Self::Instant,
            "integer" => Self::Integer,
            "integer64" => Self::Integer64,
            "oid" => Self::Oid,
            "positiveInt" => Self::PositiveInt,
            "time" => Self::Time,
            "unsignedInt" => Self::UnsignedInt,
            "uri" => Self::Uri,
            "uuid" => Self::Uuid,
            "xhtml" => Self::Xhtml,
            _ => return None,
        })
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Integer | Self::PositiveInt | Self::UnsignedInt)
    }

    pub fn is_json_number(self) -> bool {
        self.is_integer() || self == Self::Decimal
    }

    pub fn is_json_string(self) -> bool {
        !self.is_json_number() && self != Self::Boolean
    }
}
