//! Which known name a wrong one was meant to be.
//!
//! A name that is spelt nearly alike can mean something else, as `numberUnaffected` does beside
//! `numberAffected`. So an opposite is never suggested, and a fix needs [`is_misspelling`].

/// A word with one of these before it means the opposite.
const NEGATIONS: [&str; 12] =
    ["a", "ab", "anti", "de", "dis", "im", "in", "ir", "no", "non", "not", "un"];

/// Two names that differ only by one of these pairs are opposites.
const OPPOSITES: [(&str, &str); 12] = [
    ("in", "ex"),
    ("in", "de"),
    ("in", "out"),
    ("im", "ex"),
    ("min", "max"),
    ("mini", "maxi"),
    ("pre", "post"),
    ("hyper", "hypo"),
    ("inter", "intra"),
    ("micro", "macro"),
    ("upper", "lower"),
    ("male", "female"),
];

/// Words that are one letter from another word of the field. Whoever writes one probably means it.
const REAL_WORDS: [&str; 36] = [
    "casual", "causal", "country", "county", "dose", "except", "excerpt", "expect", "form", "from",
    "internal", "interval", "later", "latter", "media", "medial", "median", "mode", "model",
    "none", "ratio", "ration", "sample", "simple", "site", "size", "stage", "stat", "state",
    "start", "test", "trail", "trial", "unit", "until", "weight",
];

/// The candidates that `wrong` may be a mistake for, the likeliest first.
pub fn nearest<'c>(wrong: &str, candidates: impl IntoIterator<Item = &'c str>) -> Vec<&'c str> {
    const LONGEST_MISTAKE: usize = 200;
    const MOST_SUGGESTIONS: usize = 3;
    if wrong.len() > LONGEST_MISTAKE {
        return Vec::new();
    }
    let lower = wrong.trim().to_lowercase();
    let tolerance = (lower.len() / 3).max(1);
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let gap = lower.len().abs_diff(candidate.len());
        if gap <= tolerance {
            let edits = strsim::osa_distance(&lower, &candidate);
            if edits <= tolerance {
                return Some(edits);
            }
        }
        let is_part = lower.len().min(candidate.len()) >= 4
            && (candidate.contains(&lower) || lower.contains(&candidate));
        if is_part { Some(tolerance + gap) } else { None }
    };
    let mut close: Vec<(usize, &str)> =
        candidates.into_iter().filter_map(|it| Some((distance(it)?, it))).collect();
    close.retain(|(_, candidate)| !are_opposites(wrong, candidate));
    close.sort_unstable();
    close.dedup();
    close.into_iter().take(MOST_SUGGESTIONS).map(|(_, candidate)| candidate).collect()
}

/// The candidates that are a letter or two away from `wrong`.
pub fn slips_for<'c>(wrong: &str, candidates: impl IntoIterator<Item = &'c str>) -> Vec<&'c str> {
    let tolerance = if wrong.len() < 8 { 1 } else { 2 };
    let is_near = |candidate: &&str| {
        wrong.len().abs_diff(candidate.len()) <= tolerance
            && strsim::osa_distance(&wrong.to_lowercase(), &candidate.to_lowercase()) <= tolerance
            && !are_opposites(wrong, candidate)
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

/// Whether `wrong` is so surely a mistyped `right` that a fix may rewrite it: one letter is added,
/// left out, changed or swapped with the next, and that makes no other word or number.
pub fn is_misspelling(wrong: &str, right: &str) -> bool {
    /// Changing a letter of a shorter word often gives another word.
    const SHORTEST_WITH_WRONG_LETTER: usize = 5;
    if slips_for(wrong, [right]).is_empty()
        || strsim::osa_distance(&wrong.to_lowercase(), &right.to_lowercase()) != 1
    {
        return false;
    }
    let (wrong, right) = (words(wrong), words(right));
    let Some((written, meant)) = wrong.iter().zip(&right).find(|(one, other)| one != other) else {
        // One has a further word, which can only be a single letter or digit.
        return wrong.len() == right.len();
    };
    let digits = |words: &[String]| words.concat().replace(|it: char| !it.is_ascii_digit(), "");
    let is_numeral = |word: &str| word.chars().all(|it| matches!(it, 'i' | 'v' | 'x'));
    if digits(&wrong) != digits(&right) || is_numeral(written) || is_numeral(meant) {
        return false;
    }
    if REAL_WORDS.contains(&written.as_str()) {
        return false;
    }
    if strsim::hamming(written, meant) != Ok(1) {
        return true;
    }
    // Another last letter often makes another word, as in "published" and "publisher".
    written.len() >= SHORTEST_WITH_WRONG_LETTER && written.chars().last() == meant.chars().last()
}

/// Whether two names are the same but for a negation, or but for one of a pair of opposites.
fn are_opposites(one: &str, other: &str) -> bool {
    turns_into_opposite(one, other) || turns_into_opposite(other, one)
}

/// Whether `name` becomes `other` when one of its words is negated or exchanged for its opposite.
fn turns_into_opposite(name: &str, other: &str) -> bool {
    let (words, other) = (words(name), words(other).concat());
    (0..words.len()).any(|index| {
        let (before, after) = (words[..index].concat(), words[index..].concat());
        let Some(changed) = other.strip_prefix(&before) else { return false };
        // In "aactive", the first letter is only typed twice.
        let is_negated = changed.strip_suffix(&after).is_some_and(|prefix| {
            NEGATIONS.contains(&prefix) && !(prefix == "a" && after.starts_with('a'))
        });
        is_negated
            || OPPOSITES.iter().any(|(start, opposite)| {
                let rest = after.strip_prefix(start);
                rest.is_some() && rest == changed.strip_prefix(opposite)
            })
    })
}

/// The words of a name or a phrase, in lower case. A capital after a small letter starts a word.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for character in text.chars() {
        if character.is_alphanumeric() {
            let starts_word =
                !previous.is_alphanumeric() || previous.is_lowercase() && character.is_uppercase();
            match words.last_mut() {
                Some(word) if !starts_word => word.extend(character.to_lowercase()),
                _ => words.push(character.to_lowercase().collect()),
            }
        }
        previous = character;
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_mistakes_and_nothing_else() {
        assert_eq!(nearest("titel", ["status", "title", "text"]), ["title"]);
        assert!(nearest("banana", ["status", "title"]).is_empty());
    }

    #[test]
    fn an_opposite_is_never_suggested() {
        for (one, other) in [
            ("numberUnaffected", "numberAffected"),
            ("numberunaffected", "numberAffected"),
            ("inactive", "active"),
            ("non-randomized", "randomized"),
            ("asymptomatic", "symptomatic"),
            ("include", "exclude"),
            ("minValue", "maxValue"),
            ("hypotension", "hypertension"),
        ] {
            assert!(nearest(one, [other]).is_empty(), "{one}");
            assert!(!is_misspelling(one, other) && !is_misspelling(other, one), "{one}");
        }
        assert!(nearest("active", ["inactive"]).is_empty());
    }

    #[test]
    fn a_typing_mistake_is_a_misspelling() {
        for (wrong, right) in [
            ("titel", "title"),
            ("statistics", "statistic"),
            ("descripton", "description"),
            ("numberEffected", "numberAffected"),
            ("cod", "code"),
            ("aactive", "active"),
            ("selektion bias", "Selection bias"),
        ] {
            assert!(is_misspelling(wrong, right), "{wrong}");
        }
    }

    #[test]
    fn another_word_or_number_is_no_misspelling() {
        for (wrong, right) in [
            ("published", "publisher"),
            ("data", "date"),
            ("rate", "date"),
            ("county", "country"),
            ("author2", "author"),
            ("contact-2", "contact-1"),
            ("Phase II", "Phase III"),
            ("valueB", "value"),
        ] {
            assert!(!is_misspelling(wrong, right), "{wrong}");
        }
    }
}
