//! A document bound to its release, and the rules of profiles that apply to each element.

use super::EditedText;
use super::mend::Mended;
use crate::checks::{self, Session};
use crate::definitions::{ElementDefinition, Profile, Release, Role, Rule};
use crate::document::{Kind, Raw, Span};
use crate::element::Node;

/// Profiles that impose each other, or give each other as types, go no further than this.
const MOST_RULES: usize = 256;

pub struct View<'v, 'a> {
    pub root: Node<'a>,
    pub session: &'v Session<'a>,
    /// The profiles that the configuration asks for, each with its resource.
    asked: Vec<(Node<'a>, &'a Profile)>,
    /// What was read in the place of the document's own text.
    mended: Option<&'v Mended>,
}

/// Works on the document or, if that is not well-formed, on what can be made of it.
pub fn inspect<T>(edited: EditedText, work: impl Fn(&View) -> Option<T>) -> Option<T> {
    let text = edited.text;
    let of_mended = || inspect_mended(edited, &Mended::new(text, None)?, &work);
    read(edited, text, None, &work).or_else(of_mended)?
}

/// `None` if the text is no resource.
pub fn inspect_mended<T>(
    edited: EditedText,
    mended: &Mended,
    work: impl Fn(&View) -> T,
) -> Option<T> {
    read(edited, &mended.text, Some(mended), work)
}

fn read<T>(
    edited: EditedText,
    text: &str,
    mended: Option<&Mended>,
    work: impl Fn(&View) -> T,
) -> Option<T> {
    let engine = edited.engine;
    let parsed = edited.parse(text);
    let tree = engine.tree(&parsed).ok()?;
    let (root, session) = (tree.root(), engine.session());
    let asked = engine.asked_profiles(&parsed, root);
    Some(work(&View { root, session: &session, asked, mended }))
}

impl<'a> View<'_, 'a> {
    pub fn release(&self) -> &'a Release {
        self.root.tree.release
    }

    /// Where a span of the tree is in the editor's text.
    pub fn in_editor(&self, span: Span) -> Span {
        self.mended.map_or(span, |mended| mended.origin_of(span))
    }

    /// The element whose name or value is at this offset of the editor's text, and which of the two.
    pub fn element_at(&self, offset: u32) -> Option<(Node<'a>, Span)> {
        let offset = self.mended.map_or(Some(offset), |mended| mended.offset_of(offset))?;
        let mut marked = self.nodes().flat_map(|node| spans_of(node).map(move |it| (node, it)));
        marked.find(|(_, span)| (span.start..=span.end).contains(&offset))
    }

    /// The element whose children the JSON object that starts here holds, and that object.
    pub fn object_at(&self, start: u32) -> Option<(Node<'a>, Raw<'a>)> {
        self.nodes()
            .filter_map(|node| Some((node, object_of(node)?)))
            .find(|(_, object)| object.span().start == start)
    }

    fn nodes(&self) -> impl Iterator<Item = Node<'a>> {
        std::iter::once(self.root).chain(self.root.descendants())
    }

    /// What profiles say of this element, the most general first.
    pub fn rules_of(&self, node: Node<'a>) -> Vec<&'a Rule> {
        let lineage: Vec<Node> = node.lineage().collect();
        lineage.into_iter().rev().fold(Vec::new(), |of_parent, node| self.step(&of_parent, node))
    }

    fn step(&self, of_parent: &[&'a Rule], node: Node<'a>) -> Vec<&'a Rule> {
        let mut rules = Vec::new();
        for rule in of_parent.iter().filter_map(|rule| rule.find_child(node.name())) {
            rules.push(rule);
            rules.extend(self.slices_of(node, rule));
        }
        let base = node.field().map(|field| &*field.definition);
        let definitions = base.into_iter().chain(rules.iter().map(|rule| &rule.definition));
        let mut profiles: Vec<_> = definitions.filter_map(|it| type_profile(node, it)).collect();
        profiles.extend(self.own_profiles(node));
        for next in 0..MOST_RULES {
            let Some(&profile) = profiles.get(next) else { break };
            let is_new = !rules.iter().any(|&known| std::ptr::eq(known, &raw const profile.root));
            if is_new && !profile.is_type && node.shape().is_a(&profile.type_name) {
                rules.push(&profile.root);
                profiles.extend(profile.imposed.iter().filter_map(|it| self.release().profile(it)));
            }
        }
        rules.truncate(MOST_RULES);
        rules
    }

    /// The slice that the item is in, then the slice of that slice, and so on.
    fn slices_of(&self, item: Node<'a>, rule: &'a Rule) -> Vec<&'a Rule> {
        let mut context = checks::context(self.session);
        let mut narrower = |rule: &&'a Rule| checks::slice_of(&mut context, item, rule);
        std::iter::successors(narrower(&rule), narrower).collect()
    }

    /// The profiles that a resource or an extension has by what it says, or by where its file is.
    fn own_profiles(&self, node: Node<'a>) -> Vec<&'a Profile> {
        if node.role() == Role::Extension {
            let defined = node.text_of("url").and_then(|url| self.release().profile(url));
            return defined.into_iter().collect();
        }
        if !node.shape().is_resource() && node != self.root {
            return Vec::new();
        }
        let asked = self.asked.iter().filter(|(target, _)| *target == node).map(|&(_, it)| it);
        let declared = checks::declared_profiles(node).filter_map(|(_, profile)| profile);
        checks::implied_profiles(node).chain(asked).chain(declared).collect()
    }
}

/// The text that stands for an element: its name and value, and its `resourceType` or `value=`.
fn spans_of(node: Node) -> impl Iterator<Item = Span> {
    let raw = node.raw();
    let further = if raw.kind() == Kind::Object {
        raw.resource_type().map(|(named, _)| named.span())
    } else {
        node.text().and(raw.first("value")).map(Raw::key_span)
    };
    [node.key_span(), node.span()].into_iter().chain(further)
}

/// The profile that a definition gives the element's type, unless it leaves a choice.
fn type_profile<'a>(node: Node<'a>, definition: &'a ElementDefinition) -> Option<&'a Profile> {
    let [only] = &checks::allowed_type(node, definition).ok()??.profiles[..] else { return None };
    node.tree.release.follow_profile(only)
}

/// Also of an element that is faulty for want of content, as one is while it is being typed.
fn object_of(node: Node<'_>) -> Option<Raw<'_>> {
    let raw = if node.shape().form.is_none() {
        node.raw()
    } else {
        // A primitive keeps its children apart from its value, under `_name`.
        let is_twin = |raw: &Raw| raw.key().strip_prefix('_') == Some(node.key());
        let twins = node.parent()?.content()?.children().find(is_twin)?;
        twins.items().nth(node.position())?
    };
    (raw.kind() == Kind::Object).then_some(raw)
}
