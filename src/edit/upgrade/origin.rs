//! Records which release a resource was converted down from.
//!
//! The way back needs it for two reasons. All ballots share the URLs of their cross-version
//! extensions, and the one-way steps must not run on content that is already in the new form. The
//! record is the definition of the resource's type in that release, kept among the profiles that the
//! resource no longer claims.

use super::content::{for_each_resource, resource_type};
use super::extensions;
use crate::definitions::{Release, canonical};
use crate::element::Draft;

const PROFILE: &str = "Meta.profile";

/// A quick test of the text, which is never wrong when it says no.
pub fn may_be_recorded_in(text: &str) -> bool {
    text.contains(PROFILE)
}

/// The type of each resource that stands by itself, in the order of [`record`].
pub fn types(root: &mut Draft) -> Vec<String> {
    let mut types = Vec::new();
    for_each_resource(root, &mut |resource| {
        types.extend(resource_type(resource).map(str::to_owned));
    });
    types
}

pub fn record(root: &mut Draft, release: &Release, types: Vec<String>) {
    let mut types = types.into_iter();
    for_each_resource(root, &mut |resource| {
        let Some(type_name) = types.next() else { return };
        if resource.child("meta").is_none() {
            resource.children.push(Draft::complex("meta", Vec::new()));
        }
        let definition = format!("{}|{}", canonical::expand(&type_name), release.version);
        let url = extensions::url_for(release, PROFILE);
        if let Some(meta) = resource.child_mut("meta") {
            meta.children.push(extensions::with_text(url, "valueCanonical", definition));
        }
    });
}

/// What the resources of one file say of where they come from.
#[derive(Default)]
pub struct Origins<'a> {
    /// Each release once.
    pub releases: Vec<&'a Release>,
    /// Whether some resource has no record. A Bundle that a server has put around them does not count.
    pub is_partial: bool,
}

/// Takes the records out of the resources.
pub fn take<'a>(root: &mut Draft, releases: &[&'a Release]) -> Origins<'a> {
    let mut origins = Origins::default();
    for_each_resource(root, &mut |resource| match take_from(resource, releases) {
        Some(release) if origins.releases.iter().any(|it| it.version == release.version) => {}
        Some(release) => origins.releases.push(release),
        None => origins.is_partial |= resource_type(resource) != Some("Bundle"),
    });
    origins
}

fn take_from<'a>(resource: &mut Draft, releases: &[&'a Release]) -> Option<&'a Release> {
    let meta = resource.child_mut("meta")?;
    let mut last_first = meta.children.iter().enumerate().rev();
    let (index, release) =
        last_first.find_map(|(index, it)| Some((index, named(it, releases)?)))?;
    meta.children.remove(index);
    resource.children.retain(|child| child.name != "meta" || !child.is_empty());
    Some(release)
}

fn named<'a>(extension: &Draft, releases: &[&'a Release]) -> Option<&'a Release> {
    let (url, version) = canonical::split(extension.value_of("valueCanonical")?);
    let release = releases.iter().find(|it| Some(it.version.as_str()) == version)?;
    let is_type = release.resource(canonical::shorten(url)).is_some();
    (is_type && extensions::path_in(release, extension) == Some(PROFILE)).then_some(release)
}
