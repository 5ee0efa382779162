//! The definition being checked, with each element set against what it constrains.

use super::inherited::Inherited;
use crate::checks::shared::profiles::example_profile;
use crate::definitions::{ElementDefinition, Profile, Release, Severity, Shape};
use crate::diagnostic::{Finding, FindingKind, declare_findings};
use crate::element::Node;
use crate::wording;

declare_findings! {
    /// An element has a binding or a limit that means nothing for its types.
    ///
    /// Only coded and textual types can be bound, only primitives have a length, and only ordered
    /// types have a least and a greatest value. It is a warning where the element does not state
    /// its types. See <https://hl7.org/fhir/R5/elementdefinition.html#interpretation>.
    INAPPLICABLE = "differential/inapplicable", Error {
        example: example_profile!(
            "Patient",
            r#"{"id": "Patient.birthDate", "path": "Patient.birthDate", "maxLength": 10},
  {"id": "Patient.photo", "path": "Patient.photo", "type": [{"code": "Attachment"}], "maxLength": 10}"#
        ),
        correction: (r#"}], "maxLength": 10"#, "}]"),
    }
}

pub struct Definition<'a> {
    pub node: Node<'a>,
    /// The release that it defines something for, which need not be the one that it is written in.
    pub release: &'a Release,
    /// What it constrains, if it is a profile. The bare type stands in for a base that is not loaded.
    pub base: Option<&'a Profile>,
    pub elements: Vec<Element<'a>>,
}

impl Definition<'_> {
    /// Whether all that the profile inherits is known.
    pub fn knows_base(&self) -> bool {
        let url = self.node.text_of("baseDefinition").unwrap_or_default();
        self.release.profile(url).is_some_and(|it| it.missing_base.is_none())
    }

    pub fn find(&self, id: &str) -> Option<&Element<'_>> {
        self.elements.iter().find(|it| it.id == id)
    }
}

/// One element of the differential.
pub struct Element<'a> {
    pub node: Node<'a>,
    /// The steps below the root, each `name` or `name:slice`, with no `[x]`.
    pub id: String,
    pub definition: ElementDefinition,
    /// `None` for an element that is new, or whose base cannot be told.
    pub inherited: Option<Inherited<'a>>,
    /// The types that it is left with; empty if they cannot be told.
    pub shapes: Vec<&'a Shape>,
}

impl<'a> Element<'a> {
    /// The id of the element that this is a slice of, if it is one.
    pub fn sliced_id(&self) -> Option<&str> {
        let last_step = self.id.rfind('.').map_or(0, |dot| dot + 1);
        self.id[last_step..].rfind([':', '/']).map(|cut| &self.id[..last_step + cut])
    }

    /// The finding if the element has the child `name`, which means nothing for any of its types.
    pub fn inapplicable(&self, name: &str, applies: fn(&Shape) -> bool) -> Option<Finding> {
        self.node.child(name)?;
        if self.shapes.is_empty() || self.shapes.iter().any(|it| it.is_abstract || applies(it)) {
            return None;
        }
        let types = wording::list(self.shapes.iter().map(|it| it.type_name()), "or");
        let finding = self.finding(
            &INAPPLICABLE,
            name,
            format!("has a {name}, which means nothing for {types}"),
        );
        // It does no harm, and HL7's validator minds only where it stands beside the types.
        let states_types = self.id.is_empty() || self.node.child("type").is_some();
        Some(if states_types { finding } else { finding.severity(Severity::Warning) })
    }

    /// A finding at the element's child `name`, that goes on from the element's id.
    pub fn finding(
        &self,
        kind: &FindingKind,
        name: &str,
        predicate: impl std::fmt::Display,
    ) -> Finding {
        self.finding_at(kind, self.node.child(name).unwrap_or(self.node), predicate)
    }

    pub fn finding_at(
        &self,
        kind: &FindingKind,
        node: Node<'a>,
        predicate: impl std::fmt::Display,
    ) -> Finding {
        let name = self.node.text_of("id").or(self.node.text_of("path")).unwrap_or_default();
        Finding::new(kind, node, format!("{name} {predicate}"))
    }
}
