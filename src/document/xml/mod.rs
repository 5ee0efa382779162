//! Feeds XML into the tree.

pub mod declaration;
pub mod escapes;
mod hints;
pub mod reader;

use std::fmt::Write;

use rustc_hash::FxHashSet;

use self::reader::{Event, Reader, Tag, span_of};
use super::tree::{Builder, Key, Text};
use super::{Fault, Kind, MAX_BYTES, Namespace, Span};

pub(super) fn parse(builder: &mut Builder) -> Result<(), Fault> {
    let mut reader = Reader::new(builder.source);
    let mut open = Vec::new();
    while let Some(event) = reader.next()? {
        match event {
            _ if builder.is_full() => return Err(Fault::too_many_nodes()),
            _ if builder.has_outgrown_source() => return Err(Fault::too_large(MAX_BYTES)),
            Event::Open(tag) => {
                let key = Key { text: builder.store(&tag.name), span: span_of(tag.name) };
                if tag.name.as_str() == "div" {
                    markup(builder, &mut reader, tag, key)?;
                    continue;
                }
                open.push(builder.add(
                    Kind::Element(tag.namespace),
                    key,
                    Text::default(),
                    tag.span,
                ));
                for attribute in &reader.attributes {
                    let key =
                        Key { text: builder.store(&attribute.name), span: span_of(attribute.name) };
                    let value = builder.store(&attribute.value);
                    builder.add(
                        Kind::Attribute(attribute.namespace),
                        key,
                        value,
                        attribute.value_span,
                    );
                }
            }
            Event::Text(text, _) if text.trim_ascii().is_empty() => {}
            Event::Text(text, span) => {
                let written = &builder.source[span.range()];
                let span = builder.locate(written.trim_ascii()).unwrap_or(span);
                let text = builder.store(text.trim_ascii());
                builder.add(Kind::Text, Key { span, ..Key::default() }, text, span);
            }
            Event::Close(end) => {
                if let Some(index) = open.pop() {
                    builder.close(index, end);
                }
            }
        }
    }
    Ok(())
}

/// Keeps a narrative's `div` as text that stands alone, with the namespaces it inherits.
fn markup(builder: &mut Builder, reader: &mut Reader, tag: Tag, key: Key) -> Result<(), Fault> {
    let depth = reader.depth() - 1;
    let inherited = inherited_declarations(reader, depth);
    let mut end = tag.span.end as usize;
    while reader.depth() > depth {
        if let Some(Event::Close(offset)) = reader.next()? {
            end = offset;
        }
    }
    let (source, start, name_end) = (builder.source, tag.span.start as usize, tag.name.end());
    let text = if inherited.is_empty() {
        builder.store(&source[start..end])
    } else {
        builder.store(&[&source[start..name_end], &inherited, &source[name_end..end]].concat())
    };
    builder.add(Kind::Markup, key, text, Span::new(start, end));
    Ok(())
}

/// The outer declarations of the XHTML namespace that are still in force, as attributes.
fn inherited_declarations(reader: &Reader, depth: usize) -> String {
    const MOST_PREFIXES: usize = 4;
    let mut seen = FxHashSet::default();
    let in_force = reader.declarations.iter().rev().filter(|declared| seen.insert(declared.prefix));
    let inherited =
        in_force.filter(|declared| declared.depth < depth && declared.uri == Namespace::XHTML_URI);
    inherited.take(MOST_PREFIXES).fold(String::new(), |mut text, declared| {
        let colon = if declared.prefix.is_empty() { "" } else { ":" };
        let _ = write!(text, " xmlns{colon}{:.64}=\"{}\"", declared.prefix, declared.uri);
        text
    })
}
