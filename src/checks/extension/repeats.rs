//! The maximum on an extension's root: how often one element may have that extension.

use indexmap::IndexMap;

use crate::checks::context::Context;
use crate::checks::shared::count::too_many;
use crate::checks::shared::profiles::soften_if_stand_in;
use crate::element::Node;

/// Counts all the extensions of `host`, when given the first of them.
pub(super) fn check<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>, host: Node<'a>) {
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
    let release = host.tree.release;
    for (url, uses) in uses.iter().filter(|(_, uses)| uses.len() > 1) {
        if let Some(definition) = release.profile(url)
            && let Some(most) = definition.most_uses.map(|most| most as usize)
            && let Some(&excess) = uses.get(most)
        {
            let what = "extension with its url";
            let finding = too_many(host, excess, what, most, uses.len(), &definition.origin);
            let mut findings = [finding];
            soften_if_stand_in(&mut findings, release, definition);
            context.findings.extend(findings);
        }
    }
}
