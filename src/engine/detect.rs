//! Tells which release a file is written in, by binding it to each candidate in turn.

use super::wanted::Wanted;
use crate::definitions::{Catalogue, Release, Shape, canonical};
use crate::document::Document;
use crate::element::Tree;

pub(super) struct Detector<'a, 'w> {
    pub catalogue: &'a Catalogue,
    pub pinned: Option<usize>,
    pub document: &'a Document,
    pub type_name: &'w str,
    /// Whether the root is a datatype, as it is for `--profile statistic`.
    pub is_bare: bool,
    /// Those that could apply to this file.
    pub wanted: &'w [&'w Wanted],
}

pub(super) struct Choice<'a> {
    pub release: usize,
    pub tree: Tree<'a>,
}

/// What a release lacks: profiles asked for, versions of those declared, and those declared.
type Lack = (usize, usize, usize);

impl<'a> Detector<'a, '_> {
    /// The release that lacks least and then fits best. Usually the first fits, and is the only one tried.
    pub fn choose(&self) -> Option<Choice<'a>> {
        let mut best: Option<(Lack, Choice)> = None;
        for index in self.candidates() {
            let lack = self.lack(index);
            let tolerance = match &best {
                Some((known, _)) if *known < lack => continue,
                Some((known, choice)) if *known == lack => choice.tree.distance().checked_sub(1),
                _ => Some(usize::MAX),
            };
            if let Some(tree) = tolerance.and_then(|tolerance| self.bind(index, tolerance)) {
                let is_perfect = lack == (0, 0, 0) && tree.distance() == 0;
                best = Some((lack, Choice { release: index, tree }));
                if is_perfect {
                    break;
                }
            }
        }
        best.map(|(_, choice)| choice)
    }

    /// The later releases that the file fits as perfectly as the chosen one.
    pub fn ties(&self, chosen: &Choice) -> impl Iterator<Item = Choice<'a>> {
        let (first, fits) = (chosen.release, chosen.tree.distance() == 0);
        self.candidates()
            .filter(move |&index| fits && index > first && self.lack(index) == self.lack(first))
            .filter_map(|index| Some(Choice { release: index, tree: self.bind(index, 0)? }))
    }

    fn candidates(&self) -> std::ops::Range<usize> {
        self.pinned.map_or(0..self.catalogue.releases().len(), |pinned| pinned..pinned + 1)
    }

    fn root_shape(&self, release: &'a Release) -> Option<&'a Shape> {
        if self.is_bare { release.shape(self.type_name) } else { release.resource(self.type_name) }
    }

    fn bind(&self, index: usize, tolerance: usize) -> Option<Tree<'a>> {
        let release = &self.catalogue.releases()[index];
        Tree::bind(release, self.document, self.root_shape(release)?, tolerance)
    }

    fn lack(&self, index: usize) -> Lack {
        if self.pinned.is_some() {
            return (0, 0, 0);
        }
        let release = &self.catalogue.releases()[index];
        let mut lack = (
            self.wanted.iter().filter(|it| it.profile(self.catalogue, index).is_none()).count(),
            0,
            0,
        );
        let meta = self.document.root().first("meta");
        for url in meta.iter().flat_map(|meta| meta.all("profile")).filter_map(|url| url.value()) {
            let url = canonical::with_release_as_version(url);
            let version = release
                .structure(&url)
                .map(|structure| structure.version.as_deref().unwrap_or_default());
            let wanted_version = canonical::split(&url).1;
            lack.1 += usize::from(wanted_version.is_some_and(|wanted| {
                !version.is_some_and(|it| canonical::version_matches(wanted, it))
            }));
            lack.2 += usize::from(version.is_none());
        }
        lack
    }
}
