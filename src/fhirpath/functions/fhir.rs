//! The functions that FHIR adds, and reflection.

use super::{BOOLEAN, Call, Function, Parameter, Returns};
use crate::definitions::{Form, Role};
use crate::document::Namespace;
use crate::document::xhtml::Xhtml;
use crate::fhirpath::error::Result;
use crate::fhirpath::{Collection, Doubt, Error, Value};

/// What asking the validator a question counts as.
const HOST_WORK: usize = 20;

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
    Function::new("memberOf", BOOLEAN, member_of).takes(&[Parameter::String]),
    Function::new("conformsTo", BOOLEAN, conforms_to).takes(&[Parameter::String]),
    Function::new("htmlChecks", BOOLEAN, |call| {
        html(call, |it| it.malformed.clone().or(markup_fault(it)).or(content_fault(it)))
    }),
    // The halves of htmlChecks(), for txt-1 and txt-2. Malformed XHTML is reported by itself.
    Function::new("htmlMarkupChecks", BOOLEAN, |call| html(call, markup_fault)),
    Function::new("htmlContentChecks", BOOLEAN, |call| html(call, content_fault)),
];

fn has_value(input: &Collection) -> bool {
    input.len() == 1
        && match input.get(0) {
            Some(Value::Node(node)) => node.text().is_some(),
            other => !matches!(other, Some(Value::Quantity(_) | Value::Type(..))),
        }
}

fn type_of<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    call.evaluator.spend(call.input.len())?;
    Ok(call.input.iter().map(|item| Value::Type(item.namespace(), item.type_name())).collect())
}

fn extension<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some(url) = call.string_argument(0)? else { return Ok(Collection::Empty) };
    let all = || call.input.nodes().flat_map(|node| node.all("extension"));
    call.evaluator.spend(call.input.len() + all().count())?;
    Ok(all().filter(|extension| extension.text_of("url") == Some(&url)).map(Value::Node).collect())
}

fn resolve<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let mut output = Collection::Empty;
    for item in call.input.iter() {
        call.evaluator.spend(HOST_WORK)?;
        let holder = item.as_node().and_then(|node| {
            if node.role() == Role::CodeableReference {
                node.child("reference")
            } else {
                Some(node)
            }
        });
        let reference = match holder {
            Some(node) if node.role() == Role::Reference => {
                Some(node.text_of("reference").ok_or_else(|| {
                    Doubt::Other(format!("{} names no resource by URL", node.path()))
                }))
            }
            _ => item.as_str().map(Ok),
        };
        let Some((reference, from)) = reference.zip(holder.or(call.evaluator.context)) else {
            continue;
        };
        match reference.and_then(|reference| call.evaluator.host.resolve(from, reference)) {
            Ok(target) => output.push(Value::Node(target)),
            Err(doubt) => call.evaluator.note_doubt(doubt),
        }
    }
    Ok(output)
}

/// An answer that is in doubt is empty.
fn answer<'a>(
    call: &Call<'_, 'a>,
    answer: std::result::Result<bool, Doubt>,
) -> Result<Collection<'a>> {
    call.evaluator.spend(HOST_WORK)?;
    Ok(answer.map_err(|doubt| call.evaluator.note_doubt(doubt)).ok().into())
}

fn member_of<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    match call.input.get(0).filter(|_| call.input.len() == 1).zip(call.string_argument(0)?) {
        Some((item, url)) => {
            answer(call, call.evaluator.host.member_of(call.evaluator.release, &item, &url))
        }
        None => Ok(Collection::Empty),
    }
}

fn conforms_to<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    let Some((item, url)) = call.input.single()?.zip(call.string_argument(0)?) else {
        return Ok(Collection::Empty);
    };
    let node = item.as_node().ok_or_else(|| call.mismatch("an element", &item))?;
    let verdict = call.evaluator.host.conforms_to(node, &url);
    answer(
        call,
        verdict.ok_or_else(|| Error::semantic(format!("the profile {} is not loaded", &*url)))?,
    )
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
    let Some(item) = call.input.get(0).filter(|_| call.input.len() == 1) else {
        return Ok(Collection::Empty);
    };
    let fault = match (item.as_node(), item.as_str()) {
        (Some(node), Some(_)) if node.shape().form == Some(Form::Xhtml) => {
            find_fault(&call.evaluator.cache.xhtml(node))
        }
        (_, Some(text)) => {
            call.evaluator.spend_on_text(text.len())?;
            find_fault(&Xhtml::read(&format!(
                "<div xmlns=\"{}\">{text}</div>",
                Namespace::XHTML_URI
            )))
        }
        _ => return Ok(Collection::Empty),
    };
    Ok(fault.map(|fault| call.evaluator.detail.set(fault)).is_none().into())
}
