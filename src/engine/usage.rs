//! The extensions, profiles and codes that a file uses, and which releases know them.

use rustc_hash::FxHashMap;

use crate::definitions::{Catalogue, Role, Strength, canonical};
use crate::element::{Node, Tree};
use crate::terminology::{self, Membership};

/// Whether the file names an extension or a profile that its release lacks, and another has.
pub fn names_foreign_definition(catalogue: &Catalogue, tree: &Tree) -> bool {
    let mut named = tree.root().descendants().filter_map(definition_named);
    named.any(|url| {
        tree.release.profile(url).is_none()
            && catalogue.releases().iter().any(|release| release.has_structure(url))
    })
}

/// Whether `rival` knows more of what the file uses than `chosen`. Both bind one document.
pub fn knows_more(rival: &Tree, chosen: &Tree) -> bool {
    let known_to_chosen: FxHashMap<u32, bool> = uses(chosen).collect();
    let mut lead = 0_i64;
    // What only one of them looks at, such as a binding that the other lacks, tells nothing.
    for (place, is_known) in uses(rival) {
        if let Some(&was_known) = known_to_chosen.get(&place) {
            lead += i64::from(is_known) - i64::from(was_known);
        }
    }
    lead > 0
}

/// Each place in the document that names something, and whether the tree's release knows that.
fn uses<'a>(tree: &'a Tree<'a>) -> impl Iterator<Item = (u32, bool)> {
    tree.root().descendants().filter_map(|node| {
        let is_known = match definition_named(node) {
            Some(url) => tree.release.has_structure(url),
            None if node.role() == Role::Coding => is_known_coding(node)?,
            None => is_allowed_code(node)?,
        };
        Some((node.raw().index(), is_known))
    })
}

#[inline]
fn definition_named<'a>(node: Node<'a>) -> Option<&'a str> {
    match node.role() {
        Role::Extension => node.text_of("url").filter(|url| canonical::is_absolute(url)),
        _ if node.field()?.name.is("profile") && node.parent()?.name() == "meta" => node.text(),
        _ => None,
    }
}

fn is_known_coding(coding: Node) -> Option<bool> {
    let (url, code) = coding.text_of("system").zip(coding.text_of("code"))?;
    let system = coding.tree.release.code_system(url);
    Some(system.is_some_and(|system| system.concept(code).is_some()))
}

/// `None` unless this is a bare code, under a required binding that can be decided.
fn is_allowed_code(node: Node) -> Option<bool> {
    let release = node.text().map(|_| node.tree.release)?;
    let bindings = &node.field()?.definition.bindings;
    let required = bindings.iter().find(|it| it.strength == Strength::Required)?;
    let value_set = release.follow_value_set(&required.value_set)?;
    match terminology::element_membership(release, value_set, node) {
        Membership::Unknown(_) => None,
        answer => Some(answer == Membership::Yes),
    }
}
