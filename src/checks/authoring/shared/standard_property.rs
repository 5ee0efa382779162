//! The properties of concepts that FHIR defines for every code system.

/// What the URI of each starts with.
pub const NAMESPACE: &str = "http://hl7.org/fhir/concept-properties#";

/// Each property's name, with the type of its values.
const PROPERTIES: [(&str, &str); 17] = [
    ("status", "code"),
    ("inactive", "boolean"),
    ("effectiveDate", "dateTime"),
    ("deprecated", "dateTime"),
    ("deprecationDate", "dateTime"),
    ("retirementDate", "dateTime"),
    ("notSelectable", "boolean"),
    ("parent", "code"),
    ("child", "code"),
    ("partOf", "code"),
    ("synonym", "code"),
    ("alternateCode", "code"),
    ("comment", "string"),
    ("definition", "string"),
    ("label", "string"),
    ("itemWeight", "decimal"),
    ("order", "decimal"),
];

pub fn type_of(name: &str) -> Option<&'static str> {
    PROPERTIES.iter().find(|(known, _)| *known == name).map(|(_, type_name)| *type_name)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    PROPERTIES.iter().map(|(name, _)| *name)
}
