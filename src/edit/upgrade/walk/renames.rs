//! Renamed resource types and profiles, and all that refers to them.

use rustc_hash::FxHashSet;

use crate::definitions::{Release, Shape, canonical};
use crate::edit::upgrade::element::{Element, RESOURCE_DEFINITION, RESOURCE_TYPE};
use crate::edit::upgrade::plan::Hop;
use crate::edit::upgrade::remarks::Remarks;

pub struct Renamer<'a> {
    hop: &'a Hop,
    old: &'a Release,
    new: &'a Release,
    /// The `fullUrl` of each entry in the file. Any other absolute URL is a server's to change.
    own_urls: FxHashSet<String>,
}

impl<'a> Renamer<'a> {
    pub fn new(hop: &'a Hop, old: &'a Release, new: &'a Release, root: &Element) -> Self {
        let mut own_urls = FxHashSet::default();
        if !hop.resources.is_empty() {
            collect_full_urls(root, &mut own_urls);
        }
        Self { hop, old, new, own_urls }
    }

    /// Gives a resource its new type, and returns that.
    pub fn retype(&self, resource: &mut Element<'a>) -> Option<&'a Shape> {
        let name = resource.child_mut(RESOURCE_TYPE)?.value.as_mut()?;
        let Some(new_name) = self.hop.resources.get(&**name) else {
            return self.new.resource(name);
        };
        *name = new_name.into();
        let shape = self.new.resource(new_name)?;
        if let Some(additional) = &shape.additional
            && resource.child(RESOURCE_DEFINITION).is_none()
        {
            let url = additional.marker();
            resource.children.push(Element::primitive(RESOURCE_DEFINITION, url));
        }
        Some(shape)
    }

    /// Mends those children of the element that name a renamed type or profile.
    pub fn mend_references(&self, element: &mut Element<'a>, remarks: &mut Remarks) {
        let Some(shape) = element.shape else { return };
        for child in &mut element.children {
            let Some(old) = child.value.as_deref() else { continue };
            let new = match (shape.path.as_str(), &*child.name) {
                ("Meta", "profile") => self.profile(old, child, remarks),
                ("Reference", "type") | ("DataRequirement", "type") => self.type_name(old),
                ("Reference", "reference")
                | ("Bundle.entry", "fullUrl")
                | ("Bundle.entry.request", "url")
                | ("Bundle.entry.response", "location") => self.address(old),
                _ => None,
            };
            if let Some(new) = new {
                child.value = Some(new.into());
            }
        }
    }

    /// A type's name, or the URL of its definition.
    fn type_name(&self, old: &str) -> Option<String> {
        let name = canonical::shorten(old);
        Some(format!("{}{}", old.strip_suffix(name)?, self.hop.resources.get(name)?))
    }

    /// `Type`, `Type?query`, or `Type/id` with any history, perhaps after the base of an entry.
    fn address(&self, old: &str) -> Option<String> {
        let start = if canonical::is_absolute(old) && !old.contains('?') {
            let url = old.split("/_history/").next().filter(|&url| self.own_urls.contains(url))?;
            url.rsplit_once('/')?.0.rfind('/')? + 1
        } else {
            0
        };
        let name = old[start..].split(['/', '?']).next()?;
        let new_name = self.hop.resources.get(name)?;
        Some([&old[..start], new_name, &old[start + name.len()..]].concat())
    }

    fn profile(&self, old: &str, at: &Element, remarks: &mut Remarks) -> Option<String> {
        let (url, pinned) = canonical::split(old);
        let base = self.hop.withdrawn_profiles.get(url);
        if let Some(base) = base {
            let message = format!(
                "FHIR {} has no profile {}, so the resource now declares {}, which that built on",
                self.new.version,
                canonical::tail(url),
                canonical::tail(base)
            );
            remarks.review(at.span(), message);
        }
        let renamed = base.or(self.hop.profiles.get(url)).cloned().or_else(|| self.type_name(url));
        let new_url = renamed.as_deref().unwrap_or(url);
        let version = |release: &'a Release, url| release.structure(url)?.version.as_deref();
        let is_of_old_edition = pinned.is_some() && pinned == version(self.old, url);
        let new_version = if is_of_old_edition { version(self.new, new_url) } else { pinned };
        Some(with_version(new_url, new_version)).filter(|new| new != old)
    }
}

fn with_version(url: &str, version: Option<&str>) -> String {
    version.map_or_else(|| url.to_owned(), |version| format!("{url}|{version}"))
}

fn collect_full_urls(element: &Element, urls: &mut FxHashSet<String>) {
    if element.shape.is_some_and(|shape| shape.path == "Bundle.entry") {
        urls.extend(element.value_of("fullUrl").map(str::to_owned));
    }
    for child in &element.children {
        collect_full_urls(child, urls);
    }
}
