//! A binding names a value set, and is no looser than the base's.

use super::definition::{Definition, Element};
use crate::checks::context::{Context, library};
use crate::checks::shared::profiles::example_profile;
use crate::definitions::{Binding, Form, Role, Severity, Shape, Strength, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::terminology::{self, Membership};
use crate::wording::quote;

declare_findings! {
    /// A binding names no value set, or is looser than the base's.
    ///
    /// A required binding stays required, and its value set can only lose codes. To loosen an
    /// extensible binding is a warning. See
    /// <https://hl7.org/fhir/R5/profiling.html#binding-strength>.
    BINDING = "differential/binding", Error {
        example: example_profile!(
            "Patient",
            r#"{"id": "Patient.gender", "path": "Patient.gender", "binding": {"strength": "preferred",
   "valueSet": "http://hl7.org/fhir/ValueSet/administrative-gender"}}"#
        ),
        correction: ("preferred", "required"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    for element in &definition.elements {
        let Some(binding) = element.node.child("binding") else { continue };
        // Where the types are stated, an invariant says so.
        let states_types = element.node.child("type").is_some();
        let finding =
            if states_types { None } else { element.inapplicable("binding", can_be_bound) };
        let finding = finding
            .or_else(|| check_target(context, element, binding))
            .or_else(|| check_strength(element, binding))
            .or_else(|| check_subset(context, definition, element, binding));
        context.findings.extend(finding);
    }
}

fn can_be_bound(shape: &Shape) -> bool {
    let roles = [
        Role::Coding,
        Role::CodeableConcept,
        Role::CodeableReference,
        Role::Quantity,
        Role::Extension,
    ];
    roles.contains(&shape.role)
        || shape.is_a("string")
        || shape.is_a("uri")
        || shape.form == Some(Form::Code)
}

fn check_target<'a>(
    context: &Context<'_, 'a>,
    element: &Element<'a>,
    binding: Node<'a>,
) -> Option<Finding> {
    let link = binding.child("valueSet")?;
    let url = link.text().filter(|url| library::is_code_system(context, link, url))?;
    Some(element.finding_at(
        &BINDING,
        link,
        format!("is bound to {url}, which is a code system, not a value set"),
    ))
}

fn inherited<'a>(element: &Element<'a>) -> Option<&'a Binding> {
    let mut bindings = element.inherited.as_ref()?.definitions().flat_map(|it| &it.bindings);
    bindings.find(|it| !it.is_additional && it.strength != Strength::Maximum)
}

fn check_strength<'a>(element: &Element<'a>, binding: Node<'a>) -> Option<Finding> {
    let holder = binding.child("strength")?;
    let strength = holder.text()?;
    let (base, severity) = match (inherited(element)?.strength, strength) {
        (Strength::Required, "extensible" | "preferred" | "example") => {
            ("required", Severity::Error)
        }
        (Strength::Extensible, "preferred" | "example") => ("extensible", Severity::Warning),
        _ => return None,
    };
    let finding = element.finding_at(
        &BINDING,
        holder,
        format!("loosens its base's binding from {base} to {strength}"),
    );
    Some(finding.severity(severity))
}

fn check_subset<'a>(
    context: &Context<'_, 'a>,
    definition: &Definition<'a>,
    element: &Element<'a>,
    binding: Node<'a>,
) -> Option<Finding> {
    let (release, link) = (definition.release, binding.child("valueSet")?);
    let base_link = &inherited(element).filter(|it| it.strength == Strength::Required)?.value_set;
    let url =
        link.text().filter(|url| canonical::split(url).0 != canonical::split(base_link.url()).0)?;
    // A concept can have a coding from each of the two.
    if element
        .shapes
        .iter()
        .any(|it| matches!(it.role, Role::CodeableConcept | Role::CodeableReference))
    {
        return None;
    }
    let (own, base) =
        (library::value_set(context, link, url)?, release.follow_value_set(base_link)?);
    let mut codes = terminology::known_codes(release, &own).into_iter();
    let stray =
        codes.find(|code| terminology::membership(release, base, *code) == Membership::No)?;
    let predicate = format!(
        "allows the code {}, which its base's value set {} does not",
        quote(stray.code),
        base.url
    );
    Some(element.finding_at(&BINDING, link, predicate))
}
