//! Applies a profile's rules to an element and its children.

use super::cardinality;
use super::facets;
use super::slicing::{self, Sliced};
use crate::checks::context::{Context, Criterion};
use crate::checks::shared::profiles::{soften_if_stand_in, with_advice_to_load};
use crate::definitions::{Profile, Rule, Slicing};
use crate::diagnostic::Finding;
use crate::element::Node;
use crate::fhirpath::Doubt;

/// Holds the element to anything but its own type, which is the walk's job.
pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, criterion: Criterion<'a>) {
    match criterion {
        Criterion::OwnType => {}
        Criterion::Profile(profile) => apply(context, node, profile),
        Criterion::Rule(rule) => apply_rule(context, node, rule),
        Criterion::Slice(sliced, slice) => slicing::check_membership(context, node, sliced, slice),
    }
}

pub fn apply<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, profile: &'a Profile) {
    report_gaps(context, node, profile);
    let first_finding = context.findings.len();
    apply_rule(context, node, &profile.root);
    soften_if_stand_in(&mut context.findings[first_finding..], node.tree.release, profile);
    for url in &profile.imposed {
        match node.tree.release.profile(url) {
            Some(imposed) if node.shape().is_a(&imposed.type_name) => {
                context.apply_profile(node, imposed);
            }
            _ => {
                let doubt =
                    Doubt::Other(format!("no such profile of {} is loaded", profile.type_name));
                let what = format!("{url}, which {} imposes,", profile.origin.name);
                let finding = Finding::not_checked(node, &what, doubt);
                context.report(with_advice_to_load(finding, node.tree.release, url));
            }
        }
    }
}

/// Says which of the profile's rules are left out, and why.
fn report_gaps<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, profile: &Profile) {
    let origin = &profile.origin;
    if let Some(base) = &profile.missing_base {
        let doubt = Doubt::Other(format!("its base {base} is not loaded"));
        let finding = Finding::not_checked(node, &format!("what {} inherits", origin.name), doubt);
        context.report(with_advice_to_load(finding, node.tree.release, base).from(origin));
    }
    for fault in &profile.faults {
        let file = origin.file.as_ref().map(|file| format!(" ({file})")).unwrap_or_default();
        let what = format!("part of the profile {}{file}", origin.name);
        let finding = Finding::not_checked(node, &what, Doubt::Other(fault.clone()))
            .help("mend the profile; the resource is not at fault");
        context.report(finding.from(origin).aspect(fault));
    }
}

pub fn apply_rule<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, rule: &'a Rule) {
    if node.is_broken()
        || node.is_empty()
        || !facets::check(context, node, &rule.definition, &rule.origin)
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
                context,
                Sliced { parent: node, items: &items, rule: child, slicing, is_incomplete: false },
            );
        }
        // A missing slice says more than the count that it leaves short.
        if !lacks_slice {
            cardinality::check_minimum(context, node, items.len(), child);
        }
        for item in items {
            cardinality::check_excess(context, item, &child.definition, &child.origin);
            if child.definition.max != Some(0) {
                apply_rule(context, item, child);
            }
        }
    }
}

fn requires_items(slice: &Rule) -> bool {
    slice.definition.min.is_some() || slice.slices.iter().any(requires_items)
}
