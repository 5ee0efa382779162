//! An expansion agrees with its own total and properties, and with the value set's composition.

use crate::checks::context::Context;
use crate::definitions::ValueSet;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::terminology::{self, Code, Membership};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, expansion: Node<'a>) {
    let entries: Vec<Node> = expansion.descendants().filter(|it| it.name() == "contains").collect();
    context.findings.extend(check_total(expansion, &entries));
    let declared: Vec<&str> =
        expansion.all("property").filter_map(|it| it.text_of("code")).collect();
    let properties = entries.iter().flat_map(|entry| entry.all("property"));
    let used = properties.flat_map(|it| it.alone().chain(it.all("subProperty")));
    context.findings.extend(used.filter_map(|property| {
        let holder = property.child("code")?;
        let code = holder.text().filter(|code| !declared.contains(code))?;
        let message = format!("the expansion does not declare the property {}", quote(code));
        Some(Finding::error(&rules::VALUE_SET, holder, message))
    }));
    if let Some(value_set) = expansion.resource().content().map(ValueSet::read) {
        context
            .findings
            .extend(entries.iter().filter_map(|entry| check_member(&value_set, *entry)));
    }
}

/// A code may be listed under several parents, and a heading may or may not be counted.
fn check_total(expansion: Node, entries: &[Node]) -> Option<Finding> {
    let number = |name| expansion.text_of(name)?.parse::<usize>().ok();
    let (total, offset) = (number("total")?, number("offset").unwrap_or(0));
    let selectable = entries.iter().filter(|it| it.text_of("abstract") != Some("true"));
    let mut codes: Vec<_> =
        selectable.filter_map(|it| Some((it.text_of("system"), it.text_of("code")?))).collect();
    codes.sort_unstable();
    codes.dedup();
    let reached = offset.saturating_add(codes.len());
    let message = format!("the total is {total}, but the expansion goes on to code {reached}");
    let holder = expansion.child("total").filter(|_| !codes.is_empty() && reached > total)?;
    Some(Finding::error(&rules::VALUE_SET, holder, message))
}

/// A warning, since the expansion may have been made from other versions of the systems.
fn check_member(value_set: &ValueSet, entry: Node) -> Option<Finding> {
    let holder = entry.child("code").filter(|_| entry.text_of("abstract") != Some("true"))?;
    let code = Code { system: Some(entry.text_of("system")?), code: holder.text()? };
    (terminology::membership(entry.tree.release, value_set, code) == Membership::No).then(|| {
        let message =
            format!("the expansion has {}, which compose does not take in", quote(code.code));
        Finding::warning(&rules::VALUE_SET, holder, message)
    })
}
