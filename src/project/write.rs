//! The one writer of users' files. A file is replaced in one step, or not at all.
//!
//! The new content goes to a temporary file in the same folder, which takes on the old file's
//! owner, permissions and extended attributes, and is then renamed over it.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::interrupt::Unfinished;
use crate::wording::count;

/// A write that has succeeded.
#[derive(Debug, Default)]
pub struct Written {
    /// What the user should know of it.
    pub notice: Option<String>,
}

/// Creates or replaces a file.
pub fn file(path: &Path, content: &[u8]) -> io::Result<Written> {
    let mut pending = PendingFile::create(path)?;
    pending.write_all(content)?;
    pending.commit()
}

/// Creates a file, and fails with [`io::ErrorKind::AlreadyExists`] rather than replace one.
pub fn new_file(path: &Path, content: &[u8]) -> io::Result<Written> {
    let mut replacement = Replacement::beside(path.to_owned())?;
    replacement.file.write_all(content)?;
    replacement.file.as_file().sync_all()?;
    replacement.file.persist_noclobber(path).map_err(|failure| failure.error)?;
    Ok(Written::default())
}

/// Replaces a file's content with what `change` makes of it. A file that does not exist has none.
/// No other run of this program writes in the folder meanwhile, so neither loses the other's update.
pub fn update(
    path: &Path,
    change: impl FnOnce(Option<Vec<u8>>) -> io::Result<Vec<u8>>,
) -> io::Result<Written> {
    if is_device_or_pipe(path) {
        return file(path, &change(None)?);
    }
    let target = follow_links(path)?;
    let _lock = lock_folder(folder_of(&target));
    let content = change(if_it_exists(fs::read(&target))?)?;
    let mut replacement = Replacement::beside(target)?;
    replacement.file.write_all(&content)?;
    replacement.commit(path)
}

/// A file that is written bit by bit. Until it is committed, the old one stays as it is.
pub struct PendingFile {
    path: PathBuf,
    destination: Destination,
}

enum Destination {
    Replacement(Replacement),
    /// Such as `/dev/stdout`, which cannot be replaced.
    DeviceOrPipe(File),
}

impl PendingFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let destination = if is_device_or_pipe(path) {
            Destination::DeviceOrPipe(File::options().append(true).open(path)?)
        } else {
            Destination::Replacement(Replacement::beside(follow_links(path)?)?)
        };
        Ok(Self { path: path.to_owned(), destination })
    }

    pub fn commit(self) -> io::Result<Written> {
        match self.destination {
            Destination::Replacement(replacement) => replacement.commit(&self.path),
            Destination::DeviceOrPipe(_) => Ok(Written::default()),
        }
    }

    fn file(&mut self) -> &mut File {
        match &mut self.destination {
            Destination::Replacement(replacement) => replacement.file.as_file_mut(),
            Destination::DeviceOrPipe(file) => file,
        }
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}

/// A temporary file that is to take the place of `target`. It is deleted if it is dropped.
struct Replacement {
    file: NamedTempFile,
    target: PathBuf,
    _unfinished: Unfinished,
}

impl Replacement {
    fn beside(target: PathBuf) -> io::Result<Self> {
        let original = if_it_exists(fs::metadata(&target))?;
        if let Some(original) = &original {
            if original.is_dir() {
                return Err(io::Error::other("it is a folder"));
            }
            if original.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
        }
        let create = |path: &Path| create_new(path, original.is_some());
        let mut names = tempfile::Builder::new();
        names.prefix(".ebm-validate-").suffix(".tmp");
        let (file, unfinished) = Unfinished::track(|| names.make_in(folder_of(&target), create))?;
        Ok(Self { file, target, _unfinished: unfinished })
    }

    /// `name` is the path as the user gave it.
    fn commit(self, name: &Path) -> io::Result<Written> {
        let mut notice = None;
        if let Some(original) = if_it_exists(fs::metadata(&self.target))? {
            keep_access_rights(self.file.as_file(), &self.target, &original)?;
            notice = parted_links_notice(name, other_hard_links(&original));
        }
        self.file.as_file().sync_all()?;
        self.file.persist(&self.target).map_err(|failure| failure.error)?;
        Ok(Written { notice })
    }
}

fn parted_links_notice(name: &Path, others: usize) -> Option<String> {
    if others == 0 {
        return None;
    }
    Some(format!(
        "{} had {}, where the old content remains; they are separate files now",
        name.display(),
        count(others, "other hard link")
    ))
}

fn if_it_exists<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// `/dev/stdout` counts even when it is redirected to a file, which the shell holds open.
fn is_device_or_pipe(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|device| path.starts_with(device))
        || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// A symbolic link stays a link: it is its target that is written, which need not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// The folder is locked, since the file is about to be another. Windows and some network file
/// systems cannot lock one, and there the short time between reading and renaming is the only guard.
fn lock_folder(folder: &Path) -> Option<File> {
    let folder = File::open(folder).ok()?;
    folder.lock().ok()?;
    Some(folder)
}

/// The replacement of an existing file is private until it has that file's rights.
#[cfg(unix)]
fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    let mode = if is_private { 0o600 } else { 0o666 };
    File::options().write(true).create_new(true).mode(mode).open(path)
}

#[cfg(not(unix))]
fn create_new(path: &Path, _is_private: bool) -> io::Result<File> {
    File::create_new(path)
}

/// Linux keeps a file's ACL among its extended attributes.
#[cfg(unix)]
fn keep_access_rights(file: &File, original_path: &Path, original: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    // Only a privileged user may give a file away, but any member of a group may give it to that.
    if fchown(file, Some(original.uid()), Some(original.gid())).is_err() {
        let _ = fchown(file, None, Some(original.gid()));
    }
    // The new file may have inherited an ACL from its folder that the original does not have.
    let _ = file.remove_xattr("system.posix_acl_access");
    // A file system without extended attributes cannot list them.
    for name in xattr::list(original_path).into_iter().flatten() {
        let Some(value) = xattr::get(original_path, &name)? else { continue };
        // The system sets its own security labels on a new file, and may refuse ours.
        let is_systems = name.as_encoded_bytes().starts_with(b"security.");
        if let Err(error) = file.set_xattr(&name, &value)
            && !is_systems
        {
            let name = name.display();
            return Err(io::Error::other(format!("its attribute {name} cannot be kept: {error}")));
        }
    }
    file.set_permissions(original.permissions())
}

#[cfg(not(unix))]
fn keep_access_rights(file: &File, _original_path: &Path, original: &Metadata) -> io::Result<()> {
    file.set_permissions(original.permissions())
}

#[cfg(unix)]
fn other_hard_links(original: &Metadata) -> usize {
    std::os::unix::fs::MetadataExt::nlink(original).saturating_sub(1) as usize
}

#[cfg(not(unix))]
fn other_hard_links(_original: &Metadata) -> usize {
    0
}
