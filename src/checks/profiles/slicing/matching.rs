//! Whether an item belongs to a slice: yes, no or unknown.

use super::Sliced;
use super::discriminator;
use crate::checks::context::{Context, Expect, Test, Verdict};
use crate::checks::shared::literal;
use crate::definitions::DiscriminatorKind;
use crate::element::{Node, stated_type};
use crate::fhirpath::{Doubt, ErrorKind};

pub(super) enum Match {
    Yes,
    /// The slice sets no discriminator, and the item meets all its rules.
    ByTrial,
    No,
    /// Without a doubt to report if the item is malformed.
    Unknown(Option<Doubt>),
}

/// `position` is the item's place among those that are sliced.
pub(super) fn matches<'a>(
    context: &Context<'_, 'a>,
    sliced: Sliced<'_, 'a>,
    index: usize,
    item: Node<'a>,
    position: usize,
) -> Match {
    let slices = &sliced.rule.slices;
    let slice = &slices[index];
    let is_by_position =
        sliced.slicing.discriminators.iter().any(|it| it.kind == DiscriminatorKind::Position);
    if is_by_position {
        let start: usize =
            slices[..index].iter().map(|it| it.definition.min.unwrap_or(0) as usize).sum();
        let length = if index + 1 == slices.len() {
            slice.definition.max.or(Some(u32::MAX))
        } else {
            slice.definition.min
        };
        if position < start || position - start >= length.unwrap_or(0) as usize {
            return Match::No;
        }
    }
    let tests = discriminator::tests(context, item.tree.release, sliced.slicing, slice);
    if tests.is_empty() && !is_by_position {
        return match context.meets(item, slice) {
            Verdict::Conforms => Match::ByTrial,
            verdict => verdict.into(),
        };
    }
    let mut result = Match::Yes;
    for test in tests {
        match run(context, test, item) {
            Match::No => return Match::No,
            unknown @ Match::Unknown(_) => result = unknown,
            _ => {}
        }
    }
    result
}

pub(super) fn run<'a>(context: &Context<'_, 'a>, test: &'a Test, item: Node<'a>) -> Match {
    if let Some(found) = test.route.as_ref().and_then(|route| route.items(item).ok()) {
        return judge(context, &test.expect, found.is_empty(), found);
    }
    let evaluator = context.evaluator_at(item);
    let found = match test
        .program
        .as_ref()
        .map_err(Clone::clone)
        .and_then(|program| evaluator.run(program))
    {
        Ok(found) => found,
        Err(error) if error.kind == ErrorKind::BadData => return Match::Unknown(None),
        Err(error) => {
            return Match::Unknown(Some(Doubt::Other(format!(
                "the discriminator {} fails: {}",
                test.path, error.message
            ))));
        }
    };
    if found.is_empty()
        && let Some(doubt) = evaluator.doubt.into_inner()
    {
        return by_stated_type(test, item).unwrap_or(Match::Unknown(Some(doubt)));
    }
    judge(context, &test.expect, found.is_empty(), found.nodes())
}

fn judge<'a>(
    context: &Context<'_, 'a>,
    expect: &'a Expect,
    is_absent: bool,
    found: impl Iterator<Item = Node<'a>>,
) -> Match {
    if let Expect::Absent = expect {
        return is_absent.into();
    }
    let mut result = Match::No;
    for node in found {
        match meets(context, expect, node) {
            Match::Yes => return Match::Yes,
            unknown @ Match::Unknown(_) => result = unknown,
            _ => {}
        }
    }
    result
}

fn meets<'a>(context: &Context<'_, 'a>, expect: &'a Expect, node: Node<'a>) -> Match {
    let release = node.tree.release;
    let not_loaded = |url: &str| Doubt::Other(format!("the profile {url} is not loaded"));
    match expect {
        Expect::Present | Expect::Absent => Match::Yes,
        _ if node.is_broken() => Match::Unknown(None),
        Expect::Value { literal, is_fixed } => literal::matches(node, literal, *is_fixed).into(),
        Expect::Type(names) if node.shape().is_resource() => {
            names.iter().any(|name| node.shape().is_a(name)).into()
        }
        Expect::Type(names) => names.iter().any(|name| name == node.shape().type_name()).into(),
        Expect::MemberOf(link) => context
            .is_member(node, link.url(), release.follow_value_set(link))
            .map_or_else(|doubt| Match::Unknown(Some(doubt)), Match::from),
        Expect::Profile(links) => {
            let verdicts = links.iter().map(|link| {
                release.follow_profile(link).map_or_else(
                    || Verdict::Unknown(not_loaded(link.url())),
                    |it| context.conforms(node, it),
                )
            });
            Verdict::any(verdicts).map_or(Match::No, Match::from)
        }
    }
}

/// A reference such as `Group/1` tells the type of its target, though that is not at hand.
fn by_stated_type(test: &Test, item: Node) -> Option<Match> {
    let steps = test
        .path
        .strip_suffix("resolve()")?
        .split('.')
        .filter(|step| !step.is_empty() && *step != "$this");
    let holder = steps.into_iter().try_fold(item, |node, step| node.child(step))?;
    let shape = stated_type(holder)?;
    match &test.expect {
        Expect::Type(names) => Some(names.iter().any(|name| shape.is_a(name)).into()),
        Expect::Profile(links) => {
            let profiles: Vec<_> = links
                .iter()
                .map(|link| item.tree.release.follow_profile(link))
                .collect::<Option<_>>()?;
            let mut fitting =
                profiles.into_iter().filter(|profile| shape.is_a(&profile.type_name)).peekable();
            if fitting.peek().is_none() {
                Some(Match::No)
            } else {
                fitting.any(|profile| profile.is_type).then_some(Match::Yes)
            }
        }
        _ => None,
    }
}

impl From<bool> for Match {
    fn from(matches: bool) -> Self {
        if matches { Self::Yes } else { Self::No }
    }
}

impl From<Verdict> for Match {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Conforms => Self::Yes,
            Verdict::Fails(_) => Self::No,
            Verdict::Unknown(doubt) => Self::Unknown(Some(doubt)),
        }
    }
}
