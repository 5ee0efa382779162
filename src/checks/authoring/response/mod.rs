//! A QuestionnaireResponse against its Questionnaire.

mod attachment;
mod enablement;
mod expression;
mod filling;
mod items;
mod options;
mod range;
mod reference;
mod text;
mod units;

use self::filling::Filling;
use super::form::Form;
use super::shared::library;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::{self, Node};
use crate::fhirpath::{Doubt, Temporal, TemporalKind};
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, response: Node<'a>) {
    let Some((link, url)) = response.child("questionnaire").and_then(|it| Some((it, it.text()?)))
    else {
        return;
    };
    let written = library::written(context, link, "Questionnaire", url)
        .filter(|it| !library::is_other_version(url, it.raw().value_of("version")));
    let Some(written) = written else {
        let what = "whether the answers fit their form";
        let finding = Finding::not_checked(link, what, Doubt::Absent(url.to_owned()));
        let help = "load the Questionnaire with --ig, or validate both with --check-references";
        return context.report(finding.help(help));
    };
    let form = Form::read(written.raw());
    context.findings.extend(check_period(response, &form));
    context.findings.extend(check_subject(response, &form));
    items::check(context, &Filling::new(&form, response), response, None);
}

fn check_period(response: Node, form: &Form) -> Option<Finding> {
    let (authored, period) = (response.child("authored")?, form.raw.first("effectivePeriod")?);
    let parse = |text| Temporal::parse(text, TemporalKind::DateTime);
    let order = |end| parse(authored.text()?)?.compare(parse(period.value_of(end)?)?);
    let (side, end) = match (order("start"), order("end")) {
        (Some(order), _) if order.is_lt() => ("before it came into use", "start"),
        (_, Some(order)) if order.is_gt() => ("after it went out of use", "end"),
        _ => return None,
    };
    let message = format!("the form was filled in {side}, on {}", period.value_of(end)?);
    Some(Finding::warning(&rules::ANSWER, authored, message))
}

fn check_subject(response: Node, form: &Form) -> Option<Finding> {
    let subject = response.child("subject")?;
    let shape = element::stated_type(subject)?;
    let allowed: Vec<&str> = form.raw.all("subjectType").filter_map(|it| it.value()).collect();
    (!allowed.is_empty() && !allowed.iter().any(|it| shape.is_a(it))).then(|| {
        let (found, allowed) = (wording::a(shape.type_name()), allowed.into_iter().map(quote));
        let message = format!(
            "the subject is {found}, but the form is about {}",
            wording::list(allowed, "or")
        );
        Finding::warning(&rules::ANSWER, subject, message)
    })
}
