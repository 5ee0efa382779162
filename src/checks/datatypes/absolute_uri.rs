//! A URI that is a name, such as a system or a canonical URL, is compared as text. So it must be
//! absolute, and have its scheme as everyone writes it.

use crate::checks::context::Context;
use crate::checks::shared::edits::set_value;
use crate::checks::shared::hl7::refused_value;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::wording::quote;

/// The schemes that HL7's validator accepts in a system.
const SCHEMES_OF_SYSTEMS: [&str; 4] = ["http:", "https:", "urn:", "ldap:"];

pub fn check_canonical<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    context.findings.extend(node.text().and_then(|url| scheme_fault(node, url)));
}

/// Of a Coding, a Quantity or an Identifier. Their own checks report one that is relative.
pub fn check_system<'a>(context: &mut Context<'_, 'a>, owner: Node<'a>) {
    let Some((holder, url)) = owner.child("system").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    let is_usual = SCHEMES_OF_SYSTEMS.iter().any(|it| url.starts_with(it) && url != *it);
    let is_reported = || context.findings.last().is_some_and(|it| it.span() == holder.span());
    if is_usual || !canonical::is_absolute(url) || is_reported() {
        return;
    }
    let unusual = || {
        let message = format!("the system {} is neither a web address nor a URN", quote(url));
        refused_value(holder, message).help("servers expect it to start with http:, https: or urn:")
    };
    context.report(scheme_fault(holder, url).unwrap_or_else(unusual));
}

/// Of a value set's `include` or `exclude`.
pub fn check_included_system<'a>(context: &mut Context<'_, 'a>, criteria: Node<'a>) {
    if let Some(holder) = criteria.child("system") {
        check_canonical(context, holder);
    }
}

/// Under one system, each code is itself a URI.
pub fn check_code<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    if coding.text_of("system") == Some("urn:ietf:rfc:3986")
        && let Some(holder) = coding.child("code")
        && let Some(code) = holder.text().filter(|code| !canonical::is_absolute(code))
    {
        let message = format!("the code {} is not an absolute URI", quote(code));
        let help = "under this system the code is a whole URI, such as urn:oid:2.16.840.1";
        context.report(refused_value(holder, message).help(help));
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
    let relative = || {
        Finding::error(&rules::VALUE, holder, format!("the url {} is not absolute", quote(url)))
            .help("write a whole URL in a domain of your own, or urn:uuid: and a new UUID")
    };
    let finding =
        if canonical::is_absolute(url) { scheme_fault(holder, url) } else { Some(relative()) };
    context.findings.extend(finding);
}

fn scheme_fault(holder: Node, url: &str) -> Option<Finding> {
    let (scheme, rest) = url.split_once(':').filter(|_| canonical::is_absolute(url))?;
    if rest.is_empty() {
        let message = format!("{} has nothing after its scheme", quote(url));
        return Some(refused_value(holder, message).help("write the whole URL"));
    }
    scheme.contains(|it: char| it.is_ascii_uppercase()).then(|| {
        let scheme = scheme.to_ascii_lowercase();
        let advice = format!("write {scheme}: in lower case");
        refused_value(holder, format!("{} has capitals in its scheme", quote(url)))
            .help(format!("{advice}; names are compared letter for letter"))
            .fix(Fix::safe(advice, [set_value(holder, &format!("{scheme}:{rest}"))]))
    })
}
