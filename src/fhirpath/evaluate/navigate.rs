//! The steps of a path that call no function: a member, a type or an index.

use crate::definitions::{Name, Release};
use crate::element::Node;
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::functions::Environment;
use crate::fhirpath::value::{Collection, Text, TypeName, TypeNamespace, TypeOperator, Value};

#[inline]
pub fn member<'a>(
    environment: &Environment<'_, 'a>,
    input: &Collection<'a>,
    name: &Name,
) -> Result<Collection<'a>> {
    if let Collection::One(item) = input {
        return members_of(environment, item, name);
    }
    environment.budget.spend(input.len())?;
    let mut output = Collection::Empty;
    let add = |item: Value<'a>| {
        let members = members_of(environment, &item, name)?;
        environment.budget.spend(members.len()).map(|()| output.append(members))
    };
    match input {
        Collection::Nodes(run) => {
            run.filter(|&it| may_have(it, name)).map(Value::Node).try_for_each(add)?;
        }
        _ => input.iter().try_for_each(add)?,
    }
    Ok(output)
}

/// Spares making a collection for each of many elements, of which few have the member. A malformed
/// element may hide any member, unless it is empty, as `[]` and `null` are.
#[inline]
fn may_have(node: Node, name: &Name) -> bool {
    !node.named(name).is_empty() || name.is("value") || node.is_broken() && has_content(node)
}

fn has_content(node: Node) -> bool {
    node.raw().children().next().is_some() || node.raw().value().is_some()
}

#[inline]
fn members_of<'a>(
    environment: &Environment<'_, 'a>,
    item: &Value<'a>,
    name: &Name,
) -> Result<Collection<'a>> {
    let Value::Node(node) = item else { return members_of_computed(environment, item, name) };
    if node.is_broken() || name.is("value") && node.text().is_some() {
        return item.to_system().map(Collection::from);
    }
    let run = node.named(name);
    Ok(if run.len() > 1 { Collection::Nodes(run) } else { run.first().map(Value::Node).into() })
}

fn members_of_computed<'a>(
    environment: &Environment<'_, 'a>,
    item: &Value<'a>,
    name: &Name,
) -> Result<Collection<'a>> {
    let text = |text| Collection::One(Value::String(Text::Borrowed(text)));
    Ok(match (item, name.as_str()) {
        (Value::Instance(_), "value") if item.has_value() => item.to_system()?.into(),
        (Value::Instance(_), name) => {
            let members: Collection = item.named(name).collect();
            environment.budget.spend(members.len())?;
            members
        }
        (Value::Type(namespace, _), "namespace") => text(namespace.name()),
        (Value::Type(_, name), "name") => text(name),
        (Value::Type(namespace, name), "baseType") => {
            Collection::One(base_type(environment.release, *namespace, name).into())
        }
        (Value::Quantity(quantity), "value") => Collection::One(Value::Decimal(quantity.value)),
        (Value::Quantity(quantity), "unit" | "code") => {
            environment.budget.spend_on_text(quantity.unit.len())?;
            Collection::One(quantity.unit.clone().into())
        }
        _ => Collection::Empty,
    })
}

fn base_type(release: &Release, namespace: TypeNamespace, name: &str) -> String {
    let shape = (namespace == TypeNamespace::Fhir).then(|| release.shape(name)).flatten();
    let base = shape.and_then(|shape| shape.lineage.get(1));
    base.map_or_else(|| "System.Any".to_owned(), |base| format!("FHIR.{base}"))
}

pub fn type_or_member<'a>(
    environment: &Environment<'_, 'a>,
    input: &Collection<'a>,
    name: &Name,
) -> Result<Collection<'a>> {
    let has_type = |item: &Value| item.shape().is_some_and(|shape| shape.is_a(name.as_str()));
    let mut output: Collection = input.iter().filter(has_type).collect();
    output.append(member(environment, input, name)?);
    Ok(output)
}

pub fn by_type<'a>(
    environment: &Environment<'_, 'a>,
    input: &Collection<'a>,
    operator: TypeOperator,
    name: &TypeName,
) -> Result<Collection<'a>> {
    let is_old = environment.release.predates_r5();
    match operator {
        TypeOperator::Is => return Ok(input.single()?.map(|it| name.includes(&it, false)).into()),
        // Before R5, FHIR's own expressions use `as` to filter many items.
        TypeOperator::As if !is_old => drop(input.single()?),
        _ => environment.budget.spend(input.len())?,
    }
    // Profiles of that time also write `as String` for FHIR's `string`.
    let ignores_case = operator == TypeOperator::As && is_old && name.namespace.is_none();
    // From R5 on, `as` agrees with `is`, and only `ofType` takes a primitive for its System value.
    let converts = operator != TypeOperator::As || is_old;
    let mut output = Collection::Empty;
    for item in input.iter() {
        if name.includes(&item, true)
            || ignores_case && item.type_name().eq_ignore_ascii_case(&name.name)
        {
            output.push(item);
        } else if converts && name.is_of_value_in(&item) {
            output.append(item.to_system()?.filter(|value| value.shape().is_none()).into());
        }
    }
    Ok(output)
}

pub fn index<'a>(input: &Collection<'a>, index: &Collection<'a>) -> Result<Collection<'a>> {
    match index.system_value()? {
        Some(Value::Integer(index)) => {
            Ok(usize::try_from(index).ok().and_then(|index| input.get(index)).into())
        }
        Some(other) => Err(Error::evaluation(format!(
            "an index must be an Integer, not a {}",
            other.type_name()
        ))),
        None => Ok(Collection::Empty),
    }
}
