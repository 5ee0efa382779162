//! Reads files, streams and archives into the bytes of single resources, within the limits.

mod archive;

use std::fs::File;
use std::io;
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::progress::Progress;
use crate::document::{Fault, MAX_BYTES};
use crate::stream::{self, Batches, Content, GZIP_MAGIC, Layout, Opened, Stream, whole};

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether it can be read only once, and may keep its reader waiting.
pub fn is_pipe(path: &Path) -> bool {
    is_stdin(path) || path.metadata().is_ok_and(|it| !it.is_file())
}

pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn open(path: &Path, progress: &Progress) -> io::Result<Stream> {
    Ok(if is_stdin(path) { Box::new(io::stdin()) } else { progress.watch(File::open(path)?) })
}

/// `layout` is what a name or a flag says.
pub fn batches(raw: Stream, layout: Option<Layout>, is_pipe: bool) -> Batches {
    match stream::open(raw, layout, is_pipe) {
        Opened::Resources(batches) => batches,
        Opened::Archive(packed) => match archive::batches(packed) {
            Ok(batches) => Box::new(batches),
            Err(error) => Box::new(std::iter::once(vec![Err(error)])),
        },
    }
}

/// Reads a file that holds one resource.
pub fn one(path: &Path, progress: &Progress) -> io::Result<Content> {
    if is_stdin(path) {
        return whole(stream::unzip(Box::new(io::stdin()))?, 0);
    }
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    progress.advance(size);
    if size > MAX_BYTES as u64 {
        return Ok(Content::failed(Fault::too_large(MAX_BYTES), None));
    }
    let content = whole(file, size as usize)?;
    if content.bytes.starts_with(&GZIP_MAGIC) {
        whole(MultiGzDecoder::new(&content.bytes[..]), 0)
    } else {
        Ok(content)
    }
}
