//! Finds what a reference names: a contained resource, a Bundle's entry, or another file.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::address::{RestUrl, split_history};
use super::node::Node;
use crate::definitions::{Role, canonical};

#[derive(Clone, Copy)]
pub enum Resolution<'a> {
    Found(Node<'a>, Place),
    /// Several entries of the Bundle match; this is the first.
    Ambiguous(Node<'a>),
    Absent,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Contained,
    Bundled,
    OtherFile,
}

/// Resources by each name that they can be referred to by.
#[derive(Default)]
pub struct Index<'a>(FxHashMap<String, Vec<Node<'a>>>);

impl<'a> Index<'a> {
    pub fn add(&mut self, name: String, resource: Node<'a>) {
        let named = self.0.entry(name).or_default();
        if named.last() != Some(&resource) {
            named.push(resource);
        }
    }

    pub fn get(&self, name: &str) -> &[Node<'a>] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// Under its own name, and under that name with its version.
    fn add_with_history(&mut self, name: &str, resource: Node<'a>) {
        if let Some(version) = resource.child("meta").and_then(|meta| meta.text_of("versionId")) {
            self.add(format!("{name}/_history/{version}"), resource);
        }
        self.add(name.to_owned(), resource);
    }

    fn add_by_id(&mut self, resource: Node<'a>) {
        if let Some(name) = relative_name(resource) {
            self.add_with_history(&name, resource);
        }
    }

    /// Canonical URLs are kept apart from addresses by a bar, with or without a version after it.
    fn add_by_canonical(&mut self, resource: Node<'a>) {
        let Some(name) = canonical_name(resource) else { return };
        self.add(format!("{}|", canonical::split(&name).0), resource);
        self.add(name, resource);
    }

    /// A resource that states no version may be any.
    fn by_address(&self, address: &str) -> &[Node<'a>] {
        let unversioned = |all: &[Node]| {
            all.first().is_some_and(|it| {
                it.child("meta").and_then(|meta| meta.child("versionId")).is_none()
            })
        };
        match (self.get(address), self.get(split_history(address).0)) {
            ([], any) if unversioned(any) => any,
            (exact, _) => exact,
        }
    }

    fn by_canonical(&self, url: &str) -> Option<Node<'a>> {
        let (url, version) = canonical::split(url);
        self.get(&format!("{url}|{}", version.unwrap_or_default())).first().copied()
    }
}

/// `Type/id`.
pub fn relative_name(resource: Node) -> Option<String> {
    Some(format!("{}/{}", resource.shape().type_name(), resource.text_of("id")?))
}

/// `url|version`, where the version may be empty.
pub fn canonical_name(resource: Node) -> Option<String> {
    Some(format!(
        "{}|{}",
        resource.text_of("url")?,
        resource.text_of("version").unwrap_or_default()
    ))
}

#[derive(Default)]
pub struct Resolver<'a> {
    /// What each container, Bundle or Parameters holds, indexed when it is first needed.
    inner: RefCell<FxHashMap<Node<'a>, Rc<Index<'a>>>>,
    /// The other files, under `--check-references`.
    pub collection: Option<Index<'a>>,
}

impl<'a> Resolver<'a> {
    /// Each file's resource comes before the entries of any Bundle.
    pub fn collect(&mut self, roots: &[Node<'a>]) {
        let bundles = roots.iter().filter(|root| root.role() == Role::Bundle);
        let entries = bundles
            .flat_map(|bundle| bundle.all("entry"))
            .filter_map(|entry| entry.child("resource"));
        let index = self.collection.get_or_insert_default();
        for resource in roots.iter().copied().chain(entries) {
            index.add_by_id(resource);
            index.add_by_canonical(resource);
        }
    }

    pub fn resolve(&self, from: Node<'a>, reference: &str) -> Resolution<'a> {
        let resource = from.root_resource();
        let found = |target: Option<Node<'a>>, place| {
            target.map_or(Resolution::Absent, |it| Resolution::Found(it, place))
        };
        if reference == "#" {
            return Resolution::Found(resource, Place::Contained);
        }
        if reference.starts_with('#') {
            return found(self.index(resource).get(reference).first().copied(), Place::Contained);
        }
        let holders = resource
            .lineage()
            .filter(|node| matches!(node.role(), Role::Bundle | Role::Parameters));
        let mut within = holders.map(|holder| self.resolve_within(holder, resource, reference));
        within.find(|it| !matches!(it, Resolution::Absent)).unwrap_or_else(|| {
            let in_collection = |index: &Index<'a>| {
                index
                    .by_address(reference)
                    .first()
                    .copied()
                    .or_else(|| index.by_canonical(reference))
            };
            found(self.collection.as_ref().and_then(in_collection), Place::OtherFile)
        })
    }

    fn resolve_within(
        &self,
        holder: Node<'a>,
        resource: Node<'a>,
        reference: &str,
    ) -> Resolution<'a> {
        let index = self.index(holder);
        let entry = resource.lineage().find(|node| node.parent() == Some(holder));
        let base = entry
            .and_then(|entry| entry.text_of("fullUrl"))
            .and_then(RestUrl::parse)
            .map(|url| url.base);
        let matches = match base {
            Some(base) if !canonical::is_absolute(reference) => {
                index.by_address(&[base, reference].concat())
            }
            _ => index.by_address(reference),
        };
        match *matches {
            [only] => Resolution::Found(only, Place::Bundled),
            [first, ..] => Resolution::Ambiguous(first),
            [] => index
                .by_canonical(reference)
                .map_or(Resolution::Absent, |it| Resolution::Found(it, Place::Bundled)),
        }
    }

    pub fn index(&self, holder: Node<'a>) -> Rc<Index<'a>> {
        Rc::clone(
            self.inner.borrow_mut().entry(holder).or_insert_with(|| Rc::new(index_of(holder))),
        )
    }
}

fn index_of(holder: Node<'_>) -> Index<'_> {
    let mut index = Index::default();
    match holder.role() {
        Role::Bundle => {
            for (entry, resource) in
                holder.all("entry").filter_map(|entry| Some((entry, entry.child("resource")?)))
            {
                if let Some(url) = entry.text_of("fullUrl") {
                    index.add_with_history(url, resource);
                }
                index.add_by_canonical(resource);
            }
        }
        Role::Parameters => {
            let own = holder.descendants().filter(|it| {
                it.shape().is_resource() && it.parent().map(Node::resource) == Some(holder)
            });
            own.for_each(|resource| index.add_by_id(resource));
        }
        _ => {
            for (id, resource) in
                holder.all("contained").filter_map(|it| Some((it.text_of("id")?, it)))
            {
                index.add(format!("#{id}"), resource);
            }
        }
    }
    index
}
