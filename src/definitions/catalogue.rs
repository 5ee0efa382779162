//! The releases that a run can choose from.

use std::sync::Arc;

use super::builtin::BuiltInRelease;
use super::package::{Loaded, MissingPackage, Package, SearchPath, Unmet};
use super::{CodeSystem, Release, builtin, canonical, errata};
use crate::wording;

/// `r6-ballot5` is short for `6.0.0-ballot5`.
const R6_NAME: &str = "r6-";
const R6_NUMBER: &str = "6.0.0-";

pub struct Catalogue {
    /// In the order that breaks ties: loaded releases, then the built-in ones.
    releases: Vec<Release>,
    unmet: Arc<Unmet>,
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
        let unmet = Arc::new(Unmet::of(loaded));
        let mut releases = Vec::new();
        for core in cores {
            let version = core.fhir_version().unwrap_or(&core.manifest().version);
            let twin = builtin::RELEASES.iter().find(|it| it.core.version == version);
            releases.push(assemble(
                version,
                Package::Loaded(Arc::clone(core)),
                twin,
                &guides,
                &unmet,
            ));
        }
        let is_r6_loaded = releases.iter().any(|it| canonical::version_matches("6", &it.version));
        for built_in in &builtin::RELEASES {
            let BuiltInRelease { core, alias, .. } = *built_in;
            if releases.iter().any(|loaded| loaded.version == core.version) {
                continue;
            }
            let mut release =
                assemble(core.version, Package::BuiltIn(core), Some(built_in), &guides, &unmet);
            if alias == "r6" && is_r6_loaded {
                release.alias = core.version.replace(R6_NUMBER, R6_NAME);
            }
            releases.push(release);
        }
        Self { releases, unmet }
    }

    pub fn releases(&self) -> &[Release] {
        &self.releases
    }

    /// The package that is not loaded, and would define this URL.
    pub fn missing_package(&self, url: &str) -> Option<MissingPackage> {
        self.unmet.package_for(url)
    }

    /// An old list of a code system's codes, which may since have been added to and renamed.
    pub fn earlier_edition(&self, system: &str) -> Option<&CodeSystem> {
        let row = errata::earlier_edition(system)?;
        self.releases.iter().find(|it| it.alias == row.release)?.code_system(&row.url)
    }

    /// The index of the release called `r5`, `5.0`, `5.0.0` or `r6-ballot5`.
    pub fn position(&self, wanted: &str) -> Result<usize, UnknownRelease> {
        let wanted = wanted.to_lowercase().replace(R6_NAME, R6_NUMBER);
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

/// A core package with the loaded guides, and the built-in packages that go with its version.
fn assemble(
    version: &str,
    core: Package,
    built_in: Option<&BuiltInRelease>,
    guides: &[&Arc<Loaded>],
    unmet: &Arc<Unmet>,
) -> Release {
    let mut packages: Vec<Package> =
        guides.iter().map(|&guide| Package::Loaded(Arc::clone(guide))).collect();
    packages.extend(built_in.and_then(|it| it.guide).map(Package::BuiltIn));
    packages.push(core.clone());
    packages.extend(built_in.and_then(|it| it.additional).map(Package::BuiltIn));
    packages.extend(builtin::SHARED.map(Package::BuiltIn));
    let alias = built_in.map_or(version, |it| it.alias);
    Release::new(version, alias, SearchPath { core, packages }, Arc::clone(unmet))
}
