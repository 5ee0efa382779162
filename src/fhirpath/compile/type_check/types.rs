//! What is known of a result before any data is seen.

use crate::definitions::{Role, Shape};
use crate::fhirpath::value::system_name;
use crate::wording;

#[derive(Clone, Copy)]
pub enum Type<'r> {
    Fhir(&'r Shape),
    System(&'r str),
}

#[derive(Clone)]
pub struct Types<'r> {
    /// What an item may be; `None` if that cannot be told.
    pub options: Option<Vec<Type<'r>>>,
    pub is_ordered: bool,
}

impl<'r> Type<'r> {
    /// The FHIRPath type that this is, or turns into.
    pub fn system_name(self) -> Option<&'r str> {
        match self {
            Self::System(name) => Some(name),
            Self::Fhir(shape) if shape.role == Role::Quantity => Some("Quantity"),
            Self::Fhir(shape) => shape.form.map(system_name),
        }
    }

    pub fn name(self) -> &'r str {
        match self {
            Self::Fhir(shape) => &shape.path,
            Self::System(name) => name,
        }
    }
}

impl<'r> Types<'r> {
    pub const UNKNOWN: Self = Self { options: None, is_ordered: true };

    /// An abstract type could be any of many, so it tells nothing.
    pub fn of(options: Vec<Type<'r>>) -> Self {
        let is_open = options.is_empty()
            || options.iter().any(|it| matches!(it, Type::Fhir(shape) if shape.is_abstract));
        Self { options: (!is_open).then_some(options), is_ordered: true }
    }

    pub fn system(name: &'r str) -> Self {
        Self::of(vec![Type::System(name)])
    }

    pub fn union(self, other: Self) -> Self {
        let options = self.options.zip(other.options).map(|(mut own, other)| {
            for option in other {
                add(&mut own, option);
            }
            own
        });
        Self { options, is_ordered: self.is_ordered && other.is_ordered }
    }

    /// Whether an item might be one of these FHIRPath types.
    pub fn may_be(&self, names: &[&str]) -> bool {
        self.options.as_ref().is_none_or(|all| {
            all.iter().any(|it| it.system_name().is_some_and(|name| names.contains(&name)))
        })
    }

    pub fn describe(&self) -> String {
        const MOST_NAMED: usize = 6;
        match self.options.as_deref().unwrap_or_default() {
            all if all.len() > MOST_NAMED => format!("a choice of {} types", all.len()),
            all => wording::list(all.iter().map(|it| it.name()), "or"),
        }
    }
}

pub fn add<'r>(options: &mut Vec<Type<'r>>, new: Type<'r>) {
    if options.iter().all(|known| known.name() != new.name()) {
        options.push(new);
    }
}
