//! Finds the rule that an element's id names.

use std::sync::Arc;

use super::Types;
use crate::definitions::{
    ElementDefinition, Field, Origin, Role, Rule, Shape, SlicingRules, TypeRef,
};
use crate::document::MAX_DEPTH;
use crate::wording;

/// Walks to the rule that `element` names, making what is missing, and merges it in.
pub(super) fn place(
    release: &dyn Types,
    root: &mut Rule,
    shape: &Shape,
    element: &ElementDefinition,
    origin: &Arc<Origin>,
) -> Result<(), String> {
    let (mut rule, mut shapes) = (root, vec![shape]);
    if element.id.split(['.', '/']).count() > MAX_DEPTH {
        return Err("it is nested too deeply".to_owned());
    }
    let mut inherited_set = None;
    for step in element.id.split('.').filter(|step| !step.is_empty()) {
        let (written, slice) =
            step.split_once(':').map_or((step, None), |(name, slice)| (name, Some(slice)));
        let written = written.trim_end_matches("[x]");
        if written == "value"
            && !shapes.is_empty()
            && shapes.iter().all(|shape| shape.form.is_some())
        {
            rule.merge_primitive_value(element);
            return Ok(());
        }
        let target = Target::find(release, &shapes, written, slice)?;
        rule = rule.child(&target.name, origin);
        rule.is_choice |= target.field.is_some_and(|field| field.is_choice);
        inherited_set = target.field.and_then(|field| field.definition.main_value_set());
        if let Some(slice) = target.slice.as_deref().or(slice) {
            // Older extensions name the types that they allow only so, as `valueString`.
            let lists_types = target.slice.is_some()
                && shapes.iter().any(|shape| shape.role == Role::Extension)
                && rule.definition.slicing.is_none()
                && rule.definition.types.is_empty();
            rule.slice_by_default();
            if lists_types {
                rule.definition.slicing.get_or_insert_default().rules = SlicingRules::Closed;
            }
            inherited_set = rule.definition.main_value_set().or(inherited_set);
            rule = rule.slice(slice, origin);
        }
        if let Some(code) = target.only_type
            && rule.definition.types.is_empty()
        {
            rule.definition.types = vec![TypeRef { code, ..TypeRef::default() }];
        }
        shapes = narrow(release, target.shapes, &rule.definition.types);
    }
    rule.merge(element, origin);
    if let Some(strength) = element.raised {
        rule.raise_binding(strength, inherited_set);
    }
    Ok(())
}

/// What one step of an element's id stands for.
struct Target<'r> {
    name: String,
    field: Option<&'r Field>,
    /// The slice and type that a name such as `valueQuantity` implies.
    slice: Option<String>,
    only_type: Option<String>,
    /// Empty where the type is open, as below a `Resource`.
    shapes: Vec<&'r Shape>,
}

impl<'r> Target<'r> {
    fn find(
        release: &'r dyn Types,
        parents: &[&'r Shape],
        name: &str,
        slice: Option<&str>,
    ) -> Result<Self, String> {
        let by_name = parents.iter().find_map(|parent| Some((*parent, parent.field(name)?)));
        let by_key = || parents.iter().find_map(|parent| Some((*parent, parent.variant(name)?.0)));
        let Some((parent, field)) = by_name.or_else(by_key) else {
            let Some(parent) = parents.first().filter(|parent| !parent.is_abstract) else {
                return Ok(Self {
                    name: name.to_owned(),
                    field: None,
                    slice: None,
                    only_type: None,
                    shapes: Vec::new(),
                });
            };
            let hint = wording::did_you_mean(name, parent.keys()).map(|hint| format!(" ({hint})"));
            return Err(format!(
                "{} has no element {name}{}",
                parent.path,
                hint.unwrap_or_default()
            ));
        };
        let is_renamed = field.name.as_str() != name;
        let key = if is_renamed {
            Some(name)
        } else if field.is_choice {
            slice
        } else {
            None
        };
        let variant =
            key.and_then(|key| parent.variant(key)).filter(|(it, _)| it.name == field.name);
        let variants =
            variant.map_or(&field.variants[..], |(_, variant)| std::slice::from_ref(variant));
        Ok(Self {
            name: field.name.to_string(),
            field: Some(field),
            slice: is_renamed.then(|| name.to_owned()),
            only_type: variant.map(|(_, variant)| variant.shape.url().to_owned()),
            // An open choice has some fifty types; decoding them all would be waste.
            shapes: match variants {
                [only] => release.follow_shape(&only.shape).into_iter().collect(),
                _ => Vec::new(),
            },
        })
    }
}

/// The shapes that are left once a profile has named its types.
fn narrow<'r>(release: &'r dyn Types, shapes: Vec<&'r Shape>, types: &[TypeRef]) -> Vec<&'r Shape> {
    const MOST_TYPES_DECODED: usize = 4;
    if types.is_empty()
        || types.len() > MOST_TYPES_DECODED
        || shapes.iter().any(|shape| !shape.is_abstract)
    {
        return shapes;
    }
    let type_name = |it: &TypeRef| match &it.profiles[..] {
        [only] => release
            .structure(only.url())
            .map_or(it.code.clone(), |profile| profile.type_name.clone()),
        _ => it.code.clone(),
    };
    types.iter().filter_map(|it| release.shape(&type_name(it))).collect()
}
