//! Functions that pick from collections, or join them.

use super::call::Call;
use super::signature::{Function, Parameter, Returns};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::Collection;

pub const FUNCTIONS: &[Function] = &[
    Function::new("single", Returns::Input, |call| Ok(call.input.single()?.into())),
    Function::new("first", Returns::Part, |call| Ok(call.input.get(0).into())),
    Function::new("last", Returns::Part, |call| Ok(call.input.iter().next_back().into())),
    Function::new("tail", Returns::Part, |call| slice(call, 1, usize::MAX)),
    Function::new("skip", Returns::Part, |call| {
        with_count(call, |count| slice(call, count, usize::MAX))
    })
    .takes(&[Parameter::Integer]),
    Function::new("take", Returns::Part, |call| with_count(call, |count| slice(call, 0, count)))
        .takes(&[Parameter::Integer]),
    Function::new("distinct", Returns::Input, |call| {
        Collection::distinct(call.budget(), call.input.iter())
    }),
    Function::new("intersect", Returns::Input, |call| {
        Collection::distinct(call.budget(), by_membership(call, true)?.iter())
    })
    .takes(&[Parameter::Any]),
    Function::new("exclude", Returns::Input, |call| by_membership(call, false))
        .takes(&[Parameter::Any]),
    Function::new("union", Returns::InputAndArgument, |call| {
        Collection::distinct(call.budget(), combine(call)?.iter())
    })
    .takes(&[Parameter::Any]),
    Function::new("combine", Returns::InputAndArgument, combine)
        .takes(&[Parameter::Any, Parameter::Boolean])
        .optional(),
];

fn with_count<'a>(
    call: &Call<'_, 'a>,
    pick: impl Fn(usize) -> Result<Collection<'a>>,
) -> Result<Collection<'a>> {
    call.integer_argument(0)?
        .map_or(Ok(Collection::Empty), |count| pick(usize::try_from(count).unwrap_or(0)))
}

fn slice<'a>(call: &Call<'_, 'a>, start: usize, end: usize) -> Result<Collection<'a>> {
    let range = start..end.min(call.input.len());
    call.budget().spend(range.len())?;
    Ok(range.filter_map(|index| call.input.get(index)).collect())
}

fn by_membership<'a>(call: &Call<'_, 'a>, keeps_members: bool) -> Result<Collection<'a>> {
    let (other, mut output) = (call.argument(0)?.into_shared(), Collection::Empty);
    for item in call.input.iter() {
        call.budget().spend(1)?;
        if other.contains(call.budget(), &item)? == keeps_members {
            output.push(item);
        }
    }
    Ok(output)
}

/// The order is kept, whether the second argument asks for that or not.
fn combine<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let other = call.argument(0)?;
    call.budget().spend(call.input.len() + other.len())?;
    let mut output = call.input.clone();
    output.append(other);
    Ok(output)
}
