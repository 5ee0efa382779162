//! The small edits that fixes are made of. Each touches only the text that it must.

use super::tags::{Tags, is_element};
use super::{Edit, xml};
use crate::document::json::value::quoted;
use crate::document::{Document, Format, Json, Kind, Raw, Span};

impl Document {
    fn old_text(&self) -> &str {
        &self.source().text
    }

    /// Gives a JSON value or an XML attribute other text, in the quotes that it has.
    pub fn set_text(&self, raw: Raw, text: &str) -> Edit {
        let written = match raw.kind() {
            Kind::Markup => text.to_owned(),
            Kind::Attribute(_) if self.old_text()[raw.span().range()].starts_with('\'') => {
                xml::quoted(text, '\'')
            }
            Kind::Attribute(_) => xml::quoted(text, '"'),
            _ => quoted(text),
        };
        Edit::replace(raw.span(), written)
    }

    /// Gives a JSON member, or an XML element or attribute, another name.
    pub fn rename(&self, raw: Raw, name: &str) -> Vec<Edit> {
        if self.format() == Format::Json {
            return vec![Edit::replace(raw.key_span(), quoted(name))];
        }
        let mut edits = vec![Edit::replace(raw.key_span(), name)];
        let whole = raw.span().range();
        let before_bracket = self.old_text()[whole.clone()].trim_end_matches('>').trim_ascii_end();
        if is_element(raw)
            && let Some(before_name) = before_bracket.strip_suffix(raw.key())
        {
            let (start, end) = (before_name.len(), before_bracket.len());
            edits.push(Edit::replace(Span::new(whole.start + start, whole.start + end), name));
        }
        edits
    }

    /// Gives a resource another type. `named` is the node that [`Raw::resource_type`] gives.
    pub fn rename_type(&self, named: Raw, type_name: &str) -> Vec<Edit> {
        match self.format() {
            Format::Json => vec![self.set_text(named, type_name)],
            Format::Xml => self.rename(named, type_name),
        }
    }

    /// Whether a child can get this name. In JSON, a second key of one name would hide the first.
    pub fn has_room_for(&self, parent: Raw, key: &str) -> bool {
        // No type has this many keys. The search ends there, since each of them may ask.
        const MOST_KEYS: usize = 256;
        let mut members = parent.children().enumerate();
        self.format() == Format::Xml
            || members.all(|(index, member)| index < MOST_KEYS && member.key() != key)
    }

    /// Takes out a member or an item, with its comma and its line. `None` for an XML element that
    /// holds more than a value, since that would be lost.
    pub fn remove(&self, raw: Raw) -> Option<Edit> {
        let text = self.old_text();
        let (start, end) = (start_of(raw), raw.span().range().end);
        let (before, after) = (text[..start].trim_ascii_end(), text[end..].trim_ascii_start());
        if self.format() == Format::Xml {
            let span = Span::new(before.len(), end);
            return self.holds_only_a_value(raw).then(|| Edit::delete(span));
        }
        Some(Edit::delete(match (before.strip_suffix(','), after.strip_prefix(',')) {
            (Some(kept), _) => Span::new(kept.len(), end),
            (None, Some(rest)) => Span::new(start, text.len() - rest.trim_ascii_start().len()),
            (None, None) => Span::new(before.len(), text.len() - after.len()),
        }))
    }

    /// Whether it has no text, child, other attribute, comment or processing instruction.
    fn holds_only_a_value(&self, element: Raw) -> bool {
        let is_value = |it: Raw| matches!(it.kind(), Kind::Attribute(_)) && it.key() == "value";
        let text = &self.old_text()[element.span().range()];
        matches!(element.kind(), Kind::Element(_))
            && element.children().all(is_value)
            && !text.contains("<!--")
            && !text.contains("<?")
    }

    /// Adds a child before the first one that `comes_later`, or else at the end. It is laid out as
    /// its neighbour is. `None` if it would have no neighbour.
    pub fn insert(
        &self,
        parent: Raw,
        (key, value): (&str, &Json),
        comes_later: impl Fn(&str) -> bool,
    ) -> Option<Edit> {
        let (written, comma) = match self.format() {
            Format::Json => (Format::Json.snippet(key, value), ","),
            Format::Xml => (xml::write_new(key, value, Tags::prefix(parent, self.old_text())), ""),
        };
        let is_member = |raw: &Raw| !matches!(raw.kind(), Kind::Attribute(_) | Kind::Text);
        let members = || parent.children().filter(is_member);
        if let Some(later) = members().find(|member| comes_later(member.key())) {
            let (start, space) = (start_of(later), self.space_before(later));
            return Some(Edit::replace(
                Span::new(start, start),
                format!("{written}{comma}{space}"),
            ));
        }
        let last = members().last()?;
        Some(Edit::insert(last.span().end, format!("{comma}{}{written}", self.space_before(last))))
    }

    /// Adds a JSON member after `resourceType`, or an attribute after an XML resource's name.
    pub fn insert_beside_type(&self, resource: Raw, key: &str, value: &str) -> Option<Edit> {
        let (named, _) = resource.resource_type()?;
        Some(match self.format() {
            Format::Json => {
                let member = Format::Json.snippet(key, &value.into());
                Edit::insert(named.span().end, format!(",{}{member}", self.space_before(named)))
            }
            Format::Xml => {
                Edit::insert(named.key_span().end, format!(" {key}={}", xml::quoted(value, '"')))
            }
        })
    }

    /// Adds a member before all others of a JSON object. `None` if it has none.
    pub fn insert_first(&self, object: Raw, key: &str, value: &Json) -> Option<Edit> {
        self.insert(object, (key, value), |_| true)
    }

    /// The white space before a member.
    fn space_before(&self, member: Raw) -> &str {
        let before = &self.old_text()[..start_of(member)];
        &before[before.trim_ascii_end().len()..]
    }
}

impl Raw<'_> {
    pub fn wrap_in_array(self) -> [Edit; 2] {
        [Edit::insert(self.span().start, "["), Edit::insert(self.span().end, "]")]
    }

    /// Takes the brackets off an array. `None` unless it has exactly one item.
    pub fn unwrap_array(self) -> Option<[Edit; 2]> {
        let mut items = self.children();
        let (Some(only), None) = (items.next(), items.next()) else { return None };
        let (outer, inner) = (self.span(), only.span());
        let opening = Span { start: outer.start, end: inner.start };
        let closing = Span { start: inner.end, end: outer.end };
        Some([Edit::delete(opening), Edit::delete(closing)])
    }
}

/// Where a member starts: at its key in JSON, and at its `<` in XML.
fn start_of(raw: Raw) -> usize {
    let has_key = !raw.key_span().range().is_empty();
    let span = if has_key && !is_element(raw) { raw.key_span() } else { raw.span() };
    span.range().start
}
