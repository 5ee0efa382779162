//! Keeps users' text as text, whatever reads the output.

use std::borrow::Cow;
use std::fmt::Write;

/// What a terminal or an XML parser would act on or refuse, and what reorders or hides text.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// One line without control characters, and without the `##[` that CI servers obey.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text
        .bytes()
        .fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'"' | b'$'..=b'~'))
    {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe.replace("##[", "##\\[").replace("##vso[", "##vso\\[").into()
}

/// A file's name for the start of a line, where `::` would begin a workflow command.
pub fn file_name(name: &str) -> Cow<'_, str> {
    if name.trim_start().starts_with("::") {
        format!("./{}", plain(name)).into()
    } else {
        plain(name)
    }
}

/// JSON in which even the control characters that JSON allows are escaped.
#[expect(clippy::needless_bitwise_bool, reason = "a loop without a branch is vectorised")]
pub fn json(value: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(value).unwrap_or_default();
    if text.bytes().fold(true, |is_plain, byte| is_plain & (byte < 0x7F)) && !text.contains("##") {
        return text;
    }
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) {
            let _ = write!(safe, "\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe.replace("##", "#\\u0023")
}

/// The message and the help as one line.
pub fn with_help(issue: &super::report::Issue) -> String {
    match &issue.help {
        Some(help) => format!("{}; help: {}", plain(&issue.message), plain(help)),
        None => plain(&issue.message).into_owned(),
    }
}

/// A file's name as the web writes it, on Windows too, and without a leading `./`.
pub fn with_forward_slashes(name: &str) -> String {
    name.replace(std::path::MAIN_SEPARATOR, "/").trim_start_matches("./").to_owned()
}
