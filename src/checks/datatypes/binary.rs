//! Binary data is Base64, and an Attachment's size and hash are those of its data.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::checks::context::Context;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;

declare_findings! {
    /// Binary data is not valid Base64.
    ///
    /// From R5 on, it may not hold spaces or line breaks either, and a fix removes them.
    /// See <https://hl7.org/fhir/R5/datatypes.html#base64Binary>.
    INVALID_BASE64 = "value/base64", Error {
        has_fix: true,
        example: r#"{"resourceType": "Binary", "contentType": "text/plain", "data": "RmFs bHM="}"#,
        correction: ("RmFs bHM=", "RmFsbHM="),
    }

    /// An attachment's size or hash is not that of its data.
    ///
    /// Both are worked out from the data before it is encoded as Base64, and the hash is SHA-1.
    /// See <https://hl7.org/fhir/R5/datatypes.html#Attachment>.
    ATTACHMENT_MISMATCH = "value/attachment", Error {
        example: r#"{"resourceType": "Patient", "photo": [{"contentType": "image/png", "data": "RmFsbHM=", "size": "8"}]}"#,
        correction: (r#""8""#, r#""5""#),
    }
}

/// Fails with what to write instead.
pub fn validate_base64(node: Node, text: &str) -> Result<(), &'static str> {
    if is_base64(text) {
        Ok(())
    } else if !is_base64(&without_white_space(text)) {
        Err("encode the data as Base64, padded with = to a multiple of four characters")
    } else if node.tree.release.predates_r5() {
        Ok(())
    } else {
        Err("write the data on one line, without spaces")
    }
}

pub fn without_white_space(text: &str) -> String {
    text.split_ascii_whitespace().collect()
}

#[expect(clippy::needless_bitwise_bool)]
fn is_base64(text: &str) -> bool {
    let is_letter = |byte: u8| (byte | 0x20).wrapping_sub(b'a') < 26;
    let is_symbol = |byte: u8| is_letter(byte) | matches!(byte, b'/'..=b'9') | (byte == b'+');
    let body = text.trim_end_matches('=');
    // Without a branch the compiler can test many bytes at once, and attachments are long.
    let has_only_symbols = body.bytes().fold(true, |all, byte| all & is_symbol(byte));
    let padding = text.len() - body.len();
    has_only_symbols && !body.is_empty() && padding <= 2 && text.len().is_multiple_of(4)
}

pub fn check_attachment<'a>(context: &mut Context<'_, 'a>, attachment: Node<'a>) {
    let (size, hash) = (attachment.child("size"), attachment.child("hash"));
    if let Some(size) = size.filter(|it| it.text().is_some_and(|text| text.starts_with('-'))) {
        let message = "the attachment's size is negative";
        return context.report(Finding::new(&ATTACHMENT_MISMATCH, size, message));
    }
    let Some(data) = size.or(hash).and(attachment.text_of("data")).and_then(decode) else { return };
    let mut report = |part: Node<'a>, actual: String| {
        let message = format!("the attachment's {} is not that of its data", part.name());
        let finding = Finding::new(&ATTACHMENT_MISMATCH, attachment, message);
        context.report(finding.at(part.span()).label(format!("expected {actual}")));
    };
    if let Some(size) = size
        && let Some(Ok(stated)) = size.text().map(str::parse::<usize>)
        && stated != data.len()
    {
        report(size, data.len().to_string());
    }
    if let Some(hash) = hash
        && let Some(stated) = hash.text().and_then(decode)
    {
        let actual = sha1_smol::Sha1::from(&data).digest().bytes();
        if stated != actual {
            report(hash, format!("{}, the SHA-1 of the data in Base64", STANDARD.encode(actual)));
        }
    }
}

fn decode(text: &str) -> Option<Vec<u8>> {
    STANDARD.decode(text).or_else(|_| STANDARD.decode(without_white_space(text))).ok()
}
