//! A text has the length and the format that its question asks for.

use super::answer::Answer;
use crate::checks::context::Context;

use crate::diagnostic::{Finding, declare_findings};
use crate::fhirpath::Doubt;
use crate::matcher::Matcher;
use crate::wording::{self, quote};

declare_findings! {
    /// A text is shorter or longer than its question allows.
    ///
    /// The limits are `maxLength` and the extension `minLength`, in characters. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.maxLength>.
    LENGTH = "answer/length", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "string", "maxLength": 2}"#,
            r#"{"linkId": "a", "answer": [{"valueString": "Chile"}]}"#
        ),
        correction: ("Chile", "CL"),
    }

    /// A text does not match its question's regular expression.
    ///
    /// The whole text must match. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-regex.html>.
    REGEX = "answer/regex", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "string", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/regex", "valueString": "[A-Z]{2}"}]}"#,
            r#"{"linkId": "a", "answer": [{"valueString": "Chile"}]}"#
        ),
        correction: ("Chile", "CL"),
    }

    /// The answer to a question of the type `string` has a line break.
    ///
    /// That type is for a few words. The type `text` takes several lines. See
    /// <https://hl7.org/fhir/R5/codesystem-item-type.html>.
    LINE_BREAK = "answer/line-break", Warning {
        example: example_response!(
            r#"{"linkId": "a", "type": "string"}"#,
            r#"{"linkId": "a", "answer": [{"valueString": "Hip\nKnee"}]}"#
        ),
        correction: (r#""string""#, r#""text""#),
    }
}

pub fn check(context: &mut Context, answer: &Answer) {
    let Some(text) = answer.value.text() else { return };
    context.findings.extend(check_length(answer, text));
    context.findings.extend(check_regex(answer, text));
    if answer.question.kind == "string" && text.contains(['\n', '\r']) {
        let finding =
            answer.finding(&LINE_BREAK, "has a line break, but is meant to be a short text");
        let help = "a question of the type text takes several lines";
        context.report(finding.help(help));
    }
}

fn check_length(answer: &Answer, text: &str) -> Option<Finding> {
    let length = text.chars().count();
    let demand = match (answer.question.count("minLength"), answer.question.max_length()) {
        (Some(least), _) if length < least => format!("requires at least {least}"),
        (_, Some(most)) if length > most => format!("allows at most {most}"),
        _ => return None,
    };
    let length = wording::count(length, "character");
    Some(answer.finding(&LENGTH, format!("has {length}, but the Questionnaire {demand}")))
}

fn check_regex(answer: &Answer, text: &str) -> Option<Finding> {
    let value_of = |id| answer.question.extension_values(id).next()?.text();
    let pattern = value_of("regex")?;
    match Matcher::whole(pattern).and_then(|matcher| matcher.is_match(text)) {
        Ok(true) => None,
        Ok(false) => {
            let help = match value_of("entryFormat") {
                Some(example) => {
                    format!("write it like {}; it must match {pattern}", quote(example))
                }
                None => format!("it must match {pattern}"),
            };
            let predicate = format!("is {}, which does not have the required format", quote(text));
            Some(answer.finding(&REGEX, predicate).help(help))
        }
        Err(error) => {
            let doubt = Doubt::Other(error.to_string());
            Some(Finding::not_checked(answer.node, "the format of the answer", doubt))
        }
    }
}
