//! What a reference can name, in this file and in the others of the workspace.

use super::suggestion::{Category, Suggestion};
use crate::definitions::{Role, Shape};
use crate::element::Node;
use crate::language::EditedText;
use crate::language::resource::title_of;
use crate::language::slot::Slot;
use crate::language::view::View;

/// For a Reference: contained resources, then a Bundle's entries, then other files.
pub fn addresses<'a>(edited: EditedText, view: &View<'_, 'a>, slot: &Slot<'a>) -> Vec<Suggestion> {
    // The Reference in a CodeableReference has its targets from that.
    let is_wrapped = slot.parent.role() == Role::CodeableReference;
    let wrapper = if is_wrapped { Slot::of_item(view, slot.parent) } else { None };
    let may_name = target_test(wrapper.as_ref().unwrap_or(slot));

    let own = slot.parent.root_resource();
    let contained =
        own.all("contained").filter_map(|it| Some((format!("#{}", it.text_of("id")?), it)));
    let bundles = own.lineage().filter(|node| node.role() == Role::Bundle);
    let bundled = bundles
        .flat_map(|bundle| bundle.all("entry"))
        .filter_map(|entry| Some((entry.text_of("fullUrl")?.to_owned(), entry.child("resource")?)));
    let near = contained
        .chain(bundled)
        .filter(|(_, resource)| may_name(resource.shape().type_name()))
        .map(|(address, resource)| reference(&address, title_of(resource.raw())));

    let fitting = (edited.resources)().into_iter().filter(|it| may_name(&it.type_name));
    let far = fitting.filter_map(|it| Some(reference(it.address.as_ref()?, &it.title)));
    near.chain(far).collect()
}

pub fn canonicals(edited: EditedText, slot: &Slot) -> Vec<Suggestion> {
    let may_name = target_test(slot);
    let fitting = (edited.resources)().into_iter().filter(|it| may_name(&it.type_name));
    fitting.filter_map(|it| Some(reference(it.url.as_ref()?, &it.title))).collect()
}

pub fn goals(action: Node) -> Vec<Suggestion> {
    let suggest = |goal: Node| {
        let description = goal.child("description").and_then(|it| it.text_of("text"));
        Some(reference(goal.text_of("id")?, description.unwrap_or_default()))
    };
    action.resource().all("goal").filter_map(suggest).collect()
}

fn reference(address: &str, title: &str) -> Suggestion {
    Suggestion::string(Category::Reference, address, title)
}

/// Tells whether a resource of some type may be the slot's target.
fn target_test<'a>(slot: &Slot<'a>) -> impl Fn(&str) -> bool + use<'a> {
    let release = slot.release();
    // A profile that is not loaded may be of any type.
    let type_of = |url| release.structure(url).map_or("Resource", |it| it.type_name.as_str());
    let types: Vec<&str> = slot.targets().into_iter().map(type_of).collect();
    move |type_name| {
        let is_allowed = |shape: &Shape| types.iter().any(|it| shape.is_a(it));
        types.is_empty() || release.resource(type_name).is_some_and(is_allowed)
    }
}
