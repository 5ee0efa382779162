//! The tags of an XML element, and the white space and comments between its children.

use crate::document::{Kind, Namespace, Raw};

pub struct Tags<'a> {
    /// With its colon, or empty.
    pub prefix: &'a str,
    /// The offset after the start tag's last attribute, or after its name.
    pub attributes_end: usize,
    /// The rest of the start tag, such as `>` or ` />`.
    pub bracket: &'a str,
    /// The comments that end the start tag's line, if there are children.
    pub opening: &'a str,
    pub children: Vec<Child<'a>>,
    /// The white space and comments before the end tag.
    pub closing: &'a str,
    /// What follows the name in the end tag. `None` if the start tag ends the element.
    pub end_bracket: Option<&'a str>,
}

/// A child element with the text beside it.
pub struct Child<'a> {
    pub raw: Raw<'a>,
    /// The white space and comments before it.
    pub before: &'a str,
    /// The comments that end its last line.
    pub after: &'a str,
}

impl<'a> Tags<'a> {
    pub fn prefix(element: Raw, text: &'a str) -> &'a str {
        &text[element.span().range().start + 1..element.key_span().range().start]
    }

    pub fn of(element: Raw<'a>, text: &'a str) -> Self {
        let (span, name) = (element.span().range(), element.key_span().range());
        let tag_end = name.end + start_tag_length(&text[name.end..]);
        let attributes_end = text[..tag_end].trim_end_matches(['>', '/']).trim_ascii_end().len();
        let mut elements = element.children().filter(|&child| is_element(child)).peekable();
        let opening =
            elements.peek().map_or("", |_| comments_ending_line(&text[tag_end..span.end]));
        let mut done = tag_end + opening.len();
        let mut children = Vec::new();
        for raw in elements {
            let own = raw.span().range();
            let after = comments_ending_line(&text[own.end..span.end]);
            children.push(Child { raw, before: &text[done..own.start], after });
            done = own.end + after.len();
        }
        let rest = text[done..span.end].rsplit_once("</");
        Self {
            prefix: Self::prefix(element, text),
            attributes_end,
            bracket: &text[attributes_end..tag_end],
            opening,
            children,
            closing: rest.map_or("", |(closing, _)| closing),
            end_bracket: rest.and_then(|(_, end_tag)| end_tag.get(name.end - span.start - 1..)),
        }
    }
}

pub fn is_element(raw: Raw) -> bool {
    matches!(raw.kind(), Kind::Element(_) | Kind::Markup)
}

/// Those in a namespace, such as `xsi:schemaLocation`, are not FHIR's, and stay as they are.
pub fn is_plain_attribute(raw: Raw) -> bool {
    raw.kind() == Kind::Attribute(Namespace::None)
}

pub fn comments(gap: &str) -> impl Iterator<Item = &str> {
    gap.split_inclusive("-->").filter_map(|piece| Some(&piece[piece.find("<!--")?..]))
}

/// The start of the text, if there are only comments from there to the end of the line.
fn comments_ending_line(text: &str) -> &str {
    let mut rest = text;
    loop {
        let next = rest.trim_start_matches([' ', '\t']);
        match next.strip_prefix("<!--").and_then(|comment| comment.split_once("-->")) {
            Some((_, after)) => rest = after,
            None if next.starts_with(['\n', '\r']) => return &text[..text.len() - rest.len()],
            None => return "",
        }
    }
}

fn start_tag_length(rest_of_tag: &str) -> usize {
    let mut quote = None;
    let end = rest_of_tag.bytes().position(|byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(rest_of_tag.len(), |at| at + 1)
}
