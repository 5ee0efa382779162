//! An answer is one of its question's options, or a code of its value set.

use super::filling::Answer;
use crate::checks::authoring::form::{Datum, Openness};
use crate::checks::authoring::shared::{code_form, raw};
use crate::checks::context::Context;
use crate::checks::shared::server;
use crate::checks::shared::suggestion::{Candidate, suggest_codes};
use crate::definitions::{Criteria, Severity, ValueSet};
use crate::diagnostic::Finding;
use crate::fhirpath::Doubt;
use crate::terminology::{self, Code, Membership};
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, answer: &Answer<'_, 'a>) {
    let Answer { question, value, .. } = *answer;
    let is_free = match question.openness() {
        Openness::OptionsOnly => false,
        Openness::AnyOfItsType => question.answer_type() == Some(value.suffix),
        Openness::AnyText => value.suffix == "String" || is_bare_display(value),
    };
    if let Some((option, _)) = question.options().find(|(_, it)| value.is_same_as(*it)) {
        let is_exclusive = raw::extension_texts(option, "questionnaire-optionExclusive");
        let has_others = answer.node.parent().is_some_and(|it| it.siblings().len() > 1);
        if has_others && is_exclusive.into_iter().any(|it| it == "true") {
            let predicate = format!("is {value}, which rules out any other answer");
            context.report(answer.fault("exclusive", predicate));
        }
    } else if is_free {
        context.findings.extend(spelt_out_option(answer));
    } else if question.options().next().is_some() {
        context.report(not_an_option(answer));
    } else if let Some(url) = question.raw.value_of("answerValueSet") {
        check_membership(context, answer, url, &format!("is {value}"));
    }
}

fn is_bare_display(value: Datum) -> bool {
    value.suffix == "Coding" && value.part("code").or(value.part("system")).is_none()
}

/// Free text that is an option's code was most likely meant as that option.
fn spelt_out_option(answer: &Answer) -> Option<Finding> {
    let text = answer.value.text()?;
    answer.question.options().find(|(_, option)| option.part("code") == Some(text))?;
    let predicate = format!("is the text {}, which is the code of an option", quote(text));
    let finding = answer.fault("option", predicate).severity(Severity::Warning);
    Some(finding.help("to choose the option, write a valueCoding"))
}

#[cold]
fn not_an_option(answer: &Answer) -> Finding {
    const MOST_LISTED: usize = 12;
    let options: Vec<Datum> = answer.question.options().map(|(_, it)| it).collect();
    if let Some(finding) = of_another_system(answer, &options) {
        return finding;
    }
    let help = match options.len() > MOST_LISTED {
        true => format!("use one such as {}", wording::list(&options[..MOST_LISTED / 2], "or")),
        false => format!("use {}", wording::list(&options, "or")),
    };
    answer
        .fault("option", format!("is {}, which is not one of its options", answer.value))
        .help(help)
}

/// Where an option has the answer's code, the fault is in the system.
fn of_another_system(answer: &Answer, options: &[Datum]) -> Option<Finding> {
    let value = answer.value;
    let code = value.part("code").filter(|_| value.suffix == "Coding")?;
    let system = options.iter().find(|it| it.part("code") == Some(code))?.part("system")?;
    let stated = match value.part("system") {
        Some(own) => format!("of the system {own}"),
        None => "without a system".to_owned(),
    };
    let predicate =
        format!("is {value} {stated}, but the option with that code has the system {system}");
    Some(answer.fault("option", predicate).help(format!("set the answer's system to {system}")))
}

/// Reports an answer whose code or unit is not in the value set. `has` says what it has instead.
pub fn check_membership<'a>(
    context: &mut Context<'_, 'a>,
    answer: &Answer<'_, 'a>,
    url: &str,
    has: &str,
) {
    let (node, release) = (answer.node, answer.node.tree.release);
    let value_set = answer.filling.value_set(context, url);
    let value_set = value_set.as_deref();
    let code = node.text().or(node.text_of("code"));
    let offline = match (value_set, code) {
        (None, _) => Membership::Unknown(url),
        (Some(set), Some(code)) if is_of_no_form_in(set, code) => Membership::No,
        // The value set implies the system of a code that names none.
        (Some(set), Some(code)) if node.child("system").is_none() => {
            terminology::membership(release, set, Code { system: None, code })
        }
        (Some(set), _) => terminology::element_membership(release, set, node),
    };
    let is_member = match (offline, &context.session.inquiry) {
        (Membership::Unknown(_), Some(inquiry)) => {
            server::membership(inquiry, node, url, value_set)
        }
        (Membership::Unknown(needed), None) => {
            let what = format!("the answer to {}", quote(answer.question.link_id));
            Err(Finding::not_checked(node, &what, Doubt::Terminology(needed.to_owned())).into())
        }
        (decided, _) => Ok(decided == Membership::Yes),
    };
    match is_member {
        Ok(true) => {}
        Ok(false) => {
            let known = value_set.into_iter().flat_map(|it| terminology::known_codes(release, it));
            let known: Vec<_> =
                known.map(|it| Candidate { code: it.code, display: None }).collect();
            let is_known = known.iter().any(|it| Some(it.code) == code);
            let help = match is_known {
                true => Some("the value set has this code, but of another system".to_owned()),
                false => (!known.is_empty()).then(|| suggest_codes(code, &known)),
            };
            let system = node.text_of("system").filter(|_| is_known);
            let system = system.map(|it| format!(" of the system {it}")).unwrap_or_default();
            let predicate = format!("{has}{system}, which is not in the value set {url}");
            context.report(answer.fault(url, predicate).maybe_help(help));
        }
        Err(undecided) => context.report(*undecided),
    }
}

/// Whether the value set draws only on whole systems whose codes all look otherwise.
fn is_of_no_form_in(value_set: &ValueSet, code: &str) -> bool {
    let rules_out = |it: &Criteria| {
        let system = it.system.as_ref().filter(|_| it.codes.is_empty());
        system.is_some_and(|system| code_form::expected_form(system.url(), code).is_some())
    };
    !value_set.includes.is_empty() && value_set.includes.iter().all(rules_out)
}
