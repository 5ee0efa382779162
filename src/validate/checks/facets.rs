//! Checks one item against what an element's definition says of each.

use std::sync::Arc;

use super::{binding, bounds, invariant, narrative, pattern, profile, target};
use crate::definitions::{ElementDefinition, Link, Origin, Profile, Severity, TypeRef, canonical};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::validate::conformance::Verdict;
use crate::validate::finding::Finding;
use crate::validate::rules;
use crate::validate::session::Check;
use crate::wording;

pub struct Forbidden;

/// Whether the item is of an allowed type, so that its children are worth checking.
pub fn check<'a>(
    check: &mut Check<'_, 'a>,
    node: Node<'a>,
    definition: &'a ElementDefinition,
    origin: &Arc<Origin>,
) -> bool {
    match allowed_type(node, definition) {
        Err(Forbidden) => {
            check.report(forbidden(node, definition, origin));
            return false;
        }
        Ok(Some(type_ref)) => {
            check_type_profiles(check, node, &type_ref.profiles, origin);
            target::check(check, node, type_ref, origin);
        }
        Ok(None) => {}
    }
    if let Some(warning) = definition.tolerated {
        check.report(
            Finding::warning(rules::UNKNOWN_ELEMENT, node, warning)
                .at(node.key_span())
                .from(origin),
        );
    }
    pattern::check(check, node, definition, origin);
    bounds::check(check, node, definition, origin);
    binding::check(check, node, definition, origin);
    narrative::check_controls(check, node, definition, origin);
    let setting = invariant::Setting { is_from_parent: !definition.id.is_empty(), variables: None };
    invariant::check(check, node, &definition.constraints, origin, setting);
    true
}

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

fn forbidden(node: Node, definition: &ElementDefinition, origin: &Arc<Origin>) -> Finding {
    let allowed = || definition.types.iter().map(|it| it.code.as_str());
    let (name, found) = (node.name(), wording::a(node.shape().type_name()));
    let message = format!(
        "{name} is {found}, but {} allows only {}",
        origin.name,
        wording::list(allowed(), "or")
    );
    let variants =
        node.field().filter(|field| field.is_choice).into_iter().flat_map(|field| &field.variants);
    let keys = wording::list(
        variants.filter(|it| allowed().any(|code| code == it.shape.url())).map(|it| &it.key),
        "or",
    );
    let help = (!keys.is_empty()).then(|| format!("write {keys} instead"));
    Finding::error(rules::TYPE, node, message).at(node.key_span()).maybe_help(help).from(origin)
}

/// One profile is applied, so that its findings show; of several, any one is enough.
fn check_type_profiles<'a>(
    check: &mut Check<'_, 'a>,
    node: Node<'a>,
    links: &'a [Link<Profile>],
    origin: &Arc<Origin>,
) {
    if links.is_empty() {
        return;
    }
    let profiles: Vec<&Profile> =
        links.iter().filter_map(|link| follow(check, node, link)).collect();
    let verdict = match profiles[..] {
        [only] if links.len() == 1 && node.shape().is_a(&only.type_name) => {
            return profile::apply(check, node, only);
        }
        _ => Verdict::any(profiles.iter().map(|profile| check.session.conforms(node, profile))),
    };
    let names = || wording::list(links.iter().map(|link| canonical::tail(link.url())), "or");
    let what = || format!("whether {} conforms to {}", node.name(), names());
    let finding = match verdict {
        Some(Verdict::Conforms) => return,
        Some(Verdict::Unknown(doubt)) => Finding::not_checked(node, &what(), doubt),
        Some(Verdict::Fails(cause)) if profiles.len() == links.len() => {
            let message = format!(
                "{} requires {} to conform to {}, and it does not",
                origin.name,
                node.name(),
                names()
            );
            target::with_cause(Finding::error(rules::PROFILE, node, message), &cause)
        }
        // An extension without a definition is reported as such.
        _ if node.shape().is_a("Extension") => return,
        _ => Finding::not_checked(
            node,
            &what(),
            Doubt::Other("the profile is not loaded".to_owned()),
        )
        .help("load it with --ig"),
    };
    check.report(finding.from(origin));
}

/// The profile that a definition names. Says so if another version stands in.
pub fn follow<'a>(
    check: &mut Check<'_, 'a>,
    node: Node<'a>,
    link: &'a Link<Profile>,
) -> Option<&'a Profile> {
    let profile = node.tree.release.follow_profile(link)?;
    if let Some((wanted, actual)) = profile.other_version(link.url()).zip(profile.version.as_ref())
    {
        let message =
            format!("version {wanted} of {} is not loaded; {actual} was used", profile.origin.name);
        check.report(
            Finding::error(rules::PROFILE, node.tree.root(), message)
                .severity(Severity::Info)
                .aspect(link.url()),
        );
    }
    Some(profile)
}
