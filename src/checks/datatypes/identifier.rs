//! The specification's prose rules for an Identifier.

use crate::checks::context::Context;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

/// The system of identifiers that are themselves URIs.
const URI_SYSTEM: &str = "urn:ietf:rfc:3986";

pub fn check<'a>(context: &mut Context<'_, 'a>, identifier: Node<'a>) {
    context.findings.extend(check_uuid_system(identifier));
    let is_uri = identifier.text_of("system") == Some(URI_SYSTEM);
    let (name, help) = match is_uri {
        true => (
            "value",
            "under this system the value is a whole URI, such as urn:oid:1.2.3 or https://example.org/1",
        ),
        false => (
            "system",
            "write the whole URL of the register that issued the identifier, such as https://doi.org",
        ),
    };
    let Some((part, text)) = identifier.child(name).and_then(|part| Some((part, part.text()?)))
    else {
        return;
    };
    if !text.is_empty() && !canonical::is_absolute(text) {
        let message = format!("the identifier's {name} {} is not an absolute URI", quote(text));
        context.report(Finding::error(&rules::VALUE, part, message).help(help));
    }
}

/// The address of the standard for UUIDs is often taken for their system.
fn check_uuid_system(identifier: Node) -> Option<Finding> {
    let system = identifier.child("system");
    let system = system.filter(|it| it.text() == Some("https://tools.ietf.org/html/rfc4122"))?;
    let value = identifier.text_of("value").unwrap_or_default();
    let is_uuid =
        value.trim_start_matches("urn:uuid:").split('-').map(str::len).eq([8, 4, 4, 4, 12]);
    let finding =
        Finding::warning(&rules::VALUE, system, "this is a page about UUIDs, not a system").help(
            format!("for a UUID, write the system {URI_SYSTEM} and a value that starts urn:uuid:"),
        );
    Some(finding.error_to_hl7(!is_uuid))
}
