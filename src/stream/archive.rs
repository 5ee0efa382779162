//! The resources in a `.zip` or `.tgz`, which is taken as a folder.

use std::io::{self, Cursor, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, mpsc};
use std::thread;

use flate2::read::MultiGzDecoder;

use super::content::{Batch, Batches, Content, GZIP_MAGIC, only};
use super::layout::{Layout, is_aside_in_archive, layout};
use super::lines::mark_lines_among_resources;
use super::open::{Opened, Stream, has_resource_on_a_line, open};
use crate::document::Fault;
use crate::document::archive::{MAX_UNPACKED_BYTES, for_each_file, too_large};

/// Calls `visit` with the name and the bytes of each file that may be FHIR, until it
/// breaks. The fault is the whole archive's.
pub fn for_each_member(
    archive: impl Read,
    mut visit: impl FnMut(&str, Result<Vec<u8>, Fault>) -> ControlFlow<()>,
) -> Result<(), Fault> {
    // The archive's own limit counts a gzipped file only as it is stored.
    let mut room = MAX_UNPACKED_BYTES;
    for_each_file(archive, MAX_UNPACKED_BYTES, |entry| {
        let name = entry.name.to_owned();
        if layout(Path::new(&name)).is_none() || is_aside_in_archive(&name) {
            return ControlFlow::Continue(());
        }
        let content = entry.read();
        room -= content.as_ref().map_or(0, |stored| gunzipped_size(stored, room));
        if room == 0 { ControlFlow::Break(()) } else { visit(&name, content) }
    })?;
    if room == 0 {
        return Err(too_large(MAX_UNPACKED_BYTES));
    }
    Ok(())
}

/// Counts no further than `limit`. Damage is left for the reader of the file to report.
fn gunzipped_size(stored: &[u8], limit: u64) -> u64 {
    if !stored.starts_with(&GZIP_MAGIC) {
        return 0;
    }
    let mut decoder = MultiGzDecoder::new(stored).take(limit);
    let _ = io::copy(&mut decoder, &mut io::sink());
    limit - decoder.limit()
}

/// Unpacks all of an archive at once, which needs no thread.
pub fn unpack_now(archive: Stream) -> Batches {
    let mut batches = Vec::new();
    for_each_batch(archive, |batch| {
        batches.push(batch);
        ControlFlow::Continue(())
    });
    Box::new(batches.into_iter())
}

/// Unpacks an archive as its resources are needed. It hands out its files through a callback, so
/// that takes a thread.
pub fn unpack_on_thread(archive: Stream) -> Batches {
    const BATCHES_AHEAD: usize = 4;
    let (sender, receiver) = mpsc::sync_channel(BATCHES_AHEAD);
    let send = move |batch| match sender.send(batch) {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    };
    match thread::Builder::new().spawn(|| for_each_batch(archive, send)) {
        Ok(_) => Box::new(receiver.into_iter()),
        Err(error) => only(Err(error)),
    }
}

fn for_each_batch(archive: Stream, mut visit: impl FnMut(Batch) -> ControlFlow<()>) {
    let outcome = for_each_member(archive, |name, content| {
        batches_of_member(name, content).try_for_each(|mut batch| {
            for content in batch.iter_mut().flatten() {
                content.member = Some(name.to_owned());
            }
            visit(batch)
        })
    });
    if let Err(fault) = outcome {
        let _ = visit(vec![Ok(Content::failed(fault, None))]);
    }
}

fn batches_of_member(name: &str, content: Result<Vec<u8>, Fault>) -> Batches {
    let bytes: Arc<[u8]> = match content {
        Err(fault) => return only(Ok(Content::failed(fault, None))),
        Ok(bytes) if layout(Path::new(name)) == Some(Layout::Lines) => bytes.into(),
        Ok(bytes) => return only(Content::of(bytes).gunzipped()),
    };
    let open = || open(Box::new(Cursor::new(Arc::clone(&bytes))), Some(Layout::Lines), false);
    match open() {
        Opened::Resources(lines) => {
            mark_lines_among_resources(lines, has_resource_on_a_line(open()))
        }
        // Read whole, it gets one finding that says what it is.
        Opened::Archive(_) => only(Ok(Content::of(bytes.to_vec()))),
    }
}
