//! A code of one of FHIR's own systems that the file's release lacks is judged by those that have it.

use crate::checks::context::{Coded, Context};
use crate::checks::shared::suggestion::{Candidate, fix_case, suggest_codes};
use crate::definitions::{CodeSystem, Content};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    let Some(Coded { url, code, holder, system: None, .. }) = context.coded(coding) else { return };
    if !url.starts_with("http://hl7.org/fhir/") {
        return;
    }
    let releases = context.session.catalogue.releases().iter();
    let mut editions = releases.filter_map(|release| release.code_system(url)).peekable();
    let Some(&first) = editions.peek() else { return };
    let lacks_code =
        |system: &CodeSystem| system.content == Content::Complete && system.concept(code).is_none();
    if editions.all(lacks_code) {
        let known: Vec<Candidate> = first.concepts.iter().map(Candidate::of).collect();
        let message = format!("no release of FHIR has the code {} in {url}", quote(code));
        let finding = Finding::warning(&rules::CODE, holder, message).label("unknown code");
        context
            .report(finding.help(suggest_codes(Some(code), &known)).fix(fix_case(holder, &known)));
    }
}
