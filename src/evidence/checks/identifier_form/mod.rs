//! An identifier of a paper, trial or person, and a SNOMED CT or LOINC code, has its register's form.

mod registers;

use self::registers::{Flaw, Register};
use crate::diagnostic::declare_findings;
use crate::element::Node;
use crate::evidence::findings::Findings;
use crate::wording::quote;

declare_findings! {
    /// An identifier or code does not have the form that its register gives it.
    ///
    /// By its system, a PMID, PMCID, DOI or NCT number must have its form, and an ORCID iD, ISSN,
    /// SNOMED CT id or numeric LOINC code its form and check digit. SNOMED CT expressions are not
    /// checked. No register is asked whether the identifier exists.
    /// See <https://hl7.org/fhir/R5/datatypes.html#Identifier>.
    IDENTIFIER_FORM = "identifier-form", Warning {
        example: r#"{"resourceType": "ResearchStudy", "status": "active",
 "identifier": [{"system": "https://clinicaltrials.gov", "value": "NCT0123456"}]}"#,
        correction: ("NCT0123456", "NCT01234567"),
    }
}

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
    if text.is_empty() {
        return;
    }
    let Some(flaw) = (register.flaw)(text) else { return };
    let (text, name) = (quote(text), register.name);
    let (message, help) = match flaw {
        Flaw::Form => (format!("{text} is not {name}"), format!("{name} is {}", register.form)),
        Flaw::CheckDigit { expected } => (
            format!("{text} is not {name}: its other digits give the check digit {expected}"),
            "a digit is mistyped, or two are swapped; copy it again from its source".to_owned(),
        ),
    };
    findings.add(&IDENTIFIER_FORM, holder, message).help(help).label(value, "");
}
