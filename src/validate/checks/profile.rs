//! Applies a profile's rules to an element and its children.

use super::{cardinality, facets};
use crate::definitions::{Profile, Rule, Slicing, canonical};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::validate::finding::Finding;
use crate::validate::rules;
use crate::validate::session::Check;
use crate::validate::slicing::{self, Sliced};
use crate::validate::walk::is_hollow;
use crate::wording;

pub fn apply<'a>(check: &mut Check<'_, 'a>, node: Node<'a>, profile: &'a Profile) {
    if profile.is_type && profile.faults.is_empty() || !check.is_first(node, profile) {
        return;
    }
    for fault in &profile.faults {
        let file =
            profile.origin.file.as_ref().map(|file| format!(" ({file})")).unwrap_or_default();
        let message = format!(
            "the profile {}{file} is faulty, so it was applied only in part: {fault}",
            profile.origin.name
        );
        let mut finding =
            Finding::warning(rules::PROFILE, node, message).from(&profile.origin).aspect(fault);
        finding.doubt =
            Some(Doubt::Other(format!("the profile {} is faulty", profile.origin.name)));
        check.report(finding.help(
            "mend the profile, or load what it needs with --ig; the resource is not at fault",
        ));
    }
    apply_rule(check, node, &profile.root);
    for url in &profile.imposed {
        match node.tree.release.profile(url) {
            Some(imposed) if node.shape().is_a(&imposed.type_name) => apply(check, node, imposed),
            _ => {
                let doubt =
                    Doubt::Other(format!("no such profile of {} is loaded", profile.type_name));
                let what = format!("{url}, which {} imposes,", profile.origin.name);
                check.report(Finding::not_checked(node, &what, doubt).help("load it with --ig"));
            }
        }
    }
}

pub fn apply_rule<'a>(check: &mut Check<'_, 'a>, node: Node<'a>, rule: &'a Rule) {
    if node.is_broken()
        || is_hollow(node)
        || !facets::check(check, node, &rule.definition, &rule.origin)
    {
        return;
    }
    for child in &rule.children {
        let items = node.named(&child.name);
        let mut lacks_slice = false;
        if child.is_sliced() && (!items.is_empty() || child.slices.iter().any(requires_items)) {
            let slicing = child.definition.slicing.as_ref().unwrap_or(Slicing::NONE);
            let items: Vec<Node> = items.collect();
            lacks_slice = slicing::check(
                check,
                Sliced { parent: node, items: &items, rule: child, slicing, is_incomplete: false },
            );
        }
        // A missing slice says more than the count that it leaves short.
        if !lacks_slice {
            cardinality::check_minimum(check, node, items.len(), child);
        }
        for item in items {
            cardinality::check_excess(check, item, &child.definition, &child.origin);
            if child.definition.max != Some(0) {
                apply_rule(check, item, child);
            }
        }
    }
}

fn requires_items(slice: &Rule) -> bool {
    slice.definition.min.is_some() || slice.slices.iter().any(requires_items)
}

/// Each item of `meta.profile`, with the profile that it names if that version is loaded.
pub fn declared<'a>(resource: Node<'a>) -> impl Iterator<Item = (Node<'a>, Option<&'a Profile>)> {
    let items = resource.child("meta").into_iter().flat_map(|meta| meta.all("profile"));
    items.filter_map(|item| {
        let url = canonical::with_release_as_version(item.text()?);
        Some((
            item,
            item.tree.release.profile(&url).filter(|profile| profile.other_version(&url).is_none()),
        ))
    })
}

pub fn apply_declared<'a>(check: &mut Check<'_, 'a>, resource: Node<'a>) {
    for (item, profile) in declared(resource) {
        match profile {
            Some(profile) if resource.shape().is_a(&profile.type_name) => {
                apply(check, resource, profile)
            }
            Some(profile) => {
                let found = wording::a(resource.shape().type_name());
                let message = format!(
                    "the profile {} is for {}, but this is {found}",
                    profile.origin.name, profile.type_name
                );
                check.report(
                    Finding::error(rules::PROFILE, item, message)
                        .help("remove it, or name a profile of this type"),
                );
            }
            None => check.report(unknown(item)),
        }
    }
}

fn unknown(item: Node) -> Finding {
    let (release, url) = (item.tree.release, item.text().unwrap_or_default());
    let loaded =
        release.profile(canonical::split(url).0).and_then(|profile| profile.version.as_ref());
    let namesake = || {
        release
            .named(canonical::tail(url))
            .map(|listing| canonical::expand(&listing.url).into_owned())
    };
    let help = match (loaded, namesake()) {
        (Some(version), _) => {
            format!("version {version} is loaded; name that one, or load yours with --ig")
        }
        (None, Some(other)) => {
            format!("did you mean \"{other}\"? If not, load its guide with --ig")
        }
        (None, None) => "load the guide that defines it with --ig".to_owned(),
    };
    let message = format!(
        "the profile {} is not known in FHIR {}, so it was not applied",
        wording::quote(url),
        release.version
    );
    Finding::warning(rules::PROFILE, item, message).help(help)
}
