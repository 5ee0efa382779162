//! An answer lies between its question's least and greatest values, and has no more decimals
//! than it allows.

use std::cmp::Ordering;

use super::filling::Answer;
use crate::checks::authoring::form::Datum;
use crate::checks::context::Context;
use crate::definitions::Severity;
use crate::diagnostic::Finding;

/// Each extension that sets a limit, with the side on which an answer breaks it.
const LIMITS: [(&str, Ordering); 4] = [
    ("minValue", Ordering::Less),
    ("maxValue", Ordering::Greater),
    ("sdc-questionnaire-minQuantity", Ordering::Less),
    ("sdc-questionnaire-maxQuantity", Ordering::Greater),
];

pub fn check(context: &mut Context, answer: &Answer) {
    for (id, beyond) in LIMITS {
        let limits = answer.question.settings(id);
        context.findings.extend(limits.filter_map(|limit| check_limit(answer, limit, beyond)));
    }
    context.findings.extend(check_decimals(answer));
}

fn check_limit(answer: &Answer, limit: Datum, beyond: Ordering) -> Option<Finding> {
    let value = answer.value;
    let (side, extreme) = if beyond.is_lt() { ("below", "least") } else { ("above", "greatest") };
    let fault = |relation: &str| {
        let predicate = format!("is {value}, {relation} the {extreme} value allowed, {limit}");
        answer.fault(extreme, predicate)
    };
    let doubtful = |relation| fault(relation).severity(Severity::Warning).error_to_hl7(true);
    let are_quantities =
        [value, limit].iter().all(|it| it.suffix == "Quantity" && it.number().is_some());
    let order = match (value.suffix, limit.suffix) {
        // A bare number limits a quantity in whatever unit it has.
        ("Quantity", "Decimal" | "Integer") => Some(value.number()?.cmp(&limit.number()?)),
        _ => value.order(limit),
    };
    match order {
        Some(order) if order == beyond => Some(fault(side)),
        Some(_) if are_quantities && value.part("code").and(limit.part("code")).is_none() => {
            let help = "give both units a system and a code, so that they are sure to be the same";
            Some(doubtful("and only the name of its unit ties it to").help(help))
        }
        Some(_) => None,
        None if are_quantities => Some(fault("whose unit cannot be converted to that of")),
        // HL7's validator takes a year or a month for its first moment.
        None => {
            let start = |it: Datum| it.temporal()?.boundary(false, None);
            (start(value)?.compare(start(limit)?)? == beyond)
                .then(|| doubtful("which is not of the same precision as"))
        }
    }
}

fn check_decimals(answer: &Answer) -> Option<Finding> {
    let most = answer.question.count("maxDecimalPlaces")?;
    let places = usize::try_from(answer.value.number()?.places()).ok()?;
    let predicate = || format!("has {places} decimal places, but the form allows {most}");
    (places > most).then(|| answer.fault("decimals", predicate()))
}
