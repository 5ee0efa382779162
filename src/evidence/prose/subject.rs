//! Tells the words that say whom a share counts from those that say what kind of number it is.

use crate::evidence::vocabulary::plain_words;

/// The words of "the percentage of participants".
const COUNTED: [&str; 16] = [
    "the",
    "of",
    "number",
    "percentage",
    "percent",
    "proportion",
    "share",
    "those",
    "participants",
    "patients",
    "subjects",
    "people",
    "adults",
    "children",
    "women",
    "men",
];
const SELECTORS: [&str; 8] =
    ["with", "without", "who", "whose", "having", "achieving", "reporting", "experiencing"];
/// With one of these, the phrase goes on to say something of those people.
const STATEMENTS: [&str; 12] = [
    "is",
    "are",
    "was",
    "were",
    "had",
    "have",
    "showed",
    "saw",
    "achieved",
    "experienced",
    "difference",
    "mean",
];

/// The text less an opening such as "Participants with a reduction in pain".
pub fn after_those_counted(text: &str) -> &str {
    let ends = [text.find([',', ';', ':', '(']), text.find(". ")];
    let (opening, rest) = text.split_at(ends.into_iter().flatten().min().unwrap_or(text.len()));
    let opening = plain_words(opening);
    let words: Vec<&str> = opening.split(' ').collect();
    let counted = words.iter().take_while(|word| COUNTED.contains(word)).count();
    match words.split_at(counted) {
        // The verb of "who had" is the selector's own.
        ([_, ..], [selector, _, others @ ..])
            if SELECTORS.contains(selector) && !others.iter().any(|it| STATEMENTS.contains(it)) =>
        {
            rest
        }
        _ => text,
    }
}
