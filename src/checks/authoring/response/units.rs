//! A quantity has one of the units that its question offers.

use super::filling::Answer;
use super::options;
use crate::checks::authoring::form::Datum;
use crate::checks::context::Context;
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, answer: &Answer<'_, 'a>) {
    let Answer { question, value, .. } = *answer;
    let has = match (value.part("code"), value.part("unit")) {
        (Some(code), _) => format!("has the unit {}", quote(code)),
        (None, Some(name)) => format!("has the uncoded unit {}", quote(name)),
        (None, None) => "has no unit".to_owned(),
    };
    let offered: Vec<Datum> = question.settings("questionnaire-unitOption").collect();
    let is_used =
        |unit: &Datum| ["system", "code"].iter().all(|it| unit.part(it) == value.part(it));
    if offered.iter().any(is_used) {
        return;
    }
    if let Some(url) = question.settings("questionnaire-unitValueSet").find_map(Datum::text) {
        options::check_membership(context, answer, url, &has);
    } else if !offered.is_empty() {
        let help = format!("use the code {}, with its system", wording::list(&offered, "or"));
        context.report(
            answer.fault("unit", format!("{has}, which the form does not offer")).help(help),
        );
    }
}
