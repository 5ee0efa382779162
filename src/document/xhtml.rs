//! Reads a narrative's XHTML once, for everything that the checks ask of it.

use super::xml::reader::{Attribute, Event, Reader, Tag};
use super::{Fault, Namespace};

#[derive(Debug, Default)]
pub struct Xhtml {
    /// Why the text is not a well-formed XHTML `div`. Nothing else is known then.
    pub malformed: Option<String>,
    /// The first element or attribute that FHIR does not allow.
    pub forbidden: Option<String>,
    /// The first element or text that HTML does not allow where it stands.
    pub misplaced: Option<String>,
    pub has_content: bool,
    /// Each `id`, and each `name` of an anchor.
    pub anchors: Vec<String>,
    /// Each `href` of a link and `src` of an image.
    pub links: Vec<String>,
    /// The languages of the `div`s directly inside the root.
    pub languages: Vec<String>,
    /// The first text that no enclosing `class` marks with its source.
    pub unattributed: Option<String>,
}

impl Xhtml {
    pub fn read(text: &str) -> Self {
        let mut xhtml = Self::default();
        if let Err(fault) = xhtml.scan(text) {
            return Self { malformed: Some(fault.message), ..Self::default() };
        }
        xhtml
    }

    fn scan(&mut self, text: &str) -> Result<(), Fault> {
        let mut reader = Reader::new(text);
        let mut open: Vec<Open> = Vec::new();
        while let Some(event) = reader.next()? {
            match event {
                Event::Open(tag) => {
                    let entered = self.enter(tag, &reader.attributes, &open)?;
                    open.push(entered);
                }
                Event::Text(text, _) if !text.trim_ascii().is_empty() => {
                    self.has_content = true;
                    if let Some(frame) = open.last().filter(|it| parts_of(it.name).is_some()) {
                        self.misplaced.get_or_insert_with(|| {
                            format!("text directly inside <{}>", frame.name)
                        });
                    }
                    if self.unattributed.is_none() && !open.last().is_some_and(|it| it.attributed) {
                        self.unattributed = Some(text.trim().chars().take(40).collect());
                    }
                }
                Event::Text(..) => {}
                Event::Close(_) => drop(open.pop()),
            }
        }
        Ok(())
    }

    fn enter<'s>(
        &mut self,
        tag: Tag<'s>,
        attributes: &[Attribute],
        open: &[Open],
    ) -> Result<Open<'s>, Fault> {
        let name = tag.name.as_str();
        if tag.namespace != Namespace::Xhtml {
            let message = format!("<{name}> lacks xmlns=\"{}\"", Namespace::XHTML_URI);
            return Err(Fault::syntax(tag.span, message));
        }
        if open.is_empty() && name != "div" {
            return Err(Fault::syntax(tag.span, format!("it starts with <{name}>, not <div>")));
        }
        if !is_allowed_element(name) {
            self.forbidden.get_or_insert_with(|| format!("<{name}> is not allowed"));
        }
        let parent = open.last();
        let unfit = parent.filter(|parent| !may_contain(parent.name, name));
        if let Some(outer) = unfit.or_else(|| open.iter().rfind(|it| excludes(it.name, name))) {
            self.misplaced.get_or_insert_with(|| format!("<{name}> inside <{}>", outer.name));
        }
        self.has_content |= name == "img";
        let mut attributed = parent.is_some_and(|parent| parent.attributed);
        let mut language = None;
        for attribute in attributes {
            let (key, value) = (attribute.name.as_str(), &*attribute.value);
            if attribute.namespace != Namespace::Xml && !is_allowed_attribute(name, key) {
                self.forbidden.get_or_insert_with(|| {
                    format!("the attribute {key} of <{name}> is not allowed")
                });
            }
            match (name, key) {
                (_, "id") | ("a", "name") => self.anchors.push(value.to_owned()),
                ("a", "href") | ("img", "src") => self.links.push(value.to_owned()),
                ("div", "lang") if open.len() == 1 => language = Some(value),
                (_, "class") => attributed |= value.split_whitespace().any(is_source_class),
                _ => {}
            }
        }
        self.languages.extend(language.map(str::to_owned));
        Ok(Open { name, attributed })
    }
}

struct Open<'s> {
    name: &'s str,
    attributed: bool,
}

fn is_source_class(class: &str) -> bool {
    matches!(
        class,
        "boilerplate" | "generated" | "original" | "extension" | "extensions" | "additional"
    )
}

#[rustfmt::skip]
fn is_block(name: &str) -> bool {
    matches!(name, "p" | "div" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "address" | "blockquote"
        | "ul" | "ol" | "dl" | "pre" | "table" | "hr")
}

#[rustfmt::skip]
fn is_allowed_element(name: &str) -> bool {
    is_block(name) || matches!(name, "a" | "abbr" | "acronym" | "area" | "b" | "bdo" | "big" | "br"
        | "caption" | "cite" | "code" | "col" | "colgroup" | "dd" | "dfn" | "dt" | "em" | "i" | "img"
        | "kbd" | "li" | "map" | "q" | "samp" | "small" | "span" | "strong" | "sub" | "sup" | "tbody"
        | "td" | "tfoot" | "th" | "thead" | "tr" | "tt" | "var")
}

#[rustfmt::skip]
fn is_allowed_attribute(element: &str, name: &str) -> bool {
    matches!(name, "abbr" | "accesskey" | "align" | "axis" | "char" | "charoff" | "class" | "colspan"
        | "dir" | "headers" | "id" | "idref" | "lang" | "rowspan" | "scope" | "span" | "style"
        | "tabindex" | "title" | "valign" | "width")
        || matches!((element, name),
            ("a", "charset" | "coords" | "href" | "hreflang" | "name" | "rel" | "rev" | "shape" | "type")
            | ("area", "alt" | "coords" | "href" | "nohref" | "shape")
            | ("blockquote" | "q", "cite")
            | ("img", "alt" | "border" | "height" | "ismap" | "longdesc" | "src" | "usemap")
            | ("map", "name")
            | ("pre", "space")
            | ("table", "border" | "cellpadding" | "cellspacing" | "frame" | "rules" | "summary")
            | ("td", "nowrap"))
}

/// Each frame of a list or table with its only children. A frame holds no text of its own, and
/// these children stand nowhere else.
const FRAMES: [(&[&str], &[&str]); 6] = [
    (&["ul", "ol"], &["li"]),
    (&["dl"], &["dt", "dd"]),
    (&["table"], &["caption", "col", "colgroup", "thead", "tbody", "tfoot", "tr"]),
    (&["colgroup"], &["col"]),
    (&["thead", "tbody", "tfoot"], &["tr"]),
    (&["tr"], &["th", "td"]),
];

fn parts_of(name: &str) -> Option<&'static [&'static str]> {
    FRAMES.iter().find(|(frames, _)| frames.contains(&name)).map(|(_, parts)| *parts)
}

fn may_contain(parent: &str, child: &str) -> bool {
    let is_part = || FRAMES.iter().any(|(_, parts)| parts.contains(&child));
    match parent {
        "p" if is_block(child) => false,
        "br" | "hr" | "img" => false,
        _ => parts_of(parent).map_or_else(|| !is_part(), |parts| parts.contains(&child)),
    }
}

/// Whether `inner` is out of place at any depth within `outer`.
#[rustfmt::skip]
fn excludes(outer: &str, inner: &str) -> bool {
    match inner {
        "a" => outer == "a",
        "div" | "pre" | "table" | "ul" | "ol" => matches!(outer, "p" | "h1" | "h2" | "h3" | "h4"
            | "h5" | "h6" | "pre" | "a" | "b" | "em" | "i" | "span" | "strong" | "small" | "big"
            | "tt" | "dfn" | "q" | "var" | "abbr" | "acronym" | "cite" | "code" | "kbd" | "samp"
            | "sub" | "sup" | "bdo"),
        _ => false,
    }
}
