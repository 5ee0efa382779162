//! From text as XML writes it to the text that it means.

use std::borrow::Cow;

/// An attribute's value as XML 1.0 normalises it: each tab or line end that is written as itself
/// is a space, and one that is written as a reference stays. The references must be known ones.
pub(super) fn normalised<'t>(written: &str, unescaped: Cow<'t, str>) -> Cow<'t, str> {
    if memchr::memchr3(b'\t', b'\n', b'\r', written.as_bytes()).is_none() {
        return unescaped;
    }
    let spaced = written.replace("\r\n", " ").replace(['\t', '\n', '\r'], " ");
    unescape(&spaced).map_or(unescaped, |text| text.into_owned().into())
}

/// Replaces character references and XML's five entities, or gives the range of another one.
pub fn unescape(text: &str) -> Result<Cow<'_, str>, std::ops::Range<usize>> {
    const LONGEST_REFERENCE: usize = 32;
    let mut plain = String::new();
    let mut done = 0;
    for start in memchr::memchr_iter(b'&', text.as_bytes()) {
        let mut rest = text[start..].bytes().take(LONGEST_REFERENCE);
        let end = start + rest.position(|byte| byte == b';').ok_or(start..start + 1)?;
        plain.push_str(&text[done..start]);
        plain.push(character(&text[start + 1..end]).ok_or(start..end + 1)?);
        done = end + 1;
    }
    Ok(if done == 0 { text.into() } else { (plain + &text[done..]).into() })
}

fn character(reference: &str) -> Option<char> {
    let code = match reference {
        "amp" => return Some('&'),
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        // Rust's parsers would take a sign.
        _ if reference.contains('+') => return None,
        _ => match reference.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => reference.strip_prefix('#')?.parse().ok()?,
        },
    };
    char::from_u32(code).filter(xmlparser::XmlCharExt::is_xml_char)
}
