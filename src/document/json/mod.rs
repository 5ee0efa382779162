//! Feeds strict JSON into the tree, keeping duplicate keys and number text.

mod hints;
pub mod numbers;
pub mod value;

use jiter::{Jiter, JiterError, Peek};

use super::tree::{Builder, Key, Text};
use super::{Fault, Kind, MAX_DEPTH, Span};

pub(super) fn parse(builder: &mut Builder) -> Result<(), Fault> {
    let source = builder.source;
    let mut parser = Parser { jiter: Jiter::new(source.as_bytes()), builder };
    parser.document().map_err(|stop| match *stop {
        Stop::Syntax(error) => hints::explain(source, &error),
        Stop::TooDeep(offset) => Fault::too_deep(Span::of_char(source, offset)),
        Stop::TooMany => Fault::too_many_nodes(),
    })
}

enum Stop {
    Syntax(JiterError),
    TooDeep(usize),
    TooMany,
}

impl From<JiterError> for Box<Stop> {
    fn from(error: JiterError) -> Self {
        Self::new(Stop::Syntax(error))
    }
}

struct Parser<'p, 's> {
    jiter: Jiter<'s>,
    builder: &'p mut Builder<'s>,
}

impl Parser<'_, '_> {
    fn document(&mut self) -> Result<(), Box<Stop>> {
        let peek = self.jiter.peek()?;
        self.value(peek, Key::default(), 0)?;
        Ok(self.jiter.finish()?)
    }

    fn value(&mut self, peek: Peek, key: Key, depth: usize) -> Result<(), Box<Stop>> {
        if self.builder.is_full() {
            return Err(Box::new(Stop::TooMany));
        }
        let start = self.jiter.current_index();
        let kind = match peek {
            Peek::Object | Peek::Array => return self.container(peek, key, depth),
            Peek::String => {
                let text = self.builder.store(self.jiter.known_str()?);
                let span = Span::new(start, self.jiter.current_index());
                self.builder.add(Kind::String, key, text, span);
                return Ok(());
            }
            Peek::Null => self.jiter.known_null().map(|()| Kind::Null)?,
            Peek::True | Peek::False => self.jiter.known_bool(peek).map(|_| Kind::Boolean)?,
            _ => self.jiter.known_skip(peek).map(|()| Kind::Number)?,
        };
        let span = Span::new(start, self.jiter.current_index());
        let text = self.builder.store(&self.builder.source[span.range()]);
        self.builder.add(kind, key, text, span);
        Ok(())
    }

    fn container(&mut self, peek: Peek, key: Key, depth: usize) -> Result<(), Box<Stop>> {
        let start = self.jiter.current_index();
        if depth == MAX_DEPTH {
            return Err(Box::new(Stop::TooDeep(start)));
        }
        let kind = if peek == Peek::Object { Kind::Object } else { Kind::Array };
        let index = self.builder.add(kind, key, Text::default(), Span::new(start, start));
        if kind == Kind::Object {
            let mut next = self.key(Jiter::known_object)?;
            while let Some(key) = next {
                let peek = self.jiter.peek()?;
                self.value(peek, key, depth + 1)?;
                next = self.key(Jiter::next_key)?;
            }
        } else {
            let mut next = self.jiter.known_array()?;
            while let Some(peek) = next {
                self.value(peek, Key::default(), depth + 1)?;
                next = self.jiter.array_step()?;
            }
        }
        self.builder.close(index, self.jiter.current_index());
        Ok(())
    }
}

impl<'s> Parser<'_, 's> {
    #[inline]
    fn key(
        &mut self,
        read: impl for<'j> FnOnce(&'j mut Jiter<'s>) -> Result<Option<&'j str>, JiterError>,
    ) -> Result<Option<Key>, Box<Stop>> {
        let before = self.jiter.current_index();
        let Some(name) = read(&mut self.jiter)? else { return Ok(None) };
        let (inner, text) = (self.builder.locate(name), self.builder.store(name));
        let span = if let Some(inner) = inner {
            Span { start: inner.start - 1, end: inner.end + 1 }
        } else {
            // A key with escapes is a copy, so its quotes are looked for in the text that was passed.
            let passed = &self.builder.source[before..self.jiter.current_index()];
            let (open, close) = (passed.find('"'), passed.rfind('"'));
            Span::new(before + open.unwrap_or(0), before + close.map_or(0, |at| at + 1))
        };
        Ok(Some(Key { text, span }))
    }
}
