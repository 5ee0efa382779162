//! The specification's prose rules for a Bundle's entries and links.

use crate::checks::context::Context;
use crate::checks::shared::hl7::only_to_hl7;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, rules};
use crate::element::{Node, RestUrl};
use crate::wording::{self, quote};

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
        let is_needed = release.predates_r5()
            && resource.is_some()
            && !kind.starts_with("transaction")
            && !kind.starts_with("batch");
        let finding = || {
            Finding::error(
                &rules::BUNDLE,
                entry,
                "outside a transaction or batch, each entry needs a fullUrl",
            )
        };
        return is_needed
            .then(|| finding().help("add the resource's URL, or urn:uuid: and a new UUID"));
    };
    let url = holder.text()?;
    let error = |message: String| Finding::error(&rules::BUNDLE, entry, message).at(holder.span());
    if !canonical::is_absolute(url) {
        return Some(
            error(format!("the fullUrl {} is not absolute", quote(url)))
                .help("write the resource's whole URL, or urn:uuid: and a UUID"),
        );
    }
    if resource.is_some_and(|it| is_canonical_but_no_address(it, url)) {
        let message = "the fullUrl is the resource's canonical url, but does not end in its id";
        let finding = only_to_hl7(&rules::BUNDLE, entry, message).at(holder.span());
        return Some(finding.help("write the resource's address, or urn:uuid: and a new UUID"));
    }
    let (rest, resource) = RestUrl::parse(url)
        .filter(|rest| release.resource(rest.type_name).is_some())
        .zip(resource)?;
    let type_name = resource.shape().type_name();
    match resource.child("id") {
        None if entry.child("request").and_then(|request| request.text_of("method"))
            == Some("POST") =>
        {
            None
        }
        None => Some(
            error(format!(
                "the fullUrl names the id {}, but the resource has none",
                quote(rest.id)
            ))
            .help("give the resource that id"),
        ),
        Some(id) if rest.type_name != type_name || id.text().is_some_and(|id| id != rest.id) => {
            let finding = error(
                "the fullUrl does not end in the type and id of the entry's resource".to_owned(),
            );
            Some(
                finding
                    .label(format!("expected to end in /{type_name}/{}", id.text()?))
                    .also(id, "the resource's id"),
            )
        }
        Some(_) => None,
    }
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
            context.report(Finding::error(&rules::BUNDLE, link, message).help("remove this link"));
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
        context.report(Finding::error(&rules::BUNDLE, resource, message));
    }
}

/// The types of resource that the `self` link searches for; none if it does not say.
fn searched_types<'a>(bundle: Node<'a>) -> Vec<&'a str> {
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
