//! From XML to a draft, and back to XML that is laid out as it was, with its comments.

use indexmap::IndexMap;

use super::comments::Comments;
use super::draft::{Draft, Irregular, Notation, Parts, Place, RESOURCE_TYPE, ValueKind};
use super::output::{Layout, Output, Rewritten};
use super::tags::{Tags, is_element, is_plain_attribute};
use crate::document::{Json, Kind, Raw};
use crate::wording::escape_markup;

pub fn read<T: Default>(root: Raw<'_>) -> Result<Draft<'_, T>, Irregular> {
    read_resource(root, root)
}

fn read_element<T: Default>(raw: Raw<'_>) -> Result<Draft<'_, T>, Irregular> {
    let mut inner = raw.children().filter(|&child| is_element(child));
    match (raw.kind(), inner.next(), inner.next()) {
        (Kind::Text, ..) => Err(Irregular { span: raw.span(), what: "text outside any attribute" }),
        (_, Some(only), None) if only.key().starts_with(char::is_uppercase) => {
            read_resource(raw, only)
        }
        _ => {
            let (value, content) = (raw.value().map(Into::into), Parts::only(raw));
            Ok(Draft { value, children: read_children(raw)?, content, ..Draft::default() })
        }
    }
}

fn read_resource<'a, T: Default>(
    outer: Raw<'a>,
    inner: Raw<'a>,
) -> Result<Draft<'a, T>, Irregular> {
    let mut children = read_children(inner)?;
    let notation = Some(Notation::RESOURCE_TYPE);
    children.insert(0, Draft { notation, ..Draft::primitive(RESOURCE_TYPE, inner.key()) });
    let content = Parts { main: Some(outer), extra: Some(inner) };
    Ok(Draft { value: inner.value().map(Into::into), children, content, ..Draft::default() })
}

fn read_children<T: Default>(parent: Raw<'_>) -> Result<Vec<Draft<'_, T>>, Irregular> {
    let is_child = |raw: &Raw| match raw.kind() {
        Kind::Attribute(_) => is_plain_attribute(*raw) && raw.key() != "value",
        _ => true,
    };
    let placed = |raw| {
        let place = Parts::only(Place { parent: parent.index(), member: raw, item: raw });
        Ok(Draft { name: raw.key().into(), place, ..read_element(raw)? })
    };
    parent.children().filter(is_child).map(placed).collect()
}

pub fn write<'a, T>(root: &Draft<'a, T>, old_root: Raw<'a>, old: &'a str) -> Rewritten {
    let comments = Comments::new(root, old_root, old);
    let mut writer = Writer { old, comments, output: Output::like(old) };
    let span = old_root.span().range();
    writer.output.gap(&old[..span.start], &Layout::root());
    // A root that is new keeps the old one's tags, since they declare the namespaces.
    let name = type_name(root).unwrap_or(old_root.key());
    writer.tags(root, name, Some(old_root), "", &Layout::root());
    writer.output.push(&old[span.end..]);
    writer.output.finish()
}

/// The elements that FHIR's XML has for a member of its JSON, on one line.
pub fn write_new(key: &str, value: &Json, prefix: &str) -> String {
    let drafts = drafts_of(key, value, None);
    let mut writer = Writer { old: "", comments: Comments::default(), output: Output::like("") };
    for draft in &drafts {
        writer.element(draft, prefix, &Layout::root());
    }
    writer.output.finish().text
}

/// `attribute` names the child that the parent writes as an attribute.
fn drafts_of<'j>(key: &'j str, value: &'j Json, attribute: Option<&str>) -> Vec<Draft<'j, ()>> {
    let written_as = |kind, is_attribute, text: &'j str| Draft {
        notation: Some(Notation { is_attribute, ..Notation::first(kind) }),
        ..Draft::primitive(key, text)
    };
    let draft = match value {
        Json::Null => return Vec::new(),
        Json::Array(items) => {
            return items.iter().flat_map(|it| drafts_of(key, it, None)).collect();
        }
        Json::Bare(text) if text == Json::ANY_OBJECT => {
            Draft::complex(key, vec![written_as(ValueKind::Markup, false, "...")])
        }
        Json::String(text) if key == "div" && !text.starts_with('<') => {
            Draft::complex(key, vec![written_as(ValueKind::Markup, false, text)])
        }
        Json::String(text) if key == "div" => written_as(ValueKind::Markup, false, text),
        Json::String(text) if key == RESOURCE_TYPE => written_as(ValueKind::TypeName, false, text),
        Json::Bare(text) | Json::String(text) => {
            written_as(ValueKind::String, key == "xmlns" || attribute == Some(key), text)
        }
        Json::Object(members) => {
            let mut draft = Draft::complex(key, Vec::new());
            let attribute = draft.is_extension().then_some("url");
            for (key, value) in members {
                draft.children.extend(drafts_of(key, value, attribute));
            }
            draft
        }
    };
    vec![draft]
}

/// The text as an attribute's value. A reader would take a literal tab or line break for a space.
pub fn quoted(text: &str, quote: char) -> String {
    let escaped = escape_markup(text).replace('\t', "&#9;");
    format!("{quote}{}{quote}", escaped.replace('\n', "&#10;").replace('\r', "&#13;"))
}

struct Writer<'a> {
    old: &'a str,
    comments: Comments<'a>,
    output: Output<'a>,
}

impl<'a> Writer<'a> {
    fn element<T>(&mut self, draft: &Draft<'a, T>, prefix: &str, layout: &Layout) {
        self.output.mark(draft.span());
        let Parts { main: old, extra: old_resource } = draft.content;
        let old_markup = old.filter(|old| old.kind() == Kind::Markup);
        if old_markup.is_some() || draft.kind() == Some(ValueKind::Markup) {
            return self.markup(draft.value.as_deref().unwrap_or_default(), old_markup);
        }
        match (type_name(draft), old, old_resource) {
            (Some(name), Some(outer), Some(inner)) if outer.key() == draft.name => {
                let (around, within) = (outer.span().range(), inner.span().range());
                self.output.gap(&self.old[around.start..within.start], layout);
                self.tags(draft, name, Some(inner), prefix, layout);
                self.output.gap(&self.old[within.end..around.end], layout);
            }
            (Some(name), ..) => {
                let (opening, closing) = self.output.new_gaps(layout);
                let layout = layout.for_child(false);
                self.output.extend(["<", prefix, &draft.name, ">"]);
                self.output.gap(&opening, &layout);
                self.tags(draft, name, old_resource, prefix, &layout);
                self.output.gap(&closing, &layout);
                self.output.extend(["</", prefix, &draft.name, ">"]);
            }
            (None, ..) => {
                let old = old_resource.or(old).filter(|&old| is_element(old));
                self.tags(draft, &draft.name, old, prefix, layout);
            }
        }
    }

    fn markup(&mut self, value: &str, old: Option<Raw>) {
        match old {
            Some(old) if old.text() == value => self.output.push(&self.old[old.span().range()]),
            _ => self.output.push(value),
        }
    }

    fn tags<T>(
        &mut self,
        draft: &Draft<'a, T>,
        name: &str,
        old: Option<Raw<'a>>,
        outer_prefix: &str,
        layout: &Layout,
    ) {
        let tags = old.map(|old| Tags::of(old, self.old));
        let prefix = tags.as_ref().map_or(outer_prefix, |it| it.prefix);
        let (attributes, children) = in_order(draft);
        self.output.extend(["<", prefix, name]);
        self.attributes(attributes, old.zip(tags.as_ref()));
        let end_bracket = tags.as_ref().and_then(|it| it.end_bracket);
        let bracket = tags.as_ref().map_or("/>", |it| it.bracket);
        if children.is_empty() && end_bracket.is_none() {
            return self.output.push(bracket);
        }
        self.output.push(if end_bracket.is_some() { bracket } else { ">" });
        self.output.push(tags.as_ref().map_or("", |it| it.opening));
        self.content(draft, &children, tags.as_ref(), prefix, layout);
        self.output.extend(["</", prefix, name, end_bracket.unwrap_or(">")]);
    }

    /// Edits the old attributes where they stand, and adds the new ones.
    fn attributes(&mut self, mut wanted: Attributes, old: Option<(Raw, &Tags)>) {
        if let Some((old, tags)) = old {
            let mut done = old.key_span().range().end;
            for attribute in old.children().filter(|&child| is_plain_attribute(child)) {
                let (name, value) = (attribute.key_span().range(), attribute.span().range());
                match wanted.shift_remove(attribute.key()) {
                    Some(new) if new == attribute.text() => continue,
                    Some(new) => {
                        self.output.extend([&self.old[done..value.start], &quoted(new, '"')]);
                    }
                    None => self.output.push(self.old[done..name.start].trim_ascii_end()),
                }
                done = value.end;
            }
            self.output.push(&self.old[done..tags.attributes_end]);
        }
        for (name, value) in wanted {
            self.output.extend([" ", name, "=", &quoted(value, '"')]);
        }
    }

    fn content<T>(
        &mut self,
        parent: &Draft<'a, T>,
        children: &[&Draft<'a, T>],
        old: Option<&Tags<'a>>,
        prefix: &str,
        outer: &Layout,
    ) {
        let old_children = old.map_or(&[][..], |it| &it.children);
        let (new_line, closing, layout) = match (old, old_children.first()) {
            (Some(old), Some(first)) => {
                let new_line = self.output.new_line(first.before);
                let layout = self.output.within(outer, old.closing, new_line.is_some());
                (new_line.unwrap_or_default(), old.closing.to_owned(), layout)
            }
            (Some(old), None) if children.is_empty() => return self.output.gap(old.closing, outer),
            _ => {
                self.output.push(old.map_or("", |it| it.closing.trim_ascii_end()));
                let (new_line, closing) = self.output.new_gaps(outer);
                (new_line, closing, outer.for_child(false))
            }
        };
        for child in children {
            let around = self.comments.take(child, parent);
            self.comment_lines(around.inherited, &new_line, &layout);
            self.output.gap(around.gap.unwrap_or(&new_line), &layout);
            for comment in around.before {
                self.output.push(comment);
                self.output.gap(&new_line, &layout);
            }
            let place = child.place.main.map(|place| place.item.index());
            let has_stayed = around.gap.is_some() && place == child.content.main.map(Raw::index);
            self.element(child, prefix, &layout.for_child(has_stayed));
            self.output.extend(around.after);
        }
        let last = self.comments.take_at_end(parent);
        self.comment_lines(last, &new_line, &layout);
        self.output.gap(&closing, &layout);
    }

    fn comment_lines(&mut self, comments: Vec<&str>, gap: &str, layout: &Layout) {
        for comment in comments {
            self.output.gap(gap, layout);
            self.output.push(comment);
        }
    }
}

/// The type of a draft that is a resource.
fn type_name<'d, T>(draft: &'d Draft<T>) -> Option<&'d str> {
    draft.children.iter().find(|child| child.kind() == Some(ValueKind::TypeName))?.value.as_deref()
}

type Attributes<'d> = IndexMap<&'d str, &'d str>;

/// The attributes, and the child elements in FHIR's order. An unknown one follows its neighbour.
fn in_order<'d, 'a, T>(draft: &'d Draft<'a, T>) -> (Attributes<'d>, Vec<&'d Draft<'a, T>>) {
    let (mut attributes, mut ranked, mut rank) = (Attributes::new(), Vec::new(), 0);
    for child in draft.children.iter().filter(|it| it.kind() != Some(ValueKind::TypeName)) {
        let is_attribute = match (child.content.main, child.notation) {
            (Some(old), _) if old.key() == child.name => is_plain_attribute(old),
            (_, Some(notation)) => notation.is_attribute && child.children.is_empty(),
            (_, None) => false,
        };
        if is_attribute {
            attributes.insert(&child.name, child.value.as_deref().unwrap_or_default());
        } else {
            rank = child.notation.map_or(rank, |notation| notation.rank);
            ranked.push((rank, child));
        }
    }
    attributes.extend(draft.value.as_deref().map(|value| ("value", value)));
    ranked.sort_by_key(|(rank, _)| *rank);
    (attributes, ranked.into_iter().map(|(_, child)| child).collect())
}
