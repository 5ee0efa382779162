//! From JSON to a draft, and back to JSON that is laid out as it was.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::draft::{Draft, Irregular, Parts, Place, ValueKind};
use super::output::{Layout, Output, Rewritten};
use crate::document::json::value::quoted;
use crate::document::{Json, Kind, Raw, Span};

pub fn read<T: Default>(root: Raw<'_>) -> Result<Draft<'_, T>, Irregular> {
    Ok(Draft { children: read_children(root)?, content: Parts::only(root), ..Draft::default() })
}

/// Joins each primitive with its `_name`.
fn read_children<T: Default>(object: Raw<'_>) -> Result<Vec<Draft<'_, T>>, Irregular> {
    let mut by_key = FxHashMap::default();
    for member in object.children() {
        if by_key.insert(member.key(), member).is_some() {
            return Err(irregular(member, "a key that is given twice"));
        }
        if member.items().next().is_none() {
            return Err(irregular(member, "an empty array"));
        }
    }
    let extras: FxHashMap<&str, Raw> =
        by_key.iter().filter_map(|(key, &raw)| Some((key.strip_prefix('_')?, raw))).collect();
    let mut children = Vec::new();
    for member in object.children() {
        let (name, main, extra) = match member.key().strip_prefix('_') {
            Some(name) if name.starts_with('_') => return Err(irregular(member, "an unknown key")),
            Some(name) if by_key.contains_key(name) => continue,
            Some(name) => (name, None, Some(member)),
            None => (member.key(), Some(member), extras.get(member.key()).copied()),
        };
        let (mut mains, mut extras) = (places(object, main), places(object, extra));
        loop {
            let place = Parts { main: mains.next(), extra: extras.next() };
            let Some(either) = place.main.or(place.extra) else { break };
            children.push(read_item(name, place, either.item)?);
        }
    }
    Ok(children)
}

fn places<'a>(object: Raw<'a>, member: Option<Raw<'a>>) -> impl Iterator<Item = Place<'a>> {
    let parent = object.index();
    member
        .into_iter()
        .flat_map(move |member| member.items().map(move |item| Place { parent, member, item }))
}

fn read_item<'a, T: Default>(
    name: &'a str,
    place: Parts<Place<'a>>,
    at: Raw,
) -> Result<Draft<'a, T>, Irregular> {
    let filled = |place: Option<Place<'a>>| Some(place?.item).filter(|it| it.kind() != Kind::Null);
    let content = Parts { main: filled(place.main), extra: filled(place.extra) };
    let is_object = |raw: Raw| raw.kind() == Kind::Object;
    let value = content.main.and_then(Raw::value);
    let children = match (content.main, content.extra) {
        (Some(_), None) if value.is_some() => Vec::new(),
        (Some(object), None) | (None, Some(object)) if is_object(object) => read_children(object)?,
        (Some(_), Some(extra)) if value.is_some() && is_object(extra) => read_children(extra)?,
        (None, None) => return Err(irregular(at, "a null")),
        _ => return Err(irregular(at, "a value of a form that FHIR never uses")),
    };
    let value = value.map(Into::into);
    Ok(Draft { name: name.into(), value, children, content, place, ..Draft::default() })
}

fn irregular(raw: Raw, what: &'static str) -> Irregular {
    Irregular { span: if raw.key().is_empty() { raw.span() } else { raw.key_span() }, what }
}

pub fn write<'a, T>(root: &Draft<'a, T>, old_root: Raw<'a>, old: &'a str) -> Rewritten {
    let colon = old_root.children().next().map_or(": ", |member| colon_of(member, old));
    let mut writer = Writer { old, colon, output: Output::like(old) };
    let span = old_root.span().range();
    writer.output.gap(&old[..span.start], &Layout::root());
    writer.object(root, Some(old_root), &Layout::root());
    writer.output.push(&old[span.end..]);
    writer.output.finish()
}

/// The repetitions of one child under `name`, or their own children under `_name`.
struct Member<'d, 'a, T> {
    items: Vec<&'d Draft<'a, T>>,
    /// Whether this is `_name`.
    is_extra: bool,
    /// The member of the same object that it was, perhaps under another name.
    old: Option<Raw<'a>>,
}

impl<'d, 'a, T> Member<'d, 'a, T> {
    fn new(items: Vec<&'d Draft<'a, T>>, is_extra: bool, object: Option<Raw>) -> Self {
        let member = Self { items, is_extra, old: None };
        let is_in_object = |place: &Place| Some(place.parent) == object.map(Raw::index);
        let old = member.items.iter().filter_map(|item| member.part(item.place)).find(is_in_object);
        Self { old: old.map(|place| place.member), ..member }
    }

    fn key(&self) -> String {
        format!("{}{}", if self.is_extra { "_" } else { "" }, self.items[0].name)
    }

    fn part<P>(&self, parts: Parts<P>) -> Option<P> {
        if self.is_extra { parts.extra } else { parts.main }
    }

    fn is_array(&self) -> bool {
        let first = self.items[0];
        let was_array = || self.part(first.place).is_some_and(|it| it.member.kind() == Kind::Array);
        self.items.len() > 1 || first.notation.map_or_else(was_array, |it| it.repeats)
    }

    /// Whether the item has something to write in this member, other than `null`.
    fn holds(&self, item: &Draft<T>) -> bool {
        let is_primitive_by_definition = || item.kind().is_some_and(|it| it != ValueKind::Complex);
        let is_primitive = item.is_primitive().unwrap_or_else(is_primitive_by_definition);
        if self.is_extra {
            let was_empty = item.content.extra.is_some_and(|old| old.descendant_count() == 0);
            is_primitive && (!item.children.is_empty() || was_empty)
        } else {
            !is_primitive || item.value.is_some()
        }
    }

    fn is_needed(&self) -> bool {
        let was_all_null =
            |old: Raw| old.key() == self.key() && old.items().all(|it| it.kind() == Kind::Null);
        self.items.iter().any(|item| self.holds(item)) || self.old.is_some_and(was_all_null)
    }

    fn rank(&self) -> Option<(usize, bool)> {
        self.items[0].notation.map(|notation| (notation.rank, self.is_extra))
    }
}

/// The old members in their old order, and each new one after the one that precedes it in FHIR.
fn members<'d, 'a, T>(children: &'d [Draft<'a, T>], object: Option<Raw>) -> Vec<Member<'d, 'a, T>> {
    let mut groups: IndexMap<&str, Vec<&Draft<T>>> = IndexMap::new();
    for child in children {
        groups.entry(&child.name).or_default().push(child);
    }
    let both_parts = groups.into_values().flat_map(|items| {
        [Member::new(items.clone(), false, object), Member::new(items, true, object)]
    });
    let (mut members, mut new): (Vec<_>, Vec<_>) =
        both_parts.filter(Member::is_needed).partition(|member| member.old.is_some());
    members.sort_by_key(|member| member.old.map(Raw::index));
    new.sort_by_key(Member::rank);
    for member in new {
        let earlier = members.iter().enumerate().filter(|(_, it)| it.rank() <= member.rank());
        let index = earlier.max_by_key(|(_, it)| it.rank()).map_or(0, |(at, _)| at + 1);
        members.insert(index, member);
    }
    members
}

struct Writer<'a> {
    old: &'a str,
    colon: &'a str,
    output: Output<'a>,
}

/// What stands between the brackets and the children of one object or array.
struct Gaps {
    opening: String,
    /// For a child that has no comma of its own before it.
    separator: String,
    closing: String,
    layout: Layout,
}

impl<'a> Writer<'a> {
    fn object<T>(&mut self, draft: &Draft<'a, T>, old: Option<Raw<'a>>, layout: &Layout) {
        let gaps = self.gaps(old, layout);
        self.output.push("{");
        for (index, member) in members(&draft.children, old).iter().enumerate() {
            self.separate(&gaps, index, member.old.map(Raw::key_span));
            self.member(member, &gaps.layout);
        }
        self.output.gap(&gaps.closing, &gaps.layout);
        self.output.push("}");
    }

    fn member<T>(&mut self, member: &Member<'_, 'a, T>, layout: &Layout) {
        self.output.mark(member.items[0].span());
        let key = member.key();
        match member.old {
            Some(old) if old.key() == key => self.output.push(&self.old[old.key_span().range()]),
            _ => self.output.push(&quoted(&key)),
        }
        self.output.gap(member.old.map_or(self.colon, |old| colon_of(old, self.old)), layout);
        let old_array = member.old.filter(|old| old.kind() == Kind::Array);
        if !member.is_array() {
            let has_stayed = member.old.is_some() && old_array.is_none();
            return self.item(member, member.items[0], &layout.for_child(has_stayed));
        }
        let gaps = self.gaps(old_array, layout);
        self.output.push("[");
        for (index, item) in member.items.iter().enumerate() {
            let place = member.part(item.place).filter(|it| is_same(Some(it.member), old_array));
            self.separate(&gaps, index, place.map(|place| place.item.span()));
            self.output.mark(item.span());
            self.item(member, item, &gaps.layout.for_child(place.is_some()));
        }
        self.output.gap(&gaps.closing, &gaps.layout);
        self.output.push("]");
    }

    fn item<T>(&mut self, member: &Member<'_, 'a, T>, item: &Draft<'a, T>, layout: &Layout) {
        let old = member.part(item.content);
        match &item.value {
            _ if !member.holds(item) => self.output.push("null"),
            Some(value) if !member.is_extra => self.value(value, item.kind(), old),
            _ => {
                let has_stayed = is_same(old, member.part(item.place).map(|place| place.item));
                self.object(item, old, &layout.for_child(has_stayed));
            }
        }
    }

    /// A value that has not changed keeps its escapes.
    fn value(&mut self, value: &str, kind: Option<ValueKind>, old: Option<Raw>) {
        let is_bare = match (kind, old) {
            (_, Some(old)) if old.value() == Some(value) => {
                return self.output.push(&self.old[old.span().range()]);
            }
            (Some(kind), _) => kind == ValueKind::Bare,
            (None, old) => old.is_some_and(|old| old.kind() != Kind::String),
        };
        let json = if is_bare { Json::bare_if_possible(value) } else { value.into() };
        self.output.push(&json.to_string());
    }

    fn separate(&mut self, gaps: &Gaps, index: usize, old: Option<Span>) {
        let own = old.and_then(|span| comma_before(self.old, span));
        let gap = if index == 0 { &gaps.opening } else { own.unwrap_or(&gaps.separator) };
        self.output.gap(gap, &gaps.layout);
    }

    fn gaps(&self, old: Option<Raw>, outer: &Layout) -> Gaps {
        let comma = if self.colon.ends_with(' ') { ", " } else { "," };
        let Some(old) = old else {
            let (opening, closing) = self.output.new_gaps(outer);
            let separator = if outer.is_spread { format!(",{opening}") } else { comma.to_owned() };
            return Gaps { opening, separator, closing, layout: outer.for_child(false) };
        };
        let span = old.span().range();
        let inner = &self.old[span.start + 1..span.end - 1];
        let opening = &inner[..inner.len() - inner.trim_ascii_start().len()];
        let closing = &inner[inner.trim_ascii_end().len()..];
        let start = |it: Raw| if old.kind() == Kind::Object { it.key_span() } else { it.span() };
        let second = old.children().nth(1).and_then(|it| comma_before(self.old, start(it)));
        let new_line = self.output.new_line(opening);
        let layout = self.output.within(outer, closing, new_line.is_some());
        let separator = match new_line {
            Some(line) => format!(",{line}"),
            None => second.unwrap_or(comma).to_owned(),
        };
        Gaps { opening: opening.to_owned(), separator, closing: closing.to_owned(), layout }
    }
}

fn is_same(one: Option<Raw>, other: Option<Raw>) -> bool {
    one.is_some() && one.map(Raw::index) == other.map(Raw::index)
}

fn colon_of<'t>(member: Raw, text: &'t str) -> &'t str {
    &text[member.key_span().range().end..member.span().range().start]
}

/// The comma before a key or an item, with the white space around it.
fn comma_before(text: &str, span: Span) -> Option<&str> {
    let before = &text[..span.range().start];
    let previous = before.trim_ascii_end().strip_suffix(',')?.trim_ascii_end();
    Some(&before[previous.len()..])
}
