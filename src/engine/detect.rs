//! Tells which release a file is written in, by binding it to each candidate in turn.

use super::usage;
use super::wanted::Wanted;
use crate::definitions::{Catalogue, Release, Shape, canonical};
use crate::document::Document;
use crate::element::Tree;

pub(super) struct Detector<'a> {
    pub catalogue: &'a Catalogue,
    pub pinned: Option<usize>,
    pub document: &'a Document,
    pub type_name: &'a str,
    /// Whether the root is a datatype, as it is for `--profile statistic`.
    pub is_bare: bool,
    /// The profiles that were asked for and could apply to this file.
    pub wanted: Vec<&'a Wanted>,
}

pub(super) struct Choice<'a> {
    pub release: usize,
    pub tree: Tree<'a>,
}

/// What a release lacks, the weightiest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Lack {
    asked_profiles: usize,
    declared_versions: usize,
    declared_profiles: usize,
}

impl<'a> Detector<'a> {
    /// The release that lacks least, then fits best, then knows most of what the file names.
    pub fn choose(&self) -> Option<Choice<'a>> {
        if let Some(pinned) = self.pinned {
            return self.bind(pinned, usize::MAX);
        }
        let choice = self.first_perfect().or_else(|| self.least_imperfect())?;
        let is_doubtful = usage::names_foreign_definition(self.catalogue, &choice.tree);
        Some(is_doubtful.then(|| self.better_informed(&choice)).flatten().unwrap_or(choice))
    }

    /// A release that fits as well as the chosen one, and knows more of the file's extensions,
    /// profiles and codes.
    pub fn better_informed(&self, chosen: &Choice<'a>) -> Option<Choice<'a>> {
        let mut best: Option<Choice> = None;
        for tie in self.ties(chosen).filter(|_| self.pinned.is_none()) {
            if usage::knows_more(&tie.tree, &best.as_ref().unwrap_or(chosen).tree) {
                best = Some(tie);
            }
        }
        best
    }

    /// The later releases that the file fits just as well as the chosen one.
    pub fn ties(&self, chosen: &Choice) -> impl Iterator<Item = Choice<'a>> {
        let (first, distance) = (chosen.release, chosen.tree.distance());
        let end = if self.pinned.is_some() { 0 } else { self.catalogue.releases().len() };
        (first + 1..end)
            .filter(move |&index| self.lack(index) == self.lack(first))
            .filter_map(move |index| self.bind(index, distance))
    }

    /// The other releases that the file fits without a mismatch, whatever is pinned.
    pub fn perfect_rivals(&self, chosen: &Choice) -> impl Iterator<Item = Choice<'a>> {
        let own = chosen.release;
        (0..self.catalogue.releases().len())
            .filter(move |&index| index != own && self.lack(index) <= self.lack(own))
            .filter_map(|index| self.bind(index, 0))
    }

    /// Most files fit some release, and binding to the others ends at their first mismatch.
    fn first_perfect(&self) -> Option<Choice<'a>> {
        let all = 0..self.catalogue.releases().len();
        all.filter(|&it| self.lack(it) == Lack::default()).find_map(|it| self.bind(it, 0))
    }

    /// Of two that fit equally, the one that has the keys wins: the file uses them, if wrongly.
    fn least_imperfect(&self) -> Option<Choice<'a>> {
        let mut best: Option<((Lack, usize, usize), Choice)> = None;
        for index in 0..self.catalogue.releases().len() {
            let lack = self.lack(index);
            let tolerance = match &best {
                Some(((known, ..), _)) if *known < lack => None,
                Some(((known, distance, 0), _)) if *known == lack => distance.checked_sub(1),
                Some(((known, distance, _), _)) if *known == lack => Some(*distance),
                _ => Some(usize::MAX),
            };
            let Some(choice) = tolerance.and_then(|it| self.bind(index, it)) else { continue };
            let rank = (lack, choice.tree.distance(), usage::foreign_keys(&choice.tree));
            if best.as_ref().is_none_or(|(known, _)| rank < *known) {
                best = Some((rank, choice));
            }
        }
        best.map(|(_, choice)| choice)
    }

    fn root_shape(&self, release: &'a Release) -> Option<&'a Shape> {
        if self.is_bare { release.shape(self.type_name) } else { release.resource(self.type_name) }
    }

    fn bind(&self, index: usize, tolerance: usize) -> Option<Choice<'a>> {
        let release = &self.catalogue.releases()[index];
        let tree = Tree::bind(release, self.document, self.root_shape(release)?, tolerance)?;
        Some(Choice { release: index, tree })
    }

    fn lack(&self, index: usize) -> Lack {
        let release = &self.catalogue.releases()[index];
        let absent = self.wanted.iter().filter(|it| it.profile(self.catalogue, index).is_none());
        let mut lack = Lack { asked_profiles: absent.count(), ..Lack::default() };
        let meta = self.document.root().first("meta");
        for url in meta.iter().flat_map(|meta| meta.all("profile")).filter_map(|url| url.value()) {
            let url = canonical::with_release_as_version(url);
            if let (_, Some(wanted)) = canonical::split(&url) {
                let loaded = release.structure(&url).and_then(|it| it.version.as_deref());
                let has_version = loaded.is_some_and(|it| canonical::version_matches(wanted, it));
                lack.declared_versions += usize::from(!has_version);
            }
            lack.declared_profiles += usize::from(!release.has_structure(&url));
        }
        lack
    }
}
