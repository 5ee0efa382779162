//! Finds what a reference names: a contained resource, a Bundle's entry, or another file.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::address::{RestUrl, split_history};
use super::node::Node;
use crate::definitions::{Role, canonical};
use crate::document::Raw;

#[derive(Clone, Copy)]
pub enum Resolution<'a> {
    Found(Node<'a>, Place),
    /// Several entries of the Bundle match; this is the first.
    Ambiguous(Node<'a>),
    Absent,
}

impl<'a> Resolution<'a> {
    fn of(target: Option<Node<'a>>, place: Place) -> Self {
        target.map_or(Self::Absent, |target| Self::Found(target, place))
    }

    /// The resource that is named, or the first of several.
    pub fn target(self) -> Option<Node<'a>> {
        match self {
            Self::Found(target, _) | Self::Ambiguous(target) => Some(target),
            Self::Absent => None,
        }
    }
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

    /// Of the resources that `is_wanted`, the one that best fits `url` or `url|version`.
    fn by_canonical(&self, url: &str, is_wanted: impl Fn(Node) -> bool) -> Option<Node<'a>> {
        let (url, version) = canonical::split(url);
        let namesakes = self.get(&format!("{url}|")).iter().copied().filter(|&it| is_wanted(it));
        best_version(namesakes, version, |resource| resource.text_of("version"))
    }
}

/// The first with exactly this version; else with one that it covers, as `1` does `1.0.2`; else
/// with none stated.
fn best_version<'v, R: Copy>(
    resources: impl Iterator<Item = R>,
    wanted: Option<&str>,
    version_of: impl Fn(R) -> Option<&'v str>,
) -> Option<R> {
    let distance = |resource: R| match (wanted.filter(|it| !it.is_empty()), version_of(resource)) {
        (None, _) => Some(0),
        (Some(wanted), Some(own)) if wanted == own => Some(0),
        (Some(wanted), Some(own)) => canonical::version_matches(wanted, own).then_some(1),
        (Some(_), None) => Some(2),
    };
    let fitting = resources.filter_map(|resource| Some((distance(resource)?, resource)));
    fitting.min_by_key(|(distance, _)| *distance).map(|(_, resource)| resource)
}

/// The contained resource of this type that `#id` or a canonical URL names, in a resource that is
/// only loaded, and so not bound to a release.
pub fn find_contained<'d>(container: Raw<'d>, type_name: &str, url: &str) -> Option<Raw<'d>> {
    let resources = container.all("contained").map(Raw::resource);
    let mut of_type =
        resources.filter(|it| it.resource_type().is_some_and(|(_, own)| own == type_name));
    if let Some(id) = url.strip_prefix('#') {
        return of_type.find(|resource| resource.value_of("id") == Some(id));
    }
    let (url, version) = canonical::split(url);
    let namesakes = of_type.filter(|resource| resource.value_of("url") == Some(url));
    best_version(namesakes, version, |resource| resource.value_of("version"))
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
    /// A Bundle's entries by `Type/id`, which is not how references name them.
    entries_by_id: RefCell<FxHashMap<Node<'a>, Index<'a>>>,
    /// The other files of the run, if references between files are checked.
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

    /// What the URL of a Reference names. `Type/id#inner` is a resource that another one contains.
    pub fn resolve(&self, from: Node<'a>, reference: &str) -> Resolution<'a> {
        let resource = from.root_resource();
        let Some(at) = reference.find('#') else {
            return self.resolve_address(resource, reference);
        };
        let (address, fragment) = reference.split_at(at);
        let (container, place) = match address {
            "" => (resource, Place::Contained),
            _ => match self.resolve_address(resource, address) {
                Resolution::Found(container, place) => (container, place),
                undecided => return undecided,
            },
        };
        if fragment == "#" {
            return Resolution::Found(container, place);
        }
        Resolution::of(self.index(container).get(fragment).first().copied(), place)
    }

    /// The resource of this type that a canonical URL names: a contained one, else one in the
    /// Bundle, else one in the collection.
    pub fn canonical(&self, from: Node<'a>, type_name: &str, url: &str) -> Option<Node<'a>> {
        let is_wanted = |resource: Node| resource.shape().is_a(type_name);
        let resource = from.root_resource();
        let mut holders = std::iter::once(resource).chain(enclosing(resource));
        let by_url = holders
            .find_map(|holder| self.index(holder).by_canonical(url, is_wanted))
            .or_else(|| self.collection.as_ref()?.by_canonical(url, is_wanted));
        by_url.or_else(|| self.resolve(from, url).target().filter(|&it| is_wanted(it)))
    }

    /// The resource with this `Type/id` in the Bundle that holds `from`, whatever its `fullUrl`.
    pub fn entry_with_id(&self, from: Node<'a>, name: &str) -> Option<Node<'a>> {
        enclosing(from).find_map(|holder| {
            let mut by_id = self.entries_by_id.borrow_mut();
            let index = by_id.entry(holder).or_insert_with(|| {
                let mut index = Index::default();
                for resource in holder.all("entry").filter_map(|entry| entry.child("resource")) {
                    index.add_by_id(resource);
                }
                index
            });
            index.get(name).first().copied()
        })
    }

    fn resolve_address(&self, resource: Node<'a>, address: &str) -> Resolution<'a> {
        for holder in enclosing(resource) {
            match self.resolve_within(holder, resource, address) {
                Resolution::Absent => {}
                found => return found,
            }
        }
        let Some(index) = &self.collection else { return Resolution::Absent };
        let by_address = index.by_address(address).first().copied();
        Resolution::of(
            by_address.or_else(|| index.by_canonical(address, |_| true)),
            Place::OtherFile,
        )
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
            .and_then(RestUrl::parse_with_any_id)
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
            [] => Resolution::of(index.by_canonical(reference, |_| true), Place::Bundled),
        }
    }

    pub fn index(&self, holder: Node<'a>) -> Rc<Index<'a>> {
        Rc::clone(
            self.inner.borrow_mut().entry(holder).or_insert_with(|| Rc::new(index_of(holder))),
        )
    }
}

/// The Bundles and Parameters that a resource is, or is in, the nearest first.
fn enclosing(resource: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    resource.lineage().filter(|node| matches!(node.role(), Role::Bundle | Role::Parameters))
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
            for resource in holder.all("contained") {
                if let Some(id) = resource.text_of("id") {
                    index.add(format!("#{id}"), resource);
                }
                index.add_by_canonical(resource);
            }
        }
    }
    index
}
