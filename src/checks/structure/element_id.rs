//! An element's id has no spaces, and is unique within its resource.

use crate::checks::context::Context;
use crate::checks::shared::hl7::only_to_hl7;
use crate::definitions::Role;
use crate::diagnostic::{Finding, rules};
use crate::element::{Node, is_id};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, id: Node<'a>, owner: Node<'a>) {
    // A StructureDefinition's two views of one element share its id.
    let is_checked = id.name() == "id" && !owner.shape().is_a("ElementDefinition");
    let Some(text) = id.text().filter(|text| is_checked && !text.is_empty()) else { return };
    let resource = owner.resource();
    let first = *context.ids.entry((resource, text)).or_insert(id);
    let own = resource.child("id").filter(|it| *it != id && it.text() == Some(text));
    let twice = || format!("the id {} is used twice in this resource", quote(text));
    let (finding, first) = match own {
        _ if first != id => (Finding::error(&rules::VALUE, owner, twice()), first),
        // A resource's id is no element id, but HL7's validator counts it as one.
        Some(own) => (only_to_hl7(&rules::VALUE, owner, twice()), own),
        None => return context.findings.extend(check_form(id, text, owner)),
    };
    let finding = finding.at(id.span()).label("used again").also(first, "first used");
    context.report(finding.help("give each element an id of its own"));
}

fn check_form(id: Node, text: &str, owner: Node) -> Option<Finding> {
    // By mistake, R5 gives the id of a complex datatype the type `id`. HL7's validator obeys that.
    let is_datatype = owner.shape().form.is_none() && !owner.shape().path.contains('.');
    // The definitions of extensions hand the mistake on to R6.
    let release = id.tree.release;
    let is_later_extension = owner.role() == Role::Extension && !release.predates_r5();
    let is_typed = is_datatype && release.version == "5.0.0" || is_later_extension;
    let help = match is_typed {
        true if !is_id(text) => "servers take up to 64 letters, digits, hyphens and dots",
        false if text.contains(char::is_whitespace) => "write it without spaces",
        _ => return None,
    };
    let message = format!("{} may be refused as the id of an element", quote(text));
    Some(Finding::warning(&rules::VALUE, id, message).help(help).error_to_hl7(is_typed))
}
