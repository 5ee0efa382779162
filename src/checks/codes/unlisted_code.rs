//! A code that an open code system does not list may be new, but not if it is a slip for a listed one.

use crate::checks::context::{Coded, Context};
use crate::checks::shared::hl7::only_to_hl7;
use crate::checks::shared::near_miss::near_miss;
use crate::definitions::Content;
use crate::diagnostic::rules;
use crate::element::Node;
use crate::terminology::{self, Membership};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    let Some(Coded { url, version, code, holder, system: Some(system), concept: None }) =
        context.coded(coding)
    else {
        return;
    };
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
    let unlisted = || {
        let message = format!("the code {} is not among those listed for {url}", quote(code));
        only_to_hl7(&rules::CODE, holder, message)
            .label("unknown code")
            .help("if the code is new, load a later edition of its system with --ig")
    };
    let slip = near_miss(coding, system).map(|it| it.error_to_hl7(is_error_to_hl7));
    context.findings.extend(slip.or_else(|| is_error_to_hl7.then(unlisted)));
}
