//! Warns of a placeholder that `new` wrote and nobody filled in.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::checks::context::Context;
use crate::definitions::Form;

use crate::diagnostic::{Finding, declare_findings};
use crate::document::Raw;
use crate::element::Node;

declare_findings! {
    /// A placeholder that `ebm-validate new` wrote has not been filled in.
    ///
    /// A placeholder for a text, a code or a URL holds TODO-FILL-IN. One for a date is 1111-11-11, and
    /// one for a number is 1111111111. Where FHIR allows only certain values, as for true or false,
    /// `new` writes one of them and gives the element an id that starts with TODO-FILL-IN. Correct
    /// the value, then remove that id.
    PLACEHOLDER = "placeholder", Warning {
        example: r#"{"resourceType": "PlanDefinition", "title": "TODO-FILL-IN: title", "status": "draft"}"#,
        correction: ("TODO-FILL-IN: title", "Falls"),
    }
}

/// Every placeholder for a text, a code or a URL holds this, and no prose does.
pub const MARK: &str = "TODO-FILL-IN";
pub const DATE: &str = "1111-11-11";
pub const NUMBER: &str = "1111111111";

pub fn check<'a>(context: &mut Context<'_, 'a>, root: Node<'a>) {
    // The date and the number start alike, so two searches clear nearly every file.
    static SIGNS: LazyLock<[Finder; 2]> = LazyLock::new(|| [MARK, &DATE[..4]].map(Finder::new));
    let text = root.tree.document.source().text.as_bytes();
    if SIGNS.iter().any(|sign| sign.find(text).is_some()) {
        context.findings.extend(root.descendants().filter(is_placeholder).map(left_in));
    }
}

fn is_placeholder(node: &Node) -> bool {
    let Some((form, text)) = node.shape().form.zip(node.text()) else { return false };
    match form {
        Form::Date | Form::DateTime | Form::Instant => text.starts_with(DATE),
        _ if form.is_json_number() || form == Form::Integer64 => text == NUMBER,
        _ => text.contains(MARK),
    }
}

#[cold]
fn left_in(node: Node) -> Finding {
    let Some(marked) = node.parent().filter(|it| node.name() == "id" && !it.shape().is_resource())
    else {
        let message = format!("{} is still a placeholder", node.name());
        return Finding::new(&PLACEHOLDER, node, message).help("replace it with the true value");
    };
    let name = marked.name();
    let message = format!("{name} is still marked as a placeholder, so it is only a guess");
    // In JSON, a primitive's id stands apart from its value, under a key of its own.
    let help = match marked.content().map(Raw::key) {
        Some(key) if key.starts_with('_') => {
            format!("write the true {name}, then remove \"{key}\"")
        }
        _ => format!("write the true {name}, then remove its id"),
    };
    Finding::new(&PLACEHOLDER, marked, message).also(node, "the mark").help(help)
}
