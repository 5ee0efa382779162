//! Instance selectors, and the functions of `%factory`.

use super::call::Call;
use super::signature::{Function, Parameter, Returns};
use super::site::Detail;
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::value::{Builder, Collection, Value};

/// `Type { element: value }`.
pub const SELECTOR: Function = Function::new("an instance selector", Returns::Made, select)
    .takes(&[Parameter::Several])
    .optional();

/// `%factory.code(value, extensions)` and its like.
pub const PRIMITIVE: Function =
    Function::new("%factory", Returns::Made, |call| make(call, &["value", "extension"]))
        .takes(&[Parameter::Any; 2])
        .all_optional();

/// A function that makes the type of its name, with an argument for each of these elements.
macro_rules! constructor {
    ($name:literal: $($element:literal),+) => {
        Function::new($name, Returns::Made, |call| make(call, &[$($element),+]))
            .takes(&[Parameter::Any; [$($element),+].len()])
            .all_optional()
    };
}

pub const FUNCTIONS: &[Function] = &[
    constructor!("Extension": "url", "value"),
    constructor!("Identifier": "system", "value", "use", "type"),
    constructor!("HumanName": "family", "given", "prefix", "suffix", "text", "use"),
    constructor!("ContactPoint": "system", "value", "use"),
    constructor!("Address": "line", "city", "state", "postalCode", "country", "use", "type"),
    constructor!("Quantity": "system", "code", "value", "unit"),
    constructor!("Coding": "system", "code", "display", "version"),
    constructor!("CodeableConcept": "coding", "text"),
    Function::new("create", Returns::Made, |call| make(call, &[])).takes(&[Parameter::Any]),
    Function::new("withExtension", Returns::Argument, with_extension).takes(&[
        Parameter::Any,
        Parameter::String,
        Parameter::Any,
    ]),
    Function::new("withProperty", Returns::Argument, with_property).takes(&[
        Parameter::Any,
        Parameter::String,
        Parameter::Any,
    ]),
];

fn builder<'b, 'a>(call: &'b Call<'_, 'a>) -> Result<Builder<'b, 'a>> {
    let (release, name) = (call.environment.release, call.site.made_type().unwrap_or_default());
    let shape = release.shape(name).filter(|shape| !shape.is_abstract);
    let shape =
        shape.ok_or_else(|| Error::semantic(format!("there can be no instance of {name}")))?;
    Ok(Builder::new(release, call.budget(), shape))
}

fn select<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    // Without a resource there is no input anywhere, and an instance is still wanted.
    if call.input.single()?.is_none() && call.environment.context.is_some() {
        return Ok(Collection::Empty);
    }
    let mut instance = builder(call)?;
    if let Detail::Makes { elements, .. } = &call.site.detail {
        for (argument, element) in elements.iter().enumerate() {
            instance.set(element, call.argument_on_input(argument)?.iter())?;
        }
    }
    instance.finish().map(Collection::One)
}

fn make<'a>(call: &Call<'_, 'a>, elements: &[&str]) -> Result<Collection<'a>> {
    let mut instance = builder(call)?;
    for (argument, element) in elements.iter().enumerate().take(call.site.argument_count) {
        instance.set(element, call.argument(argument)?.iter())?;
    }
    instance.finish().map(Collection::One)
}

/// Changes a copy of the first argument. The second is a name or a URL.
fn change<'a>(
    call: &Call<'_, 'a>,
    edit: impl Fn(&mut Builder<'_, 'a>, &Value<'a>, &str) -> Result<()>,
) -> Result<Collection<'a>> {
    let Some((original, name)) = call.argument(0)?.single()?.zip(call.string_argument(1)?) else {
        return Ok(Collection::Empty);
    };
    let shape = original.shape().ok_or_else(|| call.mismatch("an element", &original))?;
    let mut copy =
        Builder::new(call.environment.release, call.budget(), shape).copying(&original)?;
    edit(&mut copy, &original, &name)?;
    copy.finish().map(Collection::One)
}

fn with_property<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    change(call, |copy, _, name| copy.set(name, call.argument(2)?.iter()))
}

fn with_extension<'a>(call: &Call<'_, 'a>) -> Result<Collection<'a>> {
    change(call, |copy, original, url| {
        let mut extension = copy.part("extension")?;
        extension.set_text("url", Some(url))?;
        extension.set("value", call.argument(2)?.iter())?;
        copy.set("extension", original.named("extension").chain([extension.finish()?]))
    })
}
