//! The types, keys, extensions, profiles and values that a file uses, and which releases know them.

use rustc_hash::FxHashMap;

use crate::checks::{declared_profiles, matches_literal};
use crate::definitions::{Binding, Catalogue, Literal, Profile, Role, Rule, Strength, canonical};
use crate::document::{Document, Kind, Raw};
use crate::element::{Mismatch, MismatchKind, Node, Tree};
use crate::terminology::{self, Membership};

/// The elements that hold a resource, in any release.
const RESOURCE_HOLDERS: [&str; 4] = ["contained", "resource", "outcome", "issues"];

/// What one release knows more of than another.
#[derive(Clone, Copy)]
pub enum Lead {
    /// The values that its editions of the file's profiles fix.
    FixedValues,
    /// The extensions, profiles and codes that the file names.
    Names,
}

/// What a release makes of a value in the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Knowledge {
    Unknown,
    /// A code under a binding that takes any.
    Tolerated,
    Known,
}

impl From<bool> for Knowledge {
    fn from(is_known: bool) -> Self {
        if is_known { Self::Known } else { Self::Unknown }
    }
}

/// The values that a release has a view on, by their indexes in the document.
pub type Judgements = FxHashMap<u32, Knowledge>;

/// How many more values `one` knows than `other`. A value that only one of them looks at, as under
/// a binding that the other lacks, tells nothing.
pub fn balance(one: &Judgements, other: &Judgements) -> i64 {
    count_pairs(one, other, (Knowledge::Known, Knowledge::Unknown))
        - count_pairs(one, other, (Knowledge::Unknown, Knowledge::Known))
}

fn count_pairs(one: &Judgements, other: &Judgements, pair: (Knowledge, Knowledge)) -> i64 {
    let is_pair =
        |(place, it): (&u32, &Knowledge)| *it == pair.0 && other.get(place) == Some(&pair.1);
    one.iter().map(is_pair).map(i64::from).sum()
}

/// The types that the resources within the root name, at any depth, each once.
pub fn nested_types(document: &Document) -> Vec<String> {
    let nodes = (0..document.node_count() as u32).map(|index| document.get(index));
    let holders = nodes.filter(|raw| RESOURCE_HOLDERS.contains(&raw.key())).flat_map(Raw::items);
    let is_element = |raw: &Raw| matches!(raw.kind(), Kind::Element(_));
    let resources = holders.filter_map(|holder| {
        // XML wraps a resource in the element that holds it.
        if is_element(&holder) { holder.children().find(is_element) } else { Some(holder) }
    });
    let mut names: Vec<&str> = resources.filter_map(|it| Some(it.resource_type()?.1)).collect();
    names.sort_unstable();
    names.dedup();
    names.into_iter().map(str::to_owned).collect()
}

/// How many of the file's keys its release does not have, however they are cased or padded.
pub fn foreign_keys(tree: &Tree) -> usize {
    let unknown = tree.mismatches.iter().filter(|it| it.kind == MismatchKind::UnknownElement);
    let is_foreign = |mismatch: &&Mismatch| {
        let key = tree.document.get(mismatch.raw).key().trim();
        !tree.node(mismatch.element).shape().keys().any(|known| known.eq_ignore_ascii_case(key))
    };
    unknown.filter(is_foreign).count()
}

/// Whether the file names an extension or a profile that its release lacks, and another has.
pub fn names_foreign_definition(catalogue: &Catalogue, tree: &Tree) -> bool {
    let mut named = tree.root().descendants().filter_map(definition_named);
    named.any(|url| {
        tree.release.profile(url).is_none()
            && catalogue.releases().iter().any(|release| release.has_structure(url))
    })
}

/// The URLs of the extensions and profiles that the file names and its release has, each once.
pub fn known_definitions<'a>(tree: &'a Tree<'a>) -> Vec<&'a str> {
    let mut urls: Vec<&str> = tree.root().descendants().filter_map(definition_named).collect();
    urls.sort_unstable();
    urls.dedup();
    urls.retain(|url| tree.release.has_structure(url));
    urls
}

#[inline]
fn definition_named(node: Node<'_>) -> Option<&str> {
    match node.role() {
        Role::Extension => node.text_of("url").filter(|url| canonical::is_absolute(url)),
        _ if node.field()?.name.is("profile") && node.parent()?.name() == "meta" => node.text(),
        _ => None,
    }
}

/// Whether `one` knows more of the file's extensions, profiles and codes than `other`.
pub fn knows_more_names(one: &Tree, other: &Tree) -> bool {
    let (of_one, of_other) = (names(one), names(other));
    let mut lead = balance(&of_one, &of_other);
    // A laxer release must not excuse a wrong code. But a file that is of one ballot or another
    // anyway was written for the one that allows its codes.
    if [one, other].iter().all(|tree| tree.release.version.contains("ballot")) {
        lead += count_pairs(&of_one, &of_other, (Knowledge::Tolerated, Knowledge::Unknown));
    }
    lead > 0
}

fn names(tree: &Tree) -> Judgements {
    let judge = |node: Node| {
        let knowledge = match definition_named(node) {
            Some(url) => tree.release.has_structure(url).into(),
            None if node.role() == Role::Coding => is_known_coding(node)?.into(),
            None => of_bare_code(node)?,
        };
        Some((node.raw().index(), knowledge))
    };
    tree.root().descendants().filter_map(judge).collect()
}

fn is_known_coding(coding: Node) -> Option<bool> {
    let (url, code) = coding.text_of("system").zip(coding.text_of("code"))?;
    let system = coding.tree.release.code_system(url);
    Some(system.is_some_and(|system| system.concept(code).is_some()))
}

/// `None` unless this is a bare code, under a binding that can be decided.
fn of_bare_code(node: Node) -> Option<Knowledge> {
    let (release, bindings) = (node.tree.release, &node.field()?.definition.bindings);
    if node.text().is_none() || bindings.is_empty() {
        return None;
    }
    let is_closed = |it: &&Binding| it.strength != Strength::Extensible && it.caveat.is_none();
    let Some(closed) = bindings.iter().find(is_closed) else {
        return Some(Knowledge::Tolerated);
    };
    let value_set = release.follow_value_set(&closed.value_set)?;
    match terminology::element_membership(release, value_set, node) {
        Membership::Unknown(_) => None,
        answer => Some((answer == Membership::Yes).into()),
    }
}

/// Each value in a place where a profile, declared or `asked` for, fixes one. It is known if it is
/// the value that the profile fixes there, in any of its slices.
pub fn fixed_values<'a>(
    tree: &'a Tree<'a>,
    asked: impl Iterator<Item = (Node<'a>, &'a Profile)>,
) -> Judgements {
    let nodes = std::iter::once(tree.root()).chain(tree.root().descendants());
    let declared = nodes.filter(|node| node.shape().is_resource()).flat_map(|resource| {
        declared_profiles(resource).filter_map(move |(_, profile)| Some((resource, profile?)))
    });
    let mut judgements = Judgements::default();
    for (resource, profile) in declared.chain(asked) {
        if resource.shape().is_a(&profile.type_name) {
            judge_by_rule(resource, &profile.root, &mut judgements);
        }
    }
    judgements
}

fn judge_by_rule(node: Node, rule: &Rule, judgements: &mut Judgements) {
    let definition = &rule.definition;
    for (literal, is_fixed) in [(&definition.fixed, true), (&definition.pattern, false)] {
        if let Some(literal) = literal {
            judge_by_literal(node, literal, matches_literal(node, literal, is_fixed), judgements);
        }
    }
    for slice in &rule.slices {
        judge_by_rule(node, slice, judgements);
    }
    for child in &rule.children {
        for item in node.named(&child.name) {
            judge_by_rule(item, child, judgements);
        }
    }
}

/// Judges the primitives, since one edition may fix a whole concept where another fixes its code.
fn judge_by_literal(node: Node, literal: &Literal, is_match: bool, judgements: &mut Judgements) {
    if literal.text().is_some() {
        let known = judgements.entry(node.raw().index()).or_insert(Knowledge::Unknown);
        *known = Knowledge::from(is_match).max(*known);
        return;
    }
    for child in node.children() {
        for part in literal.children(child.key()) {
            let is_match = is_match && matches_literal(child, part, false);
            judge_by_literal(child, part, is_match, judgements);
        }
    }
}
