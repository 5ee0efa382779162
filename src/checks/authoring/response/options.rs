//! An answer is one of its question's options, or a code of its value set, and so is its unit.

use super::answer::Answer;
use crate::checks::authoring::shared::code_syntax;
use crate::checks::authoring::shared::questionnaire::AnswerConstraint;
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::{Context, raw};
use crate::checks::shared::server;
use crate::checks::shared::suggestion::{Candidate, suggest_codes};
use crate::definitions::{Criteria, Severity, ValueSet};
use crate::diagnostic::{Finding, declare_findings};
use crate::fhirpath::Doubt;
use crate::terminology::{self, Code, Membership};
use crate::wording::{self, quote};

declare_findings! {
    /// An answer is not one of its question's options.
    ///
    /// `answerConstraint` can allow other answers. Free text that is an option's code is a warning.
    /// See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.answerOption>.
    OPTION = "answer/option", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer", "answerOption": [{"valueInteger": 1}, {"valueInteger": 2}]}"#,
            r#"{"linkId": "a", "answer": [{"valueInteger": 3}]}"#
        ),
        correction: ("3", "2"),
    }

    /// An option that rules out all others is chosen together with another answer.
    ///
    /// See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-questionnaire-optionExclusive.html>.
    EXCLUSIVE = "answer/exclusive", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "string", "repeats": true, "answerOption": [{"valueString": "hip"},
   {"valueString": "none", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/questionnaire-optionExclusive", "valueBoolean": true}]}]}"#,
            r#"{"linkId": "a", "answer": [{"valueString": "none"}, {"valueString": "hip"}]}"#
        ),
        correction: (r#", {"valueString": "hip"}]"#, "]"),
    }

    /// A coded answer is not in its question's value set.
    ///
    /// A code of the value set without its system is a warning. A wrong display is reported as such. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.answerValueSet>.
    VALUE_SET = "answer/value-set", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "coding",
   "answerValueSet": "http://hl7.org/fhir/ValueSet/administrative-gender"}"#,
            r#"{"linkId": "a", "answer": [{"valueCoding": {"code": "male"}}]}"#
        ),
        correction: (r#"{"code""#, r#"{"system": "http://hl7.org/fhir/administrative-gender", "code""#),
    }

    /// A quantity does not have one of the units that its question offers.
    ///
    /// Units are compared by their system and code. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-questionnaire-unitOption.html>.
    UNIT = "answer/unit", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "quantity", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/questionnaire-unitOption",
    "valueCoding": {"system": "http://unitsofmeasure.org", "code": "kg"}}]}"#,
            r#"{"linkId": "a", "answer": [{"valueQuantity":
  {"value": 70, "system": "http://unitsofmeasure.org", "code": "[lb_av]"}}]}"#
        ),
        correction: ("[lb_av]", "kg"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, answer: &Answer<'_, 'a>) {
    let Answer { question, value, .. } = *answer;
    let is_free = match question.answer_constraint() {
        AnswerConstraint::OptionsOnly => false,
        AnswerConstraint::OptionsOrType => question.answer_type() == Some(value.suffix),
        AnswerConstraint::OptionsOrString => value.suffix == "String" || is_bare_display(value),
    };
    if let Some((option, _)) = question.options().find(|(_, it)| value.is_same_as(*it)) {
        let is_exclusive = raw::extension_texts(option, "questionnaire-optionExclusive");
        let has_others = answer.node.parent().is_some_and(|it| it.siblings().len() > 1);
        if has_others && is_exclusive.into_iter().any(|it| it == "true") {
            let predicate = format!("is {value}, which rules out any other answer");
            context.report(answer.finding(&EXCLUSIVE, predicate));
        }
    } else if is_free {
        context.findings.extend(spelt_out_option(answer));
    } else if question.options().next().is_some() {
        context.report(not_an_option(answer));
    } else if let Some(url) = question.raw.value_of("answerValueSet") {
        check_membership(context, answer, url, &format!("is {value}"));
    }
}

fn is_bare_display(value: TypedValue) -> bool {
    value.suffix == "Coding" && value.part("code").or(value.part("system")).is_none()
}

/// Free text that is an option's code was most likely meant as that option.
fn spelt_out_option(answer: &Answer) -> Option<Finding> {
    let text = answer.value.text()?;
    answer.question.options().find(|(_, option)| option.part("code") == Some(text))?;
    let predicate = format!("is the text {}, which is the code of an option", quote(text));
    let finding = answer.finding(&OPTION, predicate).severity(Severity::Warning);
    Some(finding.help("to choose the option, write a valueCoding"))
}

#[cold]
fn not_an_option(answer: &Answer) -> Finding {
    const MOST_LISTED: usize = 12;
    let options: Vec<TypedValue> = answer.question.options().map(|(_, it)| it).collect();
    if let Some(finding) = of_another_system(answer, &options) {
        return finding;
    }
    let help = if options.len() > MOST_LISTED {
        format!("use one such as {}", wording::list(&options[..MOST_LISTED / 2], "or"))
    } else {
        format!("use {}", wording::list(&options, "or"))
    };
    answer
        .finding(&OPTION, format!("is {}, which is not one of its options", answer.value))
        .help(help)
}

/// Where an option has the answer's code, the fault is in the system.
fn of_another_system(answer: &Answer, options: &[TypedValue]) -> Option<Finding> {
    let value = answer.value;
    if value.suffix != "Coding" {
        return None;
    }
    let code = value.part("code")?;
    let system = options.iter().find(|it| it.part("code") == Some(code))?.part("system")?;
    let stated = match value.part("system") {
        Some(own) => format!("of the system {own}"),
        None => "without a system".to_owned(),
    };
    let predicate =
        format!("is {value} {stated}, but the option with that code has the system {system}");
    Some(answer.finding(&OPTION, predicate).help(format!("set the answer's system to {system}")))
}

/// Reports an answer whose code or unit is not in the value set. `has` says what it has instead.
fn check_membership<'a>(
    context: &mut Context<'_, 'a>,
    answer: &Answer<'_, 'a>,
    url: &str,
    has: &str,
) {
    let (node, release) = (answer.node, answer.node.tree.release);
    let value_set = answer.response.value_set(context, url);
    let value_set = value_set.as_deref();
    let code = node.text().or(node.text_of("code"));
    let offline = match (value_set, code) {
        (None, _) => Membership::Unknown(url),
        (Some(set), Some(code)) if is_ruled_out_by_syntax(set, code) => Membership::No,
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
        Ok(true) if answer.value.suffix == "Coding" && node.child("system").is_none() => {
            let finding = answer.finding(&VALUE_SET, format!("{has}, but names no system"));
            let help = "add the system, without which a code has no sure meaning";
            context.report(finding.help(help).severity(Severity::Warning).error_to_hl7(true));
        }
        Ok(true) => {}
        Ok(false) => {
            let known = value_set.into_iter().flat_map(|it| terminology::known_codes(release, it));
            let known: Vec<_> =
                known.map(|it| Candidate { code: it.code, display: None }).collect();
            let is_known = known.iter().any(|it| Some(it.code) == code);
            let (system, help) = match node.text_of("system") {
                Some(system) if is_known => {
                    let help = "the value set has this code, but of another system";
                    (format!(" of the system {system}"), Some(help.to_owned()))
                }
                _ if known.is_empty() => (String::new(), None),
                _ => (String::new(), Some(suggest_codes(code, &known))),
            };
            let kind = if answer.value.suffix == "Quantity" { &UNIT } else { &VALUE_SET };
            let predicate = format!("{has}{system}, which is not in the value set {url}");
            context.report(answer.finding(kind, predicate).maybe_help(help));
        }
        Err(undecided) => context.report(*undecided),
    }
}

/// Whether the value set draws only on whole systems whose codes all look otherwise.
fn is_ruled_out_by_syntax(value_set: &ValueSet, code: &str) -> bool {
    let rules_out = |it: &Criteria| {
        it.codes.is_empty()
            && it
                .system
                .as_ref()
                .is_some_and(|system| code_syntax::expected_syntax(system.url(), code).is_some())
    };
    !value_set.includes.is_empty() && value_set.includes.iter().all(rules_out)
}

/// A quantity has one of the units that its question offers.
pub fn check_unit<'a>(context: &mut Context<'_, 'a>, answer: &Answer<'_, 'a>) {
    let Answer { question, value, .. } = *answer;
    let has = match (value.part("code"), value.part("unit")) {
        (Some(code), _) => format!("has the unit {}", quote(code)),
        (None, Some(name)) => format!("has the uncoded unit {}", quote(name)),
        (None, None) => "has no unit".to_owned(),
    };
    let offered: Vec<TypedValue> = question.extension_values("questionnaire-unitOption").collect();
    let is_used =
        |unit: &TypedValue| ["system", "code"].iter().all(|it| unit.part(it) == value.part(it));
    if offered.iter().any(is_used) {
        return;
    }
    if let Some(url) =
        question.extension_values("questionnaire-unitValueSet").find_map(TypedValue::text)
    {
        check_membership(context, answer, url, &has);
    } else if !offered.is_empty() {
        let help = format!("use the code {}, with its system", wording::list(&offered, "or"));
        context.report(
            answer
                .finding(&UNIT, format!("{has}, which the Questionnaire does not offer"))
                .help(help),
        );
    }
}
