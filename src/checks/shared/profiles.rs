//! Finds the profiles and types that definitions and resources name.

use crate::checks::context::Context;
use crate::definitions::{
    ElementDefinition, Link, Profile, Release, Rule, Severity, TypeRef, canonical,
};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;

pub struct Forbidden;

/// The entry of the definition's types that the item has, if it lists any.
pub fn allowed_type<'d>(
    node: Node,
    definition: &'d ElementDefinition,
) -> Result<Option<&'d TypeRef>, Forbidden> {
    let (shape, mut types) = (node.shape(), definition.types.iter());
    match node.field() {
        _ if definition.types.is_empty() => Ok(None),
        Some(field) if field.is_choice => {
            types.find(|it| it.code == shape.type_name()).map(Some).ok_or(Forbidden)
        }
        _ if shape.is_resource() && !shape.is_abstract => {
            types.find(|it| shape.is_a(&it.code)).map(Some).ok_or(Forbidden)
        }
        _ => Ok(types.next()),
    }
}

/// The profile that a definition names. Says so if another version stands in.
pub fn follow<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    link: &'a Link<Profile>,
) -> Option<&'a Profile> {
    let profile = node.tree.release.follow_profile(link)?;
    if let Some((wanted, actual)) = profile.other_version(link.url()).zip(profile.version.as_ref())
    {
        let message =
            format!("version {wanted} of {} is not loaded; {actual} was used", profile.origin.name);
        context.report(
            Finding::error(&rules::PROFILE, node.tree.root(), message)
                .severity(Severity::Info)
                .aspect(link.url()),
        );
    }
    Some(profile)
}

/// Notes on a finding that the definition at `url` is not loaded, and says how to get it.
pub fn for_want_of(finding: Finding, release: &Release, url: &str) -> Finding {
    match release.missing_package(url).map(|package| package.advice()) {
        Some(advice) => finding.help(&advice).lacks(advice),
        None => finding.help("load the guide that defines it with --ig"),
    }
}

/// Makes warnings of the errors from an extension's definition, if a guide asked for another edition
/// of the extension pack than the built-in one. That edition may well allow more.
pub fn soften_if_stand_in(findings: &mut [Finding], release: &Release, definition: &Profile) {
    let url = &definition.origin.url;
    let is_its_error = |it: &&mut Finding| {
        it.is_error() && it.origin.as_ref().is_some_and(|from| from.url == *url)
    };
    for finding in findings.iter_mut().filter(is_its_error) {
        let Some(pack) = release.replaced_pack(url) else { return };
        let caveat =
            format!("the built-in extension pack stands in for {pack}, which may allow this");
        finding.severity = Severity::Warning;
        finding.help =
            Some(finding.help.take().map_or(caveat.clone(), |it| format!("{it}; {caveat}")));
    }
}

/// Each item of `meta.profile`, with the profile that it names if that version is loaded.
pub fn declared_profiles<'a>(
    resource: Node<'a>,
) -> impl Iterator<Item = (Node<'a>, Option<&'a Profile>)> {
    let items = resource.child("meta").into_iter().flat_map(|meta| meta.all("profile"));
    items.filter_map(|item| {
        let url = canonical::with_release_as_version(item.text()?);
        Some((
            item,
            item.tree.release.profile(&url).filter(|profile| profile.other_version(&url).is_none()),
        ))
    })
}

/// The URL of the extensions that a slice takes.
pub fn extension_url(release: &Release, slice: &Rule) -> Option<String> {
    let stated = |rule: &Rule| {
        let url = &rule.find_child("url")?.definition;
        url.fixed.as_ref().or(url.pattern.as_ref())?.text().map(str::to_owned)
    };
    // A profile of an extension keeps the URL of the extension itself.
    let defined = || {
        let link = slice.definition.types.first()?.profiles.first()?;
        let own = || canonical::expand(canonical::split(link.url()).0).into_owned();
        Some(release.follow_profile(link).and_then(|it| stated(&it.root)).unwrap_or_else(own))
    };
    stated(slice).or_else(defined).or_else(|| extension_url(release, slice.inherited.as_ref()?))
}
