//! Which resources may refer to which, as told by their text alone.
//!
//! This decides no finding: the resolver does that. It tells which resources the resolver may need,
//! and so errs towards too many. Names are kept as hashes, which is why a large run can afford it.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::definitions::canonical;
use crate::document::{Document, Kind, Raw};
use crate::engine::Parsed;

/// Longer text is taken for prose.
const LONGEST_NAME: usize = 512;

/// The names that a resource goes by, and the names that it mentions.
#[derive(Default, Clone)]
pub struct Links {
    /// `Type/id` and the canonical URL, of the resource and of the entries of a Bundle.
    names: Vec<u64>,
    mentions: Vec<u64>,
}

impl Links {
    /// Takes any text that could name a resource for a mention.
    pub fn of(resource: &Parsed) -> Self {
        let could_be_name = |text: &&str| text.len() <= LONGEST_NAME && text.contains(['/', ':']);
        Self::read(resource, |node| Some(node.text()).filter(could_be_name))
    }

    /// Takes only `Reference.reference` for a mention.
    pub(super) fn of_references(resource: &Parsed) -> Self {
        Self::read(resource, |node| if node.key() == "reference" { node.value() } else { None })
    }

    fn read<'p>(resource: &'p Parsed, mention: impl Fn(Raw<'p>) -> Option<&'p str>) -> Self {
        let Some(document) = resource.document() else { return Self::default() };
        let nodes = (0..).take(document.node_count()).map(|index| document.get(index));
        Self { names: names(document), mentions: nodes.filter_map(mention).map(hash).collect() }
    }
}

fn names(document: &Document) -> Vec<u64> {
    let root = document.root();
    let is_bundle = root.resource_type().is_some_and(|(_, name)| name == "Bundle");
    let mut resources = vec![root];
    if is_bundle {
        resources.extend(root.all("entry").filter_map(resource_of_entry));
    }
    let mut names = Vec::new();
    for resource in resources {
        let Some((_, type_name)) = resource.resource_type() else { continue };
        names.extend(resource.value_of("id").map(|id| hash(&[type_name, "/", id].concat())));
        names.extend(resource.value_of("url").map(hash));
    }
    names
}

/// XML puts the resource in an element of its own.
fn resource_of_entry(entry: Raw<'_>) -> Option<Raw<'_>> {
    let is_element = |raw: &Raw| matches!(raw.kind(), Kind::Element(_));
    let holder = entry.first("resource")?;
    if is_element(&holder) { holder.children().find(is_element) } else { Some(holder) }
}

/// All versions of a resource have one hash.
fn hash(name: &str) -> u64 {
    let name = canonical::split(name).0;
    FxBuildHasher.hash_one(name.split_once("/_history/").map_or(name, |(address, _)| address))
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
        let names = start.into_iter().flat_map(|it| it.names.iter().chain(&it.mentions));
        self.follow(names.copied().collect(), &self.by_name, |it| &it.mentions)
    }

    /// All whose findings these can bear on: what leads to them at any remove, and namesakes.
    pub fn referrers(&self, start: &[Links]) -> BTreeSet<usize> {
        let names: Vec<u64> = start.iter().flat_map(|it| &it.names).copied().collect();
        let namesakes = names.iter().filter_map(|name| self.by_name.get(name)).flatten().copied();
        let by_mention = index_by(&self.links, |it| &it.mentions);
        namesakes.chain(self.follow(names.clone(), &by_mention, |it| &it.names)).collect()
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
