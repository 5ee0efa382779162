//! What a check reports.

use std::borrow::Cow;
use std::sync::Arc;

use super::fix::Fix;
use super::rule::Rule;
use super::rules;
use crate::definitions::{Origin, Severity};
use crate::document::{Source, Span};
use crate::element::Node;
use crate::fhirpath::Doubt;

#[derive(Debug, Clone)]
pub struct Finding {
    pub severity: Severity,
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
    /// A finding on `node`, of the rule's own severity.
    pub fn new(rule: &Rule, node: Node, message: impl Into<String>) -> Self {
        let finding = Self::in_text(rule, node.tree.document.source(), node.span(), message);
        Self { path: node.path(), ..finding }
    }

    /// A finding on text that is no element.
    pub fn in_text(
        rule: &Rule,
        source: &Arc<Source>,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        Self {
            severity: rule.severity,
            rule: Cow::Borrowed(rule.id),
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
        }
    }

    pub fn error(rule: &Rule, node: Node, message: impl Into<String>) -> Self {
        Self::new(rule, node, message).severity(Severity::Error)
    }

    pub fn warning(rule: &Rule, node: Node, message: impl Into<String>) -> Self {
        Self::new(rule, node, message).severity(Severity::Warning)
    }

    /// The invariant with this key does not hold of `node`.
    pub fn broken_invariant(key: &str, node: Node, message: impl Into<String>) -> Self {
        Self { rule: Cow::Owned(key.to_owned()), ..Self::error(&rules::VALUE, node, message) }
    }

    /// Says that `what` could not be checked, and why.
    pub fn not_checked(node: Node, what: &str, doubt: Doubt) -> Self {
        let finding =
            Self::new(&rules::NOT_CHECKED, node, format!("{what} was not checked: {doubt}"));
        let finding = match doubt {
            Doubt::Terminology(_) => finding.severity(Severity::Info),
            Doubt::Absent(_) => {
                finding.help("validate both files together, with --check-references")
            }
            _ => finding,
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

    /// Makes this an error under `--severities hl7`, if `is_error`.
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

    pub fn span(&self) -> Span {
        self.labels[0].span
    }

    pub fn is(&self, rule: &Rule) -> bool {
        self.rule == rule.id
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
