//! A code that an open code system does not list may be new, but not if it is a slip for a listed one.

use super::context::Context;
use super::shared::edits::set_value;
use super::shared::hl7::only_to_hl7;
use super::shared::suggestion::letters;
use crate::definitions::{CodeSystem, Concept, Content};
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::terminology::{self, Membership};
use crate::wording::{self, quote};

/// Shorter codes are all near each other.
const SHORTEST_WITH_SLIPS: usize = 5;

pub fn check<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    let Some((url, holder)) = coding.text_of("system").zip(coding.child("code")) else { return };
    let Some(code) = holder.text() else { return };
    let (release, version) = (coding.tree.release, coding.text_of("version"));
    let Some(system) = terminology::system_for(release, url, version, Some(code)) else { return };
    let is_open = system.content != Content::Complete || system.unlisted_prefix.is_some();
    if !is_open
        || system.concepts.is_empty()
        || !matches!(terminology::defines(url, Some(system), code), Membership::Unknown(_))
    {
        return;
    }
    // HL7's validator takes the package's word that the list is complete.
    let is_error_to_hl7 = system.content == Content::Complete
        && version.is_none_or(|it| Some(it) == system.version.as_deref());
    let message = format!("the code {} is not among those listed for {url}", quote(code));
    let finding = match meant(system, code, coding.text_of("display")) {
        Some(meant) => {
            let advice = format!("write {}", quote(&meant.code));
            let make_fix =
                if meant.code.eq_ignore_ascii_case(code) { Fix::safe } else { Fix::guess };
            Finding::warning(&rules::CODE, holder, message)
                .help(format!(
                    "did you mean {}? If the code is new, it may be right",
                    quote(&meant.code)
                ))
                .fix(make_fix(advice, [set_value(holder, &meant.code)]))
                .error_to_hl7(is_error_to_hl7)
        }
        None if is_error_to_hl7 => only_to_hl7(&rules::CODE, holder, message)
            .help("if the code is new, load a later edition of its system with --ig"),
        None => return,
    };
    context.report(finding.label("unknown code"));
}

fn meant<'s>(system: &'s CodeSystem, code: &str, display: Option<&str>) -> Option<&'s Concept> {
    let concepts = || system.concepts.iter();
    let by_case = || concepts().find(|it| it.code.eq_ignore_ascii_case(code));
    let by_display = || {
        let display = letters(display?);
        concepts().find(|it| it.displays.iter().any(|known| letters(known) == display))
    };
    let by_slip = || {
        let slips = wording::slips_for(code, concepts().map(|it| it.code.as_str()));
        let is_slip =
            |known: &&str| known.len() >= SHORTEST_WITH_SLIPS && !is_of_series(code, known);
        system.concept(slips.into_iter().find(is_slip)?)
    };
    by_case().or_else(by_display).or_else(by_slip)
}

/// Whether two codes differ only in their digits, as the next code of a series does from the last.
fn is_of_series(code: &str, known: &str) -> bool {
    let is_alike =
        |(one, other): (u8, u8)| one == other || one.is_ascii_digit() && other.is_ascii_digit();
    code.len() == known.len() && code.bytes().zip(known.bytes()).all(is_alike)
}
