//! Applies a profile's rules to an element and its children.

use super::context::Context;
use super::slicing::{self, Sliced};
use super::{cardinality, facets};
use crate::definitions::{Profile, Rule, Slicing};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::Doubt;

pub fn apply<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, profile: &'a Profile) {
    for fault in &profile.faults {
        let file =
            profile.origin.file.as_ref().map(|file| format!(" ({file})")).unwrap_or_default();
        let message = format!(
            "the profile {}{file} is faulty, so it was applied only in part: {fault}",
            profile.origin.name
        );
        let mut finding =
            Finding::warning(&rules::PROFILE, node, message).from(&profile.origin).aspect(fault);
        finding.doubt =
            Some(Doubt::Other(format!("the profile {} is faulty", profile.origin.name)));
        context.report(finding.help(
            "mend the profile, or load what it needs with --ig; the resource is not at fault",
        ));
    }
    apply_rule(context, node, &profile.root);
    for url in &profile.imposed {
        match node.tree.release.profile(url) {
            Some(imposed) if node.shape().is_a(&imposed.type_name) => {
                context.apply_profile(node, imposed)
            }
            _ => {
                let doubt =
                    Doubt::Other(format!("no such profile of {} is loaded", profile.type_name));
                let what = format!("{url}, which {} imposes,", profile.origin.name);
                context.report(Finding::not_checked(node, &what, doubt).help("load it with --ig"));
            }
        }
    }
}

pub fn apply_rule<'a>(context: &mut Context<'_, 'a>, node: Node<'a>, rule: &'a Rule) {
    if node.is_broken()
        || node.is_hollow()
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
