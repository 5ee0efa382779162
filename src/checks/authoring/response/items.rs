//! The items of a response are the form's: in its places and order, and as often as it asks.

use rustc_hash::FxHashMap;

use super::enablement::is_enabled;
use super::filling::{Answer, Filling};
use super::{attachment, options, range, reference, text, units};
use crate::checks::authoring::form::{Datum, Item};
use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::{self, quote};

/// Checks the items that `holder` has for those within `parent`, or at the top of the form.
pub fn check<'f, 'a>(
    context: &mut Context<'_, 'a>,
    filling: &'f Filling<'f, 'a>,
    holder: Node<'a>,
    parent: Option<&Item>,
) {
    let mut given = sort_items(context, filling, holder, parent);
    for item in filling.form.children(parent) {
        let nodes = given.remove(&item.index).unwrap_or_default();
        check_presence(context, filling, holder, item, &nodes);
        for node in nodes {
            check_item(context, filling, item, node);
        }
    }
}

/// The holder's items by the index of their definitions. Reports those that do not belong.
fn sort_items<'a>(
    context: &mut Context<'_, 'a>,
    filling: &Filling<'_, 'a>,
    holder: Node<'a>,
    parent: Option<&Item>,
) -> FxHashMap<usize, Vec<Node<'a>>> {
    let expected: FxHashMap<&str, &Item> =
        filling.form.children(parent).map(|it| (it.link_id, it)).collect();
    let mut given: FxHashMap<usize, Vec<Node>> = FxHashMap::default();
    let mut previous: Option<&Item> = None;
    for node in holder.all("item") {
        let Some(link_id) = node.text_of("linkId") else { continue };
        let Some(&item) = expected.get(link_id) else {
            context.report(stray(filling, node, link_id));
            continue;
        };
        if let Some(later) = previous.replace(item).filter(|it| it.index > item.index) {
            let message =
                format!("the form has {} before {}", quote(link_id), quote(later.link_id));
            context.report(fault(node, "order", message).help("keep the form's order"));
        }
        given.entry(item.index).or_default().push(node);
    }
    given
}

#[cold]
fn stray(filling: &Filling, node: Node, link_id: &str) -> Finding {
    let form = filling.form;
    let Some(item) = form.find(link_id) else {
        let help = wording::did_you_mean(link_id, form.items().iter().map(|it| it.link_id));
        let message = format!("the form has no item {}", quote(link_id));
        return fault(node, "place", message).maybe_help(help);
    };
    let home = match form.parent(item) {
        Some(parent) if parent.is_group() => format!("in the group {}", quote(parent.link_id)),
        Some(parent) => format!("in the answer to {}", quote(parent.link_id)),
        None => "at the top".to_owned(),
    };
    fault(node, "place", format!("the item {} belongs {home}", quote(link_id)))
}

/// Whether the item may be there, must be there, and is there as often as it should be.
fn check_presence<'a>(
    context: &mut Context<'_, 'a>,
    filling: &Filling<'_, 'a>,
    holder: Node<'a>,
    item: &Item,
    nodes: &[Node<'a>],
) {
    let is_filled = |node: &Node| node.child("answer").or(node.child("item")).is_some();
    let filled: Vec<Node> = nodes.iter().copied().filter(is_filled).collect();
    let needs_answer = item.is_required() && item.kind != "display";
    if filled.is_empty() && !needs_answer {
        return;
    }
    let name = quote(item.link_id);
    let place = nodes.first().copied().unwrap_or(holder);
    match is_enabled(filling, item, holder) {
        Ok(true) if filled.is_empty() => {
            let message = format!("the form requires an answer to {name}");
            let finding = fault(place, item.link_id, message);
            let help = item.raw.value_of("text").map(|text| format!("it asks {}", quote(text)));
            context.report(filling.once_complete(finding.maybe_help(help)));
        }
        Ok(true) => {}
        Ok(false) => context.findings.extend(filled.iter().map(|&node| {
            let message = format!("{name} is answered, but the other answers switch it off");
            let help = "remove it, or correct the answer that its enableWhen looks at";
            filling.once_complete(fault(node, "enabled", message).help(help)).error_to_hl7(true)
        })),
        Err(doubt) => {
            let what = format!("whether {name} is to be answered");
            context.report(Finding::not_checked(place, &what, doubt));
        }
    }
    context.findings.extend(check_count(filling, item, &filled));
}

/// A group repeats as items, and a question as answers.
fn check_count(filling: &Filling, item: &Item, filled: &[Node]) -> Option<Finding> {
    let (first, name) = (*filled.first()?, quote(item.link_id));
    let (count, noun) = match item.is_group() {
        true => (filled.len(), "repetition"),
        false => (filled.iter().map(|it| it.all("answer").len()).sum(), "answer"),
    };
    let most = if item.repeats() { item.count("questionnaire-maxOccurs") } else { Some(1) };
    let has = format!("{name} has {}, but the form", wording::count(count, noun));
    match (item.count("questionnaire-minOccurs"), most) {
        (_, Some(most)) if count > most => {
            Some(fault(*filled.last()?, "count", format!("{has} allows at most {most}")))
        }
        (Some(least), _) if count < least => {
            let finding = fault(first, "count", format!("{has} requires at least {least}"));
            Some(filling.once_complete(finding).error_to_hl7(true))
        }
        _ => None,
    }
}

fn check_item<'f, 'a>(
    context: &mut Context<'_, 'a>,
    filling: &'f Filling<'f, 'a>,
    item: &'f Item<'f>,
    node: Node<'a>,
) {
    context.findings.extend(check_wording(item, node));
    let name = quote(item.link_id);
    let (has_answer, has_items) = (node.child("answer").is_some(), node.child("item").is_some());
    let misuse = match item.kind {
        "display" if has_answer || has_items => "is only a text to show, and takes nothing",
        "group" if has_answer => "is a group, which has items but no answer",
        // A required group with nothing in it has been reported as such.
        "group" if !has_items && item.is_required() => return,
        "group" if !has_items && is_enabled(filling, item, node) != Ok(true) => return,
        "group" => return check(context, filling, node, Some(item)),
        _ if has_items => "is a question, so the items below it go in its answer",
        _ => {
            for answer in node.all("answer").filter(|it| !it.is_broken()) {
                check_answer(context, filling, item, answer);
                check(context, filling, answer, Some(item));
            }
            return;
        }
    };
    context.report(fault(node, "nesting", format!("{name} {misuse}")));
}

/// The specification only advises this, since a form's wording may be mended later.
fn check_wording(item: &Item, node: Node) -> Option<Finding> {
    let holder = node.child("text")?;
    let asked = item.raw.value_of("text");
    (Some(holder.text()?) != asked).then(|| {
        let message = format!("the text of {} is not the form's", quote(item.link_id));
        let help = asked.map(|text| format!("the form says {}", quote(text)));
        Finding::warning(&rules::ANSWER, holder, message).maybe_help(help).error_to_hl7(true)
    })
}

fn check_answer<'f, 'a>(
    context: &mut Context<'_, 'a>,
    filling: &'f Filling<'f, 'a>,
    question: &'f Item<'f>,
    holder: Node<'a>,
) {
    let node = holder.child("value").filter(|it| !it.is_broken() && !it.is_empty());
    let value = holder.content().and_then(|raw| Datum::of(raw, "value"));
    let Some((node, value)) = node.zip(value) else { return };
    let answer = Answer { filling, question, node, value };
    if let Some(wanted) = question.answer_type().filter(|_| !question.takes(value.suffix)) {
        let predicate = format!("must be a value{wanted}, not a value{}", value.suffix);
        return context.report(answer.fault("type", predicate).at(node.key_span()));
    }
    options::check(context, &answer);
    range::check(context, &answer);
    match value.suffix {
        "String" | "Uri" => text::check(context, &answer),
        "Quantity" => units::check(context, &answer),
        "Attachment" => attachment::check(context, &answer),
        "Reference" => reference::check(context, &answer),
        _ => {}
    }
}

/// Points at the item's `linkId`, by which its author knows it.
fn fault(node: Node, aspect: &str, message: String) -> Finding {
    let span = node.child("linkId").unwrap_or(node).span();
    Finding::error(&rules::ANSWER, node, message).at(span).aspect(aspect)
}
