//! Makes well-formed JSON of unfinished text, so that the engine can read it as it reads any file.
//!
//! Brackets are closed and commas supplied. What has no value yet is left out, and so is what is
//! being typed, which must not steer the choice of release or slice.

use serde::de::IgnoredAny;

use super::cursor::{Cursor, Expects, Token, tokens};
use crate::document::lexer::{Container, TokenKind};
use crate::document::{MAX_DEPTH, Span};

#[derive(Default)]
pub struct Mended {
    pub text: String,
    pub cursor: Option<Cursor>,
    /// Where each token that was kept starts, in order.
    anchors: Vec<Anchor>,
}

struct Anchor {
    original: u32,
    mended: u32,
}

impl Mended {
    /// `None` unless the text starts with an object.
    pub fn new(text: &str, cursor: Option<usize>) -> Option<Self> {
        let tokens = tokens(text, cursor);
        if tokens.first()?.kind != TokenKind::Open(Container::Object) {
            return None;
        }
        Some(Mender { text, tokens: &tokens, open: Vec::new(), out: Self::default() }.run())
    }

    /// Where an offset of the original text is in the mended one.
    pub fn offset_of(&self, original: u32) -> Option<u32> {
        let before = self.anchors.partition_point(|it| it.original <= original);
        self.anchors[..before].last().map(|it| it.mended + (original - it.original))
    }

    /// Where a token of the mended text came from.
    pub fn origin_of(&self, span: Span) -> Span {
        let before = self.anchors.partition_point(|it| it.mended <= span.start);
        let anchor = self.anchors[..before].last();
        let start = anchor.map_or(0, |it| it.original + (span.start - it.mended));
        Span { start, end: start + (span.end - span.start) }
    }
}

struct Mender<'t> {
    text: &'t str,
    tokens: &'t [Token],
    open: Vec<Frame>,
    out: Mended,
}

/// An object or array that has not been closed.
struct Frame {
    container: Container,
    /// In the mended text.
    start: u32,
    /// The key that this is the value of.
    own_key: Option<Token>,
    /// The key whose value comes next.
    pending_key: Option<Token>,
    has_items: bool,
}

impl Mender<'_> {
    fn run(mut self) -> Mended {
        for (index, &token) in self.tokens.iter().enumerate() {
            let next = self.tokens.get(index + 1).map(|it| it.kind);
            match token.kind {
                TokenKind::Open(container) => self.begin(container, token),
                TokenKind::Close(container) => self.end(container),
                TokenKind::Comma => drop(self.take_key()),
                TokenKind::Colon => {}
                _ if next == Some(TokenKind::Colon) => self.key(index),
                _ if token.has_cursor => self.cursor_without_colon(index),
                _ => self.scalar(token),
            }
            if self.open.is_empty() || self.open.len() >= MAX_DEPTH {
                break;
            }
        }
        self.close_down_to(0);
        self.out
    }

    fn begin(&mut self, container: Container, token: Token) {
        let own_key = self.take_key();
        self.start_item(own_key);
        let start = self.out.text.len() as u32;
        self.copy(token);
        self.open.push(Frame { container, start, own_key, pending_key: None, has_items: false });
    }

    /// A bracket closes the nearest of its kind, with all that is still open in that.
    fn end(&mut self, container: Container) {
        if let Some(depth) = self.open.iter().rposition(|it| it.container == container) {
            self.close_down_to(depth);
        }
    }

    fn close_down_to(&mut self, depth: usize) {
        for frame in self.open.drain(depth..).rev() {
            self.out.text.push(if frame.container == Container::Object { '}' } else { ']' });
        }
    }

    /// A key ends any array that was left open before it.
    fn key(&mut self, index: usize) {
        let Some(depth) = self.innermost_object() else { return };
        self.close_down_to(depth + 1);
        let token = self.tokens[index];
        self.open[depth].pending_key = Some(token);
        if token.has_cursor {
            self.place_cursor(Expects::Key(self.content(token)), index);
        }
    }

    fn cursor_without_colon(&mut self, index: usize) {
        let Some(depth) = self.innermost_object() else { return };
        let expects = match (self.take_key(), self.open.get(depth + 1)) {
            (Some(key), _) => Expects::Value { key: self.content(key), is_item: false },
            (None, None) => Expects::Member,
            (None, Some(array)) => {
                let key = array.own_key.map(|key| self.content(key)).unwrap_or_default();
                Expects::Value { key, is_item: true }
            }
        };
        self.place_cursor(expects, index);
    }

    fn place_cursor(&mut self, expects: Expects, index: usize) {
        let object = self.innermost_object().map(|depth| self.open[depth].start);
        self.out.cursor = object.and_then(|start| Cursor::new(start, expects, self.tokens, index));
    }

    fn scalar(&mut self, token: Token) {
        let key = self.take_key();
        let is_item = self.open.last().is_some_and(|it| it.container == Container::Array);
        if (is_item || key.is_some()) && self.is_well_formed(token) {
            self.start_item(key);
            self.copy(token);
        }
    }

    /// Writes the comma and the key that go before a value.
    fn start_item(&mut self, key: Option<Token>) {
        let Some(frame) = self.open.last_mut() else { return };
        if std::mem::replace(&mut frame.has_items, true) {
            self.out.text.push(',');
        }
        if frame.container == Container::Object {
            match key.filter(|&it| it.kind == TokenKind::String && self.is_well_formed(it)) {
                Some(key) => self.copy(key),
                None => self.out.text.push_str("\"\""),
            }
            self.out.text.push(':');
        }
    }

    fn copy(&mut self, token: Token) {
        let anchor = Anchor { original: token.span.start, mended: self.out.text.len() as u32 };
        self.out.anchors.push(anchor);
        self.out.text.push_str(&self.text[token.span.range()]);
    }

    fn take_key(&mut self) -> Option<Token> {
        self.open.last_mut()?.pending_key.take()
    }

    fn innermost_object(&self) -> Option<usize> {
        self.open.iter().rposition(|it| it.container == Container::Object)
    }

    fn is_well_formed(&self, token: Token) -> bool {
        serde_json::from_str::<IgnoredAny>(&self.text[token.span.range()]).is_ok()
    }

    fn content(&self, token: Token) -> String {
        self.text[token.span.range()].trim_matches('"').to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cursor is at the bar.
    fn mend(marked: &str) -> Mended {
        Mended::new(&marked.replace('|', ""), marked.find('|')).unwrap()
    }

    fn value(key: &str, is_item: bool) -> Expects {
        Expects::Value { key: key.to_owned(), is_item }
    }

    #[test]
    fn what_is_being_typed_is_left_out_and_the_rest_is_closed() {
        for (marked, mended, expects) in [
            (r#"{"a": [{"b": 1, "|"#, r#"{"a":[{"b":1}]}"#, Expects::Member),
            (r#"{"st|, "b": 2}"#, r#"{"b":2}"#, Expects::Member),
            (r#"{"a": "x|}"#, "{}", value("a", false)),
            ("{\"a\": |\n \"b\": 2}", r#"{"b":2}"#, value("a", false)),
            (r#"{"a": ["x", tr| "b": 2}"#, r#"{"a":["x"],"b":2}"#, value("a", true)),
            (r#"{"a|b": [1}"#, r#"{"ab":[1]}"#, Expects::Key("ab".to_owned())),
        ] {
            let result = mend(marked);
            assert_eq!((&*result.text, result.cursor.unwrap().expects), (mended, expects));
        }
    }

    #[test]
    fn nothing_is_expected_right_after_a_value_or_outside_the_root() {
        for marked in [r#"{"a": "b"|}"#, r#"{"a"|}"#, r#"{"a": []|}"#, "{} |"] {
            assert_eq!(mend(marked).cursor, None, "{marked}");
        }
    }

    #[test]
    fn any_cut_and_any_cursor_give_well_formed_json() {
        let text =
            "{\"é\\\"\": [1.5e3, {\"b\": [[true], \"\\\\\"]}, null],\r\n x: {:,]} \"c\": \"😀\"}";
        let boundaries = || (1..=text.len()).filter(|&at| text.is_char_boundary(at));
        for (cut, cursor) in boundaries().flat_map(|cut| boundaries().map(move |at| (cut, at))) {
            let mended = Mended::new(&text[..cut], Some(cursor.min(cut))).unwrap().text;
            assert!(serde_json::from_str::<IgnoredAny>(&mended).is_ok(), "{mended}");
        }
    }
}
