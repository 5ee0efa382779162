//! `elementDefinition`: what the release's own types say of an element.

use super::call::Call;
use super::signature::{Function, Returns};
use crate::definitions::{Binding, Constraint, ElementDefinition, Strength, TypeRef, canonical};
use crate::element::Node;
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::value::{Builder, Collection, Value};

pub const FUNCTIONS: &[Function] =
    &[Function::new("elementDefinition", Returns::Fhir("ElementDefinition"), definitions)];

fn definitions<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let release = call.environment.release;
    let shape = release.shape("ElementDefinition");
    let shape = shape.ok_or_else(|| Error::unsupported("elementDefinition() in this release"))?;
    call.budget().spend(call.input.len())?;
    call.input
        .nodes()
        .map(|node| describe(Builder::new(release, call.budget(), shape), node))
        .collect()
}

fn describe<'a>(mut made: Builder<'_, 'a>, node: Node<'a>) -> Result<Value<'a>> {
    let path = match node.parent().zip(node.field()) {
        Some((parent, field)) => {
            format!(
                "{}.{}{}",
                parent.shape().path,
                field.name,
                if field.is_choice { "[x]" } else { "" }
            )
        }
        None => node.shape().path.clone(),
    };
    let of_root = ElementDefinition::default();
    let definition = node.field().map_or(&of_root, |field| &field.definition);
    let max = definition.max.filter(|&max| max != ElementDefinition::UNBOUNDED);
    made.set_text("id", Some(&path))?;
    made.set_text("path", Some(path))?;
    made.set("min", [Value::Long(definition.min.unwrap_or(0).into())])?;
    made.set_text("max", Some(max.map_or_else(|| "*".to_owned(), |max| max.to_string())))?;
    made.set_text(
        "contentReference",
        definition.content_reference.as_ref().map(|path| format!("#{path}")),
    )?;
    set_parts(&mut made, "type", &definition.types, describe_type)?;
    set_parts(
        &mut made,
        "constraint",
        definition.constraints.iter().chain(&node.shape().invariants),
        describe_constraint,
    )?;
    let binding = definition.bindings.iter().find(|it| it.strength != Strength::Maximum);
    set_parts(&mut made, "binding", binding, describe_binding)?;
    made.finish()
}

fn set_parts<T>(
    made: &mut Builder,
    name: &str,
    sources: impl IntoIterator<Item = T>,
    describe: fn(&mut Builder, T) -> Result<()>,
) -> Result<()> {
    let mut parts = Vec::new();
    for source in sources {
        let mut part = made.part(name)?;
        describe(&mut part, source)?;
        parts.push(part.finish()?);
    }
    made.set(name, parts)
}

fn describe_type(made: &mut Builder, type_ref: &TypeRef) -> Result<()> {
    made.set_text("code", Some(&type_ref.code))?;
    for (name, links) in [("profile", &type_ref.profiles), ("targetProfile", &type_ref.targets)] {
        made.set(name, links.iter().map(|link| canonical::expand(link.url()).into_owned().into()))?;
    }
    Ok(())
}

fn describe_constraint(made: &mut Builder, constraint: &Constraint) -> Result<()> {
    made.set_text("key", Some(&constraint.key))?;
    made.set_text("severity", Some(constraint.severity.to_string()))?;
    made.set_text("expression", Some(&constraint.expression))
}

fn describe_binding(made: &mut Builder, binding: &Binding) -> Result<()> {
    let is_required = binding.strength == Strength::Required;
    made.set_text("strength", Some(if is_required { "required" } else { "extensible" }))?;
    made.set_text("valueSet", Some(binding.value_set.url()))
}
