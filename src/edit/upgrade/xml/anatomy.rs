//! The parts of an XML element's text that its node does not tell.

use crate::document::{Kind, Namespace, Raw};

pub struct Anatomy<'a> {
    /// With its colon, or empty.
    pub prefix: &'a str,
    /// The offset after the start tag's last attribute, or after its name.
    pub attributes_end: usize,
    /// The rest of the start tag, such as `>` or ` />`.
    pub bracket: &'a str,
    /// Each child element with the white space and comments before it.
    pub children: Vec<(&'a str, Raw<'a>)>,
    /// The white space and comments before the end tag.
    pub closing: &'a str,
    /// What follows the name in the end tag. `None` if the start tag ends the element.
    pub end_bracket: Option<&'a str>,
}

impl<'a> Anatomy<'a> {
    pub fn of(element: Raw<'a>, text: &'a str) -> Self {
        let (span, name) = (element.span().range(), element.key_span().range());
        let tag_end = name.end + start_tag_length(&text[name.end..]);
        let attributes_end = text[..tag_end].trim_end_matches(['>', '/']).trim_ascii_end().len();
        let mut done = tag_end;
        let mut children = Vec::new();
        for child in element.children().filter(|&child| is_element(child)) {
            children.push((&text[done..child.span().start as usize], child));
            done = child.span().end as usize;
        }
        let rest = text[done..span.end].rsplit_once("</");
        Self {
            prefix: &text[span.start + 1..name.start],
            attributes_end,
            bracket: &text[attributes_end..tag_end],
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
