//! Least and greatest values, lengths, sizes, regular expressions, and values that must be there.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::checks::context::Context;
use crate::checks::shared::profiles::{covers_media_type, decoded_size, example_profile};
use crate::checks::shared::text::{check_length, matches_regex};
use crate::definitions::{Bound, ElementDefinition, Form, Origin};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{self, Doubt, Number, Quantity, Temporal, TemporalKind, Value};
use crate::wording::{self, quote};

declare_findings! {
    /// A value is below the least or above the greatest that its definition allows.
    ///
    /// A quantity is converted to the limit's unit. A duration limits a date by its distance from now.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.minValue_x_>.
    OUT_OF_RANGE = "value/out-of-range", Error {
        example: r#"{"resourceType": "Patient", "birthDate": "1066-10-14"}"#,
        correction: ("1066", "1966"),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.birthDate", "minValueDate": "1900-01-01"}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// A number has more decimal places than a profile allows.
    ///
    /// Zeros at the end count, since they state a precision.
    /// See <https://hl7.org/fhir/extensions/StructureDefinition-maxDecimalPlaces.html>.
    DECIMAL_PLACES = "value/decimal-places", Error {
        example: r#"{"resourceType": "Location", "position": {"longitude": 4.8952, "latitude": 52.4}}"#,
        correction: ("4.8952", "4.9"),
        other_files: &[("profile.json", example_profile!("Location", r#"{"path": "Location.position.longitude", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/maxDecimalPlaces", "valueInteger": 1}]}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// An attachment is larger than a profile allows, or of another media type.
    ///
    /// Both the stated size and the size of the data count.
    /// See <https://hl7.org/fhir/extensions/StructureDefinition-maxSize.html>.
    ATTACHMENT = "value/attachment-limit", Error {
        example: r#"{"resourceType": "Patient", "photo": [{"contentType": "image/png", "data": "YWJjZGVm"}]}"#,
        correction: ("ZGVm", ""),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.photo", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/maxSize", "valueDecimal": 3}]}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// A text does not match the regular expression that a profile gives for it.
    ///
    /// The whole text must match. See <https://hl7.org/fhir/extensions/StructureDefinition-regex.html>.
    REGEX = "value/profile-regex", Error {
        example: r#"{"resourceType": "Patient", "identifier": [{"value": "17"}]}"#,
        correction: ("17", "P17"),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.identifier.value", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/regex", "valueString": "P[0-9]+"}]}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// A primitive has only extensions, where a profile requires a value.
    ///
    /// A profile can demand a value, or list the extensions that may stand in for one.
    /// See <https://hl7.org/fhir/R5/elementdefinition.html#primitives>.
    ABSENT = "value/absent", Error {
        example: r#"{"resourceType": "Patient", "_birthDate": {"extension": [
  {"url": "http://hl7.org/fhir/StructureDefinition/data-absent-reason", "valueCode": "unknown"}]}}"#,
        correction: (r#""_birthDate""#, r#""birthDate": "1966", "_birthDate""#),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.birthDate", "mustHaveValue": true}"#))],
        arguments: &["--profile", "profile.json"],
    }
}

#[inline]
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    definition: &'a ElementDefinition,
    origin: &Arc<Origin>,
) {
    for (bound, beyond) in
        [(&definition.min_value, Ordering::Less), (&definition.max_value, Ordering::Greater)]
    {
        if let Some(bound) = bound
            && let Some(finding) = check_bound(context, node, bound, beyond, origin)
        {
            context.report(finding.from(origin));
        }
    }
    if let Some(most) = definition.max_decimal_places {
        context.findings.extend(check_decimal_places(node, most, origin));
    }
    if definition.max_size.is_some() || !definition.mime_types.is_empty() {
        context.findings.extend(check_size(node, definition, origin));
        context.findings.extend(check_media_type(node, &definition.mime_types, origin));
    }
    if node.shape().form.is_none() {
        return;
    }
    let finding = match node.text() {
        Some(text) => check_length(node, text, definition, origin)
            .or_else(|| check_regex(node, text, definition, origin)),
        None => check_absent_value(node, definition, origin),
    };
    if let Some(finding) = finding {
        context.report(finding.from(origin));
    }
}

fn check_bound<'a>(
    context: &Context<'_, 'a>,
    node: Node<'a>,
    bound: &'a Bound,
    beyond: Ordering,
    origin: &Origin,
) -> Option<Finding> {
    let value = Value::Node(node).to_system().ok()??;
    let (side, extreme) = if beyond.is_lt() { ("below", "least") } else { ("above", "greatest") };
    let not_checked = |doubt| {
        Finding::not_checked(node, &format!("the {extreme} value of {}", node.name()), doubt)
    };
    let limit = match bound.expression.as_ref().map(|text| context.evaluate_limit(text, node)) {
        Some(Ok(computed)) => computed,
        Some(Err(doubt)) => return Some(not_checked(doubt)),
        None => limit(&value, bound, beyond)?,
    };
    match fhirpath::order(&value, &limit).ok().flatten() {
        Some(order) if order == beyond => {
            let (name, profile) = (node.name(), &origin.name);
            let message = format!(
                "{name} is {value}, {side} the {extreme} value that {profile} allows, {limit}"
            );
            let holder = node.child("value").unwrap_or(node);
            Some(Finding::new(&OUT_OF_RANGE, node, message).at(holder.span()))
        }
        None if bound.expression.is_some()
            || matches!((&value, &limit), (Value::Quantity(_), Value::Quantity(_))) =>
        {
            let doubt = Doubt::Other(format!("{value} cannot be compared with {limit}"));
            Some(not_checked(doubt).error_to_hl7(bound.expression.is_none()))
        }
        _ => None,
    }
}

/// The limit may be on a decimal, or on a quantity for its value.
fn check_decimal_places(node: Node, most: u32, origin: &Arc<Origin>) -> Option<Finding> {
    let holder = node.child("value").unwrap_or(node);
    if holder.shape().form != Some(Form::Decimal) {
        return None;
    }
    let text = holder.text()?;
    let places = u32::try_from(Number::parse(text)?.places()).ok()?;
    if places <= most {
        return None;
    }
    let places = wording::count(places as usize, "decimal place");
    let message =
        format!("{text} has {places}, but {} allows {most} for {}", origin.name, node.name());
    Some(
        Finding::new(&DECIMAL_PLACES, node, message)
            .at(holder.span())
            .help("round it")
            .from(origin),
    )
}

/// The limit may be on an Attachment, or on its data.
fn check_size(node: Node, definition: &ElementDefinition, origin: &Arc<Origin>) -> Option<Finding> {
    let most = definition.max_size?;
    let data = if node.shape().is_a("base64Binary") { node.text() } else { node.text_of("data") };
    let stated = node.text_of("size").and_then(|size| size.parse::<u64>().ok());
    let size = data.map(|data| decoded_size(data) as u64).max(stated)?;
    if size <= most {
        return None;
    }
    let message =
        format!("{} has {size} bytes, but {} allows at most {most}", node.name(), origin.name);
    Some(
        Finding::new(&ATTACHMENT, node, message)
            .help("attach a smaller file")
            .aspect("size")
            .from(origin),
    )
}

fn check_media_type(node: Node, allowed: &[String], origin: &Arc<Origin>) -> Option<Finding> {
    let holder = node.child("contentType")?;
    let stated = holder.text()?;
    if allowed.is_empty() || allowed.iter().any(|it| covers_media_type(it, stated)) {
        return None;
    }
    let allowed = wording::list(allowed, "or");
    let message = format!(
        "{} is of the type {}, but {} allows only {allowed}",
        node.name(),
        quote(stated),
        origin.name
    );
    Some(Finding::new(&ATTACHMENT, node, message).at(holder.span()).from(origin))
}

/// The bound as a value of the same kind. A duration bounds a date by its distance from now.
fn limit<'a>(value: &Value, bound: &Bound, beyond: Ordering) -> Option<Value<'a>> {
    let quantity = || {
        Some(Quantity::from_parts(Number::parse(bound.value.text_of("value")?)?, |name| {
            bound.value.text_of(name)
        }))
    };
    match (value, bound.value.text()) {
        (Value::Temporal(temporal), Some(text)) => {
            let kind = if temporal.kind == TemporalKind::Time {
                TemporalKind::Time
            } else {
                TemporalKind::DateTime
            };
            Temporal::parse(text, kind).map(Value::Temporal)
        }
        (Value::Temporal(_), None) => {
            let seconds = quantity()?.value_in(&Quantity::new(Number::ONE, "s"), true)?;
            Temporal::now()
                .add(if beyond == Ordering::Less { seconds.negate() } else { seconds }, "second")
                .map(Value::Temporal)
        }
        (_, Some(text)) => Number::parse(text).map(Value::Decimal),
        (_, None) => quantity().map(Value::from),
    }
}

fn check_regex(
    node: Node,
    text: &str,
    definition: &ElementDefinition,
    origin: &Origin,
) -> Option<Finding> {
    match matches_regex(text, definition)? {
        Ok(true) => None,
        Ok(false) => {
            let message = format!(
                "{} does not have the format that {} requires for {}",
                quote(text),
                origin.name,
                node.name()
            );
            Some(
                Finding::new(&REGEX, node, message)
                    .help(format!("it must match {}", definition.regex.as_ref()?)),
            )
        }
        Err(error) => Some(Finding::not_checked(
            node,
            &format!("the format of {}", node.name()),
            Doubt::Other(error.to_string()),
        )),
    }
}

fn check_absent_value(
    node: Node,
    definition: &ElementDefinition,
    origin: &Origin,
) -> Option<Finding> {
    let alternatives = &definition.value_alternatives;
    let has_alternative = || {
        node.all("extension")
            .filter_map(|it| it.text_of("url"))
            .any(|url| alternatives.iter().any(|it| it == url))
    };
    let help = if definition.must_have_value {
        "an extension cannot stand in for it".to_owned()
    } else if !alternatives.is_empty() && !has_alternative() {
        format!("only the extension {} can stand in for it", wording::list(alternatives, "or"))
    } else {
        return None;
    };
    let message = format!("{} has no value, and {} requires one", node.name(), origin.name);
    Some(Finding::new(&ABSENT, node, message).help(help))
}
