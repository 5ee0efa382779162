//! One item of a collection.

use std::rc::Rc;

use super::{Number, Quantity, Temporal, TemporalKind};
use crate::definitions::{Field, Form, Role, Shape};
use crate::element::Node;
use crate::fhirpath::error::{Error, ErrorKind, Result};
use crate::wording::quote;

#[derive(Clone)]
pub enum Value<'a> {
    Node(Node<'a>),
    Instance(Rc<Instance<'a>>),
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

/// An element that an expression made.
pub struct Instance<'a> {
    pub shape: &'a Shape,
    /// What a primitive or a quantity is as a FHIRPath value.
    pub value: Option<Value<'a>>,
    pub members: Vec<Member<'a>>,
    /// How many instances lie within each other here, this one included.
    pub(super) depth: usize,
    /// The steps that reading all of it takes.
    pub(super) weight: usize,
}

/// The items that an element has for one of its fields.
#[derive(Clone)]
pub struct Member<'a> {
    pub field: &'a Field,
    /// The name as JSON writes it, such as `valueQuantity`.
    pub key: &'a str,
    pub items: Vec<Value<'a>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TypeNamespace {
    Fhir,
    System,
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
    /// Reads a primitive's text as the FHIRPath type that stands for its form.
    pub fn read(form: Form, text: &'a str) -> Option<Self> {
        if is_text(form) {
            Some(Self::String(Text::Borrowed(text)))
        } else {
            Self::parse(form, text)
        }
    }

    /// A count or a position, which the limits on an evaluation keep far below an Integer's greatest.
    pub fn count(count: usize) -> Self {
        Self::Integer(i32::try_from(count).unwrap_or(i32::MAX))
    }

    /// Reads a primitive's text that the value outlasts.
    pub(super) fn parse(form: Form, text: &str) -> Option<Self> {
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
            _ => Some(text.to_owned().into()),
        }
    }

    /// A primitive or quantity as a FHIRPath value; `None` for a primitive without a value.
    #[inline]
    pub fn to_system(&self) -> Result<Option<Self>> {
        let node = match self {
            Self::Node(node) => node,
            Self::Instance(made) if made.value.is_some() || made.shape.form.is_some() => {
                return Ok(made.value.clone());
            }
            _ => return Ok(Some(self.clone())),
        };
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
            Self::Instance(made) => made.text(),
            _ => None,
        }
    }

    #[inline]
    pub fn string_of(node: Node<'a>) -> Option<&'a str> {
        if node.shape().form.is_some_and(is_text) { node.text() } else { None }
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
            Self::Instance(made) => made.shape.type_name(),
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

    /// The FHIR type of an element, be it read or made.
    #[inline]
    pub fn shape(&self) -> Option<&'a Shape> {
        match self {
            Self::Node(node) => Some(node.shape()),
            Self::Instance(made) => Some(made.shape),
            _ => None,
        }
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.shape().is_some_and(|shape| shape.role == role)
    }

    pub fn namespace(&self) -> TypeNamespace {
        if self.shape().is_some() { TypeNamespace::Fhir } else { TypeNamespace::System }
    }
}

impl Instance<'_> {
    fn text(&self) -> Option<&str> {
        match &self.value {
            Some(Value::String(text)) => Some(text),
            _ => None,
        }
    }
}

#[inline]
fn is_text(form: Form) -> bool {
    system_name(form) == "String"
}

/// The FHIRPath type that a primitive's value has.
pub fn system_name(form: Form) -> &'static str {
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

impl TypeNamespace {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fhir => "FHIR",
            Self::System => "System",
        }
    }
}
