//! Takes from a file's own words the part that belongs under a heading.

use crate::evidence::Measure;

/// How the guide's profiles end, whose names its authoring tool puts before a title.
const PROFILE_ENDINGS: [&str; 4] = ["Assignment", "Definition", "Group", "Variable"];

/// The clauses of "Risk difference -1%; OR 0.9" that state this measure. One that names none goes
/// with its neighbour.
pub fn stating(measure: Measure, text: &str) -> String {
    let clauses = clauses(text);
    let mut current = clauses.iter().find_map(|it| named_measure(it)).unwrap_or(Measure::Ratio);
    let mut stated = String::new();
    for clause in clauses {
        current = named_measure(clause).unwrap_or(current);
        if current == measure {
            stated += clause;
        }
    }
    stated.trim_matches([' ', ';', ',']).to_owned()
}

/// Each ends with its comma or semicolon. One within brackets ends nothing.
fn clauses(text: &str) -> Vec<&str> {
    let mut depth = 0_usize;
    let (mut clauses, mut start) = (Vec::new(), 0);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            ';' | ',' if depth == 0 => {
                clauses.push(&text[start..=at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    clauses.push(&text[start..]);
    clauses
}

fn named_measure(clause: &str) -> Option<Measure> {
    clause.split(|c: char| !c.is_alphabetic()).find_map(|word| {
        match (word, &*word.to_lowercase()) {
            ("OR" | "RR" | "HR" | "IRR", _) | (_, "ratio" | "relative") => Some(Measure::Ratio),
            ("MD" | "SMD" | "WMD" | "RD" | "ARR", _) | (_, "difference" | "absolute" | "fewer") => {
                Some(Measure::Difference)
            }
            _ => None,
        }
    })
}

/// The share of a text that ends in its only percentage, such as "171 of 2010: 8.5%".
pub fn closing_share(text: &str) -> Option<f64> {
    let (before, percent) = split_last_number(text.strip_suffix('%')?)?;
    let is_other_number =
        before.contains(['%', '<', '>']) || before.to_lowercase().contains("mean");
    if is_other_number || !(0.0..=100.0).contains(&percent) { None } else { Some(percent / 100.0) }
}

/// "Risk difference -1.3% (CI95 -1.8% to -0.6%)" with its percentages as numbers per 1000, which
/// `write` gives for a share. `None` unless the text is just that.
pub fn risk_difference_per_thousand(text: &str, write: fn(f64) -> String) -> Option<String> {
    let lower = text.to_lowercase();
    if !lower.starts_with("risk difference") || !text.contains('%') || text.contains([';', '=']) {
        return None;
    }
    let (mut converted, mut rest, mut unit) = (String::new(), text, " per 1000");
    while let Some((start, after)) = rest.split_once('%') {
        let is_level = after.trim_start().starts_with(['C', 'c']);
        let (before, percent) = split_last_number(start)?;
        if is_level {
            converted.extend([start, "%"]);
        } else {
            converted.extend([before, &write(percent / 100.0), std::mem::take(&mut unit)]);
        }
        rest = after;
    }
    Some(converted + rest)
}

/// `None` unless the text ends in a number that stands alone, unlike the 5 of "2-5" or "1,5".
fn split_last_number(text: &str) -> Option<(&str, f64)> {
    let start = text.rfind([' ', '(']).map_or(0, |at| at + 1);
    let (before, number) = text.split_at(start);
    Some((before, number.replace('−', "-").parse().ok().filter(|it: &f64| it.is_finite())?))
}

/// "GroupAssignment: A vs. B" is "A vs. B".
pub fn without_profile(name: &str) -> &str {
    let is_profile = |prefix: &str| {
        let is_one_word = prefix.chars().all(|c| c.is_ascii_alphabetic());
        let has_ending = PROFILE_ENDINGS.iter().any(|it| prefix.ends_with(it) && prefix != *it);
        (is_one_word && has_ending) || prefix.eq_ignore_ascii_case("group assignment")
    };
    let mut rest = name;
    while let Some((_, after)) = rest.split_once(": ").filter(|(prefix, _)| is_profile(prefix)) {
        rest = after;
    }
    rest
}

/// "A vs. B" is "A", if B is the comparator. Either name of that may be the longer.
pub fn without_comparator<'n>(name: &'n str, comparator: &str) -> &'n str {
    let is_comparator = |last: &str| {
        let (last, comparator) = (last.to_lowercase(), comparator.to_lowercase());
        last.starts_with(&comparator) || comparator.starts_with(&last)
    };
    let mut splits =
        [" vs. ", " vs ", " versus "].into_iter().filter_map(|it| name.rsplit_once(it));
    splits.find(|(_, last)| is_comparator(last)).map_or(name, |(first, _)| first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_clause_goes_to_its_measure() {
        for (text, difference, ratio) in [
            ("MD -1,200 g; 95% CI -2 to 0", "MD -1,200 g; 95% CI -2 to 0", ""),
            ("RR 0.9 (0.8, 1.0), RD -1%", "RD -1%", "RR 0.9 (0.8, 1.0)"),
            ("Death or stroke, difference 2%", "Death or stroke, difference 2%", ""),
            ("0.9 (0.8 to 1.0)", "", "0.9 (0.8 to 1.0)"),
        ] {
            let stated = [Measure::Difference, Measure::Ratio].map(|it| stating(it, text));
            assert_eq!(stated, [difference, ratio]);
        }
    }

    #[test]
    fn a_name_loses_only_what_the_heading_says_already() {
        assert_eq!(without_profile("GroupAssignment: ExposureGroup: Surgery"), "Surgery");
        assert_eq!(without_profile("LookAHEAD: diet"), "LookAHEAD: diet");
        assert_eq!(without_comparator("Class vs. Leaflet", "leaflet, once"), "Class");
        assert_eq!(without_comparator("Early vs. late", "Placebo"), "Early vs. late");
    }
}
