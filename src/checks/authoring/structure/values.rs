//! A fixed value, a pattern or a limit suits the element's type, and leaves some value possible.

use super::definition::{Definition, Element};
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::Context;
use crate::checks::shared::profiles::example_profile;
use crate::definitions::{Form, Literal, Role, Shape};
use crate::diagnostic::{Finding, declare_findings};
use crate::wording;

declare_findings! {
    /// A fixed value, a pattern or a limit leaves an element no possible value.
    ///
    /// It is of another type than the element, or contradicts the base. That goes for the URL of an
    /// extension that derives from another, too. See
    /// <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.fixed_x_>.
    VALUE = "differential/value", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.active", "path": "Group.active", "fixedString": "true"}"#
        ),
        correction: (r#""fixedString": "true""#, r#""fixedBoolean": true"#),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    for element in &definition.elements {
        for name in ["fixed", "pattern", "defaultValue"] {
            context.findings.extend(check_type(element, name));
        }
        context.findings.extend(check_against_base(element));
        context.findings.extend(check_range(element));
        context.findings.extend(element.inapplicable("maxLength", |it| it.form.is_some()));
        for name in ["minValue", "maxValue"] {
            context.findings.extend(element.inapplicable(name, has_order));
        }
    }
}

fn check_type(element: &Element, name: &str) -> Option<Finding> {
    let found = element.node.child(name).filter(|it| !it.is_broken())?.shape().type_name();
    let is_unsure = element.shapes.is_empty()
        || element.inherited.as_ref().is_some_and(|it| it.has_system_type());
    let fits = |it: &&Shape| {
        it.type_name() == found
            || it.is_abstract
            || it.role == Role::Quantity && found == "Quantity"
    };
    (!is_unsure && !element.shapes.iter().any(fits)).then(|| {
        let types = wording::list(element.shapes.iter().map(|it| it.type_name()), "or");
        element.finding(
            &VALUE,
            name,
            format!("is of the type {types}, but its {name} value is of {found}"),
        )
    })
}

fn check_against_base(element: &Element) -> Option<Finding> {
    let own = &element.definition;
    let (name, stated) = own
        .fixed
        .as_ref()
        .map(|it| ("fixed", it))
        .or(own.pattern.as_ref().map(|it| ("pattern", it)))?;
    let inherited = element.inherited.as_ref()?;
    let mut demanded = inherited.definitions().flat_map(|it| it.fixed.iter().chain(&it.pattern));
    let other = demanded.find(|it| contradicts(stated, it))?;
    let finding =
        element.finding(&VALUE, name, format!("must be {stated}, but its base says {other}"));
    if element.id == "url" && inherited.has_system_type() {
        return Some(finding.help("a profile of an extension keeps that extension's URL"));
    }
    Some(finding)
}

/// Only primitives are compared: an element that repeats, as `coding` does, can have both values.
fn contradicts(left: &Literal, right: &Literal) -> bool {
    let Literal::Complex(children) = left else {
        return right.text().is_some_and(|it| Some(it) != left.text());
    };
    ["system", "code"].iter().any(|key| {
        children.contains_key(*key)
            && left.text_of(key).zip(right.text_of(key)).is_some_and(|(left, right)| left != right)
    })
}

fn check_range(element: &Element) -> Option<Finding> {
    let raw = element.node.content()?;
    let (least, most) = (TypedValue::of(raw, "minValue")?, TypedValue::of(raw, "maxValue")?);
    let predicate = format!("can have no value: its least, {least}, is above its greatest, {most}");
    least.order(most)?.is_gt().then(|| element.finding(&VALUE, "minValue", predicate))
}

fn has_order(shape: &Shape) -> bool {
    let is_ordered = |form: Form| {
        form.is_json_number()
            || matches!(
                form,
                Form::Integer64 | Form::Date | Form::DateTime | Form::Instant | Form::Time
            )
    };
    shape.role == Role::Quantity || shape.is_a("Money") || shape.form.is_some_and(is_ordered)
}
