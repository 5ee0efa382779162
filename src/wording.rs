//! Small helpers for the text of messages.

use std::fmt::Display;

/// A user's text in quotes, shortened to fit a message.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 120;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("\"{}…\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}

/// Makes text safe inside XML or HTML, attributes included.
pub fn escape_markup(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// "a", "a or b", "a, b or c".
pub fn list(items: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
        None => String::new(),
    }
}

/// "a Group", "an Evidence".
pub fn a(noun: &str) -> String {
    let is_vowel =
        noun.starts_with(['A', 'E', 'I', 'O', 'a', 'e', 'i', 'o']) || noun.starts_with("un");
    format!("{} {noun}", if is_vowel { "an" } else { "a" })
}

/// "1 error", "2 errors".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The candidates that `wrong` may be a slip for, the likeliest first.
pub fn nearest<'c>(wrong: &str, candidates: impl IntoIterator<Item = &'c str>) -> Vec<&'c str> {
    const LONGEST_SLIP: usize = 200;
    const MOST_SUGGESTIONS: usize = 3;
    if wrong.len() > LONGEST_SLIP {
        return Vec::new();
    }
    let wrong = wrong.trim().to_lowercase();
    let tolerance = (wrong.len() / 3).max(1);
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let is_part = wrong.len().min(candidate.len()) >= 4
            && (candidate.contains(&wrong) || wrong.contains(&candidate));
        let gap = wrong.len().abs_diff(candidate.len());
        let edits = (gap <= tolerance).then(|| strsim::osa_distance(&wrong, &candidate));
        edits.filter(|&edits| edits <= tolerance).or(is_part.then_some(tolerance + gap))
    };
    let mut close: Vec<(usize, &str)> =
        candidates.into_iter().filter_map(|it| Some((distance(it)?, it))).collect();
    close.sort_unstable();
    close.dedup();
    close.into_iter().take(MOST_SUGGESTIONS).map(|(_, candidate)| candidate).collect()
}

/// The candidates that are a letter or two away from `wrong`: near enough to rewrite it as one.
pub fn slips_for<'c>(wrong: &str, candidates: impl IntoIterator<Item = &'c str>) -> Vec<&'c str> {
    let tolerance = if wrong.len() < 8 { 1 } else { 2 };
    let is_near = |candidate: &&str| {
        wrong.len().abs_diff(candidate.len()) <= tolerance
            && strsim::osa_distance(&wrong.to_lowercase(), &candidate.to_lowercase()) <= tolerance
    };
    candidates.into_iter().filter(is_near).collect()
}

/// A question that offers the likeliest candidate, if any is close.
pub fn did_you_mean<'c>(
    wrong: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<String> {
    let best = *nearest(wrong, candidates).first()?;
    let case = if best.eq_ignore_ascii_case(wrong) { " Letter case matters." } else { "" };
    Some(format!("did you mean \"{best}\"?{case}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_slips_and_nothing_else() {
        assert_eq!(nearest("titel", ["status", "title", "text"]), ["title"]);
        assert!(nearest("banana", ["status", "title"]).is_empty());
    }

    #[test]
    fn lists_read_as_prose() {
        assert_eq!(list(["a", "b", "c"], "or"), "a, b or c");
    }
}
