//! A file in memory, and the resources in it.

use std::io::{self, Cursor};
use std::ops::ControlFlow;
use std::path::Path;

use crate::document::archive::{self, MAX_UNPACKED_BYTES};
use crate::document::{self, Fault};
use crate::engine::{Input, Placement, Standing};
use crate::stream::{self, Content, Layout, Opened};

/// The name and bytes of a file: JSON, XML or NDJSON, gzipped or not, or a zip or tar of such files.
#[derive(Debug, Clone)]
pub struct File {
    name: String,
    bytes: Vec<u8>,
    is_named: bool,
    /// Why it could not be taken from its archive.
    fault: Option<Fault>,
}

impl File {
    /// A file that the user chose. It is an error if it is not FHIR, or if it is one resource of
    /// another type than a profile that was asked for.
    pub fn named(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: content.into(), is_named: true, fault: None }
    }

    /// A file of a folder. It is passed over if it is not FHIR, and gets the profiles of its type.
    pub fn found(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { is_named: false, ..Self::named(name, content) }
    }

    /// The name that it was given. Within an archive, that is `archive.zip/folder/file.json`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that the findings' lines and columns count in: gunzipped, decoded, and without a
    /// byte-order mark. It is empty for a file that is no text.
    pub fn text(&self) -> String {
        self.decode().0
    }

    /// What is wrong with the bytes that [`Self::text`] no longer shows: they are damaged, too
    /// many, or not UTF-8.
    pub fn fault(&self) -> Option<String> {
        self.decode().1.map(|fault| fault.message)
    }

    /// The JSON, XML and NDJSON files of an archive, or else this file alone.
    ///
    /// What cannot be unpacked comes as an empty file, and validating that reports why.
    pub fn unpack(self) -> Vec<Self> {
        if !archive::is_archive(&self.bytes) {
            return vec![self];
        }
        let mut members = Vec::new();
        let outcome = archive::for_each_file(&self.bytes[..], MAX_UNPACKED_BYTES, |entry| {
            let may_be_fhir = stream::layout(Path::new(entry.name)).is_some();
            if may_be_fhir && !stream::is_aside_in_archive(entry.name) {
                let name = format!("{}/{}", self.name, entry.name);
                members.push(match entry.read() {
                    Ok(bytes) => Self::found(name, bytes),
                    Err(fault) => Self::unreadable(name, fault),
                });
            }
            ControlFlow::Continue(())
        });
        members.extend(outcome.err().map(|fault| Self::unreadable(self.name, fault)));
        members
    }

    fn decode(&self) -> (String, Option<Fault>) {
        let content = stream::unzip(Box::new(Cursor::new(self.bytes.clone())))
            .and_then(|stream| stream::whole(stream, self.bytes.len()))
            .unwrap_or_else(|error| Content::failed(Fault::damaged(&error), None));
        match self.fault.clone().or(content.fault) {
            Some(fault) => (String::new(), Some(fault)),
            None => document::decode(content.bytes),
        }
    }

    fn unreadable(name: String, fault: Fault) -> Self {
        Self { fault: Some(fault), ..Self::named(name, Vec::new()) }
    }

    pub(super) fn into_inputs(self, placement: Placement) -> impl Iterator<Item = Input> {
        let Self { name, bytes, is_named, fault } = self;
        let contents = match fault {
            Some(fault) => vec![Content::failed(fault, None)],
            None => read(&name, bytes),
        };
        let must_be_fhir = is_named || contents.iter().any(Content::is_resource_line);
        contents.into_iter().map(move |Content { bytes, line, fault, .. }| Input {
            stream_line: line,
            fault,
            standing: Standing { must_fit_profiles: is_named && line.is_none(), must_be_fhir },
            placement: placement.clone(),
            ..Input::named(&name, bytes)
        })
    }
}

fn read(name: &str, bytes: Vec<u8>) -> Vec<Content> {
    // Bytes in memory can always be read, so any failure is that of damaged gzip data.
    let failed = |error: io::Error| Content::failed(Fault::damaged(&error), None);
    let (size, raw) = (bytes.len(), Box::new(Cursor::new(bytes)));
    let contents = match stream::layout(Path::new(name)) {
        Some(Layout::OneResource) => {
            vec![stream::unzip(raw).and_then(|it| stream::whole(it, size))]
        }
        layout => match stream::open(raw, layout, false) {
            Opened::Resources(batches) => batches.flatten().collect(),
            // `unpack` has dealt with it.
            Opened::Archive(_) => Vec::new(),
        },
    };
    contents.into_iter().map(|content| content.unwrap_or_else(failed)).collect()
}
