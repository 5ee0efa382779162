//! What tells one finding from another in a baseline. The message is no part of it, since its
//! wording may change with our version.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha1_smol::Sha1;

use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report};
use crate::document::{Document, Raw, Span};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Key {
    /// The resource within a file of many: a line of NDJSON, a Bundle's entry, a contained one.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    resource: String,
    path: String,
    rule: String,
    /// The kind of finding, if that is not the rule. An entry without one matches any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    id: Option<String>,
    /// The element that is missing, or else the text that the finding marks.
    subject: String,
    /// For an invariant, a digest of the element that breaks it, since the marked text is often
    /// only that element's name. An entry without one matches any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    content: Option<String>,
    severity: Severity,
}

impl Key {
    /// The key of each issue, in their order.
    pub fn of_each(report: &Report) -> Vec<Self> {
        let needs_document = |issue: &&Issue| is_nested(issue) || issue.invariant_of.is_some();
        let source = report.issues.iter().find(needs_document).map(|it| &it.labels[0].source);
        let document = source.and_then(|source| Document::parse(Arc::clone(source)).ok());
        let inner =
            document.as_ref().map(|it| InnerResources::below(it.root())).unwrap_or_default();
        let on_line = report.stream_line.and(report.resource_id.as_deref());
        let key_of = |issue: &Issue| {
            let mut resources = Vec::from_iter(on_line);
            if is_nested(issue) {
                resources.extend(inner.around(issue.labels[0].span.start));
            }
            let content = document.as_ref().and_then(|document| content_at_fault(document, issue));
            Self::new(issue, resources.join(" > "), content)
        };
        report.issues.iter().map(key_of).collect()
    }

    fn new(issue: &Issue, resource: String, content: Option<String>) -> Self {
        const LONGEST_SUBJECT: usize = 200;
        let label = &issue.labels[0];
        let marked = label.source.text.get(label.span.range()).unwrap_or_default();
        let subject = issue.missing.as_deref().unwrap_or(marked.trim_matches('"'));
        Self {
            resource,
            path: issue.path_without_indexes(),
            rule: issue.rule.clone(),
            id: if issue.id == issue.rule { None } else { Some(issue.id.clone()) },
            subject: subject.chars().take(LONGEST_SUBJECT).collect(),
            content,
            severity: issue.severity,
        }
    }

    /// The entry that a baseline without ids and digests has for this finding.
    pub fn without_details(&self) -> Self {
        Self { id: None, content: None, ..self.clone() }
    }

    pub fn id_or_rule(&self) -> &str {
        self.id.as_ref().unwrap_or(&self.rule)
    }
}

fn is_nested(issue: &Issue) -> bool {
    [".entry[", ".parameter[", ".contained["].iter().any(|step| issue.path.contains(step))
}

/// For an invariant of a whole resource, only the marked element counts: otherwise any edit to
/// the file would make the finding new.
fn content_at_fault(document: &Document, issue: &Issue) -> Option<String> {
    const DIGITS: usize = 12;
    let index = issue.invariant_of.filter(|&index| (index as usize) < document.node_count())?;
    let mut element = document.get(index);
    if is_resource(element) {
        element = marked_within(element, issue.labels[0].span)?;
    }
    if is_resource(element) {
        return None;
    }
    Some(digest(element).to_string()[..DIGITS].to_owned())
}

fn is_resource(raw: Raw) -> bool {
    raw.resource_type().is_some_and(|(_, name)| name.starts_with(char::is_uppercase))
}

/// The innermost node that holds the label, or that is named under it.
fn marked_within(outer: Raw, label: Span) -> Option<Raw> {
    let holds = |span: Span| span.start <= label.start && label.end <= span.end;
    let inner = outer.children().find(|it| holds(it.key_span()) || holds(it.span()))?;
    Some(marked_within(inner, label).unwrap_or(inner))
}

/// It is the same whatever the layout, and whatever the order of keys and items.
fn digest(raw: Raw) -> sha1_smol::Digest {
    let mut children: Vec<_> = raw.children().map(|it| (it.key(), digest(it).bytes())).collect();
    children.sort_unstable();
    let mut hash = Sha1::new();
    if children.is_empty() {
        hash.update(raw.text().as_bytes());
    }
    for (key, child) in children {
        hash.update(key.as_bytes());
        hash.update(&child);
    }
    hash.digest()
}

/// The resources directly within one, in the order of the text.
#[derive(Default)]
struct InnerResources(Vec<Inner>);

struct Inner {
    span: Span,
    name: String,
    within: InnerResources,
}

impl InnerResources {
    /// Each resource around the offset, the outermost first.
    fn around(&self, offset: u32) -> impl Iterator<Item = &str> {
        let chain = std::iter::successors(self.at(offset), move |outer| outer.within.at(offset));
        chain.map(|inner| inner.name.as_str())
    }

    fn at(&self, offset: u32) -> Option<&Inner> {
        let passed = self.0.partition_point(|inner| inner.span.end <= offset);
        self.0.get(passed).filter(|inner| inner.span.start <= offset)
    }

    fn below(outer: Raw) -> Self {
        let inner = |(key, holder): (&str, Raw)| {
            let resource = match key {
                "entry" | "parameter" => holder.first("resource")?.resource(),
                "contained" => holder.resource(),
                _ => return None,
            };
            let (_, type_name) = resource.resource_type()?;
            let id = resource.value_of("id").or_else(|| holder.value_of("fullUrl"));
            let name = id.map_or(type_name.to_owned(), |id| format!("{type_name}/{id}"));
            Some(Inner { span: holder.span(), name, within: Self::below(resource) })
        };
        Self(outer.members().filter_map(inner).collect())
    }
}
