//! Each contained resource has an id of its own.

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::document::Format;
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, container: Node<'a>) {
    for resource in container.all("contained").filter(|resource| !resource.is_broken()) {
        let Some(id) = resource.child("id") else {
            let finding =
                Finding::error(&rules::CARDINALITY, resource, "a contained resource needs an id");
            let id = match resource.tree.document.format() {
                Format::Json => r#""id": "...""#,
                Format::Xml => r#"<id value="..."/>"#,
            };
            let help = format!("add {id}, and refer to it as \"#\" and that id");
            context.report(finding.help(help).missing("id"));
            continue;
        };
        let text = id.text().unwrap_or_default();
        let index = context.session.resolver.index(container);
        if let Some(first) =
            index.get(&format!("#{text}")).first().filter(|&&first| first != resource)
        {
            let finding = Finding::error(
                &rules::REFERENCE,
                resource,
                format!("two contained resources have the id {}", quote(text)),
            );
            context.report(
                finding
                    .at(id.span())
                    .label("used again")
                    .also(first.child("id").unwrap_or(*first), "first used"),
            );
        }
    }
}
