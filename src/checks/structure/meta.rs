//! A resource's tags and security labels are sets, and its id is a bare value.

use rustc_hash::FxHashMap;

use crate::checks::context::Context;
use crate::checks::shared::edits;
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::wording::quote;

pub fn check_labels<'a>(context: &mut Context<'_, 'a>, meta: Node<'a>) {
    for (name, noun) in [("security", "security label"), ("tag", "tag")] {
        let mut first_uses = FxHashMap::default();
        for label in meta.all(name) {
            let Some(code) = label.text_of("code") else { continue };
            let first = *first_uses.entry((label.text_of("system"), code)).or_insert(label);
            if first != label {
                let message = format!("the {noun} {} is given twice", quote(code));
                let finding = Finding::warning(&rules::VALUE, label, message)
                    .label("given again")
                    .also(first, "first given")
                    .help("keep one")
                    .fix(edits::remove(label).map(|edit| Fix::guess("remove it", [edit])));
                context.report(finding.error_to_hl7(name == "security"));
            }
        }
    }
}

pub fn check_id<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    if let Some(extension) = resource.child("id").and_then(|id| id.child("extension")) {
        let message = "a resource's id cannot carry an extension";
        let finding = Finding::warning(&rules::EXTENSION, extension, message).aspect("id");
        context.report(finding.help("move it to the resource, or to its meta").error_to_hl7(true));
    }
}
