//! A text has the length and the form that its question asks for.

use super::filling::Answer;
use crate::checks::context::Context;
use crate::definitions::Severity;
use crate::diagnostic::Finding;
use crate::fhirpath::Doubt;
use crate::matcher::Matcher;
use crate::wording::{self, quote};

pub fn check(context: &mut Context, answer: &Answer) {
    let Some(text) = answer.value.text() else { return };
    context.findings.extend(check_length(answer, text));
    context.findings.extend(check_regex(answer, text));
    if answer.question.kind == "string" && text.contains(['\n', '\r']) {
        let finding = answer.fault("lines", "has a line break, but is meant to be a short text");
        let help = "a question of the type text takes several lines";
        context.report(finding.severity(Severity::Warning).help(help));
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
    Some(answer.fault("length", format!("has {length}, but the form {demand}")))
}

fn check_regex(answer: &Answer, text: &str) -> Option<Finding> {
    let setting = |id| answer.question.settings(id).next()?.text();
    let pattern = setting("regex")?;
    match Matcher::whole(pattern).and_then(|matcher| matcher.is_match(text)) {
        Ok(true) => None,
        Ok(false) => {
            let help = match setting("entryFormat") {
                Some(example) => {
                    format!("write it like {}; it must match {pattern}", quote(example))
                }
                None => format!("it must match {pattern}"),
            };
            let predicate = format!("is {}, which is not of the form required", quote(text));
            Some(answer.fault("regex", predicate).help(help))
        }
        Err(error) => {
            let doubt = Doubt::Other(error.to_string());
            Some(Finding::not_checked(answer.node, "the form of the answer", doubt))
        }
    }
}
