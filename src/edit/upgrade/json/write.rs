//! Writes elements as JSON. What was read keeps its text, and what is new follows its example.

use super::members::{Member, members};
use crate::document::{Kind, Raw, Span};
use crate::edit::upgrade::element::Element;
use crate::edit::upgrade::output::{Output, Setting};

pub fn write<'a>(root: &Element<'a>, old_root: Raw<'a>, old: &'a str) -> Output<'a> {
    let colon = old_root.children().next().map_or(": ", |member| colon_of(member, old));
    let mut writer = Writer { old, colon, output: Output::like(old) };
    let span = old_root.span().range();
    writer.output.gap(&old[..span.start], &Setting::root());
    writer.object(root, Some(old_root), &Setting::root());
    writer.output.push(&old[span.end..]);
    writer.output
}

struct Writer<'a> {
    old: &'a str,
    colon: &'a str,
    output: Output<'a>,
}

/// The gaps of one object or array.
struct Frame {
    opening: String,
    /// For a child that has no comma of its own before it.
    separator: String,
    closing: String,
    setting: Setting,
}

impl<'a> Writer<'a> {
    fn object(&mut self, element: &Element<'a>, old: Option<Raw<'a>>, setting: &Setting) {
        let frame = self.frame(old, setting);
        self.output.push("{");
        for (index, member) in members(&element.children, old).iter().enumerate() {
            self.separate(&frame, index, member.old.map(Raw::key_span));
            self.member(member, &frame.setting);
        }
        self.output.gap(&frame.closing, &frame.setting);
        self.output.push("}");
    }

    fn member(&mut self, member: &Member<'_, 'a>, setting: &Setting) {
        self.output.mark(member.items[0]);
        self.string(&member.key(), member.old.map(|old| (old.key(), old.key_span())));
        self.output.gap(member.old.map_or(self.colon, |old| colon_of(old, self.old)), setting);
        let old_array = member.old.filter(|old| old.kind() == Kind::Array);
        if !member.is_array() {
            let has_stayed = member.old.is_some() && old_array.is_none();
            return self.item(member, member.items[0], &setting.for_child(has_stayed));
        }
        let frame = self.frame(old_array, setting);
        self.output.push("[");
        for (index, item) in member.items.iter().enumerate() {
            let slot = member.slot(item).filter(|slot| is_same(Some(slot.member), old_array));
            self.separate(&frame, index, slot.map(|slot| slot.item.span()));
            self.output.mark(item);
            self.item(member, item, &frame.setting.for_child(slot.is_some()));
        }
        self.output.gap(&frame.closing, &frame.setting);
        self.output.push("]");
    }

    fn item(&mut self, member: &Member<'_, 'a>, item: &Element<'a>, setting: &Setting) {
        let old = member.content(item);
        match &item.value {
            _ if !member.holds(item) => self.output.push("null"),
            Some(value) if !member.is_twin => self.value(value, item, old),
            _ => {
                let has_stayed = is_same(old, member.slot(item).map(|slot| slot.item));
                self.object(item, old, &setting.for_child(has_stayed));
            }
        }
    }

    fn value(&mut self, value: &str, item: &Element, old: Option<Raw>) {
        let is_string = match old {
            Some(old) => old.kind() == Kind::String,
            None => item.shape.and_then(|it| it.form).is_none_or(|form| form.is_json_string()),
        };
        if is_string {
            self.string(value, old.map(|old| (old.text(), old.span())));
        } else {
            self.output.push(value);
        }
    }

    /// Keeps the escapes of a string that has not changed.
    fn string(&mut self, text: &str, old: Option<(&str, Span)>) {
        match old {
            Some((old, span)) if old == text => self.output.push(&self.old[span.range()]),
            _ => self.output.push(&serde_json::Value::from(text).to_string()),
        }
    }

    fn separate(&mut self, frame: &Frame, index: usize, old: Option<Span>) {
        let own = old.and_then(|span| comma_before(self.old, span));
        let gap = if index == 0 { &frame.opening } else { own.unwrap_or(&frame.separator) };
        self.output.gap(gap, &frame.setting);
    }

    fn frame(&self, old: Option<Raw>, outer: &Setting) -> Frame {
        let comma = if self.colon.ends_with(' ') { ", " } else { "," };
        let Some(old) = old else {
            let (opening, closing) = self.output.new_gaps(outer);
            let separator = if outer.is_spread { format!(",{opening}") } else { comma.to_owned() };
            return Frame { opening, separator, closing, setting: outer.for_child(false) };
        };
        let span = old.span().range();
        let inner = &self.old[span.start + 1..span.end - 1];
        let opening = &inner[..inner.len() - inner.trim_ascii_start().len()];
        let closing = &inner[inner.trim_ascii_end().len()..];
        let start = |it: Raw| if old.kind() == Kind::Object { it.key_span() } else { it.span() };
        let second = old.children().nth(1).and_then(|it| comma_before(self.old, start(it)));
        let fresh_line = self.output.fresh_line(opening);
        let setting = self.output.within(outer, closing, fresh_line.is_some());
        let separator = match fresh_line {
            Some(line) => format!(",{line}"),
            None => second.unwrap_or(comma).to_owned(),
        };
        Frame { opening: opening.to_owned(), separator, closing: closing.to_owned(), setting }
    }
}

fn is_same(one: Option<Raw>, other: Option<Raw>) -> bool {
    one.is_some() && one.map(Raw::index) == other.map(Raw::index)
}

fn colon_of<'t>(member: Raw, text: &'t str) -> &'t str {
    &text[member.key_span().end as usize..member.span().start as usize]
}

/// The comma before a key or an item, with the white space around it.
fn comma_before(text: &str, span: Span) -> Option<&str> {
    let before = &text[..span.start as usize];
    let previous = before.trim_ascii_end().strip_suffix(',')?.trim_ascii_end();
    Some(&before[previous.len()..])
}
