//! Suggests codes, by their spelling and by their displays.

use crate::definitions::Concept;
use crate::diagnostic::Fix;
use crate::element::Node;
use crate::terminology::{self, Closeness, Entry};
use crate::wording;

/// A code that is allowed.
#[derive(Clone, Copy)]
pub struct Candidate<'c> {
    pub code: &'c str,
    pub display: Option<&'c str>,
}

impl<'c> Candidate<'c> {
    pub fn of(concept: &'c Concept) -> Self {
        Self { code: &concept.code, display: concept.displays.first().map(String::as_str) }
    }

    /// The display, unless it only repeats the code.
    fn gloss(self) -> String {
        let display = self.display.filter(|display| letters(display) != letters(self.code));
        display.map(|display| format!(" ({display})")).unwrap_or_default()
    }
}

/// The code that was likely meant, and the allowed ones if they are few.
pub fn suggest_codes(wrong: Option<&str>, allowed: &[Candidate]) -> String {
    const MOST_LISTED: usize = 12;
    let show = |some: &[Candidate]| {
        wording::list(some.iter().map(|it| format!("{}{}", it.code, it.gloss())), "or")
    };
    let listed = match allowed.len() {
        ..=MOST_LISTED => format!("one of {}", show(allowed)),
        _ => format!("a code such as {}", show(&allowed[..MOST_LISTED / 2])),
    };
    let Some(meant) = wrong.and_then(|wrong| likeliest(wrong, allowed)) else {
        return format!("use {listed}");
    };
    let is_case = wrong.is_some_and(|wrong| meant.code.eq_ignore_ascii_case(wrong));
    let case = if is_case { " Letter case matters." } else { "" };
    format!("did you mean \"{}\"{}?{case} Use {listed}", meant.code, meant.gloss())
}

/// Mends a code that is an allowed one but for its letter case or padding.
pub fn fix_case(holder: Node, allowed: &[Candidate]) -> Option<Fix> {
    let written = holder.text()?;
    let mut alike = allowed.iter().filter(|it| it.code.eq_ignore_ascii_case(written.trim()));
    let code = alike.next()?.code;
    if code == written || alike.any(|other| other.code != code) {
        return None;
    }
    Some(Fix::safe(format!("write \"{code}\""), [holder.set_value(code)]))
}

fn likeliest<'c>(wrong: &str, allowed: &[Candidate<'c>]) -> Option<Candidate<'c>> {
    let by = |test: &dyn Fn(Candidate) -> bool| allowed.iter().copied().find(|&it| test(it));
    let nearest = |text: fn(Candidate<'c>) -> Option<&'c str>| {
        let best = *wording::nearest(wrong, allowed.iter().copied().filter_map(text)).first()?;
        allowed.iter().copied().find(|&it| text(it) == Some(best))
    };
    let by_synonym = || {
        let entries = allowed.iter().map(|it| Entry { system: "", code: it.code, displays: &[] });
        let (entry, Closeness::Same) = *terminology::search(wrong, entries).first()? else {
            return None;
        };
        by(&|it| it.code == entry.code)
    };
    let word = letters(wrong);
    by(&|it| it.code.eq_ignore_ascii_case(wrong.trim()))
        .or_else(|| by(&|it| it.display.is_some_and(|display| letters(display) == word)))
        .or_else(by_synonym)
        .or_else(|| by(&|it| word.len() > 1 && it.display.is_some_and(|it| initials(it) == word)))
        .or_else(|| nearest(|it| Some(it.code)))
        .or_else(|| nearest(|it| it.display))
}

/// The text in lower case, without its spaces and punctuation.
pub fn letters(text: &str) -> String {
    each_letter(text).collect()
}

pub fn has_same_letters(one: &str, other: &str) -> bool {
    each_letter(one).eq(each_letter(other))
}

fn each_letter(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

fn initials(display: &str) -> String {
    let words = display.split([' ', '-']).filter_map(|word| word.chars().next());
    words.flat_map(char::to_lowercase).collect()
}
