//! The specification's prose rules for a Bundle's entries and links.

use crate::checks::context::Context;
use crate::checks::shared::hl7::only_to_hl7;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::{Node, RestUrl};
use crate::wording::{self, quote};

declare_findings! {
    /// An entry's `fullUrl` is missing, is not absolute, or does not fit the entry's resource.
    ///
    /// It is a URN or a whole URL. If it is an address on a server, it ends in the type and the id
    /// of the resource. See <https://hl7.org/fhir/R5/bundle.html#bundle-unique>.
    FULL_URL = "bundle/full-url", Error {
        example: r#"{"resourceType": "Bundle", "type": "collection", "entry": [
  {"fullUrl": "https://example.org/Patient/2", "resource": {"resourceType": "Patient", "id": "1"}}]}"#,
        correction: ("Patient/2", "Patient/1"),
    }

    /// A Bundle has a link to another page that it cannot have.
    ///
    /// Only a search result or a history links to other pages, and it links to each one once.
    /// See <https://hl7.org/fhir/R5/http.html#paging>.
    PAGING_LINK = "bundle/link", Error {
        example: r#"{"resourceType": "Bundle", "type": "collection",
 "link": [{"relation": "next", "url": "https://example.org/page/2"}]}"#,
        correction: ("next", "related"),
    }

    /// An entry of a search result is not what its search mode says.
    ///
    /// A match is of a type that was searched for, and has an id. An outcome is an OperationOutcome.
    /// See <https://hl7.org/fhir/R5/search.html#entries>.
    SEARCH_RESULT = "bundle/search-result", Error {
        example: r#"{"resourceType": "Bundle", "type": "searchset",
 "link": [{"relation": "self", "url": "https://example.org/Group"}],
 "entry": [{"fullUrl": "https://example.org/Patient/1", "search": {"mode": "match"},
   "resource": {"resourceType": "Patient", "id": "1"}}]}"#,
        correction: ("match", "include"),
    }

    /// The status of an entry's response does not start with an HTTP status code.
    ///
    /// The code has three digits, and a description may follow it.
    /// See <https://hl7.org/fhir/R5/bundle-definitions.html#Bundle.entry.response.status>.
    RESPONSE_STATUS = "bundle/response-status", Error {
        example: r#"{"resourceType": "Bundle", "type": "batch-response", "entry": [{"response": {"status": "Created"}}]}"#,
        correction: ("Created", "201 Created"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, bundle: Node<'a>) {
    let kind = bundle.text_of("type").unwrap_or_default();
    let findings = bundle
        .all("entry")
        .filter(|entry| !entry.is_broken())
        .filter_map(|entry| check_full_url(entry, kind));
    context.findings.extend(findings);
    check_paging(context, bundle, kind);
    if kind == "searchset" {
        check_search(context, bundle);
    }
}

fn check_full_url(entry: Node, kind: &str) -> Option<Finding> {
    let release = entry.tree.release;
    let resource = entry.child("resource").filter(|resource| !resource.is_broken());
    let Some(holder) = entry.child("fullUrl") else {
        // From R5 on, bdl-15 says this.
        let is_exempt = kind.starts_with("transaction") || kind.starts_with("batch");
        if is_exempt || resource.is_none() || !release.predates_r5() {
            return None;
        }
        let message = "outside a transaction or batch, each entry needs a fullUrl";
        let finding = Finding::new(&FULL_URL, entry, message);
        return Some(finding.help("add the resource's URL, or urn:uuid: and a new UUID"));
    };
    let url = holder.text()?;
    let error = |message: &str| Finding::new(&FULL_URL, entry, message).at(holder.span());
    if !canonical::is_absolute(url) {
        let finding = error(&format!("the fullUrl {} is not absolute", quote(url)));
        return Some(finding.help("write the resource's whole URL, or urn:uuid: and a UUID"));
    }
    let resource = resource?;
    if is_canonical_but_no_address(resource, url) {
        let message = "the fullUrl is the resource's canonical url, but does not end in its id";
        let finding = only_to_hl7(&FULL_URL, entry, message).at(holder.span());
        return Some(finding.help("write the resource's address, or urn:uuid: and a new UUID"));
    }
    let address = RestUrl::parse(url).filter(|it| release.resource(it.type_name).is_some())?;
    let Some(id) = resource.child("id") else {
        if entry.child("request").and_then(|request| request.text_of("method")) == Some("POST") {
            return None;
        }
        let named = quote(address.id);
        let finding =
            error(&format!("the fullUrl names the id {named}, but the resource has none"));
        return Some(finding.help("give the resource that id"));
    };
    let (type_name, own_id) = (resource.shape().type_name(), id.text()?);
    if address.type_name == type_name && address.id == own_id {
        return None;
    }
    let finding = error("the fullUrl does not end in the type and id of the entry's resource");
    Some(
        finding
            .label(format!("expected to end in /{type_name}/{own_id}"))
            .also(id, "the resource's id"),
    )
}

fn is_canonical_but_no_address(resource: Node, full_url: &str) -> bool {
    resource.text_of("url") == Some(full_url) && RestUrl::parse(full_url).is_none()
}

fn check_paging<'a>(context: &mut Context<'_, 'a>, bundle: Node<'a>, kind: &str) {
    let is_paged = matches!(kind, "searchset" | "history" | "");
    for relation in ["self", "first", "previous", "prev", "next", "last"] {
        let links = bundle.all("link").filter(|link| link.text_of("relation") == Some(relation));
        for (index, link) in links.enumerate() {
            let message = match index {
                _ if !is_paged && relation != "self" => {
                    format!("only a search result or a history has a \"{relation}\" link")
                }
                0 => continue,
                _ => format!("a Bundle has only one \"{relation}\" link"),
            };
            context.report(Finding::new(&PAGING_LINK, link, message).help("remove this link"));
        }
    }
}

fn check_search<'a>(context: &mut Context<'_, 'a>, bundle: Node<'a>) {
    let searched = searched_types(bundle);
    for (entry, resource) in bundle
        .all("entry")
        .filter_map(|entry| Some((entry, entry.child("resource").filter(|it| !it.is_broken())?)))
    {
        let type_name = resource.shape().type_name();
        let message = match (
            entry.child("search").and_then(|search| search.text_of("mode")),
            &searched[..],
        ) {
            (Some("outcome"), _) if type_name != "OperationOutcome" => format!(
                "an entry of the mode outcome holds an OperationOutcome, not {}",
                wording::a(type_name)
            ),
            (Some("match"), [_, ..]) if !searched.contains(&type_name) => format!(
                "the search was for {}, but this match is {}",
                wording::list(&searched, "or"),
                wording::a(type_name)
            ),
            (Some("match" | "include"), _) if resource.child("id").is_none() => {
                "a resource that a search found needs an id".to_owned()
            }
            _ => continue,
        };
        context.report(Finding::new(&SEARCH_RESULT, resource, message));
    }
}

/// The types of resource that the `self` link searches for; none if it does not say.
fn searched_types(bundle: Node<'_>) -> Vec<&str> {
    let own = bundle.all("link").find(|link| link.text_of("relation") == Some("self"));
    let url = own.and_then(|link| link.text_of("url")).unwrap_or_default();
    let (path, query) = url.split_once('?').unwrap_or((url, ""));
    let in_path = path.trim_end_matches("/_search").rsplit('/').next();
    let listed = query.split('&').filter_map(|pair| pair.strip_prefix("_type="));
    let names = in_path
        .into_iter()
        .chain(listed.flat_map(|list| list.split("%2C")).flat_map(|list| list.split(',')));
    names.filter(|name| bundle.tree.release.resource(name).is_some()).collect()
}

pub fn check_response<'a>(context: &mut Context<'_, 'a>, response: Node<'a>) {
    let Some(holder) = response.child("status") else { return };
    let Some(status) = holder.text().filter(|status| !status.is_empty()) else { return };
    if status.bytes().take_while(u8::is_ascii_digit).count() != 3 {
        let message = format!("the status {} does not start with an HTTP code", quote(status));
        let finding = Finding::new(&RESPONSE_STATUS, holder, message);
        context
            .report(finding.help("start it with the three digits of the code, as in 201 Created"));
    }
}
