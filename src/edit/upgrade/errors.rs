//! Tells the errors that a conversion brings from those that the resource had, and finds what in the
//! result could go into an extension to be rid of them.

use rustc_hash::FxHashMap;

use super::content::resource_type;
use super::set_aside::{Reason, SetAside};
use crate::definitions::{Release, Severity, canonical};
use crate::diagnostic::Issue;
use crate::document::{ElementPath, Rewritten, Span};
use crate::element::Draft;
use crate::engine::{Engine, Parsed};

/// The errors of a converted resource.
#[derive(Default)]
pub struct Errors {
    pub new: Vec<Issue>,
    /// Those that it had before as well.
    pub inherited: Vec<Issue>,
}

impl Errors {
    pub fn compare(before: &[Issue], after: &[Issue]) -> Self {
        let (old_counts, new_counts) = (count_by_kind(before), count_by_kind(after));
        let has_grown = |kind: Kind| new_counts.get(&kind) > old_counts.get(&kind);
        let (new, inherited) = after.iter().cloned().partition(|it| has_grown(Kind::of(it)));
        Self { new, inherited }
    }

    /// Only a resource that can still be read is fit to be mended by hand.
    pub fn are_mendable(&self) -> bool {
        self.new.iter().all(|it| !matches!(it.rule.as_str(), "syntax" | "limit"))
    }
}

pub fn of(engine: &Engine, parsed: &Parsed) -> Vec<Issue> {
    let report = engine.validate_without_fitting_releases(parsed);
    let issues = report.into_iter().flat_map(|report| report.issues);
    issues.filter(|issue| issue.severity == Severity::Error).collect()
}

/// Where an error of the new text is in the old one.
pub fn old_span(error: &Issue, text: &Rewritten) -> Option<Span> {
    text.origin(error.labels.first()?.span.start as usize)
}

/// What stays the same about an error when the elements around it are renamed or moved.
#[derive(PartialEq, Eq, Hash)]
struct Kind<'a> {
    rule: &'a str,
    /// The last name in its path. Empty for the root, whose type may be renamed.
    element: &'a str,
    missing: Option<&'a str>,
}

impl<'a> Kind<'a> {
    fn of(issue: &'a Issue) -> Self {
        let last = issue.path.rsplit_once('.').map_or("", |(_, last)| last);
        let element = last.split_once('[').map_or(last, |(name, _)| name);
        Self { rule: &issue.rule, element, missing: issue.missing.as_deref() }
    }
}

fn count_by_kind(issues: &[Issue]) -> FxHashMap<Kind<'_>, usize> {
    let mut counts = FxHashMap::default();
    for issue in issues {
        *counts.entry(Kind::of(issue)).or_default() += 1;
    }
    counts
}

/// A converted draft that has been written and validated.
pub struct Validated<'v, 'a> {
    pub root: &'v Draft<'a>,
    pub text: &'v Rewritten,
    pub release: &'a Release,
}

impl<'v, 'a> Validated<'v, 'a> {
    /// Sets aside the claims to the profile that an error comes from, if it comes from one.
    pub fn set_aside_claims(&self, error: &Issue, set_aside: &mut SetAside<'a>) {
        let origin = error.profile.as_deref().and_then(|url| self.release.structure(url));
        let origin = origin.filter(|it| it.is_profile && it.type_name != "Extension");
        if origin.is_none() && error.rule != "profile" {
            return;
        }
        let builds_on_origin = |claim: &&Draft| {
            let own = claim.value.as_deref().and_then(|url| self.release.structure(url));
            let mut bases =
                std::iter::successors(own, |it| self.release.structure(it.base.as_ref()?));
            bases
                .by_ref()
                .take(LONGEST_DERIVATION)
                .any(|base| origin.is_some_and(|it| it.url == base.url))
        };
        let lineage = self.lineage(error);
        let mut claims_by_resource = lineage.iter().rev().map(|it| claims_of(it));
        let Some(claims) = claims_by_resource.find(|claims| !claims.is_empty()) else { return };
        let mut at_fault: Vec<&Draft> = claims.iter().copied().filter(builds_on_origin).collect();
        // The core has profiles too, such as SimpleQuantity, which hold without any claim.
        let is_of_core = origin.is_some_and(|it| !canonical::is_absolute(&it.url));
        if at_fault.is_empty() && !is_of_core {
            at_fault = claims;
        }
        for claim in at_fault {
            set_aside.insert(self.release, claim, Reason::Error);
        }
    }

    /// The element to set aside for an error: the one at fault or, if that has been tried, the nearest
    /// around it within its resource.
    pub fn culprit(&self, error: &Issue, tried: &SetAside<'a>) -> Option<&'v Draft<'a>> {
        let mut lineage = self.lineage(error);
        // An invariant is carried by an outer element, and its label is on the value that breaks it.
        let is_invariant = error.id == error.rule;
        if is_invariant
            && let Some((span, &carrier)) = old_span(error, self.text).zip(lineage.last())
        {
            lineage.extend(way_to(span, carrier).into_iter().flatten().rev());
        }
        let mut within_resource =
            lineage.into_iter().rev().take_while(|it| resource_type(it).is_none());
        within_resource.find(|it| it.span().is_some() && !tried.contains(self.release, it))
    }

    /// The elements on an error's path, from the root on.
    fn lineage(&self, error: &Issue) -> Vec<&'v Draft<'a>> {
        let (path, mut lineage) = (ElementPath::from(error.path.clone()), vec![self.root]);
        for step in path.steps().skip(1) {
            let children = lineage.last().into_iter().flat_map(|parent| &parent.children);
            let mut items =
                children.filter(|it| it.types.home.is_some_and(|it| it.field.name.is(step.name)));
            let Some(item) = items.nth(step.index.unwrap_or(0)) else { break };
            lineage.push(item);
        }
        lineage
    }
}

/// A user's profiles may build on each other in a circle.
const LONGEST_DERIVATION: usize = 64;

fn claims_of<'e, 'a>(resource: &'e Draft<'a>) -> Vec<&'e Draft<'a>> {
    let in_meta = resource.child("meta").into_iter().flat_map(|meta| &meta.children);
    in_meta.filter(|child| child.name == "profile").collect()
}

/// The descendant that stood at `span`, and then its ancestors below `top`.
fn way_to<'e, 'a>(span: Span, top: &'e Draft<'a>) -> Option<Vec<&'e Draft<'a>>> {
    top.children.iter().find_map(|child| {
        let mut way = if child.span() == Some(span) { Vec::new() } else { way_to(span, child)? };
        way.push(child);
        Some(way)
    })
}
