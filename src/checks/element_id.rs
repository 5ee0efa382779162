//! An element's id is unique within its resource.

use super::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, id: Node<'a>, owner: Node<'a>) {
    // A StructureDefinition's two views of one element share its id.
    let Some(text) =
        id.text().filter(|_| id.name() == "id" && !owner.shape().is_a("ElementDefinition"))
    else {
        return;
    };
    let resource = owner.resource();
    let own = resource.child("id").filter(|it| *it != id && it.text() == Some(text));
    let first = *context.ids.entry((resource, text)).or_insert(own.unwrap_or(id));
    if first != id {
        let finding = Finding::error(
            &rules::VALUE,
            owner,
            format!("the id {} is used twice in this resource", quote(text)),
        );
        context.report(
            finding
                .at(id.span())
                .label("used again")
                .also(first, "first used")
                .help("give each element an id of its own"),
        );
    }
}
