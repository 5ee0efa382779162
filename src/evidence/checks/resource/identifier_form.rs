//! An identifier of a paper, trial or person, and a SNOMED CT or LOINC code, has its register's form.

use crate::diagnostic::rules;
use crate::element::Node;
use crate::evidence::findings::Findings;
use crate::evidence::registers::{Flaw, Register};
use crate::wording::quote;

pub fn check_identifier<'a>(identifier: Node<'a>, findings: &mut Findings<'a>) {
    check(identifier, "value", Register::of_identifiers, findings);
}

pub fn check_coding<'a>(coding: Node<'a>, findings: &mut Findings<'a>) {
    check(coding, "code", Register::of_codes, findings);
}

fn check<'a>(
    holder: Node<'a>,
    part: &str,
    register_of: fn(&str) -> Option<&'static Register>,
    findings: &mut Findings<'a>,
) {
    let Some(register) = holder.text_of("system").and_then(register_of) else { return };
    let Some((value, text)) = holder.child(part).and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    // An empty or padded value breaks a rule of FHIR's own.
    let text = if part == "code" { text.trim() } else { text };
    let Some(flaw) = (register.flaw)(text).filter(|_| !text.is_empty()) else { return };
    let (text, name) = (quote(text), register.name);
    let (message, help) = match flaw {
        Flaw::Form => (format!("{text} is not {name}"), format!("{name} is {}", register.form)),
        Flaw::CheckDigit { expected } => (
            format!("{text} is not {name}: its other digits give the check digit {expected}"),
            "a digit is mistyped, or two are swapped; copy it again from its source".to_owned(),
        ),
    };
    findings.add(&rules::IDENTIFIER_FORM, holder, message).help(help).label(value, "");
}
