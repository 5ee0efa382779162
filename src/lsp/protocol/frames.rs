//! Messages as bytes. The library's reader drops one that is not well-formed Unicode, and its
//! writer cannot answer one that has no id.

use std::borrow::Cow;
use std::io::{self, BufRead, Read, Write};
use std::sync::LazyLock;

use lsp_server::{ErrorCode, Message};
use regex::bytes::{Captures, Regex};
use serde::Deserialize;
use serde_json::{Value, json};

/// Why what came is no message.
pub struct Fault {
    /// `null` if it cannot be told.
    id: Value,
    code: ErrorCode,
    reason: String,
}

/// `None` once the input has ended.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Fault>> {
    loop {
        let length = match content_length(input)? {
            Ok(length) => length,
            Err(fault) => return Some(Err(fault)),
        };
        let mut body = Vec::new();
        input.take(length).read_to_end(&mut body).ok().filter(|read| *read as u64 == length)?;
        if let Some(outcome) = parse(&body).transpose() {
            return Some(outcome);
        }
    }
}

/// Reads the headers. `None` is the end of the input.
fn content_length(input: &mut impl BufRead) -> Option<Result<u64, Fault>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|read| *read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() {
            return Some(length.ok_or_else(|| Fault::unparsable("there is no Content-Length")));
        }
        // It may follow the rest of a body whose length was wrong.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

/// `None` for a faulty response, since to answer one could go on for ever.
fn parse(body: &[u8]) -> Result<Option<Message>, Fault> {
    if let Ok(message) = serde_json::from_slice(body) {
        return Ok(Some(message));
    }
    let value: Value =
        serde_json::from_str(&String::from_utf8_lossy(&without_lone_surrogates(body)))
            .map_err(|error| Fault::unparsable(format!("the message is not JSON: {error}")))?;
    match Message::deserialize(&value) {
        Ok(message) => Ok(Some(message)),
        Err(_) if value.get("result").or(value.get("error")).is_some() => Ok(None),
        Err(_) => {
            let id = value.get("id").filter(|it| it.is_number() || it.is_string());
            let reason = "the message is no request, response or notification".to_owned();
            Err(Fault { id: json!(id), code: ErrorCode::InvalidRequest, reason })
        }
    }
}

/// An editor's text can hold half of a surrogate pair, which no Rust string can. U+FFFD is as long
/// in every encoding, so later positions still hold.
fn without_lone_surrogates(body: &[u8]) -> Cow<'_, [u8]> {
    static ESCAPE: LazyLock<Option<Regex>> = LazyLock::new(|| {
        let pair = r"\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}";
        let lone = r"\\u[dD][89a-fA-F][[:xdigit:]]{2}|\xED[\xA0-\xBF][\x80-\xBF]";
        Regex::new(&format!(r"(?-u){pair}|({lone})|\\\\")).ok()
    });
    let mended = |found: &Captures| match found.get(1) {
        Some(_) => "\u{FFFD}".as_bytes().to_vec(),
        None => found[0].to_vec(),
    };
    ESCAPE.as_ref().map_or(Cow::Borrowed(body), |escape| escape.replace_all(body, mended))
}

impl Fault {
    fn unparsable(reason: impl Into<String>) -> Self {
        Self { id: Value::Null, code: ErrorCode::ParseError, reason: reason.into() }
    }

    pub fn write_response(self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({"code": self.code as i32, "message": self.reason});
        let body = json!({"jsonrpc": "2.0", "id": self.id, "error": error}).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_surrogate_without_its_other_half_is_replaced() {
        let mended = |body: &[u8]| String::from_utf8(without_lone_surrogates(body).into()).unwrap();
        assert_eq!(mended(br"\ud83d\ud83d\ude00\uDE00 \\ud83d"), r"�\ud83d\ude00� \\ud83d");
        assert_eq!(mended(b"a\xED\xA0\xBDb"), "a�b");
    }
}
