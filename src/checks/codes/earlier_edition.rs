//! A coding of a system that is not loaded, such as SEVCO, is held against an old list of its codes.
//! Terms have been added and reworded since, so only what looks like a slip gets a warning.

use crate::checks::context::Context;
use crate::checks::shared::edits::set_value;
use crate::checks::shared::near_miss::near_miss;
use crate::checks::shared::suggestion::{has_same_letters, letters};
use crate::checks::shared::text::is_english;
use crate::definitions::{CodeSystem, Concept};
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, coding: Node<'a>) {
    // Most codings leave here, with no look-up of their own.
    if context.coded(coding).is_some_and(|coded| coded.system.is_some()) {
        return;
    }
    let Some(url) = coding.text_of("system") else { return };
    let Some(list) = context.session.catalogue.earlier_edition(url) else { return };
    if coding.tree.release.code_system(url).is_some() {
        return;
    }
    context.findings.extend(match coding.text_of("code").and_then(|code| list.concept(code)) {
        Some(concept) => wrong_display(coding, concept, list),
        None => near_miss(coding, list),
    });
}

fn wrong_display(coding: Node, concept: &Concept, list: &CodeSystem) -> Option<Finding> {
    let holder = coding.child("display")?;
    let (shown, preferred) = holder.text().zip(concept.displays.first())?;
    let known = || concept.displays.iter().map(String::as_str);
    if known().any(|it| it.eq_ignore_ascii_case(shown)) {
        return None;
    }
    let misspelt = wording::slips_for(shown, known()).first().copied();
    let is_shown = |it: &&Concept| it.displays.iter().any(|it| has_same_letters(it, shown));
    let other = list.concepts.iter().find(is_shown).filter(|it| it.code != concept.code);
    let help = match (other, misspelt) {
        (Some(other), _) => format!("that is the display of {}", quote(&other.code)),
        (None, Some(_)) => "spell it as the code system does".to_owned(),
        _ if is_english(coding) && !known().any(|it| shares_a_word(it, shown)) => {
            "check that the code is the one meant; if the term was renamed, it may be right".into()
        }
        _ => return None,
    };
    let proper = misspelt.unwrap_or(preferred);
    let (code, meaning) = (quote(&concept.code), quote(proper));
    let message = format!("the code {code} means {meaning}, not {}", quote(shown));
    let fix = Fix::guess("write the code's own display", [set_value(holder, proper)]);
    Some(Finding::warning(&rules::CODE, holder, message).help(help).fix(fix))
}

fn shares_a_word(one: &str, other: &str) -> bool {
    const SHORTEST_WORD: usize = 3;
    let other = letters(other);
    let words = one.split(|it: char| !it.is_alphanumeric()).map(letters);
    words.filter(|word| word.len() >= SHORTEST_WORD).any(|word| other.contains(&word))
}
