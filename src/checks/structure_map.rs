//! Each rule of a StructureMap works on variables that its group, or a rule around it, has named.

use super::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, group: Node<'a>) {
    let mut in_scope = group.all("input").filter_map(|input| input.text_of("name")).collect();
    check_rules(context, group, &mut in_scope);
}

fn check_rules<'a>(context: &mut Context<'_, 'a>, owner: Node<'a>, in_scope: &mut Vec<&'a str>) {
    for rule in owner.all("rule") {
        let outer = in_scope.len();
        for part in rule.all("source").chain(rule.all("target")) {
            context.findings.extend(unknown_context(part, in_scope));
            in_scope.extend(part.text_of("variable"));
        }
        check_rules(context, rule, in_scope);
        in_scope.truncate(outer);
    }
}

fn unknown_context(part: Node, in_scope: &[&str]) -> Option<Finding> {
    let holder = part.child("context")?;
    let name = holder.text().filter(|name| !in_scope.contains(name))?;
    let message = format!("no input or earlier variable is named {}", quote(name));
    let finding = Finding::warning(&rules::REFERENCE, holder, message);
    let help = wording::did_you_mean(name, in_scope.iter().copied());
    Some(finding.maybe_help(help).error_to_hl7(true))
}
