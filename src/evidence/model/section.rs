//! A Composition's sections, with the Evidence that they name.

use rustc_hash::FxHashSet;

use super::reader::{Entry, Reader};
use crate::element::Node;
use crate::evidence::vocabulary::{SectionCode, VOCABULARY};

/// Real reports nest sections three deep.
const DEEPEST_SECTION: usize = 32;

pub struct Section<'a> {
    pub node: Node<'a>,
    pub code: Option<SectionCode>,
    /// Each Evidence that it names, once.
    pub entries: Vec<Entry<'a>>,
    /// Whether every entry was found. If not, it may name more Evidence.
    pub is_complete: bool,
    pub sections: Vec<Section<'a>>,
}

impl<'a> Section<'a> {
    /// Reads a Composition as the section that holds all the others.
    pub(super) fn read(node: Node<'a>, reader: &Reader<'_, 'a>, depth: usize) -> Self {
        let mut seen = FxHashSet::default();
        let entries = node.all("entry").filter_map(|reference| reader.entry(reference));
        let children =
            node.all("section").take(if depth < DEEPEST_SECTION { usize::MAX } else { 0 });
        Self {
            node,
            code: node.child("code").and_then(|it| VOCABULARY.meaning(&VOCABULARY.sections, it)),
            entries: entries.filter(|entry| seen.insert(entry.node)).collect(),
            is_complete: node.all("entry").all(|reference| reader.follow(reference).is_some()),
            sections: children.map(|child| Self::read(child, reader, depth + 1)).collect(),
        }
    }

    pub fn title(&self) -> Option<&'a str> {
        self.node.text_of("title")
    }

    /// This section, then those within it at every depth.
    pub fn with_descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let section = waiting.pop()?;
            waiting.extend(section.sections.iter().rev());
            Some(section)
        })
    }

    /// The entries of its child sections that have this code.
    pub fn cell(&self, code: SectionCode) -> impl Iterator<Item = &Entry<'a>> {
        self.sections.iter().filter(move |it| it.code == Some(code)).flat_map(|it| &it.entries)
    }
}
