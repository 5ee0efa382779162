//! A binding names a value set, and is no looser than the base's.

use super::draft::{Draft, Stated};
use crate::checks::authoring::shared::library;
use crate::checks::context::Context;
use crate::definitions::{Binding, Form, Role, Severity, Shape, Strength, canonical};
use crate::diagnostic::Finding;
use crate::element::Node;
use crate::terminology::{self, Membership};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, draft: &Draft<'a>) {
    for element in &draft.elements {
        let Some(binding) = element.node.child("binding") else { continue };
        // Where the types are stated, an invariant says so.
        let finding = element
            .inapplicable("binding", can_be_bound)
            .filter(|_| element.node.child("type").is_none());
        let finding = finding
            .or_else(|| check_target(context, element, binding))
            .or_else(|| check_strength(element, binding))
            .or_else(|| check_subset(context, draft, element, binding));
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
    element: &Stated<'a>,
    binding: Node<'a>,
) -> Option<Finding> {
    let link = binding.child("valueSet")?;
    let url = link.text().filter(|url| library::is_code_system(context, link, url))?;
    Some(
        element
            .fault_at(link, format!("is bound to {url}, which is a code system, not a value set")),
    )
}

fn inherited<'a>(element: &Stated<'a>) -> Option<&'a Binding> {
    let mut bindings = element.inherited.as_ref()?.definitions().flat_map(|it| &it.bindings);
    bindings.find(|it| !it.is_additional && it.strength != Strength::Maximum)
}

fn check_strength<'a>(element: &Stated<'a>, binding: Node<'a>) -> Option<Finding> {
    let holder = binding.child("strength")?;
    let strength = holder.text()?;
    let (base, severity) = match (inherited(element)?.strength, strength) {
        (Strength::Required, "extensible" | "preferred" | "example") => {
            ("required", Severity::Error)
        }
        (Strength::Extensible, "preferred" | "example") => ("extensible", Severity::Warning),
        _ => return None,
    };
    let finding =
        element.fault_at(holder, format!("loosens its base's binding from {base} to {strength}"));
    Some(finding.severity(severity))
}

fn check_subset<'a>(
    context: &Context<'_, 'a>,
    draft: &Draft<'a>,
    element: &Stated<'a>,
    binding: Node<'a>,
) -> Option<Finding> {
    let (release, link) = (draft.release, binding.child("valueSet")?);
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
    Some(element.fault_at(link, predicate))
}
