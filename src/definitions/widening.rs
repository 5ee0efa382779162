//! Joins the two definitions that an extension has in R4: the core's, and the extension pack's.
//!
//! Guides follow the pack, which has since corrected contexts and added types. But the built-in pack
//! speaks of R5's elements and types, so what the core allows stays allowed too.

use super::{ElementDefinition, Structure, TypeRef, canonical};

pub fn widen(core: Structure, pack: Structure) -> Structure {
    let mut wide = Structure { name: core.name, version: core.version, ..pack };
    wide.most_uses = wide.most_uses.zip(core.most_uses).map(|(pack, core)| pack.max(core));
    for context in core.contexts {
        if !wide.contexts.contains(&context) {
            wide.contexts.push(context);
        }
    }
    for element in &mut wide.elements {
        match core.elements.iter().find(|it| it.id == element.id) {
            Some(older) => widen_element(element, older),
            None if is_of_new_part(element, &core.elements) => {}
            None => widen_element(element, &ElementDefinition::default()),
        }
    }
    let dropped: Vec<ElementDefinition> =
        core.elements.into_iter().filter(|it| is_of_new_part(it, &wide.elements)).collect();
    for mut element in dropped {
        if !element.id.contains('.') {
            element.min = None;
        }
        wide.elements.push(element);
    }
    wide
}

/// Whether the element is, or lies in, a part of a complex extension that `others` do not have.
/// Such a part keeps its rules, but is not required.
fn is_of_new_part(element: &ElementDefinition, others: &[ElementDefinition]) -> bool {
    let part = element.id.split('.').next().unwrap_or_default();
    part.contains(':') && others.iter().all(|it| it.id != part)
}

fn widen_element(element: &mut ElementDefinition, older: &ElementDefinition) {
    element.min = element.min.min(older.min);
    element.max = element.max.zip(older.max).map(|(newer, older)| newer.max(older));
    element.bindings.retain(|binding| {
        let url = canonical::split(binding.value_set.url()).0;
        older.bindings.iter().any(|it| it.strength == binding.strength && it.value_set.url() == url)
    });
    if element.types.is_empty() || older.types.is_empty() {
        return element.types.clear();
    }
    for older in &older.types {
        match element.types.iter_mut().find(|it| it.code == older.code) {
            Some(known) => widen_targets(known, older),
            None => element.types.push(older.clone()),
        }
    }
}

fn widen_targets(known: &mut TypeRef, older: &TypeRef) {
    if known.targets.is_empty() || older.targets.is_empty() {
        return known.targets.clear();
    }
    for target in &older.targets {
        if !known.targets.contains(target) {
            known.targets.push(target.clone());
        }
    }
}
