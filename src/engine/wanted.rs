//! A profile that the user asked for, which each release may have in an edition of its own.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::definitions::{Catalogue, Profile, Release, Role, canonical};
use crate::diagnostic::Setting;
use crate::element::Node;
use crate::wording::{self, quote};

pub struct Wanted {
    /// As the user wrote it.
    pub text: String,
    pub type_name: String,
    pub is_resource: bool,
    /// Its URL in each release of the catalogue, looked up when that release is first tried.
    urls: Vec<OnceLock<Option<String>>>,
    was_applied: AtomicBool,
}

#[derive(Debug, thiserror::Error)]
#[error("{message}\n  help: {help}")]
pub struct UnknownProfile {
    message: String,
    help: String,
    pub(super) needs: Setting,
}

impl Wanted {
    /// Finds a profile by its id, name or canonical URL, in the pinned release or else in any.
    pub fn find(
        catalogue: &Catalogue,
        pinned: Option<usize>,
        text: &str,
    ) -> Result<Self, UnknownProfile> {
        let releases = catalogue.releases();
        let mut wanted = Self {
            text: text.to_owned(),
            type_name: String::new(),
            is_resource: false,
            urls: releases.iter().map(|_| OnceLock::new()).collect(),
            was_applied: AtomicBool::new(false),
        };
        let mut candidates =
            (0..releases.len()).filter(|&index| pinned.is_none_or(|pinned| pinned == index));
        let found = candidates
            .find_map(|index| Some((&releases[index], wanted.profile(catalogue, index)?)));
        let (release, profile) = found.ok_or_else(|| wanted.unknown(catalogue, pinned))?;
        wanted.type_name.clone_from(&profile.type_name);
        wanted.is_resource =
            release.shape(&profile.type_name).is_none_or(|shape| shape.is_resource());
        Ok(wanted)
    }

    pub fn profile<'c>(&self, catalogue: &'c Catalogue, index: usize) -> Option<&'c Profile> {
        let release = catalogue.releases().get(index)?;
        let url = self.urls.get(index)?.get_or_init(|| self.url_in(release)).as_ref()?;
        release.profile(url).filter(|profile| profile.other_version(url).is_none())
    }

    fn url_in(&self, release: &Release) -> Option<String> {
        match canonical::split(&self.text) {
            (url, _) if url.contains(':') => {
                Some(canonical::with_release_as_version(&self.text).into_owned())
            }
            (name, None) => release.named(name).map(|listing| listing.url),
            (name, Some(version)) => {
                release.named(name).map(|listing| format!("{}|{version}", listing.url))
            }
        }
    }

    /// Whether a file with a root of this type could hold something that the profile is for.
    pub(super) fn may_apply_to(&self, root_type: &str) -> bool {
        [root_type, "Resource", "DomainResource"].contains(&&*self.type_name)
            || root_type == "Bundle" && self.is_resource
    }

    /// The resources that the profile applies to: the root, or else a Bundle's entries of its type.
    pub(super) fn targets<'a>(&self, root: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let fits = |node: &Node| node.shape().is_a(&self.type_name);
        let in_entries = root.role() == Role::Bundle && !fits(&root);
        let holders = if in_entries { root.all("entry") } else { root.alone() };
        holders
            .filter_map(move |it| if in_entries { it.child("resource") } else { Some(it) })
            .filter(fits)
    }

    /// Each resource that the profile applies to, with its edition in a release.
    pub(super) fn applications<'a>(
        &'a self,
        catalogue: &'a Catalogue,
        release: usize,
        root: Node<'a>,
    ) -> impl Iterator<Item = (Node<'a>, &'a Profile)> {
        self.targets(root).filter_map(move |it| Some((it, self.profile(catalogue, release)?)))
    }

    pub(super) fn mark_applied(&self) {
        if !self.was_applied() {
            self.was_applied.store(true, Ordering::Relaxed);
        }
    }

    pub fn was_applied(&self) -> bool {
        self.was_applied.load(Ordering::Relaxed)
    }

    fn unknown(&self, catalogue: &Catalogue, pinned: Option<usize>) -> UnknownProfile {
        let releases = catalogue.releases();
        let name = quote(&self.text);
        let having = |wanted: &Self| -> Vec<usize> {
            (0..releases.len())
                .filter(|&index| wanted.profile(catalogue, index).is_some())
                .collect()
        };
        if let (Some(pinned), [first, ..]) = (pinned, &having(self)[..]) {
            return UnknownProfile {
                message: format!("FHIR {} has no profile {name}", releases[pinned].version),
                help: format!(
                    "it exists in {}; pin one of those releases",
                    wording::list(having(self).iter().map(|&it| &releases[it].alias), "and")
                ),
                needs: Setting::Release(releases[*first].alias.clone()),
            };
        }
        if let (unversioned, Some(version)) = canonical::split(&self.text)
            && let Ok(other) = Self::find(catalogue, None, unversioned)
        {
            let versions = having(&other)
                .into_iter()
                .filter_map(|index| other.profile(catalogue, index)?.version.clone());
            return UnknownProfile {
                message: format!(
                    "version {version} of the profile {} is not loaded",
                    quote(unversioned)
                ),
                help: format!(
                    "there is {}; for another, load its guide",
                    wording::list(versions, "and")
                ),
                needs: Setting::Guide,
            };
        }
        let ids: Vec<String> =
            releases.iter().flat_map(Release::listings).map(|listing| listing.id).collect();
        let nearest = wording::nearest(canonical::tail(&self.text), ids.iter().map(String::as_str));
        let guess = if nearest.is_empty() {
            String::new()
        } else {
            format!("did you mean {}? ", wording::list(nearest, "or"))
        };
        UnknownProfile {
            message: format!("there is no profile {name}"),
            help: format!(
                "{guess}`ebm-validate profiles` lists them; for your own, load its guide"
            ),
            needs: Setting::Guide,
        }
    }
}
