//! The releases that a run can choose from.

use std::sync::Arc;

use super::builtin::{BuiltInRelease, R6_BALLOT1};
use super::lazy::Registry;
use super::package::{Loaded, Package, SearchPath, Unmet};
use super::{CodeSystem, KeyCounter, Release, builtin, canonical, errata};
use crate::wording;

/// `r6-ballot5` is short for `6.0.0-ballot5`.
const R6_NAME: &str = "r6-";
const R6_NUMBER: &str = "6.0.0-";

pub struct Catalogue {
    /// In the order that breaks ties: loaded releases, then the built-in ones.
    releases: Vec<Release>,
    guides: Vec<Arc<Loaded>>,
    unmet: Arc<Unmet>,
    earlier_editions: Registry<CodeSystem>,
    key_counter: KeyCounter,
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
            _ if wanted == R6_BALLOT1.version => {
                "that ballot can only be pinned, as the release of a whole run".to_owned()
            }
            Some((major, _)) => {
                // The versions of R4 and R4B are built in, so any other 4.x is a preview of R5.
                let family = if major == "4" { "5" } else { major };
                format!(
                    "get its core package with `ebm-validate fetch hl7.fhir.r{family}.core#{wanted}` \
                     and load that as a guide"
                )
            }
            None => "for another release, load its core package as a guide".to_owned(),
        };
        let aliases = builtin::RELEASES.iter().map(|it| it.alias);
        let known = wording::list(aliases.chain([R6_BALLOT1.alias]), "and");
        Self { wanted: wanted.to_owned(), known, advice }
    }
}

impl Catalogue {
    /// The built-in releases and one for each core package, all under the other `loaded` packages.
    pub fn new(loaded: &[Arc<Loaded>]) -> Self {
        let (cores, guides): (Vec<_>, Vec<_>) =
            loaded.iter().cloned().partition(|package| package.is_core());
        let unmet = Arc::new(Unmet::of(loaded));
        let mut catalogue = Self {
            releases: Vec::new(),
            guides,
            unmet,
            earlier_editions: Registry::default(),
            key_counter: KeyCounter::default(),
        };
        for core in cores {
            let version = core.fhir_version().unwrap_or(&core.manifest().version).to_owned();
            let built_in = BuiltInRelease::of_version(&version);
            let release = catalogue.assemble(&version, Package::Loaded(core), built_in);
            catalogue.releases.push(release);
        }
        let is_r6_loaded =
            catalogue.releases.iter().any(|it| canonical::version_matches("6", &it.version));
        for built_in in &builtin::RELEASES {
            let version = built_in.core.version;
            if catalogue.release(version).is_some() {
                continue;
            }
            let mut release =
                catalogue.assemble(version, Package::BuiltIn(built_in.core), Some(built_in));
            if built_in.alias == "r6" && is_r6_loaded {
                release.alias = version.replace(R6_NUMBER, R6_NAME);
            }
            catalogue.releases.push(release);
        }
        catalogue
    }

    /// The index of the release that a run is pinned to. Ballot1 joins the catalogue only in this
    /// way, so that it is never detected or suggested.
    pub fn pin(&mut self, wanted: &str) -> Result<usize, UnknownRelease> {
        if as_number(wanted) == R6_BALLOT1.version
            && self.release(R6_BALLOT1.version).is_none()
            && let Some(lender) = BuiltInRelease::of_version(R6_BALLOT1.borrows_from)
        {
            let core = Package::BuiltIn(lender.core);
            let mut release = self.assemble(R6_BALLOT1.version, core, Some(lender));
            R6_BALLOT1.alias.clone_into(&mut release.alias);
            release.borrowing = Some(&R6_BALLOT1);
            self.releases.push(release);
        }
        self.position(wanted)
    }

    /// The release with exactly this version.
    pub fn release(&self, version: &str) -> Option<&Release> {
        self.releases.iter().find(|release| release.version == version)
    }

    pub fn releases(&self) -> &[Release] {
        &self.releases
    }

    /// An old list of a code system's codes, with those that are known to have been added since.
    /// Others may have been added too, and terms renamed.
    pub fn earlier_edition(&self, system: &str) -> Option<&CodeSystem> {
        let mut rows = errata::earlier_editions().iter();
        let row = rows.find(|row| row.systems.iter().any(|it| it == system))?;
        let old = || self.release(&row.release)?.code_system(&row.url);
        self.earlier_editions.get(&row.url, || Some(row.with_later_codes(old()?)))
    }

    /// Each [old list](Self::earlier_edition), with the URL that its system has today.
    pub fn earlier_editions(&self) -> impl Iterator<Item = (&str, &CodeSystem)> {
        let urls = errata::earlier_editions().iter().filter_map(|row| row.systems.first());
        urls.filter_map(|url| Some((url.as_str(), self.earlier_edition(url)?)))
    }

    /// The index of the release called `r5`, `5.0`, `5.0.0` or `r6-ballot5`.
    pub fn position(&self, wanted: &str) -> Result<usize, UnknownRelease> {
        let wanted = as_number(wanted);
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

    /// A core package with the loaded guides, and the built-in packages that go with its version.
    fn assemble(&self, version: &str, core: Package, built_in: Option<&BuiltInRelease>) -> Release {
        let guide = built_in.and_then(|it| it.guide);
        let mut packages: Vec<Package> = self.guides.iter().cloned().map(Package::Loaded).collect();
        packages.extend(guide.map(|edition| Package::BuiltIn(edition.package)));
        packages.push(core.clone());
        packages.extend(built_in.and_then(|it| it.additional).map(Package::BuiltIn));
        packages.extend(builtin::SHARED.map(Package::BuiltIn));
        let alias = built_in.map_or(version, |it| it.alias);
        let search = SearchPath { core, packages };
        let mut release = Release::new(version, alias, search, Arc::clone(&self.unmet));
        release.guide = guide;
        release.key_counter = self.key_counter.clone();
        release
    }
}

fn as_number(name: &str) -> String {
    name.to_lowercase().replace(R6_NAME, R6_NUMBER)
}
