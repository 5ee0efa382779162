//! A relative reference is `Type/id`, or a search inside a transaction.

use crate::checks::context::Context;
use crate::checks::shared::edits::set_value;
use crate::checks::shared::hl7::only_to_hl7;
use crate::definitions::{Role, canonical};
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::{Node, Resolution, RestUrl};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((holder, url)) = node.child("reference").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    if url.is_empty() || url.starts_with('#') {
        return;
    }
    let is_absent = || matches!(context.session.resolver.resolve(node, url), Resolution::Absent);
    let finding = match form_of(node, url) {
        Form::Invalid(help) => Some(
            Finding::error(
                &rules::REFERENCE,
                node,
                format!("{} is not a valid reference", quote(url)),
            )
            .help(help),
        ),
        Form::Search if !is_in_transaction(node) => Some(misplaced_search(node, url)),
        Form::Odd if is_absent() => Some(odd(node, holder, url)),
        _ => None,
    };
    let findings = finding.into_iter().chain(without_base(node));
    context.findings.extend(findings.map(|it| it.at(holder.span())));
}

enum Form {
    Sound,
    Search,
    /// A relative URL that is not `Type/id`.
    Odd,
    /// With what to write instead.
    Invalid(&'static str),
}

fn form_of(node: Node, url: &str) -> Form {
    let is_type = |name: &str| node.tree.release.resource(name).is_some();
    let is_pair = |pair: &str| {
        pair.split_once('=').is_some_and(|(name, _)| !name.is_empty() && !name.contains('?'))
    };
    match url.split_once('?') {
        None if url.contains(|it: char| it.is_ascii_whitespace()) => Form::Invalid(
            "a reference is Type/id, #id or a URL, without white space; words go in display",
        ),
        _ if canonical::is_absolute(url) => Form::Sound,
        Some((_, query)) if !query.split('&').all(is_pair) => Form::Invalid(
            "a conditional reference is a type, a question mark, and name=value pairs joined by &",
        ),
        Some((type_name, _)) if is_type(type_name) => Form::Search,
        _ => {
            // A fragment names a contained resource of the target.
            let address = url.split_once('#').map_or(url, |(address, _)| address);
            // The type may be one of another release, or of a guide that is not loaded.
            if RestUrl::parse(address).is_some() { Form::Sound } else { Form::Odd }
        }
    }
}

fn is_in_transaction(node: Node) -> bool {
    node.lineage().any(|it| it.role() == Role::Bundle && it.text_of("type") == Some("transaction"))
}

fn misplaced_search(node: Node, url: &str) -> Finding {
    let message = format!("{} is a search, which only a transaction can refer by", quote(url));
    Finding::error(&rules::REFERENCE, node, message)
        .help("write Type/id, or name the target by its identifier")
}

fn odd(node: Node, holder: Node, url: &str) -> Finding {
    let release = node.tree.release;
    let recased = url.split_once('/').and_then(|(written, id)| {
        let name = release.resource_names().iter().find(|it| it.eq_ignore_ascii_case(written))?;
        Some(format!("{name}/{id}")).filter(|it| RestUrl::parse(it).is_some())
    });
    // HL7's validator looks at the form only where there is a base to read it against.
    let has_base =
        || entry_of(node).and_then(|it| RestUrl::parse(it.text_of("fullUrl")?)).is_some();
    let has_two_steps = url.split("/_history/").next().unwrap_or(url).matches('/').count() == 1;
    let message = format!("{} is not a type of resource, a slash and an id", quote(url));
    Finding::warning(&rules::REFERENCE, node, message)
        .help("write Type/id, as in Group/adults, or a whole URL, or #id for a contained resource")
        .fix(recased.map(|it| Fix::safe(format!("write {}", quote(&it)), [set_value(holder, &it)])))
        .error_to_hl7(release.resource(url).is_some() || !has_two_steps && has_base())
}

/// HL7's validator wants a `fullUrl` of each entry that refers to another resource.
fn without_base(node: Node) -> Option<Finding> {
    let entry = entry_of(node).filter(|entry| entry.child("fullUrl").is_none())?;
    // Other entries need one in any case, and are told so.
    entry.child("request").or(entry.child("response"))?;
    let message = "the entry that holds this reference has no fullUrl";
    Some(
        only_to_hl7(&rules::BUNDLE, node, message)
            .help("add urn:uuid: and a new UUID as its fullUrl"),
    )
}

fn entry_of(node: Node<'_>) -> Option<Node<'_>> {
    node.root_resource().parent().filter(|it| it.name() == "entry")
}
