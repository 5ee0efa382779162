//! The specification's prose rules for a Bundle's entries and links.

use super::bundle_links;
use crate::definitions::canonical;
use crate::element::Node;
use crate::validate::finding::Finding;
use crate::validate::resolve::RestUrl;
use crate::validate::rules;
use crate::validate::session::Check;
use crate::wording::{self, quote};

pub fn check<'a>(check: &mut Check<'_, 'a>, bundle: Node<'a>) {
    let kind = bundle.text_of("type").unwrap_or_default();
    let findings = bundle
        .all("entry")
        .filter(|entry| !entry.is_broken())
        .filter_map(|entry| check_full_url(entry, kind));
    check.findings.extend(findings);
    match kind {
        "document" | "message" => bundle_links::check(check, bundle, kind),
        "searchset" => check_search(check, bundle),
        _ => {}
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
                rules::BUNDLE,
                entry,
                "outside a transaction or batch, each entry needs a fullUrl",
            )
        };
        return is_needed
            .then(|| finding().help("add the resource's URL, or urn:uuid: and a new UUID"));
    };
    let url = holder.text()?;
    let error = |message: String| Finding::error(rules::BUNDLE, entry, message).at(holder.span());
    if !canonical::is_absolute(url) {
        return Some(
            error(format!("the fullUrl {} is not absolute", quote(url)))
                .help("write the resource's whole URL, or urn:uuid: and a UUID"),
        );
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

fn check_search<'a>(check: &mut Check<'_, 'a>, bundle: Node<'a>) {
    for paging in ["self", "first", "previous", "prev", "next", "last"] {
        for link in
            bundle.all("link").filter(|link| link.text_of("relation") == Some(paging)).skip(1)
        {
            check.report(
                Finding::error(
                    rules::BUNDLE,
                    link,
                    format!("a search result has only one \"{paging}\" link"),
                )
                .help("remove this one"),
            );
        }
    }
    let searched = searched_type(bundle);
    for (entry, resource) in bundle
        .all("entry")
        .filter_map(|entry| Some((entry, entry.child("resource").filter(|it| !it.is_broken())?)))
    {
        let type_name = resource.shape().type_name();
        let message =
            match (entry.child("search").and_then(|search| search.text_of("mode")), searched) {
                (Some("outcome"), _) if type_name != "OperationOutcome" => format!(
                    "an entry of the mode outcome holds an OperationOutcome, not {}",
                    wording::a(type_name)
                ),
                (Some("match"), Some(searched)) if searched != type_name => format!(
                    "the search was for {searched}, but this match is {}",
                    wording::a(type_name)
                ),
                (Some("match" | "include"), _) if resource.child("id").is_none() => {
                    "a resource that a search found needs an id".to_owned()
                }
                _ => continue,
            };
        check.report(Finding::error(rules::BUNDLE, resource, message));
    }
}

/// The type of resource that the `self` link searches for.
fn searched_type<'a>(bundle: Node<'a>) -> Option<&'a str> {
    let url =
        bundle.all("link").find(|link| link.text_of("relation") == Some("self"))?.text_of("url")?;
    let path = url.split('?').next()?.trim_end_matches("/_search");
    bundle.tree.release.resource(path.rsplit('/').next()?).map(|shape| shape.type_name())
}
