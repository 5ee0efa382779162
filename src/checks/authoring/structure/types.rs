//! An element keeps to its base's types and targets, and its profiles are of those types.

use rustc_hash::FxHashSet;

use super::definition::{Definition, Element};
use crate::checks::context::Context;
use crate::checks::shared::profiles::example_profile;
use crate::definitions::{Link, Profile, Release, Structure, StructureKind, TypeRef, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording;

declare_findings! {
    /// An element has a type, a profile or a target that its base does not allow.
    ///
    /// A profile can only leave out types and targets, or narrow them. A modifier extension belongs
    /// in `modifierExtension`, and no other does. See
    /// <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.type>.
    TYPE = "differential/type", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.name", "path": "Group.name", "type": [{"code": "integer"}]}"#
        ),
        correction: ("integer", "string"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    let release = definition.release;
    for element in &definition.elements {
        for stated in element.node.all("type") {
            let Some(code) = stated.text_of("code").map(canonical::shorten) else { continue };
            let allowed = match inherited_type(release, element, code) {
                Ok(allowed) => allowed,
                Err(predicate) => {
                    context.report(element.finding_at(&TYPE, stated, predicate));
                    continue;
                }
            };
            let (profiles, targets) = (stated.all("profile"), stated.all("targetProfile"));
            context
                .findings
                .extend(profiles.filter_map(|it| check_profile(release, element, code, it)));
            context
                .findings
                .extend(targets.filter_map(|it| check_target(release, element, allowed, it)));
        }
    }
}

/// The base's type that this one narrows, if that can be told; else what is wrong.
fn inherited_type<'a>(
    release: &Release,
    element: &Element<'a>,
    code: &str,
) -> Result<Option<&'a TypeRef>, String> {
    let inherited = element.inherited.as_ref();
    let Some(inherited) = inherited.filter(|it| !it.has_system_type() && !it.types().is_empty())
    else {
        return Ok(None);
    };
    // A path such as `valueQuantity` leaves one type.
    let name = element.node.text_of("path").and_then(|path| path.rsplit('.').next());
    let named = inherited.field.and_then(|it| it.variants.iter().find(|it| Some(&*it.key) == name));
    let is_left = |it: &&TypeRef| {
        !inherited.is_choice() || named.is_none_or(|named| named.shape.url() == it.code)
    };
    let allowed: Vec<&TypeRef> = inherited.types().iter().filter(is_left).collect();
    // The name of a choice says its type, so a subtype would be another element.
    let is_subtype = |it: &&&TypeRef| {
        !inherited.is_choice() && release.shape(code).is_some_and(|shape| shape.is_a(&it.code))
    };
    match allowed.iter().find(|it| it.code == code).or_else(|| allowed.iter().find(is_subtype)) {
        Some(found) => Ok(Some(found)),
        None if canonical::is_absolute(code) => Ok(None),
        None if allowed.is_empty() => Err(format!("has the type {code}, which its base rules out")),
        None => {
            let allowed = wording::list(allowed.iter().map(|it| &it.code), "or");
            Err(format!("has the type {code}, but its base allows only {allowed}"))
        }
    }
}

fn check_profile<'a>(
    release: &Release,
    element: &Element<'a>,
    code: &str,
    link: Node<'a>,
) -> Option<Finding> {
    // An extension on the link can say that one element of the profile is meant.
    if link.child("extension").is_some() {
        return None;
    }
    let url = link.text()?;
    let (profile, declared) = (release.structure(url)?, release.shape(code)?);
    if profile.kind == StructureKind::Logical {
        return None;
    }
    let shape = release.shape(&profile.type_name)?;
    if profile.type_name != code && !(declared.is_abstract && shape.is_a(code)) {
        let predicate = format!("has the type {code}, but {url} is for {}", profile.type_name);
        return Some(element.finding_at(&TYPE, link, predicate));
    }
    let is_modifier = release.profile(url).filter(|it| !it.is_type)?.root.definition.is_modifier;
    let predicate = match (element.node.text_of("path")?.rsplit('.').next()?, is_modifier) {
        ("extension", true) => "is a modifier, so it belongs in modifierExtension",
        ("modifierExtension", false) => "is no modifier, so it belongs in extension",
        _ => return None,
    };
    Some(element.finding_at(&TYPE, link, format!("names {url}, which {predicate}")))
}

fn check_target<'a>(
    release: &Release,
    element: &Element<'a>,
    inherited: Option<&TypeRef>,
    link: Node<'a>,
) -> Option<Finding> {
    let url = link.text()?;
    let target = release.structure(url).filter(|it| it.kind != StructureKind::Logical)?;
    if target.kind != StructureKind::Resource {
        return Some(element.finding_at(
            &TYPE,
            link,
            format!("refers to {url}, which is not a resource"),
        ));
    }
    let allowed = &inherited?.targets;
    (!allowed.is_empty() && allowed.iter().all(|it| narrows(release, target, it) == Some(false)))
        .then(|| {
            let allowed = wording::list(allowed.iter().map(|it| canonical::tail(it.url())), "or");
            element.finding_at(
                &TYPE,
                link,
                format!("refers to {url}, but its base allows only {allowed}"),
            )
        })
}

/// Whether all that meets `target` meets `allowed`; `None` if a definition on the way is not loaded.
fn narrows(release: &Release, target: &Structure, allowed: &Link<Profile>) -> Option<bool> {
    let allowed = release.structure(allowed.url())?;
    if !allowed.is_profile {
        return Some(allowed.is_abstract || target.type_name == allowed.type_name);
    }
    let (mut pending, mut seen) = (vec![target], FxHashSet::default());
    while let Some(next) = pending.pop() {
        if next.url == allowed.url {
            return Some(true);
        }
        if !next.is_profile {
            continue;
        }
        for url in next.base.iter().chain(&next.imposed) {
            if seen.insert(url) {
                pending.push(release.structure(url)?);
            }
        }
    }
    Some(false)
}
