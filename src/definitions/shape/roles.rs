//! The types that get a treatment of their own.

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

impl Role {
    pub(super) fn of(type_name: &str) -> Option<Self> {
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
    pub(super) fn of(type_name: &str) -> Option<Self> {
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
