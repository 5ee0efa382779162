//! A Measure whose criteria name CQL definitions has a library to find them in.

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;

pub fn check<'a>(context: &mut Context<'_, 'a>, measure: Node<'a>) {
    if measure.child("library").is_some() {
        return;
    }
    let names_cql = |node: &Node| {
        let language = node.text_of("language");
        node.name() == "criteria"
            && node.child("reference").is_none()
            && matches!(language, Some("text/cql" | "text/cql-identifier" | "text/cql.identifier"))
    };
    if let Some(criteria) = measure.all("group").flat_map(Node::descendants).find(names_cql) {
        let message = "the criteria are CQL, but the Measure names no library";
        let finding = Finding::warning(&rules::REFERENCE, criteria, message);
        let help = "add the canonical URL of the Library that defines them to library";
        context.report(finding.help(help).error_to_hl7(true));
    }
}
