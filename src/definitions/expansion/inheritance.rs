//! Tells each slice what identifies it, where a differential constrains it by name alone.
//!
//! `component:a.extension:b` may be defined at `component.extension:b`, and `extension:a.extension:b`
//! in the definition of the extension `a`. The rules of those places are applied anyway, so only
//! what sorts items into slices is carried over.

use std::iter::{once, successors};
use std::mem::take;

use crate::definitions::{Rule, Slicing, SlicingRules};

/// `load` gives the root of the profile at a URL.
pub(super) fn inherit_slices(root: &mut Rule, load: &impl Fn(&str) -> Option<Rule>) {
    descend(root, &[], load);
}

/// `layers` are the other rules that hold for the same items, the nearest first.
fn descend(rule: &mut Rule, layers: &[&Rule], load: &impl Fn(&str) -> Option<Rule>) {
    let (inherited, mut slices) = (rule.inherited.take(), take(&mut rule.slices));
    let lineage = successors(inherited.as_deref(), |it| it.inherited.as_deref());
    let layers: Vec<&Rule> = lineage.chain(layers.iter().copied()).collect();
    let mut of_type = None;
    if rule.children.iter().any(holds_slicing) {
        let link = once(&*rule).chain(layers.iter().copied()).find_map(Rule::only_type_profile);
        of_type = link.and_then(|link| load(link.url()));
    }
    for child in rule.children.iter_mut().filter(|child| holds_slicing(child)) {
        let parents = layers.iter().copied().chain(&of_type);
        let counterparts: Vec<&Rule> =
            parents.filter_map(|it| it.find_child(child.name.as_str())).collect();
        for counterpart in &counterparts {
            pair_slices(child, counterpart);
        }
        descend(child, &counterparts, load);
    }
    let layers: Vec<&Rule> = once(&*rule).chain(layers).collect();
    for slice in slices.iter_mut().filter(|slice| holds_slicing(slice)) {
        // A slice is sliced again by the same discriminators, unless others are given.
        take_discriminators(slice, rule.definition.slicing.as_ref());
        descend(slice, &layers, load);
    }
    (rule.inherited, rule.slices) = (inherited, slices);
}

fn holds_slicing(rule: &Rule) -> bool {
    rule.definition.slicing.is_some()
        || !rule.slices.is_empty()
        || rule.children.iter().any(holds_slicing)
}

fn take_discriminators(rule: &mut Rule, from: Option<&Slicing>) {
    let Some(from) = from else { return };
    if rule.definition.slicing.is_none() && rule.slices.is_empty() {
        return;
    }
    let slicing = rule.definition.slicing.get_or_insert_with(Slicing::default);
    if slicing.discriminators.is_empty() {
        slicing.discriminators.clone_from(&from.discriminators);
    }
}

fn pair_slices(rule: &mut Rule, base: &Rule) {
    take_discriminators(rule, base.definition.slicing.as_ref());
    // To close or order a slicing is to say something of the slices that are not mentioned too.
    let needs_all = rule
        .definition
        .slicing
        .as_ref()
        .is_some_and(|it| it.ordered || it.rules != SlicingRules::Open);
    let mut slices = Vec::new();
    for base_slice in &base.slices {
        let name = &base_slice.slice_name;
        let stated = rule.slices.extract_if(.., |it| it.slice_name == *name).next();
        let implied = || Rule::new(rule.name.as_str(), name.as_deref(), &rule.origin);
        if let Some(mut slice) = stated.or_else(|| needs_all.then(implied)) {
            pair_slices(&mut slice, base_slice);
            slice.inherited.get_or_insert_with(|| Box::new(base_slice.clone()));
            slices.push(slice);
        }
    }
    rule.slices.splice(..0, slices);
}
