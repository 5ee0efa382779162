//! An Attachment's size and hash are those of its data.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;

pub fn check<'a>(context: &mut Context<'_, 'a>, attachment: Node<'a>) {
    let (size, hash) = (attachment.child("size"), attachment.child("hash"));
    if let Some(size) = size.filter(|it| it.text().is_some_and(|text| text.starts_with('-'))) {
        return context.report(Finding::error(
            &rules::VALUE,
            size,
            "the attachment's size is negative",
        ));
    }
    let Some(data) = size.or(hash).and(attachment.text_of("data")).and_then(decode) else { return };
    let mut report = |part: Node<'a>, actual: String| {
        let finding = Finding::error(
            &rules::VALUE,
            attachment,
            format!("the attachment's {} is not that of its data", part.name()),
        );
        context.report(finding.at(part.span()).label(format!("expected {actual}")));
    };
    if let Some(size) = size.filter(|size| {
        size.text().and_then(|it| it.parse::<usize>().ok()).is_some_and(|it| it != data.len())
    }) {
        report(size, data.len().to_string());
    }
    if let Some((hash, stated)) = hash.and_then(|hash| Some((hash, decode(hash.text()?)?))) {
        let actual = sha1_smol::Sha1::from(&data).digest().bytes();
        if stated != actual {
            report(hash, format!("{}, the SHA-1 of the data in Base64", STANDARD.encode(actual)));
        }
    }
}

fn decode(text: &str) -> Option<Vec<u8>> {
    let unwrapped = || text.split_ascii_whitespace().collect::<String>();
    STANDARD.decode(text).or_else(|_| STANDARD.decode(unwrapped())).ok()
}
