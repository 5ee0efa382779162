//! Adds a package to the cache, laid out as SUSHI and HL7's validator would have it.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use super::{Cache, PackageId};
use crate::definitions::package::{Manifest, archive};
use crate::wording::quote;

/// HL7's validator empties a cache whose `packages.ini` gives another number than its own.
const LAYOUT: &str = "[cache]\nversion = 4\n";

impl Cache {
    /// Unpacks an archive beside its place and then renames it, so that it is there whole or not at all.
    pub fn install(
        &self,
        id: &PackageId,
        compressed: impl Read,
        limit: u64,
    ) -> io::Result<Manifest> {
        let unwritable = |cause: io::Error| {
            io::Error::other(format!("cannot write to {}: {cause}", self.root.display()))
        };
        fs::create_dir_all(&self.root).map_err(unwritable)?;
        let is_new = fs::read_dir(&self.root).map_err(unwritable)?.next().is_none();
        let staging = tempfile::Builder::new()
            .prefix(".fetch-")
            .tempdir_in(&self.root)
            .map_err(unwritable)?;
        let unpacked = staging.path().join("unpacked");
        unpack(compressed, limit, &unpacked)?;
        let manifest = manifest_of(id, &unpacked)?;
        gather_strays(&unpacked)?;

        if is_new {
            let ini = staging.path().join("packages.ini");
            fs::write(&ini, LAYOUT).map_err(unwritable)?;
            fs::rename(ini, self.root.join("packages.ini")).map_err(unwritable)?;
        }
        if self.find(id).is_none() {
            // A tool that was interrupted may have left a folder half made.
            let _ = fs::rename(self.folder(id), staging.path().join("remains"));
        }
        match fs::rename(unpacked, self.folder(id)) {
            // If the package is there all the same, another process was quicker.
            Err(cause) if self.find(id).is_none() => Err(unwritable(cause)),
            _ => Ok(manifest),
        }
    }

    pub fn manifest(&self, id: &PackageId) -> io::Result<Manifest> {
        let path = self.manifest_path(id);
        let manifest = fs::read(&path).and_then(|bytes| Ok(Manifest::parse(bytes)?));
        manifest
            .map_err(|cause| io::Error::other(format!("cannot read {}: {cause}", path.display())))
    }
}

fn unpack(compressed: impl Read, limit: u64, folder: &Path) -> io::Result<()> {
    archive::for_each_file(compressed, limit, |path, _, content| {
        let target = folder.join(path);
        fs::create_dir_all(target.parent().unwrap_or(folder))?;
        io::copy(content, &mut fs::File::create(target)?).map(drop)
    })
}

/// The manifest, if it is that of the package that was asked for.
fn manifest_of(id: &PackageId, unpacked: &Path) -> io::Result<Manifest> {
    let bytes = fs::read(unpacked.join("package/package.json"))
        .map_err(|_| io::Error::other("the archive has no package/package.json"))?;
    let manifest = Manifest::parse(bytes)
        .map_err(|error| io::Error::other(format!("its package.json is broken: {error}")))?;
    // A guide's edition for one release, such as `name.r4`, may go by the guide's own name.
    let (wanted, stated) = (id.name.to_lowercase(), manifest.name.to_lowercase());
    match wanted.strip_prefix(&stated) {
        Some("" | ".r3" | ".r4" | ".r4b" | ".r5" | ".r6") => Ok(manifest),
        _ => Err(io::Error::other(format!(
            "the archive holds another package, {}",
            quote(&manifest.name)
        ))),
    }
}

/// Some published archives have folders beside `package`. The other tools look for them inside it.
fn gather_strays(unpacked: &Path) -> io::Result<()> {
    let entries: Vec<_> = fs::read_dir(unpacked)?.collect::<io::Result<_>>()?;
    for stray in entries.iter().filter(|entry| entry.file_name() != "package") {
        let target = unpacked.join("package").join(stray.file_name());
        if !target.exists() {
            fs::rename(stray.path(), target)?;
        }
    }
    Ok(())
}
