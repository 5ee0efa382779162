//! Asks the terminology server, if there is one, whether a code exists that we cannot judge.

use super::remote::{Answer, Question};
use crate::checks::context::Context;
use crate::checks::shared::server;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::terminology::{self, Membership};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    let Some(inquiry) = &context.session.inquiry else { return };
    let Some((holder, question)) = Question::of_coding(coding) else { return };
    let Question { system, code, .. } = &question;
    let offline = terminology::defines(system, coding.tree.release.code_system(system), code);
    if !matches!(offline, Membership::Unknown(_)) || !canonical::is_absolute(system) {
        return;
    }
    match inquiry.ask(&question) {
        Answer::Yes => {}
        Answer::No => {
            let message = format!("there is no code {} in {system}", quote(code));
            let finding = Finding::error(&rules::CODE, holder, message).label("unknown code");
            context.report(finding.help("the terminology server says so; look the code up again"));
        }
        Answer::Unknown(reason) => context.report(server::undecided(holder, reason)),
    }
}
