//! Within a collection, an id or a canonical URL names one file.

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::{Node, canonical_name, relative_name};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, root: Node<'a>) {
    let Some(collection) = &context.session.resolver.collection else { return };
    for (name, element) in [(relative_name(root), "id"), (canonical_name(root), "url")] {
        let Some((name, own)) = name.zip(root.child(element)) else { continue };
        let is_namesake =
            |other: &&Node| element == "id" || canonical_name(**other).as_ref() == Some(&name);
        if let Some(first) =
            collection.get(&name).iter().find(is_namesake).filter(|&&first| first != root)
        {
            let message = format!(
                "{} is also the {element} of {}",
                quote(name.trim_end_matches('|')),
                first.tree.document.source().name
            );
            let finding = Finding::warning(&rules::REFERENCE, own, message)
                .label("used again")
                .help("references go to the first of the two; change one");
            context.report(finding.also(first.child(element).unwrap_or(*first), "first used"));
        }
    }
}
