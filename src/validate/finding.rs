//! What a check reports, and how one fault is kept to one finding.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules;
use crate::definitions::{Origin, Severity};
use crate::document::{Source, Span};
use crate::element::Node;
use crate::fhirpath::Doubt;

#[derive(Debug, Clone)]
pub struct Finding {
    pub severity: Severity,
    pub rule: String,
    pub path: String,
    pub message: String,
    pub help: Option<String>,
    pub origin: Option<Arc<Origin>>,
    /// The first is what the author must edit.
    pub labels: Vec<Label>,
    /// Tells apart findings of one rule at one place, such as two missing children.
    pub aspect: String,
    /// Why the rule could not be checked.
    pub doubt: Option<Doubt>,
    /// The fault, elsewhere, that this finding follows from.
    pub cause: Option<Label>,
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
    pub fn new(
        severity: Severity,
        rule: &str,
        path: String,
        message: impl Into<String>,
        label: Label,
    ) -> Self {
        let (rule, message) = (rule.to_owned(), message.into());
        Self {
            severity,
            rule,
            path,
            message,
            help: None,
            origin: None,
            labels: vec![label],
            aspect: String::new(),
            doubt: None,
            cause: None,
        }
    }

    /// An error of the rule that `node` carries, pointing at `node`.
    pub fn error(rule: &str, node: Node, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, rule, node.path(), message, Label::new(node, node.span(), ""))
    }

    pub fn warning(rule: &str, node: Node, message: impl Into<String>) -> Self {
        Self::error(rule, node, message).severity(Severity::Warning)
    }

    /// Says that `what` could not be checked, and why.
    pub fn not_checked(node: Node, what: &str, doubt: Doubt) -> Self {
        let finding =
            Self::warning(rules::NOT_CHECKED, node, format!("{what} was not checked: {doubt}"));
        let finding = match doubt {
            Doubt::Terminology(_) => finding.severity(Severity::Info),
            Doubt::Absent(_) => {
                finding.help("validate both files together, with --check-references")
            }
            Doubt::Other(_) => finding,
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

    pub fn from(self, origin: &Arc<Origin>) -> Self {
        Self { origin: Some(Arc::clone(origin)), ..self }
    }

    pub fn aspect(self, aspect: impl Into<String>) -> Self {
        Self { aspect: aspect.into(), ..self }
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

    pub fn span(&self) -> Span {
        self.labels[0].span
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Of the rules that one wrong value can break at once, how well this one names the fault.
    fn directness(&self) -> Option<usize> {
        [rules::CODE, rules::BINDING, rules::PATTERN, rules::FIXED, rules::VALUE]
            .iter()
            .position(|rule| *rule == self.rule)
    }
}

/// Puts findings in the order of the text, and drops those that repeat another.
pub fn tidy(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| (finding.span().start, finding.severity));
    let mut most_direct: FxHashMap<Span, usize> = FxHashMap::default();
    for (finding, directness) in
        findings.iter().filter(|it| it.is_error()).filter_map(|it| Some((it, it.directness()?)))
    {
        let known = most_direct.entry(finding.span()).or_default();
        *known = directness.max(*known);
    }
    let mut seen = FxHashSet::default();
    let is_kept = findings.iter().map(|it| {
        let is_outranked =
            it.directness().zip(most_direct.get(&it.span())).is_some_and(|(own, &best)| own < best);
        !is_outranked && seen.insert((it.span(), it.severity, &it.rule, &it.path, &it.aspect))
    });
    let mut is_kept = is_kept.collect::<Vec<bool>>().into_iter();
    findings.retain(|_| is_kept.next().unwrap_or(true));
    findings
}
