//! Writes elements as XML. What was read keeps its text, and what is new follows its example.

use super::anatomy::{Anatomy, is_plain_attribute};
use super::margins::Margins;
use crate::document::{Kind, Raw};
use crate::edit::upgrade::element::{Element, RESOURCE_TYPE};
use crate::edit::upgrade::output::{Output, Setting};
use crate::wording::escape_markup;

pub fn write<'a>(root: &Element<'a>, old_root: Raw<'a>, old: &'a str) -> Output<'a> {
    let mut writer =
        Writer { old, margins: Margins::new(root, old_root, old), output: Output::like(old) };
    let span = old_root.span().range();
    writer.output.gap(&old[..span.start], &Setting::root());
    writer.element(root, "", &Setting::root());
    writer.output.push(&old[span.end..]);
    writer.output
}

struct Writer<'a> {
    old: &'a str,
    margins: Margins<'a>,
    output: Output<'a>,
}

impl<'a> Writer<'a> {
    fn element(&mut self, element: &Element<'a>, prefix: &str, setting: &Setting) {
        self.output.mark(element);
        match (element.content.first, element.content.second) {
            (Some(div), _) if div.kind() == Kind::Markup => {
                self.output.push(&self.old[div.span().range()]);
            }
            (Some(outer), Some(inner)) => {
                let (around, within) = (outer.span().range(), inner.span().range());
                let name = element.value_of(RESOURCE_TYPE).unwrap_or(inner.key());
                self.output.gap(&self.old[around.start..within.start], setting);
                self.tags(element, name, Some(inner), prefix, setting);
                self.output.gap(&self.old[within.end..around.end], setting);
            }
            (old, _) => {
                let old = old.filter(|old| !is_plain_attribute(*old));
                self.tags(element, &element.name, old, prefix, setting);
            }
        }
    }

    fn tags(
        &mut self,
        element: &Element<'a>,
        name: &str,
        old: Option<Raw<'a>>,
        outer_prefix: &str,
        setting: &Setting,
    ) {
        let anatomy = old.map(|old| Anatomy::of(old, self.old));
        let prefix = anatomy.as_ref().map_or(outer_prefix, |it| it.prefix);
        let (attributes, children) = in_order(element);
        self.output.text.extend(["<", prefix, name]);
        self.attributes(attributes, old.zip(anatomy.as_ref()));
        let end_bracket = anatomy.as_ref().and_then(|it| it.end_bracket);
        let bracket = anatomy.as_ref().map_or("/>", |it| it.bracket);
        if children.is_empty() && end_bracket.is_none() {
            return self.output.push(bracket);
        }
        self.output.push(if end_bracket.is_some() { bracket } else { ">" });
        self.output.push(anatomy.as_ref().map_or("", |it| it.opening));
        self.content(element, &children, anatomy.as_ref(), prefix, setting);
        self.output.text.extend(["</", prefix, name, end_bracket.unwrap_or(">")]);
    }

    /// Edits the old attributes where they stand, and adds the new ones.
    fn attributes(&mut self, mut wanted: Attributes, old: Option<(Raw, &Anatomy)>) {
        if let Some((old, anatomy)) = old {
            let mut done = old.key_span().end as usize;
            for attribute in old.children().filter(|&child| is_plain_attribute(child)) {
                let (name, value) = (attribute.key_span().range(), attribute.span().range());
                match wanted.swap_remove(attribute.key()) {
                    Some(new) if new == attribute.text() => continue,
                    Some(new) => {
                        self.output.text.extend([&self.old[done..value.start], &quoted(new)])
                    }
                    None => self.output.push(self.old[done..name.start].trim_ascii_end()),
                }
                done = value.end;
            }
            self.output.push(&self.old[done..anatomy.attributes_end]);
        }
        for (name, value) in wanted {
            self.output.text.extend([" ", name, "=", &quoted(value)]);
        }
    }

    fn content(
        &mut self,
        parent: &Element<'a>,
        children: &[&Element<'a>],
        old: Option<&Anatomy<'a>>,
        prefix: &str,
        outer: &Setting,
    ) {
        let old_children = old.map_or(&[][..], |it| &it.children);
        let (fresh, closing, setting) = match (old, old_children.first()) {
            (Some(old), Some(first)) => {
                let fresh = self.output.fresh_line(first.before);
                let setting = self.output.within(outer, old.closing, fresh.is_some());
                (fresh.unwrap_or_default(), old.closing.to_owned(), setting)
            }
            (Some(old), None) if children.is_empty() => return self.output.gap(old.closing, outer),
            _ => {
                self.output.push(old.map_or("", |it| it.closing.trim_ascii_end()));
                let (fresh, closing) = self.output.new_gaps(outer);
                (fresh, closing, outer.for_child(false))
            }
        };
        for child in children {
            let margin = self.margins.take(child, parent);
            self.comments(margin.inherited, &fresh, &setting);
            self.output.gap(margin.gap.unwrap_or(&fresh), &setting);
            for comment in margin.before {
                self.output.push(comment);
                self.output.gap(&fresh, &setting);
            }
            let slot = child.slot.first.map(|slot| slot.item.index());
            let has_stayed = margin.gap.is_some() && slot == child.content.first.map(Raw::index);
            self.element(child, prefix, &setting.for_child(has_stayed));
            self.output.text.extend(margin.after);
        }
        let last = self.margins.take_at_end(parent);
        self.comments(last, &fresh, &setting);
        self.output.gap(&closing, &setting);
    }

    fn comments(&mut self, comments: Vec<&str>, gap: &str, setting: &Setting) {
        for comment in comments {
            self.output.gap(gap, setting);
            self.output.push(comment);
        }
    }
}

type Attributes<'e> = indexmap::IndexMap<&'e str, &'e str>;

/// The attributes, and the child elements in FHIR's order. An unknown one follows its neighbour.
fn in_order<'e, 'a>(element: &'e Element<'a>) -> (Attributes<'e>, Vec<&'e Element<'a>>) {
    let (mut attributes, mut ranked, mut rank) = (Attributes::new(), Vec::new(), 0);
    let tag_names = usize::from(element.content.second.is_some());
    for child in element.children.iter().skip(tag_names) {
        let is_attribute = match child.content.first {
            Some(old) => is_plain_attribute(old),
            None => child.manner.is_some_and(|manner| manner.is_attribute),
        };
        if is_attribute {
            attributes.insert(&child.name, child.value.as_deref().unwrap_or_default());
        } else {
            rank = child.manner.map_or(rank, |manner| manner.rank);
            ranked.push((rank, child));
        }
    }
    attributes.extend(element.value.as_deref().map(|value| ("value", value)));
    ranked.sort_by_key(|(rank, _)| *rank);
    (attributes, ranked.into_iter().map(|(_, child)| child).collect())
}

fn quoted(value: &str) -> String {
    let escaped = escape_markup(value).replace('\t', "&#9;");
    format!("\"{}\"", escaped.replace('\n', "&#10;").replace('\r', "&#13;"))
}
