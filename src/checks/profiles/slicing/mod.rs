//! Sorts the items of an element into its slices, and checks each slice.

mod discriminator;
mod matching;
mod mismatch;

use self::matching::Match;
use crate::checks::context::Context;
use crate::checks::shared::count::too_many;
use crate::checks::shared::profiles::allowed_type;
use crate::definitions::{ElementDefinition, Rule, Slicing, SlicingRules};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;

/// The slice that takes the items that match no other.
const DEFAULT_SLICE: &str = "@default";

/// The items of one element, or of one slice that is sliced again.
#[derive(Clone, Copy)]
pub(super) struct Sliced<'s, 'a> {
    pub parent: Node<'a>,
    pub items: &'s [Node<'a>],
    pub rule: &'a Rule,
    pub slicing: &'a Slicing,
    /// Whether some item that is not among `items` may belong there.
    pub is_incomplete: bool,
}

#[derive(Default, Clone)]
struct Members<'a> {
    items: Vec<Node<'a>>,
    /// Whether another item may belong here. Unknown never becomes a cardinality error.
    may_have_more: bool,
}

/// Whether a required slice was reported as missing.
pub(super) fn check<'a>(context: &mut Context<'_, 'a>, sliced: Sliced<'_, 'a>) -> bool {
    let slices = &sliced.rule.slices;
    let mut members =
        vec![Members { items: Vec::new(), may_have_more: sliced.is_incomplete }; slices.len()];
    let mut unmatched = Vec::new();
    let mut furthest = None;
    for (position, &item) in sliced.items.iter().enumerate() {
        match assign(context, sliced, position, &mut members) {
            Assignment::Slice(index) => {
                check_order(context, sliced, item, index, furthest, unmatched.last());
                furthest = furthest.max(Some(index));
                members[index].items.push(item);
            }
            Assignment::None => unmatched.push(item),
            Assignment::Unknown => {}
        }
    }
    if sliced.slicing.rules == SlicingRules::Closed {
        for &item in &unmatched {
            context.report(mismatch::not_allowed(context, sliced, item));
        }
    }
    let mut lacks_slice = false;
    for (slice, members) in slices.iter().zip(&members) {
        let mut lacks_part = false;
        if !slice.slices.is_empty() {
            let slicing = slice.definition.slicing.as_ref().unwrap_or(Slicing::NONE);
            let inner = Sliced {
                items: &members.items,
                rule: slice,
                slicing,
                is_incomplete: members.may_have_more,
                ..sliced
            };
            lacks_part = self::check(context, inner);
        }
        let is_short = members.items.len() < slice.definition.min.unwrap_or(0) as usize
            && !members.may_have_more;
        if is_short && !lacks_part {
            context.report(mismatch::missing(
                context,
                sliced,
                slice,
                members.items.len(),
                &unmatched,
            ));
        }
        lacks_slice |= is_short || lacks_part;
        check_maximum(context, sliced.parent, &members.items, slice);
        members.items.iter().for_each(|&item| context.apply_rule(item, slice));
    }
    lacks_slice
}

/// The slice of `rule` that the item belongs to, if that can be told.
#[cfg(feature = "lsp")]
pub fn slice_of<'a>(
    context: &mut Context<'_, 'a>,
    item: Node<'a>,
    rule: &'a Rule,
) -> Option<&'a Rule> {
    let items: Vec<Node> = item.siblings().collect();
    let slicing = rule.definition.slicing.as_ref().unwrap_or(Slicing::NONE);
    let sliced =
        Sliced { parent: item.parent()?, items: &items, rule, slicing, is_incomplete: false };
    let mut members = vec![Members::default(); rule.slices.len()];
    match assign(context, sliced, item.position(), &mut members) {
        Assignment::Slice(index) => rule.slices.get(index),
        Assignment::None | Assignment::Unknown => None,
    }
}

fn check_maximum<'a>(
    context: &mut Context<'_, 'a>,
    parent: Node<'a>,
    items: &[Node<'a>],
    slice: &Rule,
) {
    let max = slice.definition.max.unwrap_or(ElementDefinition::UNBOUNDED) as usize;
    if let Some(&excess) = items.get(max) {
        let what = format!(
            "{} of the kind \"{}\"",
            slice.name,
            slice.slice_name.as_deref().unwrap_or_default()
        );
        context.report(too_many(parent, excess, &what, max, items.len(), &slice.origin));
    }
}

enum Assignment {
    Slice(usize),
    None,
    Unknown,
}

fn assign<'a>(
    context: &mut Context<'_, 'a>,
    sliced: Sliced<'_, 'a>,
    position: usize,
    members: &mut [Members<'a>],
) -> Assignment {
    let (item, slices) = (sliced.items[position], &sliced.rule.slices);
    // What is malformed, or of a forbidden type, is reported as that alone.
    if item.is_broken() || allowed_type(item, &sliced.rule.definition).is_err() {
        members.iter_mut().for_each(|members| members.may_have_more = true);
        return Assignment::Unknown;
    }
    let (mut chosen, mut by_trial, mut doubts) = (None::<usize>, None, Vec::new());
    for (index, slice) in slices.iter().enumerate().filter(|(_, slice)| !is_default(slice)) {
        match (matching::matches(context, sliced, index, position), chosen) {
            (Match::Yes, None) => chosen = Some(index),
            (Match::Yes, Some(first)) => context.report(ambiguous(item, &slices[first], slice)),
            // Of slices that an item merely conforms to, it takes the first that has room.
            (Match::ByTrial, _) => {
                let is_full = |index: usize| {
                    slices[index]
                        .definition
                        .max
                        .is_some_and(|max| members[index].items.len() >= max as usize)
                };
                by_trial =
                    by_trial.filter(|&first| !is_full(first) || is_full(index)).or(Some(index));
            }
            (Match::Unknown(doubt), _) => doubts.push((index, doubt)),
            (Match::No, _) => {}
        }
    }
    if let Some(index) = chosen.or(by_trial) {
        return Assignment::Slice(index);
    }
    doubts.iter().for_each(|&(index, _)| members[index].may_have_more = true);
    if doubts.is_empty() {
        return slices.iter().position(is_default).map_or(Assignment::None, Assignment::Slice);
    }
    if let Some(doubt) = doubts.into_iter().find_map(|(_, doubt)| doubt) {
        context.report(
            Finding::not_checked(item, &format!("which slice of {} this is", item.name()), doubt)
                .from(&sliced.rule.origin),
        );
    }
    Assignment::Unknown
}

fn name(slice: &Rule) -> &str {
    slice.slice_name.as_deref().unwrap_or_default()
}

fn is_default(slice: &Rule) -> bool {
    name(slice).ends_with(DEFAULT_SLICE)
}

fn check_order<'a>(
    context: &mut Context<'_, 'a>,
    sliced: Sliced<'_, 'a>,
    item: Node<'a>,
    index: usize,
    furthest: Option<usize>,
    unmatched: Option<&Node<'a>>,
) {
    let Rule { slices, origin, .. } = sliced.rule;
    let must_precede = match (furthest, unmatched) {
        (Some(furthest), _) if sliced.slicing.ordered && furthest > index => {
            format!("those of the slice {}", name(&slices[furthest]))
        }
        (_, Some(_)) if sliced.slicing.rules == SlicingRules::OpenAtEnd => {
            "those that belong to no slice".to_owned()
        }
        _ => return,
    };
    let message = format!(
        "{} requires items of the slice {} to come before {must_precede}",
        origin.name,
        name(&slices[index])
    );
    context.report(
        Finding::error(&rules::SLICE, item, message)
            .label("out of order")
            .help("move this item up")
            .from(origin)
            .aspect("order"),
    );
}

fn ambiguous(item: Node, first: &Rule, second: &Rule) -> Finding {
    let message = format!(
        "this {} matches two slices of {}: {} and {}",
        item.name(),
        second.origin.name,
        name(first),
        name(second)
    );
    Finding::error(&rules::SLICE, item, message)
        .help("split it, so that each item is of one kind")
        .from(&second.origin)
}
