//! Whether a coding or a quantity's unit exists in its code system.

use crate::checks::context::{Coded, Context};
use crate::checks::shared::suggestion::{Candidate, fix_case, suggest_codes};
use crate::definitions::{CodeSystem, Severity};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::terminology::{self, Grammar, Membership};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(Coded { url, version, code, holder, system, concept: None }) = context.coded(node)
    else {
        return;
    };
    if terminology::defines(url, system, code) != Membership::No {
        return;
    }
    // Another version of the system may well have other codes.
    let is_other_version =
        |system: &CodeSystem| version.is_some_and(|it| Some(it) != system.version.as_deref());
    let severity =
        if system.is_some_and(is_other_version) { Severity::Warning } else { Severity::Error };
    context.report(unknown_code(holder, url, system, code).severity(severity));
}

#[cold]
fn unknown_code(holder: Node, url: &str, system: Option<&CodeSystem>, code: &str) -> Finding {
    let listed =
        system.filter(|_| Grammar::of(url).is_none()).into_iter().flat_map(|it| &it.concepts);
    let known: Vec<Candidate> = listed.map(Candidate::of).collect();
    let help = match Grammar::of(url) {
        Some(grammar) => grammar.advice().to_owned(),
        None => suggest_codes(Some(code), &known),
    };
    Finding::error(&rules::CODE, holder, format!("there is no code {} in {url}", quote(code)))
        .label("unknown code")
        .help(help)
        .fix(fix_case(holder, &known))
}
