//! What is given to the engine, and reading it as far as no release is needed.

use std::sync::Arc;

use super::wanted::Wanted;
use crate::definitions::Severity;
use crate::diagnostic::{Finding, Rule, rules};
use crate::document::{self, Document, Fault, FaultKind, Kind, Namespace, Raw, Source};

/// The bytes of one resource.
pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
    /// Which line of an NDJSON stream this is.
    pub stream_line: Option<usize>,
    /// What went wrong in reading.
    pub fault: Option<Fault>,
    pub standing: Standing,
    pub placement: Placement,
}

/// What holds of one input because of where it is.
#[derive(Clone, Default)]
pub struct Placement {
    /// Applied where they fit its type.
    pub profiles: Vec<Arc<Wanted>>,
    /// The index of the release that its folder is written in.
    pub release: Option<usize>,
}

/// What is expected of an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Standing {
    /// Whether it is an error if the profiles asked for are of another type.
    pub must_fit_profiles: bool,
    /// Whether it is an error if it is well-formed but not FHIR.
    pub must_be_fhir: bool,
}

impl Standing {
    pub const NAMED: Self = Self { must_fit_profiles: true, must_be_fhir: true };
}

pub struct Parsed {
    pub source: Arc<Source>,
    /// `None` if it is not well-formed.
    pub(super) document: Option<Document>,
    pub(super) findings: Vec<Finding>,
    pub(super) standing: Standing,
    pub(super) placement: Placement,
}

impl Input {
    /// A file that the user named.
    pub fn named(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self {
            name: name.into(),
            bytes,
            stream_line: None,
            fault: None,
            standing: Standing::NAMED,
            placement: Placement::default(),
        }
    }

    pub fn parse(self) -> Parsed {
        let (text, encoding_fault) = document::decode(self.bytes);
        let mut source = Source::new(self.name, text);
        source.stream_line = self.stream_line;
        let source = Arc::new(source);
        let mut faults: Vec<Fault> = self.fault.into_iter().chain(encoding_fault).collect();
        let is_unread = source.text.is_empty() && !faults.is_empty();
        let parsed = (!is_unread).then(|| Document::parse(Arc::clone(&source)));
        let document = parsed.and_then(|outcome| outcome.map_err(|fault| faults.push(fault)).ok());
        let findings = faults.into_iter().map(|fault| as_finding(&source, fault)).collect();
        Parsed { source, document, findings, standing: self.standing, placement: self.placement }
    }
}

fn as_finding(source: &Arc<Source>, fault: Fault) -> Finding {
    let (severity, rule) = match fault.kind {
        FaultKind::Syntax => (Severity::Error, &rules::SYNTAX),
        FaultKind::Limit => (Severity::Error, &rules::LIMIT),
        FaultKind::Tolerated => (Severity::Warning, &rules::SYNTAX),
    };
    Finding::in_text(rule, source, fault.span, fault.message)
        .severity(severity)
        .maybe_help(fault.help)
}

impl Parsed {
    /// An error at a node of a document that could not be bound.
    pub(super) fn error(&self, rule: &Rule, raw: Raw, message: impl Into<String>) -> Finding {
        let span = match raw.kind() {
            Kind::Element(_) => raw.key_span(),
            Kind::Object | Kind::Array => {
                document::Span { end: raw.span().start + 1, ..raw.span() }
            }
            _ => raw.span(),
        };
        Finding::in_text(rule, &self.source, span, message)
    }

    /// Why a root that names no resource type is no resource, and whether it was meant to be one.
    pub(super) fn untyped(&self, root: Raw) -> (Finding, bool) {
        let is_type_key =
            |raw: &Raw| raw.key().replace(['_', '-', ' '], "").eq_ignore_ascii_case("resourceType");
        let misspelt = root.children().find(|raw| {
            is_type_key(raw)
                && raw.text().starts_with(char::is_uppercase)
                && !raw.text().contains(['.', ':', '/'])
        });
        match (root.kind(), misspelt) {
            (Kind::Array, _) if root.children().any(|item| item.resource_type().is_some()) => {
                let finding = self.error(
                    &rules::TYPE,
                    root,
                    "the file holds an array of resources, where FHIR expects one resource",
                );
                (finding.help("put the resources in a Bundle, or one on each line of a file named .ndjson"), true)
            }
            (Kind::Object, Some(key)) => {
                let finding =
                    self.error(&rules::TYPE, key, "resourceType is missing").at(key.key_span());
                (finding.help("write this key as \"resourceType\". Letter case matters."), true)
            }
            (Kind::Object, None) => {
                let finding = self.error(
                    &rules::TYPE,
                    root,
                    "resourceType is missing, so this is no FHIR resource",
                );
                (finding.help("add it, as in \"resourceType\": \"Evidence\"; --skip-non-fhir passes over such files"), false)
            }
            _ => (
                self.error(
                    &rules::TYPE,
                    root,
                    "this is no FHIR resource, which is a JSON object or an XML element",
                ),
                false,
            ),
        }
    }
}

/// Whether a root that names an unknown type was meant to be FHIR.
pub(super) fn claims_to_be_fhir(root: Raw) -> bool {
    root.kind() == Kind::Object || root.kind() == Kind::Element(Namespace::Fhir)
}
