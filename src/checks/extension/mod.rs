//! Checks an extension against its definition, and its place against its contexts.

mod cross_version;
mod parts;
mod place;
mod url;

use indexmap::IndexMap;

use self::cross_version::CrossVersion;
use self::url::is_modifier;
use super::context::Context;
use super::shared::profiles::{soften_if_stand_in, too_many};
use crate::definitions::{Profile, Role, canonical};
use crate::diagnostic::Kinds;
use crate::element::Node;

pub const KINDS: Kinds =
    Kinds::All(&[cross_version::ALL_KINDS, parts::KINDS, place::KINDS, url::KINDS]);

pub fn check<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>) {
    let Some(host) = extension.parent() else { return };
    check_repeats(context, extension, host);
    let Some(url) = extension.text_of("url").filter(|url| !url.is_empty()) else { return };
    let first_finding = context.findings.len();
    check_url(context, extension, host, url);
    for finding in &mut context.findings[first_finding..] {
        finding.value.get_or_insert_with(|| url.to_owned());
    }
}

fn check_url<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>, host: Node<'a>, url: &str) {
    // The parts of a complex extension go by plain names, and are checked with it.
    if !canonical::is_absolute(url) && host.role() == Role::Extension {
        return;
    }
    if let Some(finding) = url::malformed_url(extension, url) {
        return context.report(finding);
    }
    match (extension.tree.release.profile(url), CrossVersion::parse(url)) {
        (Some(definition), _) if definition.type_name != "Extension" || definition.is_type => {
            context.report(url::not_an_extension(extension, url));
        }
        (Some(definition), _) => check_defined(context, extension, host, definition),
        (None, Some(cross_version)) => cross_version.check(context, extension, host),
        (None, None) => context.report(url::unknown(context.session.catalogue, extension, url)),
    }
}

fn check_defined<'a>(
    context: &mut Context<'_, 'a>,
    extension: Node<'a>,
    host: Node<'a>,
    definition: &'a Profile,
) {
    let first_finding = context.findings.len();
    if is_modifier(extension) != definition.root.definition.is_modifier {
        let name = format!("the extension {}", definition.origin.name);
        context.report(place::in_wrong_list(extension, &name).from(&definition.origin));
    }
    place::check(context, extension, host, definition);
    parts::check(context, extension, &definition.root);
    soften_if_stand_in(&mut context.findings[first_finding..], extension.tree.release, definition);
    context.apply_profile(extension, definition);
}

/// Counts all the extensions of `host`, when given the first of them.
fn check_repeats<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>, host: Node<'a>) {
    let siblings = extension.siblings();
    let mut earlier = (0..extension.position()).rev().filter_map(|index| siblings.get(index));
    // No check is given what is empty or malformed.
    if siblings.len() < 2 || earlier.any(|it| !it.is_broken() && !it.is_empty()) {
        return;
    }
    let mut uses: IndexMap<&str, Vec<Node>> = IndexMap::new();
    for (url, sibling) in siblings.filter_map(|it| Some((it.text_of("url")?, it))) {
        uses.entry(url).or_default().push(sibling);
    }
    let (release, catalogue) = (host.tree.release, context.session.catalogue);
    for (&url, uses) in uses.iter().filter(|(_, uses)| uses.len() > 1) {
        let definition = release.profile(url);
        let limit = match definition {
            Some(definition) => definition.most_uses.map(|most| (most, &definition.origin)),
            None => CrossVersion::parse(url).and_then(|it| it.most_uses(catalogue)),
        };
        let Some((most, origin)) = limit else { continue };
        let Some(&excess) = uses.get(most as usize) else { continue };
        let what = "extension with its url";
        let mut findings =
            [too_many(host, excess, what, most as usize, uses.len(), origin).value(url)];
        if let Some(definition) = definition {
            soften_if_stand_in(&mut findings, release, definition);
        }
        context.findings.extend(findings);
    }
}

/// Whether the extension's contexts allow it on this element, or cannot be evaluated.
pub fn may_extend<'a>(
    context: &mut Context<'_, 'a>,
    definition: &'a Profile,
    host: Node<'a>,
) -> bool {
    place::is_allowed(context, host, definition) != Ok(false)
}
