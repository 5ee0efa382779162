//! What a registry says of a package's versions, in npm's format.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::definitions::package::cache::PackageId;

/// It is read leniently, so that one odd entry does not hide the others.
#[derive(Default)]
pub struct Listing {
    latest: Option<String>,
    pub versions: BTreeMap<String, Distribution>,
}

/// Where one version's archive is, and its checksums.
#[derive(Default, Clone)]
pub struct Distribution {
    pub tarball: Option<String>,
    /// As in Subresource Integrity: `sha512-` and the digest in base 64.
    pub integrity: Option<String>,
    /// SHA-1, in hexadecimal.
    pub shasum: Option<String>,
}

impl Listing {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let json: Value = serde_json::from_slice(bytes).ok()?;
        let text = |value: &Value| value.as_str().filter(|it| !it.is_empty()).map(str::to_owned);
        let versions =
            json["versions"].as_object().into_iter().flatten().map(|(version, entry)| {
                let [tarball, integrity, shasum] =
                    ["tarball", "integrity", "shasum"].map(|key| text(&entry["dist"][key]));
                (version.clone(), Distribution { tarball, integrity, shasum })
            });
        Some(Self { latest: text(&json["dist-tags"]["latest"]), versions: versions.collect() })
    }

    /// The version that a range, or `latest`, stands for.
    pub fn resolve(&self, range: &PackageId) -> Option<PackageId> {
        let version = match &self.latest {
            Some(latest) if range.version == "latest" => latest,
            _ => range.best_of(self.versions.keys().map(String::as_str))?,
        };
        PackageId::new(&range.name, version).filter(|id| !id.is_range() && id.name == range.name)
    }

    pub fn newest_first(&self) -> Vec<&str> {
        let mut versions: Vec<&str> = self.versions.keys().map(String::as_str).collect();
        versions.sort_by_cached_key(|version| semver::Version::parse(version).ok());
        versions.reverse();
        versions
    }
}
