//! What is given to the engine, and reading it as far as no release is needed.

use std::sync::Arc;

use super::wanted::Wanted;
use crate::definitions::Severity;
use crate::diagnostic::{Finding, FindingKind, Fix, declare_findings};
use crate::document::{self, Document, Fault, FaultKind, Source};

declare_findings! {
    /// The file is not well-formed JSON or XML.
    ///
    /// JSON has no comments, trailing commas or curly quotes, and XML with a DOCTYPE is refused.
    /// Nothing else can be checked in such a file, so no setting hides this error.
    /// See <https://hl7.org/fhir/R5/json.html> and <https://hl7.org/fhir/R5/xml.html>.
    MALFORMED = "syntax/malformed", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "active": true,}"#,
        correction: ("true,", "true"),
    }

    /// The file is not UTF-8.
    ///
    /// FHIR requires UTF-8. UTF-16 can be read without loss, and so is only a warning. Bytes that are
    /// in no encoding of Unicode are an error, and are read as Windows-1252 so that the rest can be
    /// checked. See <https://hl7.org/fhir/R5/http.html#mime-type>.
    ENCODING = "syntax/encoding", Warning {}

    /// An XML declaration names another version than 1.0, or another encoding than UTF-8.
    ///
    /// See <https://hl7.org/fhir/R5/xml.html>.
    DECLARATION = "syntax/xml-declaration", Error {
        has_fix: true,
        example: r#"<?xml version="1.0" encoding="ISO-8859-1"?><Patient xmlns="http://hl7.org/fhir"><active value="true"/></Patient>"#,
        correction: ("ISO-8859-1", "UTF-8"),
    }

    /// The resource is too large, or too deeply nested, to be checked.
    ///
    /// A file of one resource may have 256 MiB, a line of NDJSON 64 MiB, and a resource 256 levels and
    /// ten million values. Split a huge Bundle into NDJSON, which has no limit as a whole.
    LIMIT = "limit", Error {}
}

/// The bytes of one resource.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
    /// Which line of an NDJSON stream this is.
    pub stream_line: Option<usize>,
    /// What went wrong in reading.
    pub fault: Option<Fault>,
    pub requirements: Requirements,
    pub placement: Placement,
}

/// What holds of one input because of where it is.
#[derive(Clone, Default)]
pub struct Placement {
    /// Applied where they fit its type.
    pub profiles: Vec<Arc<Wanted>>,
    /// The index of the release that its folder is written in.
    pub release: Option<usize>,
    /// Whether `release` alone decides, even over a pinned one. `None` then has it detected.
    pub overrides_pin: bool,
}

/// What is expected of an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Requirements {
    /// Whether it is an error if the profiles asked for are of another type.
    pub must_fit_profiles: bool,
    /// Whether it is an error if it is well-formed but not FHIR.
    pub must_be_fhir: bool,
}

impl Requirements {
    pub const NAMED: Self = Self { must_fit_profiles: true, must_be_fhir: true };
}

pub struct Parsed {
    pub source: Arc<Source>,
    /// `None` if it is not well-formed.
    pub(super) document: Option<Document>,
    pub(super) findings: Vec<Finding>,
    pub(super) requirements: Requirements,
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
            requirements: Requirements::NAMED,
            placement: Placement::default(),
        }
    }

    /// A text that is passed over if it is not FHIR, and gets only the profiles of its own type.
    pub fn found(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        let requirements = Requirements { must_fit_profiles: false, must_be_fhir: false };
        Self { requirements, ..Self::named(name, bytes) }
    }

    pub fn parse(self) -> Parsed {
        let (text, encoding_fault) = document::decode(self.bytes);
        let mut source = Source::new(self.name, text);
        source.stream_line = self.stream_line;
        let source = Arc::new(source);
        let has_text = !source.text.is_empty();
        let kind = if has_text { &ENCODING } else { &MALFORMED };
        let of_bytes = self.fault.into_iter().chain(encoding_fault);
        let mut findings: Vec<Finding> = of_bytes.map(|it| as_finding(kind, &source, it)).collect();
        let mut document = None;
        if has_text || findings.is_empty() {
            document = parse_text(&source, &mut findings);
        }
        if document.is_none() {
            findings = findings.into_iter().map(as_unreadable).collect();
        }
        Parsed {
            source,
            document,
            findings,
            requirements: self.requirements,
            placement: self.placement,
        }
    }
}

/// `findings` are those on the bytes, and get any on the text.
fn parse_text(source: &Arc<Source>, findings: &mut Vec<Finding>) -> Option<Document> {
    let is_intact = !findings.iter().any(Finding::is_error);
    let with_fix = |kind, fault: Fault| {
        let fix = if is_intact { repair(source, &fault) } else { None };
        as_finding(kind, source, fault).fix(fix)
    };
    match Document::parse(Arc::clone(source)) {
        Ok(document) => {
            // The encoding that it declares matters less than the one that it has.
            if findings.is_empty() {
                findings.extend(document.notes().map(|note| with_fix(&DECLARATION, note)));
            }
            Some(document)
        }
        Err(fault) => {
            findings.push(with_fix(&MALFORMED, fault));
            None
        }
    }
}

fn as_unreadable(finding: Finding) -> Finding {
    if finding.is_error() { finding.unreadable() } else { finding }
}

fn repair(source: &Source, fault: &Fault) -> Option<Fix> {
    let edits = fault.edits(&source.text);
    let description = if edits.len() == 1 { "mend this" } else { "mend this, and the like" };
    if edits.is_empty() {
        return None;
    }
    Some(Fix::safe(description, edits).revealing())
}

fn as_finding(kind: &FindingKind, source: &Arc<Source>, fault: Fault) -> Finding {
    let (kind, severity) = match fault.kind {
        FaultKind::Syntax => (kind, Severity::Error),
        FaultKind::Limit => (&LIMIT, Severity::Error),
        FaultKind::Tolerated => (&ENCODING, Severity::Warning),
    };
    Finding::in_text(kind, source, fault.span, fault.message)
        .severity(severity)
        .maybe_help(fault.help)
        .error_to_hl7(true)
}

impl Parsed {
    /// Stands for a resource that could not be read, for the reason that the finding gives.
    pub fn unread(finding: Finding) -> Self {
        Self {
            source: Arc::clone(&finding.labels[0].source),
            document: None,
            findings: vec![finding],
            requirements: Requirements::NAMED,
            placement: Placement::default(),
        }
    }

    /// `None` if the text is not well-formed.
    pub fn document(&self) -> Option<&Document> {
        self.document.as_ref()
    }

    /// The text as it was decoded, to be given to the engine again.
    pub fn to_input(&self) -> Input {
        Input {
            stream_line: self.source.stream_line,
            requirements: self.requirements,
            placement: self.placement.clone(),
            ..Input::named(&self.source.name, self.source.text.clone().into_bytes())
        }
    }
}
