//! The path of an element, as findings, ignores, baselines and the steps between releases write it.

use std::fmt::{self, Display};
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use crate::wording::quote;

/// Steps joined by dots, as in `Evidence.statistic[0].quantity`. [`Step`] has the forms of a step.
///
/// The path of a finding may end in a key that a file should not have, and so in any text. Only
/// [`parse`](Self::parse) checks the form.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct ElementPath(String);

/// One element of a path: its name, and what narrows it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Step<'p> {
    pub name: &'p str,
    /// `statistic[0]`
    pub index: Option<usize>,
    /// `value[x]`
    pub is_choice: bool,
    /// `value.ofType(Quantity)`
    pub type_name: Option<&'p str>,
    /// `section:results`
    pub slice: Option<&'p str>,
    /// `extension(URL)`
    pub url: Option<&'p str>,
    /// `identifier{system = URL}`
    pub condition: Option<&'p str>,
}

impl ElementPath {
    /// Reads a path that a person wrote, or says why it can name no element.
    pub fn parse(text: &str) -> Result<Self, String> {
        let path = Self(text.to_owned());
        let is_name = |name: &str| {
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'))
        };
        let Some(step) = path.steps().find(|step| !is_name(step.name)) else {
            return if text.is_empty() { Err("the path is empty".to_owned()) } else { Ok(path) };
        };
        let fault = if step.name.is_empty() {
            "a name is missing beside a dot".to_owned()
        } else {
            format!("{} is not the name of an element", quote(step.name))
        };
        Err(format!("{fault}; write names joined by dots, as in Evidence.statistic[0].quantity"))
    }

    /// Cuts a text that starts with a path at the space after that path.
    pub fn split_first_path(text: &str) -> (&str, &str) {
        let path = split_outside_brackets(text, ' ').next().unwrap_or(text);
        (path, text[path.len()..].trim_start())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let parts = split_outside_brackets(&self.0, '.');
        let mut parts = parts.take_while(|_| !self.0.is_empty()).peekable();
        std::iter::from_fn(move || {
            let step = Step::read(parts.next()?);
            let type_name = parts.next_if(|part| type_in(part).is_some()).and_then(type_in);
            Some(Step { type_name, ..step })
        })
    }

    #[must_use]
    pub fn child(&self, name: &str) -> Self {
        Self(if self.0.is_empty() { name.to_owned() } else { format!("{self}.{name}") })
    }

    /// The path of all the items of each element on the way.
    #[must_use]
    pub fn without_indexes(&self) -> Self {
        Self(self.0.split(['[', ']']).step_by(2).collect())
    }

    /// Whether this is `top` or lies below it. A step of `top` that gives no index, type or slice
    /// stands for every one.
    pub fn is_within(&self, top: &Self) -> bool {
        let mut own = self.steps();
        top.steps().all(|wanted| own.next().is_some_and(|step| wanted.covers(step)))
    }
}

impl<'p> Step<'p> {
    fn read(text: &'p str) -> Self {
        let (text, condition) = split_brackets(text, '{', '}');
        let (text, url) = split_brackets(text, '(', ')');
        let (text, slice) =
            text.split_once(':').map_or((text, None), |(it, slice)| (it, Some(slice)));
        let step = Self { name: text, slice, url, condition, ..Self::default() };
        match split_brackets(text, '[', ']') {
            (name, Some("x")) => Self { name, is_choice: true, ..step },
            (name, Some(index)) => match index.parse() {
                Ok(index) => Self { name, index: Some(index), ..step },
                Err(_) => step,
            },
            (_, None) => step,
        }
    }

    fn covers(self, other: Step) -> bool {
        let narrowed = [
            (self.type_name, other.type_name),
            (self.slice, other.slice),
            (self.url, other.url),
            (self.condition, other.condition),
        ];
        self.name == other.name
            && (self.index.is_none() || self.index == other.index)
            && narrowed.iter().all(|(own, other)| own.is_none() || own == other)
    }
}

fn type_in(part: &str) -> Option<&str> {
    part.strip_prefix("ofType(")?.strip_suffix(')')
}

fn split_outside_brackets(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.split(move |c| {
        depth += i32::from(matches!(c, '(' | '{')) - i32::from(matches!(c, ')' | '}'));
        c == separator && depth == 0
    })
}

/// What stands before the brackets that end the text, and what stands in them.
fn split_brackets(text: &str, open: char, close: char) -> (&str, Option<&str>) {
    match text.strip_suffix(close).and_then(|text| text.split_once(open)) {
        Some((before, within)) => (before, Some(within)),
        None => (text, None),
    }
}

impl Deref for ElementPath {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Display for ElementPath {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl From<String> for ElementPath {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl From<ElementPath> for String {
    fn from(path: ElementPath) -> Self {
        path.0
    }
}

impl<'de> Deserialize<'de> for ElementPath {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::{ElementPath, Step};

    fn path(text: &str) -> ElementPath {
        ElementPath::parse(text).unwrap()
    }

    #[test]
    fn a_dot_within_brackets_ends_no_step() {
        let path = path("extension(http://a.test/b){a.b = c}.value[x].a[2].ofType(Age).b:c");
        let named = |name| Step { name, ..Step::default() };
        let expected = [
            Step { url: Some("http://a.test/b"), condition: Some("a.b = c"), ..named("extension") },
            Step { is_choice: true, ..named("value") },
            Step { index: Some(2), type_name: Some("Age"), ..named("a") },
            Step { slice: Some("c"), ..named("b") },
        ];
        assert_eq!(path.steps().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_step_without_an_index_or_a_type_stands_for_every_one() {
        let found = path("Group.member[1].value.ofType(Range).low");
        for top in ["Group", "Group.member[1]", "Group.member.value[x].low"] {
            assert!(found.is_within(&path(top)), "{top}");
        }
        for top in ["Group.mem", "Group.member[0]", "Group.member.value.ofType(Age)", "member"] {
            assert!(!found.is_within(&path(top)), "{top}");
        }
    }

    #[test]
    fn what_can_name_no_element_is_refused() {
        for text in ["", "Group.", "Group..name", "Group.member[*]", "Group/name", "Group.*"] {
            assert!(ElementPath::parse(text).is_err(), "{text}");
        }
    }
}
