//! An answer lies between its question's least and greatest values, and has no more decimals
//! than it allows.

use std::cmp::Ordering;
use std::fmt::Display;

use super::answer::Answer;
use crate::checks::authoring::shared::typed_value::{TypedValue, fhirpath_of};
use crate::checks::context::Context;
use crate::definitions::Severity;
use crate::diagnostic::{Finding, declare_findings};
use crate::document::Raw;
use crate::fhirpath::{self, Doubt};
use crate::wording::quote;

declare_findings! {
    /// An answer is below the least or above the greatest value that its question allows.
    ///
    /// A limit may be computed by a FHIRPath expression. It is a warning where only the name of a
    /// unit, or a date of another precision, ties the answer to the limit. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-minValue.html>.
    RANGE = "answer/range", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/maxValue", "valueInteger": 120}]}"#,
            r#"{"linkId": "a", "answer": [{"valueInteger": 700}]}"#
        ),
        correction: ("700", "70"),
    }

    /// An answer has more decimal places than its question allows.
    ///
    /// See <https://hl7.org/fhir/extensions/StructureDefinition-maxDecimalPlaces.html>.
    DECIMAL_PLACES = "answer/decimal-places", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "decimal", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/maxDecimalPlaces", "valueInteger": 1}]}"#,
            r#"{"linkId": "a", "answer": [{"valueDecimal": 70.25}]}"#
        ),
        correction: ("70.25", "70.3"),
    }
}

/// Each extension that sets a limit, with the side on which an answer breaks it.
const LIMITS: [(&str, Ordering); 4] = [
    ("minValue", Ordering::Less),
    ("maxValue", Ordering::Greater),
    ("sdc-questionnaire-minQuantity", Ordering::Less),
    ("sdc-questionnaire-maxQuantity", Ordering::Greater),
];

/// Other limits that an expression may give. The checks read only their plain values.
const PLAIN_LIMITS: [&str; 6] = [
    "maxLength",
    "minLength",
    "maxDecimalPlaces",
    "maxSize",
    "questionnaire-minOccurs",
    "questionnaire-maxOccurs",
];

pub fn check<'a>(context: &mut Context<'_, 'a>, answer: &Answer<'_, 'a>) {
    let question = answer.question;
    let not_checked = |id, doubt| {
        Finding::not_checked(
            answer.node,
            &format!("the {id} of {}", quote(question.link_id)),
            doubt,
        )
    };
    for (id, beyond) in LIMITS {
        if let Some(expression) = question.expression_for(id) {
            let outcome = check_computed_limit(context, answer, expression, beyond);
            context.findings.extend(outcome.unwrap_or_else(|doubt| Some(not_checked(id, doubt))));
        } else {
            let limits = question.extension_values(id);
            context.findings.extend(limits.filter_map(|limit| check_limit(answer, limit, beyond)));
        }
    }
    for id in PLAIN_LIMITS.into_iter().filter(|id| question.expression_for(id).is_some()) {
        context.report(not_checked(id, Doubt::Other("it is given by an expression".to_owned())));
    }
    context.findings.extend(check_decimals(answer));
}

fn check_computed_limit<'a>(
    context: &Context<'_, 'a>,
    answer: &Answer<'_, 'a>,
    expression: Raw,
    beyond: Ordering,
) -> Result<Option<Finding>, Doubt> {
    let item = answer.node.lineage().find(|it| it.name() == "item").unwrap_or(answer.node);
    let limit = context.evaluate_limit(fhirpath_of(expression)?, item)?;
    let value = answer.value;
    match value.comparable().and_then(|value| fhirpath::order(&value, &limit).ok()?) {
        Some(order) if order == beyond => {
            Ok(Some(out_of_range(answer, side(beyond), beyond, limit)))
        }
        Some(_) => Ok(None),
        None => Err(Doubt::Other(format!("{value} cannot be compared with {limit}"))),
    }
}

fn side(beyond: Ordering) -> &'static str {
    if beyond.is_lt() { "below" } else { "above" }
}

fn out_of_range(answer: &Answer, relation: &str, beyond: Ordering, limit: impl Display) -> Finding {
    let extreme = if beyond.is_lt() { "least" } else { "greatest" };
    let predicate = format!("is {}, {relation} the {extreme} value allowed, {limit}", answer.value);
    answer.finding(&RANGE, predicate).aspect(extreme)
}

fn check_limit(answer: &Answer, limit: TypedValue, beyond: Ordering) -> Option<Finding> {
    let value = answer.value;
    let fault = |relation| out_of_range(answer, relation, beyond, limit);
    let doubtful = |relation| fault(relation).severity(Severity::Warning).error_to_hl7(true);
    let are_quantities =
        [value, limit].iter().all(|it| it.suffix == "Quantity" && it.number().is_some());
    let order = match (value.suffix, limit.suffix) {
        // A bare number limits a quantity in whatever unit it has.
        ("Quantity", "Decimal" | "Integer") => Some(value.number()?.cmp(&limit.number()?)),
        _ => value.order(limit),
    };
    match order {
        Some(order) if order == beyond => Some(fault(side(beyond))),
        Some(_) if are_quantities && value.part("code").and(limit.part("code")).is_none() => {
            let help = "give both units a system and a code, so that they are sure to be the same";
            Some(doubtful("and only the name of its unit ties it to").help(help))
        }
        Some(_) => None,
        None if are_quantities => Some(fault("whose unit cannot be converted to that of")),
        // HL7's validator takes a year or a month for its first moment.
        None => {
            let start = |it: TypedValue| it.temporal()?.boundary(false, None);
            (start(value)?.compare(start(limit)?)? == beyond)
                .then(|| doubtful("which is not of the same precision as"))
        }
    }
}

fn check_decimals(answer: &Answer) -> Option<Finding> {
    let most = answer.question.count("maxDecimalPlaces")?;
    let places = usize::try_from(answer.value.number()?.places()).ok()?;
    let predicate = || format!("has {places} decimal places, but the Questionnaire allows {most}");
    (places > most).then(|| answer.finding(&DECIMAL_PLACES, predicate()))
}
