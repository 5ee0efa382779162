//! `encode`, `decode`, `escape` and `unescape`.

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE};

use super::call::Call;
use super::signature::{Function, Parameter, STRING, TEXT};
use crate::document::unescape_xml;
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::syntax::{hexadecimal, unescape};
use crate::fhirpath::value::{Collection, Value};
use crate::wording;

/// A format's name, and what it makes of a text; `None` if the text is not in that format.
type Format = (&'static str, fn(&str) -> Option<String>);

pub const FUNCTIONS: &[Function] = &[
    Function::new("encode", TEXT, |call| apply(call, ENCODE))
        .on(STRING)
        .takes(&[Parameter::String]),
    Function::new("decode", TEXT, |call| apply(call, DECODE))
        .on(STRING)
        .takes(&[Parameter::String]),
    Function::new("escape", TEXT, |call| apply(call, ESCAPE))
        .on(STRING)
        .takes(&[Parameter::String]),
    Function::new("unescape", TEXT, |call| apply(call, UNESCAPE))
        .on(STRING)
        .takes(&[Parameter::String]),
];

const ENCODE: &[Format] = &[
    ("base64", |text| Some(STANDARD.encode(text))),
    ("urlbase64", |text| Some(URL_SAFE.encode(text))),
    ("hex", |text| {
        Some(text.bytes().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().concat())
    }),
    ("ascii", |text| Some(text.replace(|c: char| !c.is_ascii(), "?"))),
];

const DECODE: &[Format] = &[
    ("base64", |text| String::from_utf8(STANDARD.decode(text).ok()?).ok()),
    ("urlbase64", |text| String::from_utf8(URL_SAFE.decode(text).ok()?).ok()),
    ("hex", decode_hex),
];

const ESCAPE: &[Format] =
    &[("html", |text| Some(wording::escape_markup(text))), ("json", escape_json)];

const UNESCAPE: &[Format] =
    &[("html", |text| Some(unescape_xml(text).ok()?.into_owned())), ("json", unescape)];

fn apply<'a>(call: &Call<'_, 'a>, formats: &[Format]) -> Result<Collection<'a>> {
    let Some((text, name)) = call.string_input()?.zip(call.string_argument(0)?) else {
        return Ok(Collection::Empty);
    };
    let (_, convert) = formats.iter().find(|format| format.0 == &*name).ok_or_else(|| {
        let known = wording::list(formats.iter().map(|format| format.0), "or");
        Error::evaluation(format!(
            "{}() knows {known}, not {}",
            call.site.name,
            wording::quote(&name)
        ))
    })?;
    call.budget().spend_on_text(4 * text.len())?;
    Ok(convert(&text).map(Value::from).into())
}

fn decode_hex(text: &str) -> Option<String> {
    let byte = |start: usize| u8::try_from(hexadecimal(text.get(start..start + 2)?)?).ok();
    String::from_utf8((0..text.len()).step_by(2).map(byte).collect::<Option<_>>()?).ok()
}

fn escape_json(text: &str) -> Option<String> {
    let quoted = serde_json::to_string(text).ok()?;
    Some(quoted[1..quoted.len() - 1].to_owned())
}
