//! Placeholders for what the new release requires, and the resource does not say.

use super::equivalents::{Translation, Translator};
use super::{Direction, Pass};
use crate::definitions::{Field, Shape};
use crate::diagnostic::declare_findings;
use crate::edit::upgrade::content::{Parent, is_of_field, is_required};
use crate::edit::upgrade::extensions;
use crate::edit::upgrade::set_aside::Reason;
use crate::element::Draft;

declare_findings! {
    /// The new release requires an element that the resource has no value for.
    ///
    /// Only `convert` reports this. It invents no value: the element gets the extension
    /// `data-absent-reason`, and is removed again on the way back.
    /// See <https://hl7.org/fhir/extensions/StructureDefinition-data-absent-reason.html>.
    ABSENT = "upgrade/absent", Info {}
}

const DATA_ABSENT_REASON: &str = "http://hl7.org/fhir/StructureDefinition/data-absent-reason";
const UNKNOWN: &str = "unknown";

impl<'a> Pass<'_, 'a> {
    /// `kept` are the children that are about to go into extensions.
    pub(super) fn fill_required(
        &mut self,
        element: &mut Draft<'a>,
        kept: &[Draft<'a>],
        parent: Parent<'a>,
    ) {
        for field in parent.shape.required.iter().map(|&index| &parent.shape.fields[index]) {
            let is_there = element.children.iter().any(|child| is_of_field(child, field));
            if is_there || !is_required(field) || self.was_missing(element, kept, field) {
                continue;
            }
            let Some(placeholder) = placeholder(field, parent) else {
                self.set_aside.insert(self.new, element, Reason::Child(field.name.as_str()));
                continue;
            };
            element.children.push(placeholder);
            let message = format!(
                "FHIR {} requires {}.{}, so it is marked as absent",
                self.new.version, parent.shape.path, field.name
            );
            self.notes.add(&ABSENT, element.span(), message);
        }
    }

    /// Whether the old release required it too. A placeholder would then hide an error.
    fn was_missing(&self, element: &Draft, kept: &[Draft], field: &Field) -> bool {
        let old_shape = element.types.shape.and_then(|shape| self.old.shape(&shape.path));
        let old_field = old_shape.and_then(|shape| shape.field(field.name.as_str()));
        old_field.is_some_and(|old| is_required(old) && !kept.iter().any(|it| is_of_field(it, old)))
    }

    /// Whether the way back would take the child for a placeholder that can go. `parent` is of the
    /// new release.
    pub(super) fn is_droppable(&self, child: &Draft, parent: Parent<'a>) -> bool {
        let (Some(home), true) = (child.types.home, is_placeholder(child)) else { return false };
        let name = home.field.name.as_str();
        let requires = |shape: &Shape| {
            let as_written = shape.variant(&child.name).map(|(field, _)| field);
            as_written.or_else(|| shape.field(name)).is_some_and(is_required)
        };
        let (newer, older) = match self.direction {
            Direction::Down => (home.parent, parent.shape),
            _ => (parent.shape, home.parent),
        };
        // The file may have been read as another release than it was written for.
        let mut older_shapes = self.releases.iter().filter_map(|it| it.shape(&older.path));
        !requires(newer) && older_shapes.any(requires)
    }

    /// Whether the child holds the place of a field whose content was in an extension.
    pub(super) fn is_placeholder_for(
        &self,
        child: &Draft<'a>,
        field: &Field,
        parent: Parent<'a>,
    ) -> bool {
        let (Some(home), true) = (child.types.home, is_placeholder(child)) else { return false };
        let from = Parent { release: self.old, shape: home.parent };
        let translation =
            Translator { plan: self.plan, from, to: parent }.translate(child, &Draft::default());
        home.field.name == field.name
            || matches!(translation, Translation::Into(new) if is_of_field(&new, field))
    }
}

/// `None` if the field must have a code, and none of its codes says that the value is unknown.
fn placeholder<'a>(field: &'a Field, parent: Parent<'a>) -> Option<Draft<'a>> {
    let concept = field.variants.iter().find(|it| it.shape.url() == "CodeableConcept");
    let name = concept.or(field.variants.first())?.key.as_str();
    let place = parent.place(name)?;
    if field.is_attribute || place.shape.is_resource() {
        return None;
    }
    let reason = extensions::with_text(DATA_ABSENT_REASON, "valueCode", UNKNOWN);
    let mut element = Draft::complex(name, vec![reason]);
    if place.required_codes().is_some() {
        if place.shape.form.is_none() || !place.allows(UNKNOWN) {
            return None;
        }
        element.value = Some(UNKNOWN.into());
    }
    for field in place.shape.fields.iter().filter(|field| is_required(field)) {
        element.children.push(placeholder(field, place.as_parent())?);
    }
    Some(element)
}

fn is_placeholder(element: &Draft) -> bool {
    let is_reason = |child: &Draft| {
        child.value_of("url") == Some(DATA_ABSENT_REASON)
            && child.value_of("valueCode") == Some(UNKNOWN)
    };
    element.value.as_deref().is_none_or(|value| value == UNKNOWN)
        && element.children.iter().any(is_reason)
        && element.children.iter().all(|child| is_reason(child) || is_placeholder(child))
}
