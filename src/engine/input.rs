//! What is given to the engine, and reading it as far as no release is needed.

use std::sync::Arc;

use super::wanted::Wanted;
use crate::definitions::Severity;
use crate::diagnostic::{Edit, Finding, Fix, Rule, rules};
use crate::document::{self, Document, Fault, FaultKind, Kind, Raw, Source};

/// The bytes of one resource.
#[derive(Clone)]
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

    /// A text that is passed over if it is not FHIR, and gets only the profiles of its own type.
    pub fn found(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        let standing = Standing { must_fit_profiles: false, must_be_fhir: false };
        Self { standing, ..Self::named(name, bytes) }
    }

    pub fn parse(self) -> Parsed {
        let (text, encoding_fault) = document::decode(self.bytes);
        let mut source = Source::new(self.name, text);
        source.stream_line = self.stream_line;
        let source = Arc::new(source);
        let unread: Vec<Fault> = self.fault.into_iter().chain(encoding_fault).collect();
        let is_intact = unread.iter().all(|fault| fault.kind == FaultKind::Tolerated);
        let (document, of_text) = match source.text.is_empty() && !unread.is_empty() {
            true => (None, None),
            false => match Document::parse(Arc::clone(&source)) {
                // The encoding that it declares matters less than the one that it has.
                Ok(document) => {
                    let note = document.notes().next().filter(|_| unread.is_empty());
                    (Some(document), note)
                }
                Err(fault) => (None, Some(fault)),
            },
        };
        let mut findings: Vec<Finding> =
            unread.into_iter().map(|it| as_finding(&source, it)).collect();
        findings.extend(of_text.map(|fault| {
            let fix = is_intact.then(|| repair(&source, &fault)).flatten();
            as_finding(&source, fault).fix(fix)
        }));
        Parsed { source, document, findings, standing: self.standing, placement: self.placement }
    }
}

fn repair(source: &Source, fault: &Fault) -> Option<Fix> {
    let edits = fault.repair(&source.text);
    let description = if edits.len() == 1 { "mend this" } else { "mend this, and the like" };
    let fix =
        Fix::safe(description, edits.into_iter().map(|(span, text)| Edit::replace(span, text)));
    (!fix.edits.is_empty()).then(|| fix.revealing())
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
        .error_to_hl7(true)
}

impl Parsed {
    /// The text as it was decoded, to be given to the engine again.
    pub fn into_input(self) -> Input {
        Input {
            stream_line: self.source.stream_line,
            standing: self.standing,
            placement: self.placement,
            ..Input::named(&self.source.name, self.source.text.clone().into_bytes())
        }
    }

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
}
