//! A code system's `content`, `count` and `valueSet` agree with the concepts that it lists.

use crate::checks::authoring::shared::library;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording;

pub fn check<'a>(context: &mut Context<'_, 'a>, system: Node<'a>) {
    let listed = super::concepts(system).count();
    context.findings.extend(check_content(system));
    context.findings.extend(check_count(system, listed));
    context.findings.extend(check_value_set(context, system));
}

fn check_content(system: Node) -> Option<Finding> {
    let content = system.child("content")?;
    match (content.text()?, system.child("concept")) {
        ("not-present", Some(first)) => {
            let message = "the code system lists concepts, but its content is not-present";
            Some(Finding::error(&rules::CODE_SYSTEM, first, message).also(content, "the content"))
        }
        ("complete", None) => {
            let message = "the code system is said to be complete, but lists no concept";
            let help = "for one whose codes are kept elsewhere, write not-present";
            Some(Finding::warning(&rules::CODE_SYSTEM, content, message).help(help))
        }
        _ => None,
    }
}

fn check_count(system: Node, listed: usize) -> Option<Finding> {
    let holder = system.child("count")?;
    let count: usize = holder.text()?.parse().ok()?;
    let content = system.text_of("content")?;
    let concepts = wording::count(listed, "concept");
    let message = format!("the count is {count}, but this {content} code system lists {concepts}");
    match content {
        "complete" if listed != count => Some(Finding::error(&rules::CODE_SYSTEM, holder, message)),
        "fragment" | "example" if listed > count => {
            Some(Finding::warning(&rules::CODE_SYSTEM, holder, message))
        }
        _ => None,
    }
}

/// `valueSet` names the value set of all the system's codes, and of no others.
fn check_value_set<'a>(context: &Context<'_, 'a>, system: Node<'a>) -> Option<Finding> {
    let link = system.child("valueSet").filter(|_| system.child("supplements").is_none())?;
    let (url, own_url) = (link.text()?, system.text_of("url")?);
    let value_set = library::value_set(context, link, url)?;
    let fault = match &value_set.includes[..] {
        [] => return None,
        [only] if only.system.as_ref().is_none_or(|it| it.url() != own_url) => {
            "is of another system"
        }
        [only]
            if only.codes.is_empty() && only.filters.is_empty() && only.value_sets.is_empty() =>
        {
            return None;
        }
        [_] => "picks among them",
        _ => "has several includes",
    };
    let message =
        format!("valueSet must name the set of all this system's codes, but {url} {fault}");
    Some(Finding::error(&rules::CODE_SYSTEM, link, message))
}
