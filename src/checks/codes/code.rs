//! Whether the code of a coding, or the unit of a quantity, exists in its code system.

use super::remote::{Answer, Inquiry, Question};
use crate::checks::context::{Coded, Context};
use crate::checks::shared::hl7::only_to_hl7;
use crate::checks::shared::server;
use crate::checks::shared::suggestion::{Candidate, fix_case, has_same_letters, suggest_codes};
use crate::definitions::{Catalogue, CodeSystem, Concept, Content, Role, Severity};
use crate::diagnostic::{Finding, Fix, Setting, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::terminology::{self, Grammar, Membership};
use crate::wording::{self, quote};

declare_findings! {
    /// A code system has no such code.
    ///
    /// This is checked for any coding or unit whose system is known in full, whether or not the
    /// element is bound to a value set. UCUM units, language tags and media types are checked by
    /// their grammar. It is a warning if the code may come from another version of the system.
    /// See <https://hl7.org/fhir/R5/datatypes.html#Coding>.
    UNKNOWN_CODE = "code/unknown", Error {
        has_fix: true,
        example: r#"{"resourceType": "Observation", "status": "final", "code": {"text": "Dose"},
 "valueQuantity": {"value": 5, "system": "http://unitsofmeasure.org", "code": "mcg"}}"#,
        correction: ("mcg", "ug"),
    }

    /// A code is not in our list of a system's codes, and looks like a mistake for one that is.
    ///
    /// Some code systems, such as SEVCO, keep growing, and only part of each is built in. So the
    /// code may be new, and right. An unlisted code that resembles no listed one is `not-checked`.
    /// See <https://hl7.org/fhir/R5/codesystem.html#fragments>.
    UNLISTED_CODE = "code/unlisted", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Basic", "code": {"coding": [
  {"system": "https://fevir.net/sevco", "code": "SEVCO:0002", "display": "selection bias"}]}}"#,
        correction: ("0002", "00002"),
    }

    /// The terminology server says that a code is inactive.
    ///
    /// The code still has its meaning, but its system advises against it in new data.
    /// See <https://hl7.org/fhir/R5/codesystem.html#status>.
    INACTIVE_CODE = "code/inactive", Warning {}
}

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(coded) = context.coded(node).filter(|coded| coded.concept.is_none()) else { return };
    match terminology::defines(coded.url, coded.system, coded.code) {
        Membership::No => context.report(unknown_code(coded)),
        Membership::Unknown(_) if node.role() == Role::Coding => {
            check_unlisted(context, node, coded);
        }
        _ => {}
    }
}

#[cold]
fn unknown_code(Coded { url, version, code, holder, system, .. }: Coded) -> Finding {
    let message = format!("there is no code {} in {url}", quote(code));
    let mut finding = Finding::new(&UNKNOWN_CODE, holder, message).label("unknown code");
    if system.is_some_and(|system| is_other_version(version, system)) {
        finding = finding.severity(Severity::Warning);
    }
    match (Grammar::of(url), system) {
        (Some(grammar), _) => finding.help(grammar.advice()),
        (None, Some(system)) => with_suggestions(finding, holder, system),
        (None, None) => finding,
    }
}

fn is_other_version(stated: Option<&str>, system: &CodeSystem) -> bool {
    stated.is_some() && stated != system.version.as_deref()
}

fn with_suggestions(finding: Finding, holder: Node, system: &CodeSystem) -> Finding {
    let known: Vec<Candidate> = system.concepts.iter().map(Candidate::of).collect();
    finding.help(suggest_codes(holder.text(), &known)).fix(fix_case(holder, &known))
}

/// Says what can be said of a code whose system is not at hand in full.
fn check_unlisted<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>, coded: Coded<'a>) {
    let (session, url) = (context.session, coded.url);
    if let Some(inquiry) = &session.inquiry {
        context.findings.extend(ask_server(inquiry, coding));
    }
    let list = match coded.system {
        Some(system) => system,
        None => match session.catalogue.earlier_edition(url) {
            Some(list) if coding.tree.release.code_system(url).is_none() => list,
            _ => return context.findings.extend(in_no_release(session.catalogue, coded)),
        },
    };
    if list.concept(coded.code).is_some() {
        return;
    }
    // HL7's validator takes a package's word that its list is complete.
    let is_error_to_hl7 = coded.system.is_some()
        && list.content == Content::Complete
        && !is_other_version(coded.version, list);
    if let Some(finding) = near_miss(coded, coding.text_of("display"), list) {
        return context.report(finding.error_to_hl7(is_error_to_hl7));
    }
    if is_error_to_hl7 {
        let finding = only_to_hl7(&UNLISTED_CODE, coded.holder, not_listed(coded))
            .label("unknown code")
            .help("if the code is new, load a later edition of its system");
        context.report(finding.needs(Setting::Guide));
    }
    let is_growing = list.unlisted_prefix == Some("");
    if is_growing && session.inquiry.is_none() {
        let what = format!("the code {}", quote(coded.code));
        let finding = Finding::not_checked(coded.holder, &what, Doubt::Terminology(url.to_owned()));
        let help = "it is not in the built-in copy of its system; look it up at the source";
        context.report(finding.help(help));
    }
}

fn not_listed(coded: Coded) -> String {
    format!("the code {} is not among those listed for {}", quote(coded.code), coded.url)
}

fn ask_server(inquiry: &Inquiry, coding: Node) -> Option<Finding> {
    let question = Question::about_unknown_system(coding)?;
    let holder = coding.child("code")?;
    let (code, system) = (quote(&question.code), &question.system);
    match inquiry.ask(&question) {
        Answer::No => Some(
            Finding::new(&UNKNOWN_CODE, holder, format!("there is no code {code} in {system}"))
                .label("unknown code")
                .help("the terminology server says so; look the code up again"),
        ),
        Answer::YesBut(remarks) if remarks.is_inactive => Some(
            Finding::new(
                &INACTIVE_CODE,
                holder,
                format!("the code {code} is inactive in {system}"),
            )
            .help("the terminology server says so; look for the code that replaces it"),
        ),
        Answer::Yes | Answer::YesBut(_) => None,
        Answer::Unknown(reason) => Some(server::undecided(holder, &reason)),
    }
}

/// One of FHIR's own systems that the file's release lacks is judged by the releases that have it.
fn in_no_release(catalogue: &Catalogue, coded: Coded) -> Option<Finding> {
    let Coded { url, code, holder, .. } = coded;
    if !url.starts_with("http://hl7.org/fhir/") {
        return None;
    }
    let mut editions = catalogue.releases().iter().filter_map(|it| it.code_system(url)).peekable();
    let first = *editions.peek()?;
    if editions.any(|it| it.content != Content::Complete || it.concept(code).is_some()) {
        return None;
    }
    let message = format!("no release of FHIR has the code {} in {url}", quote(code));
    let finding = Finding::warning(&UNKNOWN_CODE, holder, message).label("unknown code");
    Some(with_suggestions(finding, holder, first))
}

/// A warning on a code that `list` lacks, if it looks like a mistake for one that it has.
fn near_miss(coded: Coded, display: Option<&str>, list: &CodeSystem) -> Option<Finding> {
    let concept = likely_meant(list, coded.code, display)?;
    let meant = &concept.code;
    let (description, edits) = (format!("write {}", quote(meant)), [coded.holder.set_value(meant)]);
    let fix = if meant.eq_ignore_ascii_case(coded.code) {
        Some(Fix::safe(description, edits))
    } else if has_display(concept, display) || wording::is_misspelling(coded.code, meant) {
        Some(Fix::guess(description, edits))
    } else {
        None
    };
    let help = format!("did you mean {}? If the code is new, it may be right", quote(meant));
    let finding = Finding::new(&UNLISTED_CODE, coded.holder, not_listed(coded));
    Some(finding.label("unknown code").help(help).fix(fix))
}

fn likely_meant<'s>(
    list: &'s CodeSystem,
    code: &str,
    display: Option<&str>,
) -> Option<&'s Concept> {
    /// Shorter codes are all near each other.
    const SHORTEST_WITH_SLIPS: usize = 5;
    let concepts = || list.concepts.iter();
    let mut series = concepts().filter(|it| is_of_series(code, &it.code)).peekable();
    if series.peek().is_some() {
        // A term that had a provisional code keeps its display when it gets a number of a series.
        return series.find(|it| has_display(it, display));
    }
    let by_spelling = || {
        let known = concepts().map(|it| it.code.as_str());
        let slips = wording::slips_for(code, known.filter(|it| it.len() >= SHORTEST_WITH_SLIPS));
        list.concept(wording::nearest(code, slips).first()?)
    };
    let by_case = concepts().find(|it| it.code.eq_ignore_ascii_case(code));
    by_case.or_else(|| concepts().find(|it| has_display(it, display))).or_else(by_spelling)
}

fn has_display(concept: &Concept, display: Option<&str>) -> bool {
    display.is_some_and(|display| concept.displays.iter().any(|it| has_same_letters(it, display)))
}

/// Whether two codes differ only in their digits, as the next code of a series does from the last.
fn is_of_series(code: &str, known: &str) -> bool {
    let is_alike =
        |(one, other): (u8, u8)| one == other || one.is_ascii_digit() && other.is_ascii_digit();
    code.len() == known.len() && code.bytes().zip(known.bytes()).all(is_alike)
}
