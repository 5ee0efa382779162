//! The name and version by which a package is asked for.

use std::fmt;

use semver::Version;

use super::range::Range;
use crate::definitions::builtin::{self, BuiltIn, BuiltInRelease};
use crate::definitions::canonical;

/// The name is safe as part of a path or URL, and so is the version unless it is a range.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct PackageId {
    pub name: String,
    pub version: String,
}

impl PackageId {
    /// Takes an entry of a `package.json`'s dependencies.
    pub fn new(name: &str, version: &str) -> Option<Self> {
        // An alias lets a package depend on two versions of another. npm writes it as
        // `"alias": "npm:name@version"`, and FHIR as `"alias@npm:name": "version"`.
        let (name, version) = match version.strip_prefix("npm:") {
            Some(target) => target.split_once(['@', '#']).unwrap_or((target, "latest")),
            None => (name.rsplit("@npm:").next()?, version),
        };
        let version = version.trim().trim_start_matches('=');
        let is_plain = |text: &str| {
            text.starts_with(|c: char| c.is_ascii_alphanumeric())
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_+$".contains(&byte))
        };
        (is_plain(name) && (is_plain(version) || Range::parse(version).is_some()))
            .then(|| Self { name: name.into(), version: version.into() })
    }

    /// Reads `name#version`.
    pub fn parse(text: &str) -> Option<Self> {
        text.split_once('#').and_then(|(name, version)| Self::new(name, version))
    }

    /// Whether the version names a build that keeps changing, which no registry holds.
    pub fn is_unpublished(&self) -> bool {
        matches!(self.version.split('$').next(), Some("current" | "dev" | "ci-build"))
    }

    /// Whether the version names more than one, as `latest`, `1.2.x` and `^1.2.0` do.
    pub fn is_range(&self) -> bool {
        self.version == "latest" || Range::parse(&self.version).is_some()
    }

    /// The highest of `versions` that this id accepts. Any release is higher than a pre-release.
    pub fn best_of<'v>(&self, versions: impl Iterator<Item = &'v str>) -> Option<&'v str> {
        let range = Range::parse(&self.version);
        let accepts = |version: &&str| match &range {
            Some(range) => range.contains(version),
            None => self.version == "latest" || self.version == *version,
        };
        let rank = |version: &&str| Version::parse(version).ok().map(|it| (it.pre.is_empty(), it));
        versions.filter(accepts).max_by_key(rank)
    }

    /// What to tell a user whose cache lacks this package.
    pub fn how_to_get(&self) -> String {
        let is_safe_in_a_shell = !self.version.contains(['*', '^', '~', '<', '>', '|', ' ', '$']);
        if self.is_unpublished() {
            "no registry holds such builds; load the build's package.tgz as a guide".into()
        } else if is_safe_in_a_shell {
            format!("get it with: ebm-validate fetch {self}")
        } else {
            format!("get it with: ebm-validate fetch \"{self}\"")
        }
    }

    /// Whether this very version is built in, whole.
    pub fn is_built_in(&self) -> bool {
        self.built_in_editions().any(|package| package.version == self.version)
    }

    /// The built-in package that can serve in this one's place, for a guide on `fhir_version`.
    pub fn stand_in(&self, fhir_version: Option<&str>) -> Option<&'static BuiltIn> {
        let editions: Vec<_> = self.built_in_editions().collect();
        let release = fhir_version.and_then(BuiltInRelease::of_version);
        let of_release = release.and_then(|it| it.guide).map(|edition| edition.package);
        let of_release = of_release.filter(|guide| guide.name == self.name);
        if let Some(&latest) = editions.iter().rfind(|package| self.admits_edition(package)) {
            // Two editions of the guide have one version, and only the release tells them apart.
            return of_release.filter(|guide| guide.version == latest.version).or(Some(latest));
        }
        let is_shared = editions.iter().any(|package| builtin::SHARED.contains(package));
        if !(self.is_unpublished() || self.version == "latest" || is_shared) {
            return None;
        }
        of_release.or(editions.last().copied())
    }

    /// Most built-in guides are ballots, so a range also admits a ballot of a version in it.
    fn admits_edition(&self, edition: &BuiltIn) -> bool {
        let release = edition.version.split('-').next().unwrap_or_default();
        match Range::parse(&self.version) {
            Some(range) => range.contains(edition.version) || range.contains(release),
            None => canonical::version_matches(&self.version, edition.version),
        }
    }

    fn built_in_editions(&self) -> impl Iterator<Item = &'static BuiltIn> {
        let whole = builtin::PACKAGES.into_iter().filter(|it| **it != builtin::R5_PREVIEW);
        whole.filter(|package| family(package.name) == family(&self.name))
    }
}

/// One pack has a name for each release: `hl7.terminology.r4`, `hl7.terminology.r5`.
pub fn family(name: &str) -> &str {
    [".r4", ".r4b", ".r5", ".r6"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name)
}

impl fmt::Display for PackageId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}#{}", self.name, self.version)
    }
}

#[cfg(test)]
mod tests {
    use super::PackageId;

    #[test]
    fn an_alias_stands_for_its_target() {
        for (name, version) in [("old@npm:a", "^1.0.0"), ("old", "npm:a@^1.0.0")] {
            assert_eq!(PackageId::new(name, version).unwrap().to_string(), "a#^1.0.0");
        }
        assert_eq!(PackageId::new("old", "npm:../a@1.0.0"), None);
        assert_eq!(PackageId::new("a", "file:../b"), None);
    }

    #[test]
    fn the_advice_can_be_followed() {
        let advice = |id| PackageId::parse(id).unwrap().how_to_get();
        assert_eq!(advice("a#1.0.x"), "get it with: ebm-validate fetch a#1.0.x");
        assert_eq!(advice("a#>=1 <2"), "get it with: ebm-validate fetch \"a#>=1 <2\"");
        assert!(!advice("a#current$main").contains("fetch"));
    }

    #[test]
    fn the_release_tells_apart_two_editions_of_one_version() {
        let id = PackageId::parse("hl7.fhir.uv.ebm#1.0.0-ballot2").unwrap();
        for release in ["6.0.0-ballot2", "6.0.0-ballot3"] {
            assert_eq!(id.stand_in(Some(release)).unwrap().fhir_version(), Some(release));
        }
    }

    #[test]
    fn a_built_in_package_serves_for_a_range_that_holds_it() {
        let stand_in = |id| PackageId::parse(id).unwrap().stand_in(None).map(|it| it.version);
        assert_eq!(stand_in("hl7.fhir.r4.core#^4.0.0"), Some("4.0.1"));
        assert_eq!(stand_in("hl7.fhir.r4.core#4.1.*"), None);
        assert!(stand_in("hl7.fhir.uv.ebm#1.0.x").is_some_and(|it| it.starts_with("1.0.0-")));
    }
}
