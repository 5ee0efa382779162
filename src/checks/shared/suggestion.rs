//! Suggests codes.

use crate::wording;

pub fn suggest_codes(wrong: Option<&str>, allowed: &[&str]) -> String {
    const MOST_LISTED: usize = 12;
    let guess = wrong.and_then(|wrong| wording::did_you_mean(wrong, allowed.iter().copied()));
    let listed = match allowed.len() {
        ..=MOST_LISTED => format!("one of {}", wording::list(allowed, "or")),
        _ => format!("a code such as {}", wording::list(&allowed[..MOST_LISTED / 2], "or")),
    };
    guess.map_or_else(|| format!("use {listed}"), |guess| format!("{guess} Use {listed}"))
}
