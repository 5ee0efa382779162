//! The packages that the loaded guides depend on and did not get.

use std::sync::Arc;

use super::Loaded;
use super::cache::{PackageId, family};
use crate::definitions::builtin;

/// HL7's guides are at `{HL7}{realm}/{code}`, in a package `hl7.fhir.{realm}.{code}`.
const HL7: &str = "http://hl7.org/fhir/";

/// What the URLs of the IG Publisher's own extensions start with.
pub const TOOLS_CANONICAL: &str = "http://hl7.org/fhir/tools/";

#[derive(Debug, Default)]
pub struct Unmet {
    /// Each dependency that is not loaded, with what its URLs start with if that is known.
    absent: Vec<(PackageId, Option<String>)>,
    /// The names of the loaded packages, each with what its URLs start with.
    present: Vec<(String, Option<String>)>,
    /// The edition of the extension pack that a guide asked for, and the built-in one replaces.
    pub replaced_pack: Option<PackageId>,
}

/// A package that would define a URL.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct MissingPackage {
    pub id: PackageId,
    /// Whether a loaded guide depends on it, so that it loads once it is in the cache.
    pub is_dependency: bool,
}

impl MissingPackage {
    pub fn advice(&self) -> String {
        let (id, how) = (&self.id, self.id.how_to_get());
        if self.is_dependency {
            format!("your guide depends on {id}, which is not loaded; {how}")
        } else {
            format!("the package {} is not loaded; {how}, and load {id} as a guide", id.name)
        }
    }
}

impl Unmet {
    pub fn of(loaded: &[Arc<Loaded>]) -> Self {
        let identify =
            |it: &Arc<Loaded>| (it.manifest().name.clone(), it.manifest().canonical.clone());
        let mut unmet = Self { present: loaded.iter().map(identify).collect(), ..Self::default() };
        for package in loaded {
            for (name, version) in &package.manifest().dependencies {
                let id = PackageId::new(name, version).filter(|id| !unmet.is_loaded(&id.name));
                let Some(id) = id else { continue };
                match id.stand_in(package.fhir_version()) {
                    Some(pack)
                        if pack.name == builtin::EXTENSIONS.name && pack.version != id.version =>
                    {
                        unmet.replaced_pack.get_or_insert(id);
                    }
                    None if unmet.absent.iter().all(|(known, _)| known.name != id.name) => {
                        let canonical = package.index.dependency_canonicals.get(name).cloned();
                        unmet.absent.push((id, canonical));
                    }
                    _ => {}
                }
            }
        }
        unmet
    }

    /// The package that is not loaded, and would define this URL.
    pub fn package_for(&self, url: &str) -> Option<MissingPackage> {
        let is_below = |canonical: &Option<String>| {
            let rest =
                canonical.as_deref().and_then(|it| url.strip_prefix(it.trim_end_matches('/')));
            rest.is_some_and(|rest| rest.starts_with('/'))
        };
        let hl7_name = hl7_package_name(url);
        let is_its = |name: &String, canonical| {
            is_below(canonical) || Some(family(name)) == hl7_name.as_deref()
        };
        let dependency = |id: &PackageId| MissingPackage { id: id.clone(), is_dependency: true };
        if let Some((id, _)) =
            self.absent.iter().find(|(id, canonical)| is_its(&id.name, canonical))
        {
            return Some(dependency(id));
        }
        if self.present.iter().any(|(name, canonical)| is_its(name, canonical)) {
            return None;
        }
        if let Some(name) = &hl7_name {
            let id = PackageId::new(name, "latest").filter(|id| id.stand_in(None).is_none())?;
            return Some(MissingPackage { id, is_dependency: false });
        }
        let mut unplaced = self.absent.iter().filter(|(id, canonical)| {
            canonical.is_none() && !id.name.starts_with("hl7.fhir.") && !url.starts_with(HL7)
        });
        match (unplaced.next(), unplaced.next()) {
            (Some((only, _)), None) => Some(dependency(only)),
            _ => None,
        }
    }

    fn is_loaded(&self, name: &str) -> bool {
        self.present.iter().any(|(known, _)| known == name)
    }
}

fn hl7_package_name(url: &str) -> Option<String> {
    let mut parts = url.strip_prefix(HL7)?.split('/');
    match (parts.next()?, parts.next()?, parts.next()) {
        ("tools", ..) => Some("hl7.fhir.uv.tools".to_owned()),
        (realm @ ("uv" | "us"), code, Some(_)) => Some(format!("hl7.fhir.{realm}.{code}")),
        _ => None,
    }
}
