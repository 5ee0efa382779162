//! Finds the errors and warnings that point into an element, for its row to link to.

use maud::{Markup, html};
use rustc_hash::FxHashMap;

use crate::definitions::Severity;
use crate::diagnostic::{Issue, Report};
use crate::document::Source;
use crate::element::Node;
use crate::report::html::selection::{FindingId, Selection};
use crate::report::html::words;

const MOST_IN_A_ROW: usize = 4;
/// One finding can have several labels in an element.
const MOST_LABELS_READ: usize = 64;

/// An input's name and its stream line.
type InputKey = (String, Option<usize>);

pub struct Flags<'r> {
    /// The labels in each input, by their offset.
    labels: FxHashMap<InputKey, Vec<(u32, Flag<'r>)>>,
}

#[derive(Clone, Copy)]
struct Flag<'r> {
    id: FindingId,
    issue: &'r Issue,
    is_shown: bool,
}

impl<'r> Flags<'r> {
    /// Without a selection, every finding can be linked to.
    pub fn new(reports: &'r [Report], selection: Option<&Selection>) -> Self {
        let mut labels: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (input, report) in reports.iter().enumerate() {
            for (position, issue) in report.issues.iter().enumerate().filter(|it| is_fault(it.1)) {
                let id = FindingId { input, issue: position };
                let flag = Flag { id, issue, is_shown: selection.is_none_or(|it| it.shows(id)) };
                for label in &issue.labels {
                    labels.entry(key(&label.source)).or_default().push((label.span.start, flag));
                }
            }
        }
        for of_input in labels.values_mut() {
            of_input.sort_by_key(|(offset, _)| *offset);
        }
        Self { labels }
    }

    /// A link to the first finding of each rule in these elements; `None` if there is none.
    pub fn links<'a>(&self, elements: impl IntoIterator<Item = Node<'a>>) -> Option<Markup> {
        let mut flags: Vec<Flag> = elements.into_iter().flat_map(|it| self.within(it)).collect();
        flags.sort_by_key(|flag| (flag.issue.severity, &flag.issue.rule, !flag.is_shown, flag.id));
        flags.dedup_by(|one, other| one.issue.rule == other.issue.rule);
        if flags.is_empty() {
            return None;
        }
        Some(html! {
                span.flags {
                    @for flag in flags.iter().take(MOST_IN_A_ROW) { (flag.link()) " " }
                    @if flags.len() > MOST_IN_A_ROW { "and more" }
                }
        })
    }

    fn within(&self, element: Node) -> impl Iterator<Item = Flag<'r>> + use<'_, 'r> {
        let span = element.raw().span();
        // A label on the element itself is at its name, which in JSON comes before its value.
        let start = span.start.min(element.span().start);
        let all = self.labels.get(&key(element.tree.document.source())).map_or(&[][..], |it| it);
        let rest = &all[all.partition_point(|(offset, _)| *offset < start)..];
        let inside = rest.iter().take_while(move |(offset, _)| *offset < span.end);
        inside.take(MOST_LABELS_READ).map(|(_, flag)| *flag)
    }
}

impl Flag<'_> {
    fn link(&self) -> Markup {
        let Issue { severity, rule, message, requirement, .. } = self.issue;
        let target = if self.is_shown { Some(format!("#{}", self.id)) } else { None };
        html! {
            a.flag.(severity) href=[target] title={ (severity) ": " (words::name(message)) } {
                "⚑ " (words::name(rule))
            }
            // An invariant's key tells a reader nothing.
            @if self.issue.invariant_of.is_some() {
                " " small { (words::name(requirement.as_ref().unwrap_or(message))) }
            }
        }
    }
}

/// A faulty reference is no reason to doubt the numbers, and would drown the findings that are.
fn is_fault(issue: &Issue) -> bool {
    let harmless = ["not-checked", "reference"];
    issue.severity != Severity::Info && !harmless.contains(&issue.rule.as_str())
}

fn key(source: &Source) -> InputKey {
    (source.name.clone(), source.stream_line)
}
