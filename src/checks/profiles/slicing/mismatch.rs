//! Words a slice without an item, or an item without a slice: what would match, and what is nearest.

use super::discriminator::{self, Expect, Test};
use super::matching::{self, Match};
use super::{Sliced, name};
use crate::checks::context::{Context, Verdict};
use crate::checks::shared::addition::{Addition, addition};
use crate::checks::shared::literal;
use crate::checks::shared::profiles::extension_url;
use crate::definitions::{Rule, canonical};
use crate::diagnostic::{Finding, rules};
use crate::document::Format;
use crate::element::Node;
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
    let finding = Finding::error(&rules::CARDINALITY, sliced.parent, message)
        .help(extension_to_add(sliced, slice).unwrap_or_else(|| {
            format!("add {} where {}", wording::a(element.as_str()), describe(sliced, slice))
        }))
        .from(&slice.origin)
        .missing(format!("{element}:{}", name(slice)));
    let misses =
        unmatched.iter().take(MOST_COMPARED).filter_map(|&item| miss(context, sliced, slice, item));
    match misses.min_by_key(|miss| miss.distance) {
        Some(miss) => finding.at(miss.span).label(format!("nearest miss: {}", miss.reason)),
        None => finding.label(format!("no such {element} here")),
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
    let finding =
        Finding::error(if is_choice { &rules::TYPE } else { &rules::SLICE }, item, message)
            .label("matches no slice")
            .from(origin);
    let misses =
        open_slices().filter_map(|slice| Some((slice, miss(context, sliced, slice, item)?)));
    let Some((nearest, miss)) = misses.min_by_key(|(_, miss)| miss.distance) else {
        return finding.help("leave it out");
    };
    let help = format!(
        "the kinds are {}; the nearest is {}, where {}",
        wording::list(open_slices().map(name), "and"),
        name(nearest),
        describe(sliced, nearest)
    );
    if miss.distance < literal::FAR {
        finding.at(miss.span).label(format!("nearest miss: {}", miss.reason)).help(help)
    } else {
        finding.help(help)
    }
}

/// The text to paste, for a slice that takes an extension with one type of value.
fn extension_to_add(sliced: Sliced, slice: &Rule) -> Option<String> {
    let release = sliced.parent.tree.release;
    let url = extension_url(release, slice)?;
    let extension = release.profile(&url).filter(|it| it.type_name == "Extension")?;
    let value = &extension.root.find_child("value")?.definition;
    let (tree, name) = (sliced.parent.tree, &slice.name);
    let Addition { member, kind } =
        addition(tree, release.shape("Extension")?.field("value")?, value)?;
    Some(match tree.document.format() {
        Format::Json => {
            format!("add to \"{name}\" the item {{\"url\": \"{url}\", {member}}}{kind}")
        }
        Format::Xml => format!("add <{name} url=\"{url}\">{member}</{name}>{kind}"),
    })
}

/// What an item of the slice is like.
fn describe(sliced: Sliced, slice: &Rule) -> String {
    let release = sliced.parent.tree.release;
    let tests = discriminator::tests(release, sliced.slicing, slice);
    if tests.is_empty() {
        return "all the rules of that slice hold (`ebm-validate profiles ID` shows them)"
            .to_owned();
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
            format!("{subject} is {}", literal::literal_as_json(release, shape, literal))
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
    let tests = discriminator::tests(item.tree.release, sliced.slicing, slice);
    let far = |span, reason| literal::Difference { span, reason, distance: literal::FAR };
    if tests.is_empty() {
        let Verdict::Fails(first) = context.meets(item, slice) else { return None };
        return Some(far(first.span(), first.message.clone()));
    }
    let failed =
        tests.iter().filter(|test| matches!(matching::run(context, test, item), Match::No));
    let differences = failed.map(|test| {
        let found = test
            .program
            .as_ref()
            .ok()
            .and_then(|program| context.evaluator_at(item).run(program).ok())
            .unwrap_or_default();
        let own = found.nodes().filter(|node| node.lineage().any(|above| above == item));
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
