//! A URI that is a name, such as a system or a canonical URL, is compared as text. So it must have
//! its scheme as everyone writes it.

use crate::definitions::canonical;
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::element::Node;
use crate::wording::quote;

declare_findings! {
    /// A system or a canonical URL has capitals in its scheme, or nothing after it.
    ///
    /// Such names are compared letter for letter, so `HTTP://` does not match `http://`. A system
    /// also gets this warning if it is neither a web address nor a URN, which servers may refuse.
    /// See <https://hl7.org/fhir/R5/datatypes.html#uri>.
    URI_SCHEME = "value/uri-scheme", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Library", "status": "draft", "type": {"text": "Search strategy"},
 "url": "HTTPS://example.org/Library/falls"}"#,
        correction: ("HTTPS", "https"),
    }
}

/// The schemes that HL7's validator accepts in a system.
const SCHEMES_OF_SYSTEMS: [&str; 4] = ["http:", "https:", "urn:", "ldap:"];

/// Passes a relative URL, which each element reports in its own way.
pub fn check_scheme(holder: Node, url: &str) -> Option<Finding> {
    if !canonical::is_absolute(url) {
        return None;
    }
    let (scheme, rest) = url.split_once(':')?;
    if rest.is_empty() {
        let message = format!("{} has nothing after its scheme", quote(url));
        return Some(warning(holder, message).help("write the whole URL"));
    }
    if !scheme.contains(|it: char| it.is_ascii_uppercase()) {
        return None;
    }
    let scheme = scheme.to_ascii_lowercase();
    let advice = format!("write {scheme}: in lower case");
    let finding = warning(holder, format!("{} has capitals in its scheme", quote(url)))
        .help(format!("{advice}; names are compared letter for letter"));
    Some(finding.fix(Fix::safe(advice, [holder.set_value(&format!("{scheme}:{rest}"))])))
}

/// For the system of a Coding, a Quantity or an Identifier.
#[inline]
pub fn check_system_scheme(holder: Node, url: &str) -> Option<Finding> {
    let is_usual = SCHEMES_OF_SYSTEMS.iter().any(|it| url.starts_with(it) && url != *it);
    if is_usual || !canonical::is_absolute(url) {
        return None;
    }
    check_scheme(holder, url).or_else(|| {
        let message = format!("the system {} is neither a web address nor a URN", quote(url));
        Some(warning(holder, message).help("servers expect it to start with http:, https: or urn:"))
    })
}

fn warning(holder: Node, message: String) -> Finding {
    Finding::new(&URI_SCHEME, holder, message).error_to_hl7(true)
}
