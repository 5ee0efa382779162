//! How a step names elements: `a.b`, `value[x]`, `extension(URL).valueCode`, `a{b = c}.d`.

use serde::Deserialize;

use crate::definitions::canonical;
use crate::edit::upgrade::element::Element;

#[derive(Debug, Default, Deserialize)]
#[serde(from = "String")]
pub struct Path(pub Vec<Segment>);

#[derive(Debug)]
pub struct Segment {
    /// Without any `[x]`.
    pub name: String,
    pub is_choice: bool,
    /// Narrows extensions to those with this URL.
    pub url: Option<String>,
    /// Narrows the elements to those that meet this.
    filter: Option<Condition>,
}

#[derive(Debug, Deserialize)]
#[serde(from = "String")]
pub enum Condition {
    /// `path`
    Exists(Path),
    /// `one path`
    IsSingle(Path),
    /// `several path`
    AreSeveral(Path),
    /// `path = a | b`. A canonical URL matches in any version, and `a*` is a prefix.
    IsAnyOf(Path, Vec<String>),
}

impl From<String> for Path {
    fn from(text: String) -> Self {
        Self(split_outside_brackets(&text, '.').map(Segment::parse).collect())
    }
}

fn split_outside_brackets(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.split(move |c| {
        depth += i32::from(matches!(c, '(' | '{')) - i32::from(matches!(c, ')' | '}'));
        c == separator && depth == 0
    })
}

/// What stands before the brackets that end the text, and what stands in them.
fn split_brackets(text: &str, open: char, close: char) -> (&str, Option<String>) {
    match text.strip_suffix(close).and_then(|text| text.split_once(open)) {
        Some((before, within)) => (before, Some(within.to_owned())),
        None => (text, None),
    }
}

impl Segment {
    fn parse(text: &str) -> Self {
        let (text, filter) = split_brackets(text, '{', '}');
        let (name, url) = split_brackets(text, '(', ')');
        Self {
            name: name.trim_end_matches("[x]").to_owned(),
            is_choice: name.ends_with("[x]"),
            url,
            filter: filter.map(Condition::from),
        }
    }

    pub fn matches(&self, element: &Element) -> bool {
        let has_name = match element.name.strip_prefix(&self.name) {
            Some(suffix) if self.is_choice => suffix.starts_with(char::is_uppercase),
            suffix => suffix == Some(""),
        };
        has_name
            && self.url.as_deref().is_none_or(|url| element.value_of("url") == Some(url))
            && self.filter.as_ref().is_none_or(|filter| filter.holds(element))
    }

    /// Whether nothing is left of the element but what it was picked by.
    fn is_spent(&self, element: &Element) -> bool {
        let is_only_filtered = matches!(&element.children[..], [only] if only.children.is_empty())
            && self.filter.as_ref().is_some_and(|filter| filter.holds(element));
        is_only_filtered || element.is_hollow()
    }
}

impl Path {
    pub fn find<'e, 'a>(&self, start: &'e Element<'a>) -> Vec<&'e Element<'a>> {
        self.0.iter().fold(vec![start], |found, segment| {
            found.into_iter().flat_map(|it| &it.children).filter(|it| segment.matches(it)).collect()
        })
    }

    pub fn find_mut<'e, 'a>(&self, start: &'e mut Element<'a>) -> Vec<&'e mut Element<'a>> {
        self.0.iter().fold(vec![start], |found, segment| {
            let children = found.into_iter().flat_map(|it| &mut it.children);
            children.filter(|it| segment.matches(it)).collect()
        })
    }

    /// Takes out the elements that are `wanted`, and drops the parents that this leaves spent.
    pub fn take<'a>(
        &self,
        start: &mut Element<'a>,
        mut wanted: impl FnMut(&Element<'a>) -> bool,
    ) -> Vec<Element<'a>> {
        let mut taken = Vec::new();
        take_into(&self.0, start, &mut wanted, &mut taken);
        taken
    }
}

fn take_into<'a>(
    path: &[Segment],
    parent: &mut Element<'a>,
    wanted: &mut impl FnMut(&Element<'a>) -> bool,
    taken: &mut Vec<Element<'a>>,
) {
    match path {
        [] => {}
        [last] => taken.extend(parent.children.extract_if(.., |it| last.matches(it) && wanted(it))),
        [first, rest @ ..] => parent.children.retain_mut(|child| {
            // An extension that something may refer to by its id stays whole.
            if !first.matches(child) || child.is_extension() && child.child("id").is_some() {
                return true;
            }
            let before = taken.len();
            take_into(rest, child, wanted, taken);
            taken.len() == before || !first.is_spent(child)
        }),
    }
}

impl From<String> for Condition {
    fn from(text: String) -> Self {
        let parts: Vec<&str> = split_outside_brackets(&text, ' ').collect();
        if let [path, "=", values @ ..] = &parts[..] {
            let values = values.join(" ");
            let values = values.split('|').map(|value| value.trim().to_owned());
            Self::IsAnyOf(path.to_string().into(), values.collect())
        } else if let Some(path) = text.strip_prefix("one ") {
            Self::IsSingle(path.to_owned().into())
        } else if let Some(path) = text.strip_prefix("several ") {
            Self::AreSeveral(path.to_owned().into())
        } else {
            Self::Exists(text.into())
        }
    }
}

impl Condition {
    pub fn holds(&self, element: &Element) -> bool {
        match self {
            Self::Exists(path) => !path.find(element).is_empty(),
            Self::IsSingle(path) => path.find(element).len() == 1,
            Self::AreSeveral(path) => path.find(element).len() > 1,
            Self::IsAnyOf(path, wanted) => {
                let values = path.find(element).into_iter().filter_map(|it| it.value.as_deref());
                let mut unversioned = values.map(|value| canonical::split(value).0);
                unversioned.any(|value| wanted.iter().any(|it| is_match(it, value)))
            }
        }
    }
}

fn is_match(pattern: &str, value: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == value, |prefix| value.starts_with(prefix))
}
