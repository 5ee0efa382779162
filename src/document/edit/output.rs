//! The new text, and the white space that lays it out as the old one was.

use crate::document::Span;

const LINE_BREAKS: [char; 2] = ['\n', '\r'];

/// A text that was written over an old one.
pub struct Rewritten {
    pub text: String,
    /// Offsets in the new text, ascending, each with the place in the old text that it came from.
    origins: Vec<(usize, Span)>,
}

impl Rewritten {
    /// The place in the old text that is nearest to an offset in the new one.
    pub fn origin(&self, offset: usize) -> Option<Span> {
        let before = self.origins.partition_point(|&(start, _)| start <= offset);
        Some(self.origins[before.checked_sub(1)?].1)
    }
}

pub struct Output<'a> {
    text: String,
    origins: Vec<(usize, Span)>,
    line_start: usize,
    line_break: &'a str,
    /// One level of indentation.
    level: &'a str,
}

/// Changes the indentation of text that has moved to another depth.
#[derive(Clone, Default)]
pub struct Shift {
    from: String,
    to: String,
}

/// What an element needs to know of the text around it.
#[derive(Clone)]
pub struct Layout {
    /// `None` if it has moved, and it is not yet known by how much.
    pub shift: Option<Shift>,
    /// Whether its siblings are on lines of their own.
    pub is_spread: bool,
}

impl Layout {
    pub fn root() -> Self {
        Self { shift: Some(Shift::default()), is_spread: false }
    }

    /// The layout of a child, which is still where it was or is not.
    pub fn for_child(&self, has_stayed: bool) -> Self {
        let shift = if has_stayed { self.shift.clone() } else { None };
        Self { shift, is_spread: self.is_spread }
    }
}

impl<'a> Output<'a> {
    pub fn like(old: &'a str) -> Self {
        let line_break = ["\r\n", "\n", "\r"].into_iter().find(|it| old.contains(it));
        let lines = old.split(LINE_BREAKS).filter(|line| !line.trim_ascii().is_empty());
        let mut indents = lines.map(indentation);
        let outermost = indents.next().unwrap_or_default();
        let level = indents.find_map(|it| it.strip_prefix(outermost).filter(|it| !it.is_empty()));
        Self {
            text: String::with_capacity(old.len()),
            origins: Vec::new(),
            line_start: 0,
            line_break: line_break.unwrap_or("\n"),
            level: level.unwrap_or_default(),
        }
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn extend<'t>(&mut self, pieces: impl IntoIterator<Item = &'t str>) {
        self.text.extend(pieces);
    }

    /// Notes where in the old text that which follows came from.
    pub fn mark(&mut self, origin: Option<Span>) {
        self.origins.extend(origin.map(|span| (self.text.len(), span)));
    }

    pub fn finish(self) -> Rewritten {
        Rewritten { text: self.text, origins: self.origins }
    }

    /// Writes what stands between two elements.
    pub fn gap(&mut self, gap: &str, layout: &Layout) {
        let Some((before, last_line)) = split_last_line(gap) else { return self.push(gap) };
        self.push(before);
        self.line_start = self.text.len();
        match layout.shift.as_ref().and_then(|it| Some((it, last_line.strip_prefix(&it.from)?))) {
            Some((shift, rest)) => self.text.extend([&shift.to, rest]),
            None => self.push(last_line),
        }
    }

    /// The layout within an old container that starts here, told by the gap before its end.
    pub fn within(&self, outer: &Layout, closing_gap: &str, is_spread: bool) -> Layout {
        let measured = || {
            let (_, last_line) = split_last_line(closing_gap)?;
            Some(Shift { from: indentation(last_line).to_owned(), to: self.indent().to_owned() })
        };
        Layout { shift: outer.shift.clone().or_else(measured), is_spread }
    }

    /// For a new container that starts here: the gap before each child, and that before its end.
    pub fn new_gaps(&self, outer: &Layout) -> (String, String) {
        if !outer.is_spread {
            return (String::new(), String::new());
        }
        let closing = [self.line_break, self.indent()].concat();
        ([&closing, self.level].concat(), closing)
    }

    /// The line break and indentation that an old gap ends with, if it has any.
    pub fn new_line(&self, gap: &str) -> Option<String> {
        split_last_line(gap).map(|(_, line)| [self.line_break, indentation(line)].concat())
    }

    fn indent(&self) -> &str {
        indentation(&self.text[self.line_start..])
    }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn split_last_line(text: &str) -> Option<(&str, &str)> {
    text.rfind(LINE_BREAKS).map(|at| text.split_at(at + 1))
}
