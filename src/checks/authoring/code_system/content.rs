//! A code system's `content`, `count` and `valueSet` agree with the concepts that it lists.

use crate::checks::context::{Context, library};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording;

declare_findings! {
    /// A code system's `content` contradicts the concepts that it lists.
    ///
    /// One that is `not-present` lists none. One that is `complete` and lists none gets a warning.
    /// See <https://hl7.org/fhir/R5/codesystem-definitions.html#CodeSystem.content>.
    CONTENT = "code-system/content", Error {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "not-present",
 "concept": [{"code": "low"}]}"#,
        correction: ("not-present", "complete"),
    }

    /// A code system's `count` is not the number of its concepts.
    ///
    /// A fragment or an example may list fewer, and gets a warning if it lists more. See
    /// <https://hl7.org/fhir/R5/codesystem-definitions.html#CodeSystem.count>.
    COUNT = "code-system/count", Error {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "complete",
 "count": 3, "concept": [{"code": "low"}, {"code": "high"}]}"#,
        correction: ("3", "2"),
    }

    /// A code system's `valueSet` is not the set of all its codes.
    ///
    /// That value set has one include, of the whole system. See
    /// <https://hl7.org/fhir/R5/codesystem-definitions.html#CodeSystem.valueSet>.
    VALUE_SET = "code-system/value-set", Error {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "complete",
 "url": "https://trials.test/risk", "concept": [{"code": "low"}],
 "valueSet": "http://hl7.org/fhir/ValueSet/publication-status"}"#,
        correction: ("http://hl7.org/fhir/ValueSet/publication-status", "https://trials.test/all-risks"),
    }
}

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
            Some(Finding::new(&CONTENT, first, message).also(content, "the content"))
        }
        ("complete", None) => {
            let message = "the code system is said to be complete, but lists no concept";
            let help = "for one whose codes are kept elsewhere, write not-present";
            Some(Finding::warning(&CONTENT, content, message).help(help))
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
        "complete" if listed != count => Some(Finding::new(&COUNT, holder, message)),
        "fragment" | "example" if listed > count => Some(Finding::warning(&COUNT, holder, message)),
        _ => None,
    }
}

/// `valueSet` names the value set of all the system's codes, and of no others.
fn check_value_set<'a>(context: &Context<'_, 'a>, system: Node<'a>) -> Option<Finding> {
    if system.child("supplements").is_some() {
        return None;
    }
    let link = system.child("valueSet")?;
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
    Some(Finding::new(&VALUE_SET, link, message))
}
