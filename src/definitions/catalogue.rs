//! The releases that a run can choose from.

use std::sync::Arc;

use super::package::{Loaded, Package};
use super::{Release, builtin, canonical};
use crate::wording;

pub struct Catalogue {
    /// In the order that breaks ties: loaded releases, then the built-in ones.
    releases: Vec<Release>,
}

#[derive(Debug, thiserror::Error)]
#[error("FHIR {wanted} is not built in (these are: {known}); {advice}")]
pub struct UnknownRelease {
    wanted: String,
    known: String,
    advice: String,
}

impl UnknownRelease {
    fn new(wanted: &str) -> Self {
        let advice = match wanted.split_once('.') {
            Some((major, _)) => {
                // The versions of R4 and R4B are built in, so any other 4.x is a preview of R5.
                let family = if major == "4" { "5" } else { major };
                format!(
                    "get its core package with `ebm-validate fetch hl7.fhir.r{family}.core#{wanted}` \
                     and load it with --ig"
                )
            }
            None => "for another release, load its core package with --ig".to_owned(),
        };
        let known = wording::list(builtin::RELEASES.iter().map(|it| it.alias), "and");
        Self { wanted: wanted.to_owned(), known, advice }
    }
}

impl Catalogue {
    /// The built-in releases and one for each core package, all under the other `loaded` packages.
    pub fn new(loaded: &[Arc<Loaded>]) -> Self {
        let (cores, guides): (Vec<_>, Vec<_>) =
            loaded.iter().partition(|package| package.is_core());
        let release = |version: &str, alias: &str, own: Vec<Package>| {
            let guides = guides.iter().map(|&guide| Package::Loaded(Arc::clone(guide)));
            let shared = builtin::SHARED.into_iter().map(Package::BuiltIn);
            Release::new(version, alias, guides.chain(own).chain(shared).collect())
        };
        let built_in_guide = |it: &builtin::BuiltInRelease| it.guide.map(Package::BuiltIn);
        let mut releases = Vec::new();
        for core in cores {
            let version = core.fhir_version().unwrap_or(&core.manifest.version);
            let twin = builtin::RELEASES.iter().find(|it| it.core.version == version);
            let own = twin
                .and_then(built_in_guide)
                .into_iter()
                .chain([Package::Loaded(Arc::clone(core))]);
            releases.push(release(version, twin.map_or(version, |it| it.alias), own.collect()));
        }
        for built_in in &builtin::RELEASES {
            if releases.iter().all(|loaded| loaded.version != built_in.core.version) {
                let own =
                    built_in_guide(built_in).into_iter().chain([Package::BuiltIn(built_in.core)]);
                releases.push(release(built_in.core.version, built_in.alias, own.collect()));
            }
        }
        Self { releases }
    }

    pub fn releases(&self) -> &[Release] {
        &self.releases
    }

    /// The index of the release called `r5`, `5.0` or `5.0.0`.
    pub fn position(&self, wanted: &str) -> Result<usize, UnknownRelease> {
        let wanted = wanted.to_lowercase();
        // A loaded ballot of R6 is what its user means by `r6`.
        let number = if wanted == "r6" { "6" } else { &wanted };
        // Technical corrections, such as 4.0.1 of 4.0.0, keep a release's structure.
        let minor = number
            .rsplit_once('.')
            .filter(|(minor, patch)| minor.contains('.') && !patch.contains('-'));
        let by = |test: &dyn Fn(&Release) -> bool| self.releases.iter().position(test);
        by(&|it| {
            canonical::version_matches(number, &it.version) && number != "4" || it.alias == wanted
        })
        .or_else(|| by(&|it| number == "4" && it.alias == "r4"))
        .or_else(|| {
            minor.and_then(|(minor, _)| by(&|it| canonical::version_matches(minor, &it.version)))
        })
        .ok_or_else(|| UnknownRelease::new(&wanted))
    }
}
