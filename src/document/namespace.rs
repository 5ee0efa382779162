//! The XML namespaces that FHIR tells apart.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    None,
    Fhir,
    Xhtml,
    Xml,
    SchemaInstance,
    Other,
}

impl Namespace {
    pub const FHIR_URI: &str = "http://hl7.org/fhir";
    pub const XHTML_URI: &str = "http://www.w3.org/1999/xhtml";

    pub(super) fn of(uri: &str) -> Self {
        match uri {
            "" => Self::None,
            Self::FHIR_URI => Self::Fhir,
            Self::XHTML_URI => Self::Xhtml,
            "http://www.w3.org/2001/XMLSchema-instance" => Self::SchemaInstance,
            _ => Self::Other,
        }
    }
}
