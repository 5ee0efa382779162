//! Which resources may refer to which, as told by their text alone.
//!
//! This decides no finding: the resolver does that. It tells which resources the resolver may need,
//! and so errs towards too many. Names are kept as hashes, which is why a large run can afford it.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::document::{Document, Raw};
use crate::element::without_version;
use crate::engine::Parsed;

/// Longer text is taken for prose.
const LONGEST_NAME: usize = 512;
/// The name of a resource whose real name cannot be told from its text. Every resource mentions it.
const ANY_NAME: u64 = 0;

/// The names that a resource goes by, and the names that it mentions.
#[derive(Default, Clone)]
pub struct Links {
    /// `Type/id` and the canonical URL, of the resource and of the entries of a Bundle.
    names: Vec<u64>,
    mentions: Vec<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Name {
    pub hash: u64,
    /// Differs between namesakes that the resolver can tell apart, as by their versions.
    variant: u64,
}

impl Links {
    /// Takes any text that could name a resource for a mention. So are its own names, since its
    /// namesakes bear on its findings.
    pub fn of(resource: &Parsed) -> Self {
        let names = hashes_of_names(resource);
        let mut mentions = [&names[..], &[ANY_NAME]].concat();
        for text in nodes(resource).map(Raw::text) {
            if text.starts_with('<') {
                // The links of a narrative are among the values of its attributes.
                mentions.extend(text.split(['"', '\'']).filter(|it| could_be_name(it)).map(hash));
            } else if could_be_name(text) {
                mentions.push(hash(text));
            }
        }
        Self { names, mentions }
    }

    /// Takes only `Reference.reference` for a mention.
    pub(super) fn of_references(resource: &Parsed) -> Self {
        let references = nodes(resource).filter(|node| node.key() == "reference");
        let mentions = references.filter_map(Raw::value).filter(|it| could_be_name(it)).map(hash);
        Self { names: hashes_of_names(resource), mentions: mentions.collect() }
    }

    pub(super) fn into_mentions(self) -> Vec<u64> {
        self.mentions
    }
}

fn nodes(resource: &Parsed) -> impl Iterator<Item = Raw<'_>> {
    let document = resource.document().into_iter();
    document.flat_map(|it| (0..it.node_count() as u32).map(|index| it.get(index)))
}

fn hashes_of_names(resource: &Parsed) -> Vec<u64> {
    names(resource).into_iter().map(|name| name.hash).collect()
}

pub(super) fn names(resource: &Parsed) -> Vec<Name> {
    let Some(root) = resource.document().map(Document::root) else { return Vec::new() };
    let mut names = Vec::new();
    add_names(&mut names, root, false);
    // Without its `resourceType`, a Bundle is known by its keys.
    if root.resource_type().is_none_or(|(_, name)| name == "Bundle") {
        for entry in root.all("entry").filter_map(|entry| entry.first("resource")) {
            add_names(&mut names, entry.resource(), true);
        }
    }
    names
}

fn add_names(names: &mut Vec<Name>, resource: Raw, is_entry: bool) {
    let type_name = resource.resource_type().map(|(_, name)| name);
    let mut add = |text: &str, version: Option<&str>| {
        let hash = if type_name.is_some() && could_be_name(text) { hash(text) } else { ANY_NAME };
        names.push(Name {
            hash,
            variant: FxBuildHasher.hash_one((text, type_name, version, is_entry)),
        });
    };
    if let Some(id) = resource.value_of("id") {
        let version = resource.first("meta").and_then(|meta| meta.value_of("versionId"));
        add(&[type_name.unwrap_or_default(), "/", id].concat(), version);
    }
    if let Some(url) = resource.value_of("url") {
        add(url, resource.value_of("version"));
    }
}

fn could_be_name(text: &str) -> bool {
    text.len() <= LONGEST_NAME && text.contains(['/', ':'])
}

/// All versions of a resource have one hash, and so has whatever it contains.
fn hash(name: &str) -> u64 {
    let address = name.split_once('#').map_or(name, |(address, _)| address);
    FxBuildHasher.hash_one(without_version(address))
}

/// The links of some resources, which are known by their indexes.
#[derive(Default)]
pub struct LinkIndex<'l> {
    links: Vec<&'l Links>,
    by_name: FxHashMap<u64, Vec<usize>>,
}

impl<'l> LinkIndex<'l> {
    pub fn new(links: impl IntoIterator<Item = &'l Links>) -> Self {
        let links: Vec<&Links> = links.into_iter().collect();
        Self { by_name: index_by(&links, |it| &it.names), links }
    }

    /// All that can bear on the findings of these: what they lead to at any remove, and namesakes.
    pub fn targets<'s>(&self, start: impl IntoIterator<Item = &'s Links>) -> BTreeSet<usize> {
        let names = start.into_iter().flat_map(|it| &it.mentions);
        self.follow(names.copied().collect(), &self.by_name, |it| &it.mentions)
    }

    /// All whose findings these can bear on: what leads to them at any remove, and namesakes.
    pub fn referrers(&self, start: &[Links]) -> BTreeSet<usize> {
        let names: Vec<u64> = start.iter().flat_map(|it| &it.names).copied().collect();
        self.follow(names, &index_by(&self.links, |it| &it.mentions), |it| &it.names)
    }

    fn follow(
        &self,
        mut names: Vec<u64>,
        index: &FxHashMap<u64, Vec<usize>>,
        onward: fn(&Links) -> &Vec<u64>,
    ) -> BTreeSet<usize> {
        let (mut followed, mut reached) = (FxHashSet::default(), BTreeSet::new());
        while let Some(name) = names.pop() {
            if !followed.insert(name) {
                continue;
            }
            for &resource in index.get(&name).into_iter().flatten() {
                if reached.insert(resource) {
                    names.extend(onward(self.links[resource]));
                }
            }
        }
        reached
    }
}

fn index_by(links: &[&Links], names: fn(&Links) -> &Vec<u64>) -> FxHashMap<u64, Vec<usize>> {
    let mut index: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (resource, links) in links.iter().enumerate() {
        for &name in names(links) {
            index.entry(name).or_default().push(resource);
        }
    }
    index
}

/// Notices when one resource of a run refers to another, in bounded memory.
#[derive(Default)]
pub(super) struct LinkFinder {
    names: FxHashSet<u64>,
    mentions: FxHashSet<u64>,
}

impl LinkFinder {
    /// Past this many, a name is still looked up, but not remembered.
    const MOST_NAMES: usize = 50_000;

    /// Whether this resource refers to one that came before, or one of those to this.
    pub fn add(&mut self, links: &Links) -> bool {
        let own: FxHashSet<&u64> = links.names.iter().collect();
        let outward = || links.mentions.iter().filter(|name| !own.contains(name));
        let is_linked = outward().any(|name| self.names.contains(name))
            || links.names.iter().any(|name| self.mentions.contains(name));
        self.names.extend(links.names.iter().take(Self::MOST_NAMES - self.names.len()));
        self.mentions.extend(outward().take(Self::MOST_NAMES - self.mentions.len()));
        is_linked
    }
}
