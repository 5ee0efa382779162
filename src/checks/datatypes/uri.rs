//! Whether a URI is well written, and absolute where it must be.

use crate::checks::context::Context;
use crate::checks::shared::text::has_space_or_control;
use crate::checks::shared::uri::check_scheme;
use crate::definitions::{Form, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::quote;

declare_findings! {
    /// A URI, a canonical URL, an OID or a UUID is badly written.
    ///
    /// A URI has no white space. An OID starts with `urn:oid:`, and a UUID starts with `urn:uuid:`
    /// and is in lower case. A canonical URL is absolute, or is `#` and the id of a contained
    /// resource. See <https://hl7.org/fhir/R5/datatypes.html#uri>.
    INVALID_URI = "value/uri", Error {
        has_fix: true,
        example: r#"{"resourceType": "Patient", "photo": [{"url": "https://example.org/Ada King.png"}]}"#,
        correction: ("Ada King", "Ada%20King"),
    }

    /// An OID is too short to name anything.
    ///
    /// The first numbers of an OID stand for the bodies that issue OIDs, so this one is probably
    /// cut short or made up. See <https://hl7.org/fhir/R5/datatypes.html#oid>.
    SHORT_OID = "value/short-oid", Warning {
        example: r#"{"resourceType": "Patient", "identifier": [{"system": "urn:oid:1.2.3", "value": "7"}]}"#,
        correction: ("1.2.3", "2.16.840.1.113883.4.1"),
    }

    /// A canonical resource's `url` is not an absolute URI.
    ///
    /// Other resources refer to it by this text, so it must be the same wherever it is read.
    /// See <https://hl7.org/fhir/R5/references.html#canonical>.
    RELATIVE_URL = "value/relative-url", Error {
        example: r#"{"resourceType": "PlanDefinition", "status": "draft", "url": "PlanDefinition/falls"}"#,
        correction: ("PlanDefinition/falls", "https://example.org/PlanDefinition/falls"),
    }

    /// A code is not a URI, although its system says that it is one.
    ///
    /// Under the system `urn:ietf:rfc:3986`, each code is an absolute URI.
    /// See <https://hl7.org/fhir/R5/terminologies-systems.html>.
    RELATIVE_CODE = "value/relative-code", Warning {
        example: r#"{"resourceType": "Basic", "code": {"coding": [{"system": "urn:ietf:rfc:3986", "code": "falls"}]}}"#,
        correction: ("falls", "https://example.org/falls"),
    }
}

/// Fails with what to write instead.
#[inline]
pub fn validate(form: Form, text: &str) -> Result<(), &'static str> {
    match form {
        Form::Oid if !text.starts_with("urn:oid:") => Err("write it as urn:oid:1.2.3"),
        Form::Uuid if !text.starts_with("urn:uuid:") => Err("write it as urn:uuid: and the UUID"),
        Form::Canonical if !text.starts_with('#') && !canonical::is_absolute(text) => {
            Err("a canonical URL is absolute, or # and the id of a contained resource")
        }
        Form::Canonical => validate_uri(canonical::split(text).0),
        _ => validate_uri(text),
    }
}

#[inline]
fn validate_uri(text: &str) -> Result<(), &'static str> {
    if has_space_or_control(text) {
        return Err("a URI has no white space; write a space as %20");
    }
    match (text.strip_prefix("urn:oid:"), text.strip_prefix("urn:uuid:")) {
        (Some(oid), _) if !is_oid(oid) => {
            Err("an OID is numbers and dots, as in urn:oid:2.16.840.1")
        }
        (_, Some(uuid)) if !is_uuid(uuid.split('#').next().unwrap_or(uuid)) => {
            Err("a UUID is 8-4-4-4-12 hexadecimal digits, in lower case")
        }
        _ if text.starts_with("oid:") || text.starts_with("uuid:") => Err("put urn: before it"),
        _ => Ok(()),
    }
}

fn is_oid(text: &str) -> bool {
    let is_arc = |arc: &str| {
        arc == "0"
            || !arc.is_empty()
                && !arc.starts_with('0')
                && arc.bytes().all(|byte| byte.is_ascii_digit())
    };
    text.split_once('.')
        .is_some_and(|(root, rest)| matches!(root, "0" | "1" | "2") && rest.split('.').all(is_arc))
}

fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f' | b'-'))
}

pub fn check_oid<'a>(context: &mut Context<'_, 'a>, uri: Node<'a>) {
    let Some(oid) = uri.text().and_then(|text| text.strip_prefix("urn:oid:")) else { return };
    // Short OIDs under 1.3 do name things.
    if oid.rfind('.').is_some_and(|last_dot| last_dot < 4) && !oid.starts_with("1.3") {
        let message = format!("the OID {oid} is too short to be a real one");
        let finding = Finding::new(&SHORT_OID, uri, message).error_to_hl7(true);
        context.report(finding.help("write the whole OID, or urn:uuid: and a new UUID"));
    }
}

pub fn check_canonical<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    context.findings.extend(node.text().and_then(|url| check_scheme(node, url)));
}

/// For a value set's `include`.
pub fn check_included_system<'a>(context: &mut Context<'_, 'a>, include: Node<'a>) {
    if let Some(holder) = include.child("system") {
        check_canonical(context, holder);
    }
}

pub fn check_code<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    if coding.text_of("system") == Some("urn:ietf:rfc:3986")
        && let Some(holder) = coding.child("code")
        && let Some(code) = holder.text().filter(|code| !canonical::is_absolute(code))
    {
        let message = format!("the code {} is not an absolute URI", quote(code));
        let help = "under this system the code is a whole URI, such as urn:oid:2.16.840.1";
        context.report(Finding::new(&RELATIVE_CODE, holder, message).error_to_hl7(true).help(help));
    }
}

/// The `url` by which others refer to a resource that can be published.
pub fn check_own_url<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    let Some((holder, url)) = resource.child("url").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    let is_published =
        ["publisher", "version"].iter().any(|it| resource.shape().field(it).is_some());
    if !is_published || resource.shape().is_a("Device") || url.is_empty() {
        return;
    }
    if canonical::is_absolute(url) {
        return context.findings.extend(check_scheme(holder, url));
    }
    let message = format!("the url {} is not absolute", quote(url));
    let help = "write a whole URL in a domain of your own, or urn:uuid: and a new UUID";
    context.report(Finding::new(&RELATIVE_URL, holder, message).help(help));
}
