//! What a check reports.

use std::borrow::Cow;
use std::sync::Arc;

use super::fix::Fix;
use super::kind::{FindingKind, declare_findings};
use crate::definitions::{Origin, Severity};
use crate::document::{Source, Span};
use crate::element::Node;
use crate::fhirpath::Doubt;

declare_findings! {
    /// A code could not be judged without a terminology server.
    ///
    /// SNOMED CT, LOINC and some other code systems are too large to be built in, or are not free.
    /// The code may be right or wrong. See <https://hl7.org/fhir/R5/terminologies.html#validation>.
    UNKNOWN_TERMINOLOGY = "not-checked/terminology", Info {}

    /// A rule depends on a resource that is in another file.
    ///
    /// Validate both files in one run that checks references, and the rule is decided.
    /// See <https://hl7.org/fhir/R5/references.html#literal>.
    ABSENT_TARGET = "not-checked/reference", Warning {
        example: r#"{"resourceType": "CareTeam", "participant": [
  {"member": {"reference": "Practitioner/1"}, "onBehalfOf": {"display": "The clinic"}}]}"#,
        correction: (r#", "onBehalfOf": {"display": "The clinic"}"#, ""),
    }

    /// A resource could not be read, and the finding that says why is ignored.
    ///
    /// Nothing else in it was checked, so it cannot pass. To pass over a file, exclude it in the
    /// configuration.
    UNREAD = "not-checked/unreadable", Error {
        example: r#"{"resourceType": "Patient",}"#,
        correction: (",}", "}"),
        has_fix: true,
        arguments: &["--ignore", "syntax"],
    }

    /// A rule could not be decided, for the reason that the message gives.
    ///
    /// The resource may be right or wrong here. For example, an expression in a profile may not compile.
    UNDECIDED = "not-checked/undecided", Warning {}
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub severity: Severity,
    /// The id of its kind, or an invariant's key.
    pub id: Cow<'static, str>,
    /// A rule's id, or an invariant's key.
    pub rule: Cow<'static, str>,
    pub path: String,
    /// Where `path` ends in a stray key, and so is no FHIRPath: the path of what holds that key.
    pub holder: Option<String>,
    pub message: String,
    pub help: Option<String>,
    pub origin: Option<Arc<Origin>>,
    /// The first is what the author must edit.
    pub labels: Vec<Label>,
    pub fix: Option<Fix>,
    /// Tells apart findings of one rule at one place.
    pub aspect: String,
    /// The child of `path` that is missing, as `name` or `name:slice`.
    pub missing: Option<String>,
    /// Why the rule could not be checked.
    pub doubt: Option<Doubt>,
    /// The canonical URL of a definition that is not loaded, and would have been applied.
    pub lacks: Option<String>,
    /// The fault, elsewhere, that this finding follows from.
    pub cause: Option<Label>,
    /// Whether HL7's validator gives an error where this is milder.
    pub is_error_to_hl7: bool,
    /// What `[[ignore]] value` matches, where that is not the text under the first label.
    pub value: Option<String>,
    /// The setting that the help speaks of.
    pub needs: Option<Setting>,
    /// Whether it stands for a resource that could not be read. No setting hides such a finding.
    pub is_unreadable: bool,
    /// For an invariant, the index in the document of the element that it does not hold of.
    pub invariant_of: Option<u32>,
    /// For an invariant, what it requires, in words.
    pub requirement: Option<String>,
}

/// A setting that would change a finding. Each front names it in its own terms, after the help.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Setting {
    /// Load a guide or a package.
    Guide,
    /// Pin the release with this alias.
    Release(String),
    CheckReferences,
    SkipNonFhir,
    /// Upgrade or convert a file although it has errors.
    AllowErrors,
    Fix,
}

#[derive(Debug, Clone)]
pub struct Label {
    pub source: Arc<Source>,
    pub span: Span,
    pub text: String,
}

impl Label {
    pub fn new(node: Node, span: Span, text: impl Into<String>) -> Self {
        Self { source: Arc::clone(node.tree.document.source()), span, text: text.into() }
    }
}

impl Finding {
    /// A finding on `node`, of the kind's own severity.
    pub fn new(kind: &FindingKind, node: Node, message: impl Into<String>) -> Self {
        let finding = Self::in_text(kind, node.tree.document.source(), node.span(), message);
        Self { path: node.path(), ..finding }
    }

    /// A finding on text that is no element.
    pub fn in_text(
        kind: &FindingKind,
        source: &Arc<Source>,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        Self {
            severity: kind.severity,
            id: Cow::Borrowed(kind.id),
            rule: Cow::Borrowed(kind.rule()),
            path: String::new(),
            holder: None,
            message: message.into(),
            help: None,
            origin: None,
            labels: vec![Label { source: Arc::clone(source), span, text: String::new() }],
            fix: None,
            aspect: String::new(),
            missing: None,
            doubt: None,
            lacks: None,
            cause: None,
            is_error_to_hl7: false,
            value: None,
            needs: None,
            is_unreadable: false,
            invariant_of: None,
            requirement: None,
        }
    }

    pub fn error(kind: &FindingKind, node: Node, message: impl Into<String>) -> Self {
        Self::new(kind, node, message).severity(Severity::Error)
    }

    pub fn warning(kind: &FindingKind, node: Node, message: impl Into<String>) -> Self {
        Self::new(kind, node, message).severity(Severity::Warning)
    }

    /// The invariant with this key does not hold of `node`.
    pub fn broken_invariant(key: &str, node: Node, message: impl Into<String>) -> Self {
        let key: Cow<str> = Cow::Owned(key.to_owned());
        let invariant_of = Some(node.raw().index());
        Self {
            id: key.clone(),
            rule: key,
            invariant_of,
            ..Self::error(&FindingKind::DEFAULTS, node, message)
        }
    }

    /// Says that `what` could not be checked, and why.
    pub fn not_checked(node: Node, what: &str, doubt: Doubt) -> Self {
        let message = format!("{what} was not checked: {doubt}");
        let finding = match doubt {
            Doubt::Terminology(_) => Self::new(&UNKNOWN_TERMINOLOGY, node, message),
            Doubt::Absent(_) => Self::new(&ABSENT_TARGET, node, message)
                .help("validate both files together")
                .needs(Setting::CheckReferences),
            Doubt::Other(_) => Self::new(&UNDECIDED, node, message),
        };
        Self { doubt: Some(doubt), ..finding.aspect(what) }
    }

    pub fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    pub fn maybe_help(self, help: Option<String>) -> Self {
        Self { help, ..self }
    }

    pub fn fix(self, fix: impl Into<Option<Fix>>) -> Self {
        Self { fix: fix.into(), ..self }
    }

    pub fn from(self, origin: &Arc<Origin>) -> Self {
        Self { origin: Some(Arc::clone(origin)), ..self }
    }

    pub fn aspect(self, aspect: impl Into<String>) -> Self {
        Self { aspect: aspect.into(), ..self }
    }

    pub fn missing(self, child: impl Into<String>) -> Self {
        let child = child.into();
        Self { missing: Some(child.clone()), ..self.aspect(child) }
    }

    pub fn lacks(self, url: impl Into<String>) -> Self {
        Self { lacks: Some(url.into()), ..self }
    }

    pub fn value(self, value: impl Into<String>) -> Self {
        Self { value: Some(value.into()), ..self }
    }

    pub fn needs(self, setting: impl Into<Option<Setting>>) -> Self {
        Self { needs: setting.into(), ..self }
    }

    pub fn unreadable(self) -> Self {
        Self { is_unreadable: true, ..self }
    }

    /// What is left of an ignored finding on a resource that could not be read.
    pub fn reword_as_unchecked(&mut self) {
        (self.id, self.rule) = (UNREAD.id.into(), UNREAD.rule().into());
        self.message =
            format!("this resource was not checked, since it cannot be read: {}", self.message);
        let remedy = self.help.as_deref().unwrap_or("mend it, or exclude the file");
        self.help = Some(format!("ignoring that cannot make it pass; {remedy}"));
    }

    /// Makes this an error for a user who asks for HL7's severities, if `is_error`.
    pub fn error_to_hl7(self, is_error: bool) -> Self {
        Self { is_error_to_hl7: is_error, ..self }
    }

    /// Moves the first label.
    pub fn at(mut self, span: Span) -> Self {
        self.labels[0].span = span;
        self
    }

    /// Words the first label.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.labels[0].text = text.into();
        self
    }

    /// Adds a label.
    pub fn also(mut self, node: Node, text: impl Into<String>) -> Self {
        self.labels.push(Label::new(node, node.span(), text));
        self
    }

    /// Shows why something does not conform. Along a chain of references, that is the last link's cause.
    pub fn because(mut self, cause: &Self) -> Self {
        let own_label = || Label { text: cause.message.clone(), ..cause.labels[0].clone() };
        let root = cause.cause.clone().unwrap_or_else(own_label);
        let at = root.source.position(root.span.start);
        let help = format!("at {}:{}:{}, {}", root.source.name, at.line, at.column, root.text);
        self.labels.push(root.clone());
        self.cause = Some(root);
        self.help(help)
    }

    /// What an invariant requires, in words that fit every element that breaks it.
    pub fn requirement(self, text: impl Into<String>) -> Self {
        Self { requirement: Some(text.into()), ..self }
    }

    /// The value that the check named, or else the text under the first label, without JSON's quotes.
    pub fn text_at_fault(&self) -> Cow<'_, str> {
        if let Some(value) = &self.value {
            return value.into();
        }
        let marked = self.labels[0].source.text.get(self.span().range()).unwrap_or_default();
        serde_json::from_str(marked).unwrap_or_else(|_| marked.trim_matches('"').into())
    }

    pub fn span(&self) -> Span {
        self.labels[0].span
    }

    pub fn is(&self, kind: &FindingKind) -> bool {
        self.id == kind.id
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
