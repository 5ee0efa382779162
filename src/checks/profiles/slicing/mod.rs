//! Sorts the items of an element into its slices, and checks each slice.

mod discriminator;
mod matching;
mod mismatch;

use std::sync::Arc;

use self::matching::Match;
use crate::checks::context::Context;

use crate::checks::shared::profiles::{allowed_type, example_profile, too_many};
use crate::definitions::{ElementDefinition, Origin, Rule, Slicing, SlicingRules};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;

declare_findings! {
    /// A profile requires an item of one kind, and no item matches.
    ///
    /// A profile can sort the items of a list into kinds, which it calls slices, and count each: for
    /// example, one section with a given code. The finding says what would match, and marks the item
    /// that came nearest. If that misses only by a display, the fix writes the display.
    /// See <https://hl7.org/fhir/R5/profiling.html#slice-cardinality>.
    MISSING = "cardinality/missing-slice", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "telecom": [{"system": "phone", "value": "555"}]}"#,
        correction: (r#""phone", "value": "555""#, r#""email", "value": "a@trials.test""#),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.telecom",
   "slicing": {"discriminator": [{"type": "value", "path": "system"}], "rules": "open"}},
  {"path": "Patient.telecom", "sliceName": "email", "min": 1},
  {"path": "Patient.telecom.system", "fixedCode": "email"}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// An item is of none of the kinds that a profile allows.
    ///
    /// A profile that closes a slicing allows only the slices that it lists. A profile that derives
    /// from it cannot add more. See <https://hl7.org/fhir/R5/profiling.html#slicing>.
    NOT_ALLOWED = "slice/not-allowed", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "telecom": [{"system": "phone", "value": "555"}]}"#,
        correction: (r#""phone", "value": "555""#, r#""email", "value": "a@trials.test""#),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.telecom",
   "slicing": {"discriminator": [{"type": "value", "path": "system"}], "rules": "closed"}},
  {"path": "Patient.telecom", "sliceName": "email"},
  {"path": "Patient.telecom.system", "fixedCode": "email"}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// An item is of two of the kinds that a profile tells apart.
    ///
    /// Each item can belong to one slice only. See <https://hl7.org/fhir/R5/profiling.html#discriminator>.
    AMBIGUOUS = "slice/ambiguous", Error {
        example: r#"{"resourceType": "Patient", "name": [{"use": "usual", "family": "King"}]}"#,
        correction: (r#""usual", "#, r#""usual", "text": "Ada"}, {"#),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.name",
   "slicing": {"discriminator": [{"type": "value", "path": "$this"}], "rules": "open"}},
  {"path": "Patient.name", "sliceName": "usual", "patternHumanName": {"use": "usual"}},
  {"path": "Patient.name", "sliceName": "king", "patternHumanName": {"family": "King"}}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// An item comes later than a profile allows.
    ///
    /// A profile can put its slices in order, and can require that other items come last.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.slicing.ordered>.
    ORDER = "slice/order", Error {
        example: r#"{"resourceType": "Patient", "telecom": [{"system": "phone"}, {"system": "email"}]}"#,
        correction: (r#""phone"}, {"system": "email""#, r#""email"}, {"system": "phone""#),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.telecom",
   "slicing": {"discriminator": [{"type": "value", "path": "system"}], "rules": "openAtEnd"}},
  {"path": "Patient.telecom", "sliceName": "email"},
  {"path": "Patient.telecom.system", "fixedCode": "email"}"#))],
        arguments: &["--profile", "profile.json"],
    }
}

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
        for &item in &members.items {
            context.apply_rule(item, slice);
        }
    }
    lacks_slice
}

/// The slice of `rule` that the item belongs to, if that can be told.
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

/// Reports an error unless the item belongs to `slice`. Only a trial asks, so no user sees it.
pub(super) fn check_membership<'a>(
    context: &mut Context<'_, 'a>,
    item: Node<'a>,
    rule: &'a Rule,
    slice: &'a Rule,
) {
    let Some(parent) = item.parent() else { return };
    let slicing = rule.definition.slicing.as_ref().unwrap_or(Slicing::NONE);
    let sliced = Sliced { parent, items: &[], rule, slicing, is_incomplete: false };
    let belongs = |index| matching::matches(context, sliced, index, item, item.position());
    let mut indexes = 0..rule.slices.len();
    let answer = if is_default(slice) {
        let is_taken =
            |index| !is_default(&rule.slices[index]) && !matches!(belongs(index), Match::No);
        Match::from(!indexes.any(is_taken))
    } else {
        indexes
            .find(|&index| std::ptr::eq(&raw const rule.slices[index], slice))
            .map_or(Match::No, belongs)
    };
    match answer {
        Match::Yes | Match::ByTrial => {}
        Match::Unknown(Some(doubt)) => {
            context.report(Finding::not_checked(item, "its slice", doubt));
        }
        Match::No | Match::Unknown(None) => {
            context.report(Finding::new(&NOT_ALLOWED, item, "it is not in the slice"));
        }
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
        for members in members {
            members.may_have_more = true;
        }
        return Assignment::Unknown;
    }
    let (mut chosen, mut by_trial, mut doubts) = (None::<usize>, None, Vec::new());
    for (index, slice) in slices.iter().enumerate().filter(|(_, slice)| !is_default(slice)) {
        match (matching::matches(context, sliced, index, item, position), chosen) {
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
        if doubts.is_empty()
            && let Some(base) = &slices[index].closed_in_base
        {
            context.report(added_to_closed(item, &slices[index], base));
        }
        return Assignment::Slice(index);
    }
    for &(index, _) in &doubts {
        members[index].may_have_more = true;
    }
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
        Finding::new(&ORDER, item, message)
            .label("out of order")
            .help("move this item up")
            .from(origin)
            .aspect("order"),
    );
}

/// Whatever meets a profile meets its base, so a slice that is added to a closed slicing stays empty.
fn added_to_closed(item: Node, slice: &Rule, base: &Arc<Origin>) -> Finding {
    let message = format!("this {} is none of the kinds that {} allows", item.key(), base.name);
    let help = format!(
        "leave it out, or mend the profile: it adds the slice {} to a slicing that its base has closed",
        name(slice)
    );
    Finding::new(&NOT_ALLOWED, item, message).help(help).from(base)
}

fn ambiguous(item: Node, first: &Rule, second: &Rule) -> Finding {
    let message = format!(
        "this {} matches two slices of {}: {} and {}",
        item.name(),
        second.origin.name,
        name(first),
        name(second)
    );
    Finding::new(&AMBIGUOUS, item, message)
        .help("split it, so that each item is of one kind")
        .from(&second.origin)
}
