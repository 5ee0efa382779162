//! An attached file is of a kind and a size that its question allows.

use super::filling::Answer;
use crate::checks::authoring::form::Datum;
use crate::checks::context::Context;
use crate::diagnostic::Finding;
use crate::wording::{self, quote};

pub fn check(context: &mut Context, answer: &Answer) {
    context.findings.extend(check_media_type(answer));
    context.findings.extend(check_size(answer));
}

fn check_media_type(answer: &Answer) -> Option<Finding> {
    let allowed: Vec<&str> = answer.question.settings("mimeType").filter_map(Datum::text).collect();
    let predicate = match answer.value.part("contentType") {
        _ if allowed.is_empty() => return None,
        Some(stated) if allowed.iter().any(|it| covers(it, stated)) => return None,
        Some(stated) => format!("is a file of the type {}", quote(stated)),
        None => "has no contentType".to_owned(),
    };
    let allowed = wording::list(allowed, "or");
    Some(answer.fault("media type", format!("{predicate}, but the form takes only {allowed}")))
}

/// Parameters such as the character set do not count, and `image/*` covers every image.
fn covers(allowed: &str, stated: &str) -> bool {
    let [allowed, stated] =
        [allowed, stated].map(|it| it.split(';').next().unwrap_or(it).trim().to_lowercase());
    allowed.strip_suffix('*').map_or(allowed == stated, |family| stated.starts_with(family))
}

fn check_size(answer: &Answer) -> Option<Finding> {
    let most = answer.question.settings("maxSize").next()?;
    let stated = answer.value.part("size").and_then(|size| size.parse::<usize>().ok());
    let size = answer.value.part("data").map(decoded_size).max(stated)?;
    let predicate = || format!("is a file of {size} bytes, but the form allows at most {most}");
    (size as f64 > most.number()?.to_f64()).then(|| answer.fault("size", predicate()))
}

/// Four characters of Base64 hold three bytes.
fn decoded_size(data: &str) -> usize {
    data.bytes().filter(|it| !it.is_ascii_whitespace() && *it != b'=').count() * 3 / 4
}
