//! A QuestionnaireResponse against its Questionnaire.

/// The text of a completed response that contains its Questionnaire, for the manual's examples.
macro_rules! example_response {
    ($questions:literal, $items:literal) => {
        concat!(
            r##"{"resourceType": "QuestionnaireResponse", "status": "completed", "questionnaire": "#q",
 "contained": [{"resourceType": "Questionnaire", "id": "q", "status": "active", "item": [
  "##,
            $questions,
            "]}],\n \"item\": [",
            $items,
            "]}"
        )
    };
}

mod answer;
mod attachment;
mod constraints;
mod enablement;
mod items;
mod options;
mod presence;
mod range;
mod reference;
mod text;

use self::answer::Response;
use super::shared::questionnaire::Questionnaire;
use crate::checks::context::{Context, library};
use crate::diagnostic::{Finding, Kinds, declare_findings};
use crate::element::{self, Node};
use crate::fhirpath::{Doubt, Temporal, TemporalKind};
use crate::wording::{self, quote};

declare_findings! {
    /// A response was written outside the period in which its Questionnaire is in use.
    ///
    /// Either date may be a slip, or an outdated Questionnaire was used. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.effectivePeriod>.
    PERIOD = "answer/period", Warning {
        example: r##"{"resourceType": "QuestionnaireResponse", "status": "completed", "questionnaire": "#q",
 "authored": "2019-05-01",
 "contained": [{"resourceType": "Questionnaire", "id": "q", "status": "active",
                "effectivePeriod": {"start": "2024"}}]}"##,
        correction: ("2019", "2025"),
    }

    /// A response's subject is not of a type that its Questionnaire is about.
    ///
    /// The Questionnaire lists the types in `subjectType`. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.subjectType>.
    SUBJECT = "answer/subject", Warning {
        example: r##"{"resourceType": "QuestionnaireResponse", "status": "completed", "questionnaire": "#q",
 "subject": {"reference": "Group/1"},
 "contained": [{"resourceType": "Questionnaire", "id": "q", "status": "active",
                "subjectType": ["Patient"]}]}"##,
        correction: ("Group", "Patient"),
    }
}

pub const ALL_KINDS: Kinds = Kinds::All(&[
    KINDS,
    attachment::KINDS,
    constraints::KINDS,
    items::KINDS,
    options::KINDS,
    presence::KINDS,
    range::KINDS,
    reference::KINDS,
    text::KINDS,
]);

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((link, url)) = node.child("questionnaire").and_then(|it| Some((it, it.text()?)))
    else {
        return;
    };
    let source = library::source(context, link, "Questionnaire", url)
        .filter(|it| !library::is_other_version(url, it.raw().value_of("version")));
    let Some(source) = source else {
        let what = "whether the answers fit their Questionnaire";
        let finding = Finding::not_checked(link, what, Doubt::Absent(url.to_owned()));
        let help = "load the Questionnaire as you would a guide, or validate both files together";
        return context.report(finding.help(help));
    };
    let questionnaire = Questionnaire::read(source.raw());
    let response = Response::new(&questionnaire, node);
    context.findings.extend(check_period(node, &questionnaire));
    context.findings.extend(check_subject(node, &questionnaire));
    constraints::check(context, &response, questionnaire.raw, node);
    items::check(context, &response, node, None);
}

fn check_period(response: Node, questionnaire: &Questionnaire) -> Option<Finding> {
    let (authored, period) =
        (response.child("authored")?, questionnaire.raw.first("effectivePeriod")?);
    let parse = |text| Temporal::parse(text, TemporalKind::DateTime);
    let order = |end| parse(authored.text()?)?.compare(parse(period.value_of(end)?)?);
    let (side, end) = match (order("start"), order("end")) {
        (Some(order), _) if order.is_lt() => ("before it came into use", "start"),
        (_, Some(order)) if order.is_gt() => ("after it went out of use", "end"),
        _ => return None,
    };
    let message = format!("the Questionnaire was filled in {side}, on {}", period.value_of(end)?);
    Some(Finding::new(&PERIOD, authored, message))
}

fn check_subject(response: Node, questionnaire: &Questionnaire) -> Option<Finding> {
    let subject = response.child("subject")?;
    let shape = element::stated_type(subject)?;
    let allowed: Vec<&str> =
        questionnaire.raw.all("subjectType").filter_map(|it| it.value()).collect();
    if allowed.is_empty() || allowed.iter().any(|it| shape.is_a(it)) {
        return None;
    }
    let found = wording::a(shape.type_name());
    let allowed = wording::list(allowed.into_iter().map(quote), "or");
    let message = format!("the subject is {found}, but the Questionnaire is about {allowed}");
    Some(Finding::new(&SUBJECT, subject, message))
}
