//! Whether an element is the one that a profile means by an id, such as `Citation.identifier:doi`.

use super::{Context, Criterion};
use crate::definitions::{Profile, Rule};
use crate::element::Node;
use crate::fhirpath::Doubt;

impl<'a> Context<'_, 'a> {
    /// Whether the element has the id's names, and lies in each slice that the id names.
    pub fn has_element_id(
        &self,
        node: Node<'a>,
        profile: &'a Profile,
        id: &str,
    ) -> Result<bool, Doubt> {
        let steps: Vec<&str> = id.split('.').skip(1).collect();
        let lineage: Vec<Node> = node.lineage().take(steps.len() + 1).collect();
        if !lineage.get(steps.len()).is_some_and(|top| top.shape().is_a(&profile.type_name)) {
            return Ok(false);
        }
        let mut rule = Some(&profile.root);
        for (step, &item) in steps.iter().zip(lineage.iter().rev().skip(1)) {
            let (name, slice_name) = step.split_once(':').unwrap_or((step, ""));
            if item.name() != name.trim_end_matches("[x]") && item.key() != name {
                return Ok(false);
            }
            rule = rule.and_then(|rule| rule.find_child(item.name()));
            if slice_name.is_empty() {
                continue;
            }
            // The slice `a/b` lies within the slice `a`.
            let ends = slice_name.match_indices('/').map(|(at, _)| at).chain([slice_name.len()]);
            for end in ends {
                let is_named = |it: &&Rule| it.slice_name.as_deref() == Some(&slice_name[..end]);
                let slice = rule.and_then(|sliced| sliced.slices.iter().find(is_named));
                let Some((sliced, slice)) = rule.zip(slice) else {
                    // The slice of a choice for one of its types need not be stated.
                    if item.key() == slice_name {
                        break;
                    }
                    return Ok(false);
                };
                if !self.trial(item, Criterion::Slice(sliced, slice)).into_result()? {
                    return Ok(false);
                }
                rule = Some(slice);
            }
        }
        Ok(true)
    }

    /// `name` is the name of a slice, or its whole id.
    pub(super) fn is_in_named_slice(
        &self,
        node: Node<'a>,
        profile: &'a Profile,
        name: &str,
    ) -> Result<bool, Doubt> {
        if name.contains(':') {
            return self.has_element_id(node, profile, name);
        }
        let mut ids = Vec::new();
        find_slices(&profile.root, &profile.type_name, name, &mut ids);
        for id in ids {
            if self.has_element_id(node, profile, &id)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Adds the id of each slice with this name that lies below `rule`, whose own id is `id`.
fn find_slices(rule: &Rule, id: &str, name: &str, found: &mut Vec<String>) {
    for child in &rule.children {
        let mut pending = vec![child];
        while let Some(next) = pending.pop() {
            let next_id = match &next.slice_name {
                Some(slice_name) => format!("{id}.{}:{slice_name}", next.name),
                None => format!("{id}.{}", next.name),
            };
            find_slices(next, &next_id, name, found);
            if next.slice_name.as_deref() == Some(name) {
                found.push(next_id);
            }
            pending.extend(&next.slices);
        }
    }
}
