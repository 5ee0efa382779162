//! The resources in a `.zip` or `.tgz`, unpacked as they are needed.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use crate::document::archive::{Entry, MAX_UNPACKED_BYTES, for_each_file};
use crate::stream::{self, Batch, Content, Layout, Lines};

const BATCHES_AHEAD: usize = 4;

/// An archive hands out its files through a callback, so it is read on a thread of its own.
pub fn batches(archive: impl Read + Send + 'static) -> io::Result<mpsc::IntoIter<Batch>> {
    let (sender, receiver) = mpsc::sync_channel(BATCHES_AHEAD);
    thread::Builder::new().spawn(move || {
        if let Err(fault) = for_each_file(archive, MAX_UNPACKED_BYTES, |it| send(it, &sender)) {
            let _ = sender.send(vec![Ok(Content::failed(fault, None))]);
        }
    })?;
    Ok(receiver.into_iter())
}

/// Breaks once nobody is listening.
fn send(entry: Entry, sender: &SyncSender<Batch>) -> ControlFlow<()> {
    let name = entry.name.to_owned();
    let layout = stream::layout(Path::new(&name)).filter(|_| !stream::is_aside_in_archive(&name));
    let Some(layout) = layout else { return ControlFlow::Continue(()) };
    let deliver = |mut batch: Batch| {
        batch.iter_mut().flatten().for_each(|content| content.member = Some(name.clone()));
        sender.send(batch)
    };
    let sent = match (entry.read(), layout) {
        (Err(fault), _) => deliver(vec![Ok(Content::failed(fault, None))]),
        (Ok(bytes), Layout::OneResource) => deliver(vec![Ok(Content::of(bytes))]),
        (Ok(bytes), Layout::Lines) => Lines::new(&bytes[..], None).try_for_each(deliver),
    };
    if sent.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
