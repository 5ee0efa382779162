//! `file:` URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::Value;
use url::Url;

/// What RFC 3986 allows in no path, though some clients and the url crate leave it there.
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
    Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let url = Url::from_file_path(path).ok()?;
    utf8_percent_encode(url.as_str(), ILLEGAL).to_string().parse().ok()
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
