//! What a file's name says of its content.

use std::path::Path;

const PASSED_OVER: [&[u8]; 2] = [b"node_modules", b"target"];
/// The folders of a FHIR package that hold the Publisher's files, not the guide's.
const PUBLISHERS: [&[u8]; 2] = [b"other", b"openapi"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    OneResource,
    Lines,
}

/// What a file's name says it holds; `None` if it is no name of a FHIR file.
pub fn layout(path: &Path) -> Option<Layout> {
    let mut endings = path.as_os_str().as_encoded_bytes().rsplit(|&byte| byte == b'.');
    let ending = endings
        .next()
        .filter(|last| !last.eq_ignore_ascii_case(b"gz"))
        .or_else(|| endings.next())?;
    let is_any =
        |names: [&str; 2]| names.iter().any(|it| ending.eq_ignore_ascii_case(it.as_bytes()));
    match endings.next() {
        Some(_) if is_any(["json", "xml"]) => Some(Layout::OneResource),
        Some(_) if is_any(["ndjson", "jsonl"]) => Some(Layout::Lines),
        _ => None,
    }
}

/// Whether a file of an archive is where a search of folders would not look.
pub fn is_aside_in_archive(name: &str) -> bool {
    let folders: Vec<&[u8]> = name.split('/').rev().skip(1).map(str::as_bytes).collect();
    folders.iter().any(|folder| *folder != b".." && is_passed_over(folder))
        || matches!(folders[..], [.., folder, b"package"] if is_publishers(folder))
}

pub fn is_publishers(folder: &[u8]) -> bool {
    PUBLISHERS.contains(&folder)
}

pub fn is_passed_over(folder: &[u8]) -> bool {
    folder.starts_with(b".") || PASSED_OVER.contains(&folder)
}
