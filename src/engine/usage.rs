//! The keys, extensions, profiles and codes that a file uses, and which releases know them.

use rustc_hash::FxHashMap;

use crate::definitions::{Catalogue, Role, Strength, canonical};
use crate::element::{Mismatch, MismatchKind, Node, Tree};
use crate::terminology::{self, Membership};

/// Whether the file names an extension or a profile that its release lacks, and another has.
pub fn names_foreign_definition(catalogue: &Catalogue, tree: &Tree) -> bool {
    let mut named = tree.root().descendants().filter_map(definition_named);
    named.any(|url| {
        tree.release.profile(url).is_none()
            && catalogue.releases().iter().any(|release| release.has_structure(url))
    })
}

/// How many of the file's keys its release does not have, however they are cased or padded.
pub fn foreign_keys(tree: &Tree) -> usize {
    let unknown =
        tree.mismatches.iter().filter(|it| matches!(it.kind, MismatchKind::UnknownElement));
    let is_foreign = |mismatch: &&Mismatch| {
        let key = tree.document.get(mismatch.raw).key().trim();
        !tree.node(mismatch.element).shape().keys().any(|known| known.eq_ignore_ascii_case(key))
    };
    unknown.filter(is_foreign).count()
}

/// What a release makes of something that a file names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Knowledge {
    Known,
    Unknown,
    /// A code under a binding that takes any.
    Tolerated,
}

impl From<bool> for Knowledge {
    fn from(is_known: bool) -> Self {
        if is_known { Self::Known } else { Self::Unknown }
    }
}

/// Whether `rival` knows more of what the file uses than `chosen`. Both bind one document.
pub fn knows_more(rival: &Tree, chosen: &Tree) -> bool {
    // A laxer release must not excuse a wrong code. But a file that is of one ballot or another
    // anyway was written for the one that allows its codes.
    let is_among_ballots = [rival, chosen].iter().all(|it| it.release.version.contains("ballot"));
    let of_chosen: FxHashMap<u32, Knowledge> = uses(chosen).collect();
    // What only one of them looks at, such as a binding that the other lacks, tells nothing.
    let pairs = uses(rival).filter_map(|(place, it)| Some((it, *of_chosen.get(&place)?)));
    let leads = pairs.map(|pair| match pair {
        (Knowledge::Known, Knowledge::Unknown) => 1,
        (Knowledge::Tolerated, Knowledge::Unknown) => i64::from(is_among_ballots),
        (Knowledge::Unknown, Knowledge::Known) => -1,
        _ => 0,
    });
    leads.sum::<i64>() > 0
}

/// Each place in the document that names something.
fn uses<'a>(tree: &'a Tree<'a>) -> impl Iterator<Item = (u32, Knowledge)> {
    tree.root().descendants().filter_map(|node| {
        let knowledge = match definition_named(node) {
            Some(url) => tree.release.has_structure(url).into(),
            None if node.role() == Role::Coding => is_known_coding(node)?.into(),
            None => of_bare_code(node)?,
        };
        Some((node.raw().index(), knowledge))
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

/// `None` unless this is a bare code, under a binding that can be decided.
fn of_bare_code(node: Node) -> Option<Knowledge> {
    let release = node.text().map(|_| node.tree.release)?;
    let bindings = &node.field()?.definition.bindings;
    let Some(closed) = bindings.iter().find(|it| it.strength != Strength::Extensible) else {
        return (!bindings.is_empty()).then_some(Knowledge::Tolerated);
    };
    let value_set = release.follow_value_set(&closed.value_set)?;
    match terminology::element_membership(release, value_set, node) {
        Membership::Unknown(_) => None,
        answer => Some((answer == Membership::Yes).into()),
    }
}
