//! Tells which release a file is written in, by binding it to each candidate in turn.

use std::cell::OnceCell;

use super::usage::{self, Lead};
use super::wanted::Wanted;
use crate::definitions::{Catalogue, Release, canonical};
use crate::document::Document;
use crate::element::Tree;

#[derive(Clone)]
pub(super) struct Detector<'a> {
    pub catalogue: &'a Catalogue,
    pub pinned: Option<usize>,
    pub document: &'a Document,
    pub type_name: &'a str,
    /// Whether the root is a datatype, as it is when the profile asked for is Statistic.
    pub is_datatype: bool,
    /// The profiles that were asked for and could apply to this file.
    pub wanted: Vec<&'a Wanted>,
    /// The types of the resources within the root. Only a file that fits no release needs them.
    pub nested_types: OnceCell<Vec<String>>,
}

/// A document that is bound to one release.
pub(super) struct Choice<'a> {
    /// The release's index in the catalogue.
    pub release: usize,
    pub tree: Tree<'a>,
    /// Set if it was preferred to an earlier release that the file fits as well.
    pub lead: Option<Lead>,
}

/// How many of the things that a file needs are not in a release. The fields are compared in order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Missing {
    resource_types: usize,
    asked_profiles: usize,
    declared_versions: usize,
    declared_profiles: usize,
}

/// How badly a file fits a release. The fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    missing: Missing,
    distance: usize,
    /// A key with a wrong value or letter case is still one that the file uses.
    foreign_keys: usize,
}

impl<'a> Detector<'a> {
    /// The release that misses least, then fits best, then knows most of what the file names.
    pub fn choose(&self) -> Option<Choice<'a>> {
        if let Some(pinned) = self.pinned {
            return self.bind(pinned, usize::MAX);
        }
        let choice = self.first_perfect().or_else(|| self.closest())?;
        if usage::names_foreign_definition(self.catalogue, &choice.tree)
            && let Some(better) = self.better_informed(&choice)
        {
            return Some(better);
        }
        Some(choice)
    }

    /// A release that fits as well as the chosen one, and knows more of what the file uses.
    pub fn better_informed(&self, chosen: &Choice<'a>) -> Option<Choice<'a>> {
        let mut best: Option<Choice> = None;
        for tie in self.ties(chosen) {
            if let Some(lead) = self.lead(&tie, best.as_ref().unwrap_or(chosen)) {
                best = Some(Choice { lead: Some(lead), ..tie });
            }
        }
        best
    }

    /// What `one` knows more of than `other`, if anything.
    pub fn lead(&self, one: &Choice<'a>, other: &Choice<'a>) -> Option<Lead> {
        let fixed_values = |choice: &Choice| {
            let root = choice.tree.root();
            let asked = self.wanted.iter();
            let asked = asked.flat_map(|it| it.applications(self.catalogue, choice.release, root));
            usage::fixed_values(&choice.tree, asked)
        };
        match usage::balance(&fixed_values(one), &fixed_values(other)) {
            1.. => Some(Lead::FixedValues),
            0 if usage::knows_more_names(&one.tree, &other.tree) => Some(Lead::Names),
            _ => None,
        }
    }

    /// The later releases whose elements the file fits as well as the chosen one's. There are none
    /// if the release is pinned.
    pub fn ties(&self, chosen: &Choice) -> impl Iterator<Item = Choice<'a>> {
        let distance = chosen.tree.distance();
        self.later_candidates(chosen).filter_map(move |index| self.bind(index, distance))
    }

    /// The indexes of the chosen release, and of each tie that also has the extensions and profiles
    /// that the file names. There are none if the release is pinned.
    pub fn fitting_releases(&self, chosen: &Choice) -> Vec<usize> {
        if self.pinned.is_some() {
            return Vec::new();
        }
        let named = OnceCell::new();
        let has_named = |index: &usize| {
            let named = named.get_or_init(|| usage::known_definitions(&chosen.tree));
            named.iter().all(|url| self.release(*index).has_structure(url))
        };
        let fits = |index: &usize| self.bind(*index, chosen.tree.distance()).is_some();
        let ties = self.later_candidates(chosen).filter(has_named).filter(fits);
        std::iter::once(chosen.release).chain(ties).collect()
    }

    /// Gives up once the file proves further from the release than `tolerance`.
    pub fn bind(&self, index: usize, tolerance: usize) -> Option<Choice<'a>> {
        let (release, name) = (self.release(index), self.type_name);
        let shape = if self.is_datatype { release.shape(name) } else { release.resource(name) };
        let tree = Tree::bind(release, self.document, shape?, tolerance)?;
        Some(Choice { release: index, tree, lead: None })
    }

    /// Why the file is read as this release, for the log.
    pub fn reason(&self, chosen: &Choice) -> String {
        let reason = match chosen.lead {
            _ if self.pinned.is_some() => return "that release is pinned".to_owned(),
            Some(Lead::FixedValues) => "the file has values that this edition of its profile fixes",
            Some(Lead::Names) => "it knows most of the file's extensions, profiles and codes",
            None if chosen.tree.distance() > 0 => "no release fits, and this is the closest",
            None => "it is the first release that fits",
        };
        let obstacles = (0..chosen.release).filter_map(|index| {
            Some(format!("; {} {}", self.release(index).version, self.obstacle(index)?))
        });
        reason.to_owned() + &obstacles.collect::<String>()
    }

    /// The first thing that keeps the file from fitting a release.
    fn obstacle(&self, index: usize) -> Option<String> {
        let release = self.release(index);
        let mut types = self.nested_types().iter().map(String::as_str).chain([self.type_name]);
        if let Some(name) = types.find(|name| !release.has_type(name)) {
            return Some(format!("has no type {}", name.escape_debug()));
        }
        if self.missing_profiles(index) != Missing::default() {
            return Some("lacks a profile of the file".to_owned());
        }
        let tree = self.bind(index, usize::MAX)?.tree;
        let mismatch = tree.mismatches.iter().find(|it| it.kind.tells_release())?;
        let at = self.document.get(mismatch.raw).span().start;
        Some(format!("does not fit line {}", self.document.source().position(at).line))
    }

    fn later_candidates(&self, chosen: &Choice) -> impl Iterator<Item = usize> {
        let is_perfect = chosen.tree.distance() == 0;
        let missing = move |index| {
            if is_perfect { self.missing_profiles(index) } else { self.missing(index) }
        };
        let end = if self.pinned.is_some() { 0 } else { self.catalogue.releases().len() };
        let of_chosen = missing(chosen.release);
        (chosen.release + 1..end).filter(move |&index| missing(index) == of_chosen)
    }

    /// Most files fit some release, and binding to the others ends at their first mismatch.
    fn first_perfect(&self) -> Option<Choice<'a>> {
        (0..self.catalogue.releases().len())
            .filter(|&index| self.missing_profiles(index) == Missing::default())
            .find_map(|index| self.bind(index, 0))
    }

    fn closest(&self) -> Option<Choice<'a>> {
        let mut best: Option<(Rank, Choice)> = None;
        for index in 0..self.catalogue.releases().len() {
            let missing = self.missing(index);
            let tolerance = match &best {
                Some((rank, _)) => rank.greatest_better_distance(missing),
                None => Some(usize::MAX),
            };
            let Some(choice) = tolerance.and_then(|it| self.bind(index, it)) else { continue };
            let foreign_keys = usage::foreign_keys(&choice.tree);
            let rank = Rank { missing, distance: choice.tree.distance(), foreign_keys };
            if best.as_ref().is_none_or(|(known, _)| rank < *known) {
                best = Some((rank, choice));
            }
        }
        best.map(|(_, choice)| choice)
    }

    fn release(&self, index: usize) -> &'a Release {
        &self.catalogue.releases()[index]
    }

    fn nested_types(&self) -> &[String] {
        self.nested_types.get_or_init(|| usage::nested_types(self.document))
    }

    fn missing(&self, index: usize) -> Missing {
        let absent = self.nested_types().iter().filter(|it| !self.release(index).has_type(it));
        Missing { resource_types: absent.count(), ..self.missing_profiles(index) }
    }

    fn missing_profiles(&self, index: usize) -> Missing {
        let release = self.release(index);
        let absent = self.wanted.iter().filter(|it| it.profile(self.catalogue, index).is_none());
        let mut missing = Missing { asked_profiles: absent.count(), ..Missing::default() };
        let meta = self.document.root().first("meta");
        for url in meta.iter().flat_map(|meta| meta.all("profile")).filter_map(|url| url.value()) {
            let url = canonical::with_release_as_version(url);
            if let (_, Some(wanted)) = canonical::split(&url) {
                let loaded = release.structure(&url).and_then(|it| it.version.as_deref());
                let has_version = loaded.is_some_and(|it| canonical::version_matches(wanted, it));
                missing.declared_versions += usize::from(!has_version);
            }
            missing.declared_profiles += usize::from(!release.has_structure(&url));
        }
        missing
    }
}

impl Rank {
    /// The greatest distance at which a release that misses this much could still rank better.
    fn greatest_better_distance(self, missing: Missing) -> Option<usize> {
        match missing.cmp(&self.missing) {
            std::cmp::Ordering::Less => Some(usize::MAX),
            std::cmp::Ordering::Greater => None,
            std::cmp::Ordering::Equal if self.foreign_keys > 0 => Some(self.distance),
            std::cmp::Ordering::Equal => self.distance.checked_sub(1),
        }
    }
}
