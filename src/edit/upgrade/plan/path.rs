//! Finds the elements that a step names: `a.b`, `value[x]`, `extension(URL).valueCode`, `a{b = c}.d`.

use serde::Deserialize;

use crate::definitions::canonical;
use crate::document::{ElementPath, Step};
use crate::element::Draft;

#[derive(Debug, Default, Deserialize)]
#[serde(try_from = "String")]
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
#[serde(try_from = "String")]
pub enum Condition {
    /// `path`
    Exists(Path),
    /// `no path`
    IsAbsent(Path),
    /// `one path`
    IsSingle(Path),
    /// `several path`
    AreSeveral(Path),
    /// `path = a | b`. A canonical URL matches in any version, and `a*` is a prefix.
    IsAnyOf(Path, Vec<String>),
}

impl TryFrom<String> for Path {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text)
    }
}

impl Segment {
    fn new(step: Step) -> Result<Self, String> {
        Ok(Self {
            name: step.name.to_owned(),
            is_choice: step.is_choice,
            url: step.url.map(str::to_owned),
            filter: step.condition.map(|text| Condition::try_from(text.to_owned())).transpose()?,
        })
    }

    pub fn matches(&self, element: &Draft) -> bool {
        let has_name = match element.name.strip_prefix(&self.name) {
            Some(suffix) if self.is_choice => suffix.starts_with(char::is_uppercase),
            suffix => suffix == Some(""),
        };
        has_name
            && self.url.as_deref().is_none_or(|url| element.value_of("url") == Some(url))
            && self.filter.as_ref().is_none_or(|filter| filter.holds(element))
    }

    /// Whether nothing is left of the element but what it was picked by.
    fn is_spent(&self, element: &Draft) -> bool {
        let is_only_filtered = matches!(&element.children[..], [only] if only.children.is_empty())
            && self.filter.as_ref().is_some_and(|filter| filter.holds(element));
        is_only_filtered || element.is_empty()
    }
}

impl Path {
    fn parse(text: &str) -> Result<Self, String> {
        ElementPath::parse(text)?.steps().map(Segment::new).collect::<Result<_, _>>().map(Self)
    }

    pub fn find<'e, 'a>(&self, start: &'e Draft<'a>) -> Vec<&'e Draft<'a>> {
        self.0.iter().fold(vec![start], |found, segment| {
            found.into_iter().flat_map(|it| &it.children).filter(|it| segment.matches(it)).collect()
        })
    }

    pub fn find_mut<'e, 'a>(&self, start: &'e mut Draft<'a>) -> Vec<&'e mut Draft<'a>> {
        self.0.iter().fold(vec![start], |found, segment| {
            let children = found.into_iter().flat_map(|it| &mut it.children);
            children.filter(|it| segment.matches(it)).collect()
        })
    }

    /// Takes out the elements that are `wanted`, and drops the parents that this leaves spent.
    pub fn take<'a>(
        &self,
        start: &mut Draft<'a>,
        mut wanted: impl FnMut(&Draft<'a>) -> bool,
    ) -> Vec<Draft<'a>> {
        let mut taken = Vec::new();
        take_into(&self.0, start, &mut wanted, &mut taken);
        taken
    }
}

fn take_into<'a>(
    path: &[Segment],
    parent: &mut Draft<'a>,
    wanted: &mut impl FnMut(&Draft<'a>) -> bool,
    taken: &mut Vec<Draft<'a>>,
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

impl TryFrom<String> for Condition {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let (first, rest) = ElementPath::split_first_path(&text);
        if let Some(values) = rest.strip_prefix("= ") {
            let values = values.split('|').map(|value| value.trim().to_owned());
            return Ok(Self::IsAnyOf(Path::parse(first)?, values.collect()));
        }
        Ok(match first {
            "no" => Self::IsAbsent(Path::parse(rest)?),
            "one" => Self::IsSingle(Path::parse(rest)?),
            "several" => Self::AreSeveral(Path::parse(rest)?),
            _ => Self::Exists(Path::parse(&text)?),
        })
    }
}

impl Condition {
    pub fn holds(&self, element: &Draft) -> bool {
        match self {
            Self::Exists(path) => !path.find(element).is_empty(),
            Self::IsAbsent(path) => path.find(element).is_empty(),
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
