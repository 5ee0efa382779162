//! Warns of a placeholder that `new` wrote and nobody filled in.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use crate::checks::context::Context;
use crate::definitions::Form;
use crate::diagnostic::rules::placeholders::{DATE, MARK, NUMBER};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;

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
    let guess = node.parent().filter(|it| node.name() == "id" && !it.shape().is_resource());
    match guess {
        Some(guess) => {
            let name = guess.name();
            let message = format!("{name} is still marked as a placeholder, so it is only a guess");
            Finding::new(&rules::PLACEHOLDER, guess, message).also(node, "the mark").help(
                match guess.shape().form {
                    Some(_) => format!("write the true {name}, then remove \"_{}\"", guess.key()),
                    None => format!("write the true {name}, then remove its id"),
                },
            )
        }
        None => {
            let message = format!("{} is still a placeholder", node.name());
            Finding::new(&rules::PLACEHOLDER, node, message).help("replace it with the true value")
        }
    }
}
