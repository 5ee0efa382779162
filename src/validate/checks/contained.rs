//! Each contained resource has an id of its own.

use crate::element::Node;
use crate::validate::finding::Finding;
use crate::validate::rules;
use crate::validate::session::Check;
use crate::wording::quote;

pub fn check<'a>(check: &mut Check<'_, 'a>, container: Node<'a>) {
    for resource in container.all("contained").filter(|resource| !resource.is_broken()) {
        let Some(id) = resource.child("id") else {
            let finding =
                Finding::error(rules::CARDINALITY, resource, "a contained resource needs an id");
            check.report(
                finding
                    .help("add \"id\": \"...\", and refer to it as \"#\" and that id")
                    .aspect("id"),
            );
            continue;
        };
        let text = id.text().unwrap_or_default();
        let index = check.session.resolver.index(container);
        if let Some(first) =
            index.get(&format!("#{text}")).first().filter(|&&first| first != resource)
        {
            let finding = Finding::error(
                rules::REFERENCE,
                resource,
                format!("two contained resources have the id {}", quote(text)),
            );
            check.report(
                finding
                    .at(id.span())
                    .label("used again")
                    .also(first.child("id").unwrap_or(*first), "first used"),
            );
        }
    }
}
