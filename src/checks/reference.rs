//! The form of a reference, and whether what it names exists.

use super::context::Context;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, rules};
use crate::element::{Node, Resolution, type_in_url};
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((holder, url)) =
        node.child("reference").and_then(|it| Some((it, it.text().filter(|url| !url.is_empty())?)))
    else {
        return;
    };
    let error =
        |message: String| Finding::error(&rules::REFERENCE, node, message).at(holder.span());
    if let Some(help) = form_fault(url) {
        return context
            .report(error(format!("{} is not a valid reference", quote(url))).help(help));
    }
    let resolution = context.session.resolver.resolve(node, url);
    let actual = match resolution {
        // A history holds many versions of a resource by design.
        Resolution::Ambiguous(first) if !is_in_history(first) => {
            let finding = error(format!("several entries of the Bundle match {}", quote(url)));
            return context.report(finding.help("name one version, as in Type/id/_history/2"));
        }
        Resolution::Found(target, _) | Resolution::Ambiguous(target) => {
            Some(target.shape()).filter(|shape| !shape.is_abstract)
        }
        Resolution::Absent => {
            let is_relative =
                || !canonical::is_absolute(url) && !url.starts_with('#') && !url.contains('?');
            if context.session.resolver.collection.is_some() && is_relative() {
                let finding = Finding::warning(
                    &rules::REFERENCE,
                    node,
                    format!("no file of this run holds {}", quote(url)),
                );
                context.report(
                    finding
                        .at(holder.span())
                        .label("refers to nothing")
                        .help("check that it is the target's Type/id, or add that file to the run")
                        .aspect("absent"),
                );
            }
            node.child("type").and_then(|_| type_in_url(node))
        }
    };
    let stated = node
        .child("type")
        .and_then(|it| Some((it, node.tree.release.resource(canonical::shorten(it.text()?))?)));
    if let Some(((stated_node, stated), actual)) =
        stated.zip(actual).filter(|((_, stated), actual)| stated.path != actual.path)
    {
        let message = format!(
            "the reference's type is {}, but it names {}",
            stated.path,
            wording::a(&actual.path)
        );
        context.report(
            error(message)
                .at(stated_node.span())
                .label(format!("expected \"{}\"", actual.path))
                .aspect("type"),
        );
    }
}

fn is_in_history(resource: Node) -> bool {
    resource.lineage().nth(2).is_some_and(|bundle| bundle.text_of("type") == Some("history"))
}

fn form_fault(url: &str) -> Option<&'static str> {
    let is_pair = |pair: &str| {
        pair.split_once('=').is_some_and(|(name, _)| !name.is_empty() && !name.contains('?'))
    };
    match url.split_once('?') {
        Some((_, query)) if !canonical::is_absolute(url) && !query.split('&').all(is_pair) => Some(
            "a conditional reference is a type, a question mark, and name=value pairs joined by &",
        ),
        None if url.contains(|c: char| c.is_ascii_whitespace()) => {
            Some("a reference is Type/id, #id or a URL, without white space; words go in display")
        }
        _ => None,
    }
}

/// ref-1 does the same for a Reference.
pub fn check_local_canonical<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let url = node.text().unwrap_or_default();
    if url.starts_with('#')
        && matches!(context.session.resolver.resolve(node, url), Resolution::Absent)
    {
        let finding = Finding::error(
            &rules::REFERENCE,
            node,
            format!("no contained resource has the id {}", quote(&url[1..])),
        );
        context.report(finding.label("refers to nothing"));
    }
}
