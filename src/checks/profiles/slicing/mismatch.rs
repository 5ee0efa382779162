//! Words a slice without an item, or an item without a slice: what would match, and what is nearest.

use super::discriminator;
use super::matching::{self, Match};
use super::{MISSING, NOT_ALLOWED, Sliced, name};
use crate::checks::context::{Context, Expect, Test, Verdict};
use crate::checks::profiles::literal_fix::WrongDisplay;
use crate::checks::shared::addition::{Addition, extension_addition};
use crate::checks::shared::literal;
use crate::checks::shared::profiles::{TYPE_NOT_IN_PROFILE, extension_url};
use crate::definitions::{Rule, canonical};
use crate::diagnostic::{Finding, Fix};

use crate::element::{Node, literal_json};
use crate::wording;

/// Of more items than this, the rest are not searched for the nearest miss.
const MOST_COMPARED: usize = 200;

pub(super) fn missing<'a>(
    context: &Context<'_, 'a>,
    sliced: Sliced<'_, 'a>,
    slice: &'a Rule,
    found: usize,
    unmatched: &[Node<'a>],
) -> Finding {
    let (element, min) = (&slice.name, slice.definition.min.unwrap_or(1));
    let amount =
        if min == 1 { wording::a(element.as_str()) } else { format!("{min} {element} items") };
    let shortfall = if found == 0 { "none matches".to_owned() } else { format!("has {found}") };
    let message = format!(
        "{} requires {amount} of the kind \"{}\", but {shortfall}",
        slice.origin.name,
        name(slice)
    );
    let finding = Finding::new(&MISSING, sliced.parent, message)
        .help(extension_to_add(sliced, slice).unwrap_or_else(|| {
            format!(
                "add {} where {}",
                wording::a(element.as_str()),
                describe(context, sliced, slice)
            )
        }))
        .from(&slice.origin)
        .missing(format!("{element}:{}", name(slice)));
    let misses =
        unmatched.iter().take(MOST_COMPARED).filter_map(|&item| miss(context, sliced, slice, item));
    let Some(nearest) = misses.min_by_key(|miss| miss.distance) else {
        return finding.label(format!("no such {element} here"));
    };
    let finding = finding.at(nearest.span).label(format!("nearest miss: {}", nearest.reason));
    let mut items = unmatched.iter().take(MOST_COMPARED);
    match items.find_map(|&item| wrong_display(context, sliced, slice, item)) {
        Some(wrong) => blame_display(context, finding, &wrong),
        None => finding,
    }
}

/// An item that a closed slicing has no place for.
pub(super) fn not_allowed<'a>(
    context: &Context<'_, 'a>,
    sliced: Sliced<'_, 'a>,
    item: Node<'a>,
) -> Finding {
    let Rule { slices, origin, .. } = sliced.rule;
    let open_slices = || slices.iter().filter(|slice| slice.definition.max != Some(0));
    let is_choice = item.field().is_some_and(|field| field.is_choice);
    let message = format!("this {} is none of the kinds that {} allows", item.key(), origin.name);
    let kind = if is_choice { &TYPE_NOT_IN_PROFILE } else { &NOT_ALLOWED };
    let finding = Finding::new(kind, item, message).label("matches no slice").from(origin);
    let misses =
        open_slices().filter_map(|slice| Some((slice, miss(context, sliced, slice, item)?)));
    let Some((nearest, miss)) = misses.min_by_key(|(_, miss)| miss.distance) else {
        return finding.help("leave it out");
    };
    let help = format!(
        "the kinds are {}; the nearest is {}, where {}",
        wording::list(open_slices().map(name), "and"),
        name(nearest),
        describe(context, sliced, nearest)
    );
    let mut finding = finding.help(help);
    if miss.distance < literal::FAR {
        finding = finding.at(miss.span).label(format!("nearest miss: {}", miss.reason));
    }
    match open_slices().find_map(|slice| wrong_display(context, sliced, slice, item)) {
        Some(wrong) => blame_display(context, finding, &wrong),
        None => finding,
    }
}

/// The coding whose display is all that keeps the item out of the slice.
fn wrong_display<'a>(
    context: &Context<'_, 'a>,
    sliced: Sliced<'_, 'a>,
    slice: &'a Rule,
    item: Node<'a>,
) -> Option<WrongDisplay<'a, 'a>> {
    let tests = discriminator::tests(context, item.tree.release, sliced.slicing, slice);
    let mut first = None;
    for test in tests.iter().filter(|it| matches!(matching::run(context, it, item), Match::No)) {
        let Expect::Value { literal, .. } = &test.expect else { return None };
        // A display that is the only test is the slice's identity, and no slip.
        if literal.text().is_some() && tests.len() == 1 {
            return None;
        }
        let found = own_elements(context, test, item);
        let wrong = found.into_iter().find_map(|node| WrongDisplay::find(node, literal))?;
        first.get_or_insert(wrong);
    }
    first
}

/// Labels appear only in some formats, so this goes in the message.
fn blame_display(context: &Context, finding: Finding, wrong: &WrongDisplay) -> Finding {
    let message = format!("{}, only because of a display: {}", finding.message, wrong.describe());
    let help = "the profile tells its kinds apart by the display too, so write it to the letter";
    let holder = wrong.coding.child("display").unwrap_or(wrong.coding);
    // Once the item is in the slice, the slice's own rules apply to it.
    let fix = wrong.fix(context.session.catalogue).map(Fix::revealing);
    Finding { message, ..finding }
        .at(holder.span())
        .label("only the display differs")
        .help(help)
        .fix(fix)
}

/// The elements at the test's path that lie within the item, and not in a resource that it names.
fn own_elements<'a>(context: &Context<'_, 'a>, test: &'a Test, item: Node<'a>) -> Vec<Node<'a>> {
    let Ok(program) = &test.program else { return Vec::new() };
    let found = context.evaluator_at(item).run(program).unwrap_or_default();
    found.nodes().filter(|node| node.lineage().any(|above| above == item)).collect()
}

/// The text to paste, for a slice that takes an extension with one type of value.
fn extension_to_add(sliced: Sliced, slice: &Rule) -> Option<String> {
    let release = sliced.parent.tree.release;
    let url = extension_url(release, slice)?;
    let extension = release.profile(&url).filter(|it| it.type_name == "Extension")?;
    let value = &extension.root.find_child("value")?.definition;
    let Addition { member, kind } =
        extension_addition(sliced.parent, slice.name.as_str(), &url, value)?;
    Some(format!("add {member}{kind}"))
}

/// What an item of the slice is like.
fn describe(context: &Context, sliced: Sliced, slice: &Rule) -> String {
    let release = sliced.parent.tree.release;
    let tests = discriminator::tests(context, release, sliced.slicing, slice);
    if tests.is_empty() {
        return "all the rules of that slice hold".to_owned();
    }
    wording::list(tests.iter().map(|test| describe_test(sliced, test)), "and")
}

fn describe_test(sliced: Sliced, Test { path, expect, .. }: &Test) -> String {
    let path = path.replace('`', "");
    let subject = if path == "$this" { "it" } else { path.trim_start_matches("$this.") };
    match expect {
        Expect::Value { literal, .. } => {
            let release = sliced.parent.tree.release;
            let mut steps = std::iter::once(sliced.rule.name.as_str())
                .chain(path.split('.').filter(|step| *step != "$this"));
            let shape = steps.try_fold(sliced.parent.shape(), |shape, step| {
                release.follow_shape(&shape.variant(step)?.1.shape)
            });
            format!("{subject} is {}", literal_json(release, shape, literal))
        }
        Expect::MemberOf(link) => format!("{subject} is in the value set {}", link.url()),
        Expect::Present => format!("{subject} is present"),
        Expect::Absent => format!("{subject} is absent"),
        Expect::Type(names) => format!("{subject} is {}", wording::a(&wording::list(names, "or"))),
        Expect::Profile(links) => format!(
            "{subject} conforms to {}",
            wording::list(links.iter().map(|it| canonical::tail(it.url())), "or")
        ),
    }
}

/// Why the item is not in the slice, and how far off it is.
fn miss<'a>(
    context: &Context<'_, 'a>,
    sliced: Sliced<'_, 'a>,
    slice: &'a Rule,
    item: Node<'a>,
) -> Option<literal::Difference> {
    let tests = discriminator::tests(context, item.tree.release, sliced.slicing, slice);
    let far = |span, reason| literal::Difference { span, reason, distance: literal::FAR };
    if tests.is_empty() {
        let Verdict::Fails(first) = context.meets(item, slice) else { return None };
        return Some(far(first.span(), first.message.clone()));
    }
    let failed =
        tests.iter().filter(|test| matches!(matching::run(context, test, item), Match::No));
    let differences = failed.map(|test| {
        let own = own_elements(context, test, item).into_iter();
        let nearest = match &test.expect {
            Expect::Value { literal, is_fixed } => own
                .filter_map(|node| literal::difference(node, literal, *is_fixed))
                .min_by_key(|it| it.distance),
            _ => None,
        };
        nearest.unwrap_or_else(|| {
            far(item.span(), format!("it is not so that {}", describe_test(sliced, test)))
        })
    });
    differences.reduce(literal::Difference::and)
}
