//! `fetch`: the only command that uses the network.

use std::collections::VecDeque;
use std::fs;
use std::path::PathBuf;

use clap::Args;
use rustc_hash::FxHashSet;

use crate::cli::registry::Registry;
use crate::cli::{Outcome, Status, terminal};
use crate::definitions::package::Manifest;
use crate::definitions::package::cache::{Cache, PackageId};
use crate::wording::quote;

const DEFAULT_REGISTRY: &str = "https://packages.fhir.org";

#[derive(Debug, Args)]
pub struct Fetch {
    /// name#version; the version may be `latest` or end in `.x`
    #[arg(required = true, value_name = "PACKAGE")]
    pub packages: Vec<String>,
    /// The FHIR package registry
    #[arg(long, value_name = "URL", default_value = DEFAULT_REGISTRY)]
    pub registry: String,
    /// The FHIR package cache [default: ~/.fhir/packages]
    #[arg(long, value_name = "FOLDER")]
    pub package_cache: Option<PathBuf>,
    /// Refuse a package that unpacks to more than this
    #[arg(long, value_name = "MIB", default_value_t = crate::definitions::package::archive::MAX_UNPACKED_BYTES >> 20)]
    pub max_size: u64,
}

pub fn run(flags: &Fetch) -> Outcome {
    let parse = |text: &String| {
        let id = PackageId::parse(text).or_else(|| PackageId::new(text, "latest"));
        id.ok_or_else(|| {
            format!("{} is not name#version, such as hl7.fhir.uv.ebm#1.0.0-ballot2", quote(text))
        })
    };
    let mut pending: VecDeque<PackageId> =
        flags.packages.iter().map(parse).collect::<Result<_, _>>()?;
    let (registry, cache) =
        (Registry::new(&flags.registry)?, Cache::at(flags.package_cache.as_deref()));
    let (mut seen, mut status) = (FxHashSet::default(), Status::Clean);
    while let Some(id) = pending.pop_front() {
        if !seen.insert(id.clone()) {
            continue;
        }
        match fetch(&registry, &cache, &id, flags.max_size.saturating_mul(1 << 20)) {
            Ok(manifest) => pending.extend(needed_dependencies(&manifest)),
            Err(error) => {
                terminal::say("error", &format!("cannot fetch {id}: {error}"));
                status = Status::CouldNotRun;
            }
        }
    }
    Ok(status)
}

fn fetch(registry: &Registry, cache: &Cache, wanted: &PackageId, limit: u64) -> Outcome<Manifest> {
    let id = if wanted.is_range() { registry.resolve(wanted)? } else { wanted.clone() };
    let note = match cache.find(&id) {
        Some(_) => format!("{id} is in the cache already"),
        None if id.is_unpublished() => {
            return Err(
                "no registry holds such builds; load the build's package.tgz with --ig".into()
            );
        }
        None => {
            terminal::print_aside(&format!("fetching {id}\n"));
            cache.install(&id, registry.download(&id)?, limit)?;
            format!("fetched {id} into {}", cache.folder(&id).display())
        }
    };
    terminal::print_aside(&format!("{note}\n"));
    Ok(Manifest::parse(fs::read(cache.folder(&id).join("package/package.json"))?)?)
}

fn needed_dependencies(manifest: &Manifest) -> impl Iterator<Item = PackageId> {
    manifest.dependencies.iter().filter_map(|(name, version)| {
        let Some(id) = PackageId::new(name, version) else {
            terminal::say("warning", &format!("the dependency {name}#{version} has no valid name"));
            return None;
        };
        let Some(stand_in) = id.stand_in(manifest.fhir_versions.first().map(String::as_str)) else {
            return Some(id);
        };
        terminal::print_aside(&match stand_in.version == id.version {
            true => format!("{id} is built in\n"),
            false => {
                format!("the built-in {}#{} stands in for {id}\n", stand_in.name, stand_in.version)
            }
        });
        None
    })
}
