//! Whether what a reference names exists, and is one thing.

use crate::checks::context::Context;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, rules};
use crate::element::{Node, Resolution, RestUrl};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((holder, url)) = node.child("reference").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    let resolver = &context.session.resolver;
    let finding = match resolver.resolve(node, url) {
        // A history holds many versions of a resource by design.
        Resolution::Ambiguous(first) if !is_in_history(first) => {
            let message = format!("several entries of the Bundle match {}", quote(url));
            Finding::error(&rules::REFERENCE, node, message)
                .help("name one version, as in Type/id/_history/2")
        }
        Resolution::Absent if resolver.collection.is_some() && could_name_a_file(url) => {
            let message = format!("no file of this run holds {}", quote(url));
            Finding::warning(&rules::REFERENCE, node, message)
                .label("refers to nothing")
                .help("check that it is the target's Type/id, or add that file to the run")
                .aspect("absent")
        }
        _ => return,
    };
    context.report(finding.at(holder.span()));
}

fn is_in_history(resource: Node) -> bool {
    resource.lineage().nth(2).is_some_and(|bundle| bundle.text_of("type") == Some("history"))
}

/// What has another form is reported for that.
fn could_name_a_file(url: &str) -> bool {
    !canonical::is_absolute(url) && RestUrl::parse(url).is_some()
}

/// ref-1 does the same for a Reference.
pub fn check_local_canonical<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(url) = node.text().filter(|url| url.starts_with('#')) else { return };
    let message = match context.session.resolver.resolve(node, url) {
        Resolution::Absent => format!("no contained resource has the id {}", quote(&url[1..])),
        _ if url == "#" && node.resource() == node.root_resource() => {
            "\"#\" names the container, but this resource is not contained".to_owned()
        }
        _ => return,
    };
    context.report(Finding::error(&rules::REFERENCE, node, message).label("refers to nothing"));
}
