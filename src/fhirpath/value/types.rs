//! The types that `is`, `as` and `ofType` name.

use super::item::{TypeNamespace, Value, system_name};
use crate::definitions::Role;

const SYSTEM_TYPES: [&str; 9] =
    ["Boolean", "String", "Integer", "Long", "Decimal", "Date", "DateTime", "Time", "Quantity"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TypeOperator {
    Is,
    As,
    OfType,
}

#[derive(Debug, Clone)]
pub struct TypeName {
    /// `None` leaves both open.
    pub namespace: Option<TypeNamespace>,
    pub name: String,
    /// The FHIRPath type, if that is what the name means.
    system_type: Option<&'static str>,
}

impl TypeName {
    pub fn new(namespace: Option<TypeNamespace>, name: &str) -> Self {
        let is_meant = |system_type: &&str| match namespace {
            Some(TypeNamespace::Fhir) => false,
            // FHIR's own examples write `System.string`.
            Some(TypeNamespace::System) => system_type.eq_ignore_ascii_case(name),
            // FHIR has a Quantity too, and its types come first.
            None => *system_type == name && name != "Quantity",
        };
        let system_type = SYSTEM_TYPES.into_iter().find(is_meant);
        Self { namespace, name: system_type.unwrap_or(name).to_owned(), system_type }
    }

    pub fn system_type(&self) -> Option<&'static str> {
        self.system_type
    }

    /// With `exactly`, as for `as` and `ofType`, a `code` is no `string`; an `Age` is always a `Quantity`.
    pub fn includes(&self, item: &Value, exactly: bool) -> bool {
        self.namespace.is_none_or(|namespace| namespace == item.namespace())
            && match item.shape() {
                Some(shape) if !(exactly && self.name.starts_with(char::is_lowercase)) => {
                    shape.is_a(&self.name)
                }
                _ => item.type_name() == self.name,
            }
    }

    /// Whether this is the FHIRPath type that the element's value has.
    #[inline]
    pub fn is_of_value_in(&self, item: &Value) -> bool {
        self.system_type.zip(item.shape()).is_some_and(|(wanted, shape)| match shape.form {
            Some(form) => system_name(form) == wanted,
            None => shape.role == Role::Quantity && wanted == "Quantity",
        })
    }
}
