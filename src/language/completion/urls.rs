//! The URLs of profiles and extensions.

use super::suggestion::{Category, Suggestion};
use crate::checks;
use crate::definitions::{Profile, Release, Role, canonical};
use crate::element::Node;
use crate::language::EditedText;
use crate::language::slot::Slot;
use crate::language::view::View;

/// Those of the resource's release, then those that would move it to another.
pub fn profiles(edited: EditedText, resource: Node) -> Vec<Suggestion> {
    let own = resource.tree.release;
    let of_release = |release: &Release| -> Vec<Suggestion> {
        let fitting =
            release.listings().filter(|it| it.is_profile && resource.shape().is_a(&it.type_name));
        let suggest = |url: &str, name: &str| {
            if release.version == own.version {
                return url_of(url, name);
            }
            url_of(url, &format!("{name}, in FHIR {}", release.version))
        };
        fitting.map(|listing| suggest(&listing.url, &listing.name)).collect()
    };
    let others = edited.releases().iter().filter(|it| it.version != own.version);
    std::iter::once(own).chain(others).flat_map(of_release).collect()
}

/// Those that the profiles name, then all others that may be used here.
pub fn extensions<'a>(view: &View<'_, 'a>, slot: &Slot<'a>) -> Vec<Suggestion> {
    let (release, host) = (view.release(), slot.parent);
    let slices =
        slot.rules.iter().filter(|it| it.name == slot.field.name).flat_map(|it| &it.slices);
    let named = slices.filter_map(|slice| Some((checks::extension_url(release, slice)?, slice)));
    let (forbidden, mut named): (Vec<_>, Vec<_>) =
        named.partition(|(_, slice)| slice.definition.max == Some(0));
    named.sort_by_key(|(_, slice)| slice.definition.min.is_none());
    let mut suggestions: Vec<Suggestion> = named
        .iter()
        .map(|(url, slice)| {
            Suggestion::string(Category::Url, url, slice.slice_name.as_deref().unwrap_or_default())
        })
        .collect();
    // A complex extension is made of its own parts.
    if host.role() == Role::Extension && !suggestions.is_empty() {
        return suggestions;
    }

    let mut context = checks::context(view.session);
    let is_modifier = slot.field.name.is("modifierExtension");
    let mut allowed: Vec<&Profile> = defined_extensions(release)
        .filter(|it| it.root.definition.is_modifier == is_modifier)
        .filter(|it| checks::may_extend(&mut context, it, host))
        .collect();
    allowed.sort_by_key(|it| fits_anywhere(it));
    suggestions.extend(allowed.iter().map(|it| url_of(&it.origin.url, &it.origin.name)));
    suggestions.retain(|it| forbidden.iter().all(|(url, _)| *url != it.label));
    suggestions
}

/// Each states its contexts. Searching for that spares decoding nearly all other structures.
fn defined_extensions(release: &Release) -> impl Iterator<Item = &Profile> {
    let candidates = release.structures_mentioning("context");
    let extensions = candidates.filter(|it| it.is_profile && it.type_name == "Extension");
    extensions.filter_map(|it| release.profile(&it.url))
}

fn fits_anywhere(extension: &Profile) -> bool {
    let general = ["Base", "Element", "Resource", "DomainResource"];
    extension.contexts.iter().any(|it| general.contains(&it.expression.as_str()))
}

fn url_of(url: &str, name: &str) -> Suggestion {
    Suggestion::string(Category::Url, &canonical::expand(url), name)
}
