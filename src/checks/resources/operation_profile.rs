//! The profiles of an operation's input and output are profiles of Parameters.

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, operation: Node<'a>) {
    for holder in ["inputProfile", "outputProfile"].iter().filter_map(|it| operation.child(it)) {
        let Some(url) = holder.text() else { continue };
        let Some(profile) = operation.tree.release.profile(url) else { continue };
        if profile.type_name != "Parameters" {
            let message = format!("{} describes {}, not Parameters", quote(url), profile.type_name);
            let help = "a profile of one parameter goes in that parameter's targetProfile";
            context.report(Finding::error(&rules::REFERENCE, holder, message).help(help));
        }
    }
}
