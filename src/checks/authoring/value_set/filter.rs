//! A filter names a property of its code system, with an operator and a value that suit it.

use super::ecl;
use crate::checks::authoring::shared::code_syntax::{LOINC, SNOMED_CT};
use crate::checks::authoring::shared::codes::System;
use crate::checks::authoring::shared::standard_property;
use crate::checks::context::{Context, library};
use crate::definitions::Severity;
use crate::diagnostic::{Finding, declare_findings};
use crate::document::Raw;
use crate::element::Node;
use crate::fhirpath::{Number, Temporal, TemporalKind};
use crate::matcher::{MatchError, Matcher};
use crate::terminology::Membership;
use crate::wording::{self, quote};

declare_findings! {
    /// A filter's operator or value does not suit its property.
    ///
    /// A code in the value must exist. A property that the system does not declare is a warning,
    /// since a supplement may add it. See
    /// <https://hl7.org/fhir/R5/valueset-definitions.html#ValueSet.compose.include.filter>.
    FILTER = "value-set/filter", Error {
        example: r#"{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"system": "http://hl7.org/fhir/publication-status",
   "filter": [{"property": "concept", "op": "is-a", "value": "final"}]}]}}"#,
        correction: ("final", "active"),
    }
}

/// What may stand before a number or a date, as in a search.
const COMPARATORS: [&str; 9] = ["eq", "ne", "gt", "lt", "ge", "le", "sa", "eb", "ap"];

const HIERARCHY_OPERATORS: [&str; 6] =
    ["is-a", "is-not-a", "descendent-of", "descendent-leaf", "child-of", "generalizes"];

/// What a property's values are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Values {
    OwnCodes,
    Codings,
    Booleans,
    Integers,
    Decimals,
    Dates,
    SnomedConstraints,
    OneOf(&'static [&'static str]),
    Any,
}

pub fn check<'a>(context: &mut Context<'_, 'a>, filter: Node<'a>) {
    let Some(criteria) = filter.parent() else { return };
    let (Some(url), Some(property), Some(operator)) =
        (criteria.text_of("system"), filter.text_of("property"), filter.text_of("op"))
    else {
        return;
    };
    let system = System::find(context, filter, url, criteria.text_of("version"));
    let source =
        system.definition.as_ref().and(library::source(context, filter, "CodeSystem", url));
    let source = source.as_ref().map(library::Source::raw);
    let values = values_of(url, source, property);
    if values.is_none() && system.is_complete() {
        context.findings.extend(source.and_then(|it| unknown_property(filter, it, property)));
    }
    let values = values.unwrap_or(Values::Any);
    context.findings.extend(check_operator(filter, source, values));
    let Some((holder, value)) = filter.child("value").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    let judge = |values, text| check_value(context, holder, &system, values, text);
    let findings: Vec<Finding> = match operator {
        "exists" => judge(Values::Booleans, value).into_iter().collect(),
        "regex" => check_regex(holder, value).into_iter().collect(),
        "in" | "not-in" if values != Values::SnomedConstraints => {
            value.split(',').filter_map(|it| judge(values, it.trim())).collect()
        }
        _ => judge(values, value).into_iter().collect(),
    };
    context.findings.extend(findings);
}

fn declared<'d>(system: Option<Raw<'d>>, list: &str, code: &str) -> Option<Raw<'d>> {
    system?.all(list).find(|it| it.value_of("code") == Some(code))
}

/// `None` for a property that is not known.
fn values_of(url: &str, source: Option<Raw>, property: &str) -> Option<Values> {
    let declared_type = declared(source, "property", property).and_then(|it| it.value_of("type"));
    Some(match (url, property, declared_type.or(standard_property::type_of(property))) {
        (LOINC, "copyright", _) => Values::OneOf(&["LOINC", "3rdParty"]),
        (SNOMED_CT, "constraint", _) => Values::SnomedConstraints,

        (SNOMED_CT, "expressions", _) | (_, _, Some("boolean")) => Values::Booleans,
        (_, "concept" | "code" | "parent" | "child", None | Some("code")) => Values::OwnCodes,
        (_, _, Some("Coding")) => Values::Codings,

        (_, _, Some("integer")) => Values::Integers,
        (_, _, Some("decimal")) => Values::Decimals,
        (_, _, Some("dateTime")) => Values::Dates,
        (_, _, Some(_)) | (_, "display" | "designation" | "definition", _) => Values::Any,
        _ => declared(source, "filter", property).map(|_| Values::Any)?,
    })
}

/// A supplement may add the property, so this is a warning.
fn unknown_property(filter: Node, system: Raw, property: &str) -> Option<Finding> {
    let known =
        system.all("property").chain(system.all("filter")).filter_map(|it| it.value_of("code"));
    let message = format!("the code system declares no property or filter {}", quote(property));
    let finding = Finding::warning(&FILTER, filter.child("property")?, message);
    Some(finding.maybe_help(wording::did_you_mean(property, known)))
}

fn check_operator(filter: Node, source: Option<Raw>, values: Values) -> Option<Finding> {
    let (holder, property) = (filter.child("op")?, filter.text_of("property")?);
    let operator = holder.text()?;
    let message = || format!("the operator {operator} does not apply to {}", quote(property));
    let finding = || Finding::new(&FILTER, holder, message());
    if let Some(declared) = declared(source, "filter", property) {
        let allowed: Vec<&str> = declared.all("operator").filter_map(Raw::value).collect();
        let help = || format!("the code system allows {}", wording::list(&allowed, "or"));
        return (!allowed.is_empty() && !allowed.contains(&operator))
            .then(|| finding().help(help()));
    }
    match values {
        Values::OwnCodes if property == "concept" && matches!(operator, "regex" | "exists") => {
            Some(finding().severity(Severity::Warning).error_to_hl7(true).help("filter on code"))
        }
        Values::SnomedConstraints if operator != "=" => Some(finding().help("use =")),
        Values::OwnCodes | Values::Codings | Values::Any => None,
        _ => HIERARCHY_OPERATORS
            .contains(&operator)
            .then(|| finding().help("its values are no codes")),
    }
}

fn check_regex(holder: Node, pattern: &str) -> Option<Finding> {
    let error @ MatchError::Invalid(_) = Matcher::whole(pattern).err()? else { return None };
    Some(Finding::new(&FILTER, holder, error.to_string()))
}

fn check_value<'a>(
    context: &Context<'_, 'a>,
    holder: Node<'a>,
    system: &System<'_, 'a>,
    values: Values,
    text: &str,
) -> Option<Finding> {
    let unknown = |system: &System<'_, 'a>, code| {
        let is_unknown = system.defines(code) == Membership::No;
        is_unknown.then(|| system.unknown_code(context, &FILTER, holder, code))
    };
    let bare = COMPARATORS.iter().find_map(|it| text.strip_prefix(it)).unwrap_or(text);
    let wanted = match values {
        Values::OwnCodes => return unknown(system, text),
        Values::Codings => match text.rsplit_once('#').or_else(|| text.rsplit_once('|')) {
            Some((url, code)) => return unknown(&System::find(context, holder, url, None), code),
            None => "a coding, written as system#code".to_owned(),
        },
        Values::Booleans if !matches!(text, "true" | "false") => "true or false".to_owned(),
        Values::Integers if bare.parse::<i64>().is_err() => "a whole number".to_owned(),
        Values::Decimals if Number::parse(bare).is_none() => "a number".to_owned(),
        Values::Dates if Temporal::parse(bare, TemporalKind::DateTime).is_none() => {
            "a date".to_owned()
        }
        Values::OneOf(words) if !words.contains(&text) => wording::list(words, "or"),
        Values::SnomedConstraints => format!("an expression constraint, but {}", ecl::fault(text)?),
        _ => return None,
    };
    let message = format!("the filter's value {} must be {wanted}", quote(text));
    Some(Finding::new(&FILTER, holder, message).aspect(text))
}
