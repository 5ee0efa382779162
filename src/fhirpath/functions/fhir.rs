//! The functions that FHIR adds, and reflection.

use super::call::{Call, LOOKUP_WORK};
use super::signature::{BOOLEAN, DECIMAL, Function, Parameter, Returns, TEXT};
use crate::definitions::{Form, Role};
use crate::document::Namespace;
use crate::document::xhtml::Xhtml;
use crate::element::Node;
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::host::Doubt;
use crate::fhirpath::value::{Collection, Value};
use crate::wording;

pub const FUNCTIONS: &[Function] = &[
    Function::new("hasValue", BOOLEAN, |call| Ok(has_value(call.input).into())),
    Function::new("getValue", Returns::Unknown, |call| {
        Ok(if has_value(call.input) { call.input.system_value()? } else { None }.into())
    }),
    Function::new("type", Returns::Unknown, type_of),
    Function::new("extension", Returns::Fhir("Extension"), extension).takes(&[Parameter::String]),
    Function::new("hasExtension", BOOLEAN, |call| Ok((!extension(call)?.is_empty()).into()))
        .takes(&[Parameter::String]),
    Function::new("resolve", Returns::Unknown, resolve),
    Function::new("checkModifiers", Returns::Input, check_modifiers)
        .takes(&[Parameter::String])
        .optional(),
    Function::new("pathname", TEXT, pathname).takes(&[Parameter::Boolean]).optional(),
    Function::new("conformsTo", BOOLEAN, conforms_to).takes(&[Parameter::String]),
    Function::new("slice", Returns::Input, slice).takes(&[Parameter::String; 2]),
    Function::new("weight", DECIMAL, weight),
    Function::new("htmlChecks", BOOLEAN, |call| {
        html(call, |it| it.malformed.clone().or(markup_fault(it)).or(content_fault(it)))
    }),
    // The two parts of htmlChecks(), for txt-1 and txt-2. Malformed XHTML is reported by itself.
    Function::new("htmlMarkupChecks", BOOLEAN, |call| html(call, markup_fault)),
    Function::new("htmlContentChecks", BOOLEAN, |call| html(call, content_fault)),
];

fn has_value(input: &Collection) -> bool {
    input.len() == 1 && input.get(0).is_some_and(|item| item.has_value())
}

fn type_of<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    call.budget().spend(call.input.len())?;
    Ok(call.input.iter().map(|item| Value::Type(item.namespace(), item.type_name())).collect())
}

fn extension<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some(url) = call.string_argument(0)? else { return Ok(Collection::Empty) };
    let mut output = Collection::Empty;
    for item in call.input.iter() {
        call.budget().spend(1)?;
        for extension in item.named("extension") {
            call.budget().spend(1)?;
            if has_url(&extension, |own| own == &*url) {
                output.push(extension);
            }
        }
    }
    Ok(output)
}

fn has_url(extension: &Value, is_wanted: impl Fn(&str) -> bool) -> bool {
    match extension {
        Value::Node(node) => node.text_of("url").is_some_and(is_wanted),
        _ => extension.child("url").is_some_and(|url| url.as_str().is_some_and(is_wanted)),
    }
}

/// Gives the input, unless an item has a modifier extension that the argument does not list.
fn check_modifiers<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let allowed = call.string_argument(0)?;
    let allowed = allowed.as_deref().unwrap_or_default();
    for item in call.input.iter() {
        call.budget().spend(1)?;
        for modifier in item.named("modifierExtension") {
            call.budget().spend_on_text(16 + allowed.len())?;
            if !has_url(&modifier, |url| allowed.split(',').any(|it| it.trim() == url)) {
                let url = modifier.child("url").map(|url| url.to_string()).unwrap_or_default();
                let message =
                    format!("the modifier extension {} is not expected here", wording::quote(&url));
                return Err(Error::evaluation(message));
            }
        }
    }
    Ok(call.input.clone())
}

/// The path of each item that lies in `%rootResource`.
fn pathname<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let is_short = call.argument(0)?.truth()? == Some(true);
    let Some(root) = call.environment.context.map(Node::root_resource) else {
        return Ok(Collection::Empty);
    };
    let step = |node: &Node| {
        let is_alone = node.siblings().len() == 1;
        let name = if node.name() == "div" { "`div`" } else { node.name() };
        if is_short && is_alone {
            format!(".{name}")
        } else {
            format!(".{name}[{}]", node.position())
        }
    };
    call.budget().spend(call.input.len())?;
    let mut output = Collection::Empty;
    for node in call.input.nodes() {
        let lineage: Vec<Node> = node.lineage().collect();
        call.budget().spend(lineage.len())?;
        if let Some(depth) = lineage.iter().position(|&above| above == root) {
            let steps: String = lineage[..depth].iter().rev().map(step).collect();
            output.push(format!("{}{steps}", root.shape().type_name()).into());
        }
    }
    Ok(output)
}

fn resolve<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let mut output = Collection::Empty;
    for item in call.input.iter() {
        call.budget().spend(LOOKUP_WORK)?;
        let holder = if item.has_role(Role::CodeableReference) {
            item.child("reference")
        } else {
            Some(item)
        };
        let Some(holder) = holder else { continue };
        let Some(from) = holder.as_node().or(call.environment.context) else { continue };
        let is_reference = holder.has_role(Role::Reference);
        let url = if is_reference { holder.child("reference") } else { Some(holder) };
        let target = match url.as_ref().and_then(Value::as_str) {
            Some(url) => call.environment.host.resolve(from, url),
            None if is_reference => {
                Err(Doubt::Other(format!("{} names no resource by URL", from.path())))
            }
            None => continue,
        };
        match target {
            Ok(target) => output.push(Value::Node(target)),
            Err(doubt) => call.caller.note_doubt(doubt),
        }
    }
    Ok(output)
}

fn conforms_to<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some((item, url)) = call.input.single()?.zip(call.string_argument(0)?) else {
        return Ok(Collection::Empty);
    };
    let node = item.as_node().ok_or_else(|| match item {
        Value::Instance(_) => {
            Error::unsupported("conformsTo() on an instance that the expression made")
        }
        _ => call.mismatch("an element", &item),
    })?;
    let verdict = call.environment.host.conforms_to(node, &url);
    call.answer(
        verdict.ok_or_else(|| Error::semantic(format!("the profile {} is not loaded", &*url)))?,
    )
}

/// The items that belong to a profile's slice.
fn slice<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some((url, name)) = call.string_argument(0)?.zip(call.string_argument(1)?) else {
        return Ok(Collection::Empty);
    };
    let mut output = Collection::Empty;
    for node in call.input.nodes() {
        call.budget().spend(LOOKUP_WORK)?;
        match call.environment.host.is_in_slice(node, &url, &name) {
            Ok(true) => output.push(Value::Node(node)),
            Ok(false) => {}
            Err(doubt) => call.caller.note_doubt(doubt),
        }
    }
    Ok(output)
}

fn weight<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let mut output = Collection::Empty;
    for node in call.input.nodes() {
        call.budget().spend(LOOKUP_WORK)?;
        match call.environment.host.weight(node) {
            Ok(weight) => output.append(weight.map(Value::Decimal).into()),
            // A score that leaves out one weight would look like a result.
            Err(doubt) => {
                let error = Error::evaluation(format!("weight() cannot be found: {doubt}"));
                call.caller.note_doubt(doubt);
                return Err(error);
            }
        }
    }
    Ok(output)
}

fn markup_fault(xhtml: &Xhtml) -> Option<String> {
    xhtml.forbidden.clone()
}

fn content_fault(xhtml: &Xhtml) -> Option<String> {
    (!xhtml.has_content && xhtml.malformed.is_none())
        .then(|| "it has neither text nor an image".to_owned())
}

/// Checks a narrative's `div`, or a string as the content of one.
fn html<'a>(
    call: &Call<'_, 'a>,
    find_fault: fn(&Xhtml) -> Option<String>,
) -> Result<Collection<'a>> {
    let (Some(item), 1) = (call.input.get(0), call.input.len()) else {
        return Ok(Collection::Empty);
    };
    let fault = match (item.as_node(), item.as_str()) {
        (Some(node), Some(_)) if node.shape().form == Some(Form::Xhtml) => {
            find_fault(&call.environment.cache.xhtml(node))
        }
        (_, Some(text)) => {
            call.budget().spend_on_text(text.len())?;
            find_fault(&Xhtml::read(&format!(
                "<div xmlns=\"{}\">{text}</div>",
                Namespace::XHTML_URI
            )))
        }
        _ => return Ok(Collection::Empty),
    };
    Ok(fault.map(|fault| call.caller.note_detail(fault)).is_none().into())
}
