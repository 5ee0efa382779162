//! Builds and writes JSON. Keys keep their order, and numbers their digits.

use std::fmt::{self, Display, Write};

use indexmap::IndexMap;
use serde::de::IgnoredAny;

/// What fits within this many characters is written on one line.
const LINE_WIDTH: usize = 100;
const INDENT: usize = 2;

/// A JSON value. `Display` writes it on one line, with a space after each colon and comma.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Json {
    Null,
    /// A number or a Boolean, which is written as it stands.
    Bare(String),
    String(String),
    Array(Vec<Json>),
    Object(IndexMap<String, Json>),
}

impl Json {
    /// How help shows an object whose content it leaves open.
    pub(in crate::document) const ANY_OBJECT: &str = "{...}";

    /// A number with exactly these digits. `None` if JSON does not write a number so.
    pub fn number(text: &str) -> Option<Self> {
        let is_number = text.starts_with(|c: char| c == '-' || c.is_ascii_digit())
            && text.ends_with(|c: char| c.is_ascii_digit())
            && serde_json::from_str::<IgnoredAny>(text).is_ok();
        is_number.then(|| Self::Bare(text.to_owned()))
    }

    /// A number or a Boolean. Other text becomes a string, so that the result is always JSON.
    pub fn bare_if_possible(text: &str) -> Self {
        match text.parse::<bool>() {
            Ok(truth) => truth.into(),
            Err(_) => Self::number(text).unwrap_or_else(|| text.into()),
        }
    }

    pub fn array(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }

    pub fn object<'k>(members: impl IntoIterator<Item = (&'k str, Self)>) -> Self {
        Self::Object(members.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
    }

    /// For help, which is not JSON: a number that the reader is to fill in.
    pub fn dots() -> Self {
        Self::Bare("...".to_owned())
    }

    /// For help: an object that the reader is to fill in.
    pub fn any_object() -> Self {
        Self::Bare(Self::ANY_OBJECT.to_owned())
    }

    /// This object with one more member. FHIR has no empty values, so `None`, `[]` and `{}` are
    /// left out.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Into<Self>) -> Self {
        let value = value.into();
        if let Self::Object(members) = &mut self
            && !value.is_empty()
        {
            members.insert(key.to_owned(), value);
        }
        self
    }

    fn is_empty(&self) -> bool {
        match self {
            Self::Null => true,
            Self::Bare(_) | Self::String(_) => false,
            Self::Array(items) => items.is_empty(),
            Self::Object(members) => members.is_empty(),
        }
    }

    /// One line without spaces.
    pub fn compact(&self) -> String {
        let mut text = String::new();
        let _ = self.write_line(&mut text, "");
        text
    }

    /// The text of a file. Below the root, what fits on one line is written so.
    pub fn pretty(&self) -> String {
        let mut text = String::new();
        let _ = self.write_lines(&mut text, 0);
        text + "\n"
    }

    /// `space` follows each colon and comma.
    fn write_line(&self, out: &mut impl Write, space: &str) -> fmt::Result {
        let [open, close] = match self {
            Self::Null => return out.write_str("null"),
            Self::Bare(text) => return out.write_str(text),
            Self::String(text) => return out.write_str(&quoted(text)),
            Self::Array(_) => ['[', ']'],
            Self::Object(_) => ['{', '}'],
        };
        out.write_char(open)?;
        for (index, (key, value)) in self.children().enumerate() {
            if index > 0 {
                write!(out, ",{space}")?;
            }
            if let Some(key) = key {
                write!(out, "{}:{space}", quoted(key))?;
            }
            value.write_line(out, space)?;
        }
        out.write_char(close)
    }

    fn write_lines(&self, out: &mut String, outer_indent: usize) -> fmt::Result {
        if self.children().next().is_none() {
            return self.write_line(out, " ");
        }
        let [open, close] = if matches!(self, Self::Array(_)) { ['[', ']'] } else { ['{', '}'] };
        let indent = outer_indent + INDENT;
        out.push(open);
        for (index, (key, value)) in self.children().enumerate() {
            let comma = if index > 0 { "," } else { "" };
            let label = key.map(|key| quoted(key) + ": ").unwrap_or_default();
            write!(out, "{comma}\n{:indent$}{label}", "")?;
            let mut room = Room(LINE_WIDTH.saturating_sub(indent + label.len() + ",".len()));
            if value.write_line(&mut room, " ").is_ok() {
                value.write_line(out, " ")?;
            } else {
                value.write_lines(out, indent)?;
            }
        }
        write!(out, "\n{:outer_indent$}{close}", "")
    }

    /// The items of an array, or the members of an object with their keys.
    fn children(&self) -> impl Iterator<Item = (Option<&str>, &Self)> {
        let (items, members) = match self {
            Self::Array(items) => (Some(items), None),
            Self::Object(members) => (None, Some(members)),
            _ => (None, None),
        };
        let members = members.into_iter().flatten().map(|(key, value)| (Some(&**key), value));
        items.into_iter().flatten().map(|item| (None, item)).chain(members)
    }
}

/// The text as a JSON string.
pub(in crate::document) fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap_or_default()
}

/// Counts down the characters that are left on a line, and fails once there are too few.
struct Room(usize);

impl Write for Room {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.chars().count()).ok_or(fmt::Error)?;
        Ok(())
    }
}

impl Display for Json {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.write_line(formatter, " ")
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

impl From<String> for Json {
    fn from(text: String) -> Self {
        Self::String(text)
    }
}

impl From<bool> for Json {
    fn from(truth: bool) -> Self {
        Self::Bare(truth.to_string())
    }
}

impl From<usize> for Json {
    fn from(count: usize) -> Self {
        Self::Bare(count.to_string())
    }
}

impl From<serde_json::Value> for Json {
    fn from(value: serde_json::Value) -> Self {
        use serde_json::Value;
        match value {
            Value::Null => Self::Null,
            Value::Bool(truth) => truth.into(),
            Value::Number(number) => Self::Bare(number.to_string()),
            Value::String(text) => text.into(),
            Value::Array(items) => items.into(),
            Value::Object(members) => {
                Self::Object(members.into_iter().map(|(key, value)| (key, value.into())).collect())
            }
        }
    }
}

impl<T: Into<Self>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Json {
    fn from(items: Vec<T>) -> Self {
        Self::array(items)
    }
}

#[cfg(test)]
mod tests {
    use super::Json;

    #[test]
    fn digits_and_the_order_of_keys_stay() {
        let json = Json::object([])
            .with("value", Json::number("0.50"))
            .with("absent", Json::number("+1"))
            .with("note", vec!["a \"b\"\n"])
            .with("none", Vec::<Json>::new());
        assert_eq!(json.to_string(), r#"{"value": 0.50, "note": ["a \"b\"\n"]}"#);
        assert_eq!(json.compact(), r#"{"value":0.50,"note":["a \"b\"\n"]}"#);
    }

    #[test]
    fn only_what_is_too_long_for_a_line_is_spread() {
        let long = "x".repeat(95);
        let json = Json::object([("a", vec![true].into()), ("b", vec![long.as_str()].into())]);
        let expected = format!("{{\n  \"a\": [true],\n  \"b\": [\n    \"{long}\"\n  ]\n}}\n");
        assert_eq!(json.pretty(), expected);
    }
}
