//! Well-formed, namespace-aware XML events. No DOCTYPE is read and no entity is expanded.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use xmlparser::{ElementEnd, StrSpan, Token, Tokenizer};

use super::escapes::{normalised, unescape};
use super::hints;
use crate::document::{Fault, MAX_DEPTH, Namespace, Span};

pub enum Event<'s> {
    /// A start tag; its attributes are in [`Reader::attributes`].
    Open(Tag<'s>),
    Text(Cow<'s, str>, Span),
    /// An end tag, and the offset after it.
    Close(usize),
}

#[derive(Clone, Copy)]
pub struct Tag<'s> {
    pub prefix: &'s str,
    pub name: StrSpan<'s>,
    pub namespace: Namespace,
    pub span: Span,
}

pub struct Attribute<'s> {
    prefix: &'s str,
    pub name: StrSpan<'s>,
    pub namespace: Namespace,
    pub value: Cow<'s, str>,
    pub value_span: Span,
}

/// A prefix in scope, declared on the element at `depth`.
pub struct Declaration<'s> {
    pub prefix: &'s str,
    pub uri: &'s str,
    pub depth: usize,
}

pub struct Reader<'s> {
    source: &'s str,
    tokens: Tokenizer<'s>,
    open: Vec<Tag<'s>>,
    /// Set after `<a/>`, which also closes its element.
    pending_close: Option<usize>,
    has_root: bool,
    pub declarations: Vec<Declaration<'s>>,
    pub attributes: Vec<Attribute<'s>>,
}

impl<'s> Reader<'s> {
    pub fn new(source: &'s str) -> Self {
        Self {
            source,
            tokens: Tokenizer::from(source),
            open: Vec::new(),
            pending_close: None,
            has_root: false,
            declarations: Vec::new(),
            attributes: Vec::new(),
        }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn next(&mut self) -> Result<Option<Event<'s>>, Fault> {
        if let Some(end) = self.pending_close.take() {
            return Ok(Some(self.close(end)));
        }
        while let Some(token) = self.token()? {
            return Ok(Some(match token {
                Token::ElementStart { prefix, local, span } => {
                    self.open(prefix.as_str(), local, span)?
                }
                Token::ElementEnd { end: ElementEnd::Close(prefix, name), span } => {
                    self.check_end_tag(&prefix, &name, span)?;
                    self.close(span.end())
                }
                Token::Text { text } => Event::Text(unescape_at(text)?, span_of(text)),
                Token::Cdata { text, span } => Event::Text(text.as_str().into(), span_of(span)),
                Token::DtdStart { span, .. } | Token::EmptyDtd { span, .. } => {
                    let fault = Fault::syntax(span_of(span), "FHIR does not allow a DOCTYPE");
                    return Err(
                        fault.with_help("remove it, and write out the entities it declares")
                    );
                }
                _ => continue,
            }));
        }
        match self.open.last() {
            Some(tag) => Err(Fault::syntax(tag.span, format!("<{}> is never closed", tag.name))),
            None if self.has_root => Ok(None),
            None => {
                Err(Fault::syntax(Span::of_char(self.source, 0), "the XML has no root element"))
            }
        }
    }

    fn token(&mut self) -> Result<Option<Token<'s>>, Fault> {
        self.tokens.next().transpose().map_err(|error| hints::explain(self.source, error))
    }

    fn open(
        &mut self,
        prefix: &'s str,
        name: StrSpan<'s>,
        start: StrSpan,
    ) -> Result<Event<'s>, Fault> {
        if self.depth() == MAX_DEPTH {
            return Err(Fault::too_deep(span_of(start)));
        }
        let end = self.read_attributes()?.ok_or_else(|| {
            Fault::syntax(span_of(start), format!("the XML ends inside the tag <{name}>"))
        })?;
        let span = Span::new(start.start(), end);
        for index in 0..self.attributes.len() {
            if !self.attributes[index].prefix.is_empty() {
                self.attributes[index].namespace =
                    self.resolve(self.attributes[index].prefix, span)?;
            }
        }
        self.check_distinct_attributes()?;
        let tag = Tag { prefix, name, namespace: self.resolve(prefix, span)?, span };
        self.open.push(tag);
        self.has_root = true;
        Ok(Event::Open(tag))
    }

    /// Reads to the end of the start tag, and gives the offset after it.
    fn read_attributes(&mut self) -> Result<Option<usize>, Fault> {
        self.attributes.clear();
        let depth = self.depth();
        loop {
            match self.token()? {
                Some(Token::Attribute { prefix, local, value, .. }) => {
                    match (prefix.as_str(), local.as_str()) {
                        ("xmlns", prefix) | (prefix @ "", "xmlns") => {
                            self.declare(
                                Declaration { prefix, uri: value.as_str(), depth },
                                local,
                            )?;
                        }
                        (prefix, _) => self.attributes.push(Attribute {
                            prefix,
                            name: local,
                            namespace: Namespace::None,
                            value: normalised(&value, unescape_at(value)?),
                            value_span: Span::new(value.start() - 1, value.end() + 1),
                        }),
                    }
                }
                Some(Token::ElementEnd { end, span }) => {
                    self.pending_close = (end == ElementEnd::Empty).then_some(span.end());
                    return Ok(Some(span.end()));
                }
                _ => return Ok(None),
            }
        }
    }

    fn declare(&mut self, new: Declaration<'s>, name: StrSpan) -> Result<(), Fault> {
        if self.declarations.len() == MAX_DEPTH * 4 {
            return Err(Fault::too_deep(span_of(name)));
        }
        let mut on_this_tag = self.declarations.iter().rev().take_while(|it| it.depth == new.depth);
        if on_this_tag.any(|declared| declared.prefix == new.prefix) {
            return Err(given_twice(name));
        }
        self.declarations.push(new);
        Ok(())
    }

    fn check_distinct_attributes(&self) -> Result<(), Fault> {
        if self.attributes.len() < 2 {
            return Ok(());
        }
        let mut seen = FxHashSet::default();
        match self.attributes.iter().find(|it| !seen.insert((it.prefix, it.name.as_str()))) {
            Some(Attribute { name, .. }) => Err(given_twice(*name)),
            None => Ok(()),
        }
    }

    fn resolve(&self, prefix: &str, span: Span) -> Result<Namespace, Fault> {
        match self.declarations.iter().rfind(|declared| declared.prefix == prefix) {
            Some(declared) => Ok(Namespace::of(declared.uri)),
            None if prefix.is_empty() => Ok(Namespace::None),
            None if prefix == "xml" => Ok(Namespace::Xml),
            None => Err(Fault::syntax(span, format!("the prefix {prefix} is not declared"))),
        }
    }

    fn check_end_tag(&self, prefix: &str, name: &str, span: StrSpan) -> Result<(), Fault> {
        let message = match self.open.last() {
            Some(tag) if tag.prefix == prefix && tag.name.as_str() == name => return Ok(()),
            Some(tag) => format!("</{name}> comes while <{}> is still open", tag.name),
            None => format!("</{name}> closes nothing"),
        };
        Err(Fault::syntax(span_of(span), message))
    }

    fn close(&mut self, end: usize) -> Event<'s> {
        self.open.pop();
        let depth = self.depth();
        while self.declarations.pop_if(|declared| declared.depth >= depth).is_some() {}
        Event::Close(end)
    }
}

pub fn span_of(text: StrSpan) -> Span {
    Span::new(text.start(), text.end())
}

fn given_twice(name: StrSpan) -> Fault {
    Fault::syntax(span_of(name), format!("the attribute {name} is given twice"))
}

fn unescape_at(text: StrSpan<'_>) -> Result<Cow<'_, str>, Fault> {
    unescape(text.as_str()).map_err(|reference| {
        let start = text.start() + reference.start;
        let message = format!("{} is not an entity that XML knows", &text[reference.clone()]);
        Fault::syntax(Span::new(start, start + reference.len()), message)
            .with_help("write the character itself, or & as &amp;")
    })
}
