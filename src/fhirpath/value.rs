//! One item of a collection.

use std::fmt;
use std::rc::Rc;

use super::ast::{Literal, TypeName, TypeNamespace};
use super::error::Result;
use super::{Error, ErrorKind, Number, Quantity, Temporal, TemporalKind};
use crate::definitions::{Form, Role};
use crate::element::Node;
use crate::wording::quote;

#[derive(Clone)]
pub enum Value<'a> {
    Node(Node<'a>),
    Boolean(bool),
    Integer(i32),
    Long(i64),
    Decimal(Number),
    String(Text<'a>),
    Temporal(Temporal),
    Quantity(Rc<Quantity>),
    /// What `type()` gives.
    Type(TypeNamespace, &'a str),
}

/// A string that is cheap to clone.
#[derive(Clone)]
pub enum Text<'a> {
    Borrowed(&'a str),
    Shared(Rc<str>),
}

impl std::ops::Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Shared(text) => text,
        }
    }
}

impl<'a> Value<'a> {
    pub(super) fn of_literal(literal: &'a Literal) -> Option<Self> {
        Some(match literal {
            Literal::Nothing => return None,
            Literal::Boolean(value) => Self::Boolean(*value),
            Literal::Integer(value) => Self::Integer(*value),
            Literal::Long(value) => Self::Long(*value),
            Literal::Decimal(value) => Self::Decimal(*value),
            Literal::String(text) => Self::String(Text::Borrowed(text)),
            Literal::Temporal(value) => Self::Temporal(*value),
            Literal::Quantity(value) => Quantity::clone(value).into(),
        })
    }

    /// Reads a primitive's text as the FHIRPath type that stands for its form.
    pub fn read(form: Form, text: &'a str) -> Option<Self> {
        let temporal = |kind| Temporal::parse(text, kind).map(Self::Temporal);
        match form {
            Form::Boolean => text.parse().ok().map(Self::Boolean),
            Form::Integer | Form::PositiveInt | Form::UnsignedInt => {
                text.parse().ok().map(Self::Integer)
            }
            Form::Integer64 => text.parse().ok().map(Self::Long),
            Form::Decimal => Number::parse(text).map(Self::Decimal),
            Form::Date => temporal(TemporalKind::Date),
            Form::DateTime | Form::Instant => temporal(TemporalKind::DateTime),
            Form::Time => temporal(TemporalKind::Time),
            _ => Some(Self::String(Text::Borrowed(text))),
        }
    }

    /// A primitive or quantity as a FHIRPath value; `None` for a primitive without a value.
    #[inline]
    pub fn to_system(&self) -> Result<Option<Self>> {
        let Self::Node(node) = self else { return Ok(Some(self.clone())) };
        let unreadable = |text| {
            Error::new(
                ErrorKind::BadData,
                format!("{} is not a valid {}", quote(text), node.shape().type_name()),
            )
        };
        match (node.shape().form, node.text()) {
            _ if node.is_broken() => Err(unreadable(node.raw().text())),
            (Some(form), Some(text)) => {
                Self::read(form, text).map(Some).ok_or_else(|| unreadable(text))
            }
            (Some(_), None) => Ok(None),
            _ if node.role() == Role::Quantity => {
                Ok(Some(Quantity::of_node(*node).map_or(Self::Node(*node), Self::from)))
            }
            _ => Ok(Some(Self::Node(*node))),
        }
    }

    pub fn as_node(&self) -> Option<Node<'a>> {
        match self {
            Self::Node(node) => Some(*node),
            _ => None,
        }
    }

    /// The text of a string, or of a primitive that FHIRPath takes as one.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            Self::Node(node) => Self::string_of(*node),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn string_of(node: Node<'a>) -> Option<&'a str> {
        node.text().filter(|_| node.shape().form.is_some_and(|form| system_name(form) == "String"))
    }

    pub fn as_number(&self) -> Option<Number> {
        match self {
            Self::Integer(value) => Some(i64::from(*value).into()),
            Self::Long(value) => Some((*value).into()),
            Self::Decimal(value) => Some(*value),
            _ => None,
        }
    }

    /// A quantity, or a number as one without a unit.
    pub fn as_quantity(&self) -> Option<Rc<Quantity>> {
        match self {
            Self::Quantity(quantity) => Some(Rc::clone(quantity)),
            _ => self.as_number().map(|number| Rc::new(Quantity::new(number, "1"))),
        }
    }

    pub fn type_name(&self) -> &'a str {
        match self {
            Self::Node(node) => node.shape().type_name(),
            Self::Boolean(_) => "Boolean",
            Self::Integer(_) => "Integer",
            Self::Long(_) => "Long",
            Self::Decimal(_) => "Decimal",
            Self::String(_) => "String",
            Self::Temporal(temporal) => match temporal.kind {
                TemporalKind::Date => "Date",
                TemporalKind::DateTime => "DateTime",
                TemporalKind::Time => "Time",
            },
            Self::Quantity(_) => "Quantity",
            Self::Type(..) => "TypeInfo",
        }
    }

    pub(super) fn namespace(&self) -> TypeNamespace {
        if matches!(self, Self::Node(_)) { TypeNamespace::Fhir } else { TypeNamespace::System }
    }

    /// With `exactly`, as for `as` and `ofType`, a `code` is no `string`; an `Age` is always a `Quantity`.
    pub(super) fn has_type(&self, wanted: &TypeName, exactly: bool) -> bool {
        wanted.namespace.is_none_or(|namespace| namespace == self.namespace())
            && match self {
                Self::Node(node) if !(exactly && wanted.name.starts_with(char::is_lowercase)) => {
                    node.shape().is_a(&wanted.name)
                }
                _ => self.type_name() == wanted.name,
            }
    }
}

/// The FHIRPath type that a primitive's value has.
pub(super) fn system_name(form: Form) -> &'static str {
    match form {
        Form::Boolean => "Boolean",
        Form::Integer | Form::PositiveInt | Form::UnsignedInt => "Integer",
        Form::Integer64 => "Long",
        Form::Decimal => "Decimal",
        Form::Date => "Date",
        Form::DateTime | Form::Instant => "DateTime",
        Form::Time => "Time",
        _ => "String",
    }
}

impl From<bool> for Value<'_> {
    fn from(value: bool) -> Self {
        Self::Boolean(value)
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self::String(Text::Shared(text.into()))
    }
}

impl From<Quantity> for Value<'_> {
    fn from(quantity: Quantity) -> Self {
        Self::Quantity(Rc::new(quantity))
    }
}

/// What `toString()` gives, or compact JSON for a complex element.
impl fmt::Display for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Node(node) => match node.text() {
                Some(text) => formatter.write_str(text),
                None => formatter.write_str(&node.to_json()),
            },
            Self::Boolean(value) => value.fmt(formatter),
            Self::Integer(value) => value.fmt(formatter),
            Self::Long(value) => value.fmt(formatter),
            Self::Decimal(value) => value.fmt(formatter),
            Self::String(text) => formatter.write_str(text),
            Self::Temporal(value) => value.fmt(formatter),
            Self::Quantity(value) => value.fmt(formatter),
            Self::Type(namespace, name) => {
                write!(formatter, r#"{{"namespace":"{}","name":"{name}"}}"#, namespace.name())
            }
        }
    }
}

impl TypeNamespace {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fhir => "FHIR",
            Self::System => "System",
        }
    }
}
