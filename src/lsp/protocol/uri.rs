//! `file:` URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode,
};
use serde_json::Value;

const IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What RFC 3986 allows in no path, though some clients leave it there.
const ILLEGAL: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Makes the URI of the document in a message one that lsp-types takes.
pub fn legalise(params: &mut Value) {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri") {
        *uri = utf8_percent_encode(uri, ILLEGAL).to_string();
    }
}

/// `None` for any other scheme.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?.1;
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let local = ["//localhost/", "///"].iter().find_map(|host| rest.strip_prefix(host));
    Some(match local {
        Some(with_drive) if cfg!(windows) => with_drive.into(),
        Some(path) => Path::new("/").join(path),
        None => rest.into_owned().into(),
    })
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    let start = match path.as_bytes() {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{start}{}", utf8_percent_encode(&path, IN_PATH)).parse().ok()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn any_name_survives_the_way_there_and_back() {
        let path = Path::new("/a b/100% [é]#1.json");
        let uri = from_path(path).unwrap();
        assert_eq!(uri.as_str(), "file:///a%20b/100%25%20%5B%C3%A9%5D%231.json");
        assert_eq!(to_path(uri.as_str()).as_deref(), Some(path));
        assert_eq!(to_path("untitled:Untitled-1"), None);
    }
}
