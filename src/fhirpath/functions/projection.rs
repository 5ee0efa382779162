//! Functions that evaluate an argument for each item, and those that walk the tree.

use super::call::Call;
use super::signature::{Function, Parameter, Returns};
use crate::element::{Node, Nodes};
use crate::fhirpath::error::Result;
use crate::fhirpath::value::{Collection, Value, ValueSet};
use crate::fhirpath::variables::Scope;

pub const FUNCTIONS: &[Function] = &[
    Function::new("where", Returns::Input, filter).takes(&[Parameter::Each]),
    Function::new("select", Returns::Argument, |call| select(call, 0)).takes(&[Parameter::Each]),
    Function::new("repeat", Returns::Unknown, |call| repeat(call, false))
        .takes(&[Parameter::Repeated]),
    Function::new("repeatAll", Returns::Unknown, |call| repeat(call, true))
        .takes(&[Parameter::Repeated]),
    Function::new("aggregate", Returns::Unknown, aggregate)
        .takes(&[Parameter::Each, Parameter::Any])
        .optional(),
    Function::new("coalesce", Returns::Unknown, coalesce).takes(&[Parameter::Several]),
    Function::new("iif", Returns::Branches, iif)
        .takes(&[Parameter::Condition, Parameter::Each, Parameter::Each])
        .optional(),
    Function::new("trace", Returns::Input, trace)
        .takes(&[Parameter::String, Parameter::Each])
        .optional(),
    Function::new("children", Returns::Unordered, |call| below(call, Reach::Children)),
    Function::new("descendants", Returns::Unordered, |call| below(call, Reach::Descendants)),
];

fn filter<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let mut output = Collection::Empty;
    for (index, item) in call.input.iter().enumerate() {
        if call.test(index, &item)? {
            output.push(item);
        }
    }
    Ok(output)
}

fn select<'a>(call: &Call<'_, 'a>, argument: usize) -> Result<Collection<'a>> {
    if !call.has_argument(argument) {
        return Ok(call.input.clone());
    }
    let mut output = Collection::Empty;
    for (index, item) in call.input.iter().enumerate() {
        output.append(call.project(argument, index, item)?);
    }
    Ok(output)
}

fn repeat<'a>(call: &Call<'_, 'a>, keeps_duplicates: bool) -> Result<Collection<'a>> {
    let (mut seen, mut output) = (ValueSet::default(), Collection::Empty);
    let mut index = 0;
    while let Some(item) = call.input.get(index).or_else(|| output.get(index - call.input.len())) {
        for found in call.project(0, index, item)?.iter() {
            if keeps_duplicates || seen.insert(call.budget(), &found)? {
                output.push(found);
            }
        }
        index += 1;
    }
    Ok(output)
}

fn aggregate<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let mut total = call.argument(1)?.into_shared();
    for (index, item) in call.input.iter().enumerate() {
        let next = call.with_item(index, item, |scope| {
            call.caller.evaluate(0, &Scope { total: Some(&total), ..*scope })
        })?;
        call.budget().spend(next.len())?;
        total = next.into_shared();
    }
    Ok(total)
}

fn iif<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    call.input.single()?;
    let condition = call.argument_on_input(0)?.truth()?;
    call.argument_on_input(if condition == Some(true) { 1 } else { 2 })
}

fn coalesce<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    for argument in 0..call.site.argument_count {
        let value = call.argument_on_input(argument)?;
        if !value.is_empty() {
            return Ok(value);
        }
    }
    Ok(Collection::Empty)
}

fn trace<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    if call.environment.host.shows_traces() {
        let label = call.string_argument(0)?;
        let shown = select(call, 1)?;
        shown.iter().try_for_each(|item| call.budget().spend_on_reading(&item))?;
        call.environment.host.trace(label.as_deref().unwrap_or_default(), &shown);
    }
    if let Collection::Many(items) = call.input {
        call.budget().spend(items.len())?;
    }
    Ok(call.input.clone())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Children,
    Descendants,
}

impl Reach {
    #[inline]
    fn of(self, node: Node<'_>) -> Nodes<'_> {
        if self == Self::Children { node.children() } else { node.descendants() }
    }
}

#[inline]
fn below<'a>(call: &Call<'_, 'a>, reach: Reach) -> Result<Collection<'a>> {
    if let Collection::One(Value::Node(node)) = call.input {
        return Ok(Collection::Nodes(reach.of(*node)));
    }
    let mut output = Collection::Empty;
    call.input.iter().try_for_each(|item| gather(call, &item, reach, &mut output))?;
    Ok(output)
}

fn gather<'a>(
    call: &Call<'_, 'a>,
    item: &Value<'a>,
    reach: Reach,
    output: &mut Collection<'a>,
) -> Result<()> {
    if let Some(nodes) = item.as_node().map(|node| reach.of(node)) {
        return call
            .budget()
            .spend(1 + nodes.len())
            .map(|()| output.append(Collection::Nodes(nodes)));
    }
    call.budget().spend(1 + item.children().count())?;
    output.append(item.children().collect());
    match reach {
        Reach::Children => Ok(()),
        Reach::Descendants => {
            item.children().try_for_each(|child| gather(call, &child, reach, output))
        }
    }
}
