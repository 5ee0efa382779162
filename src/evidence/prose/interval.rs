//! Finds `X (95% CI L to H)` and its like.

use super::tokens::{DASHES, Token, Written};

/// The most tokens that stand between two parts of an interval, as in `73 mm Hg (`.
const LONGEST_GAP: usize = 5;

/// GRADE writes a sign as a word: "3.3 lower to 0.5 higher".
const DOWNWARD: [&str; 8] =
    ["lower", "fewer", "less", "shorter", "smaller", "decrease", "reduction", "loss"];
const UPWARD: [&str; 8] =
    ["higher", "more", "greater", "longer", "larger", "increase", "rise", "gain"];

/// An interval in prose. Positions are indexes of tokens.
pub struct WrittenInterval<'t> {
    /// As a fraction.
    pub level: Option<f64>,
    /// In rising order.
    pub bounds: [Written<'t>; 2],
    /// Whether words give the bounds their signs.
    pub has_worded_signs: bool,
    /// The nearest number before it, with its position. It may be the estimate.
    pub preceding: Option<(usize, Written<'t>)>,
    /// Its own tokens, from the level to the last bound.
    pub extent: std::ops::Range<usize>,
}

/// Reads the interval whose name ends at the token `at`.
pub fn named_at<'t>(tokens: &[Token<'t>], at: usize) -> Option<WrittenInterval<'t>> {
    let name_start = match &tokens[..=at] {
        [.., kind, last]
            if kind.is_word(&["confidence", "credible"]) && last.is_word(&["interval"]) =>
        {
            at - 1
        }
        [.., last] if last.is_word(&["ci", "ci95", "cri"]) => at,
        _ => return None,
    };
    let percent_at = |at: usize| tokens.get(at)?.number().filter(|it| it.is_percent);
    let leading = name_start.checked_sub(1).and_then(percent_at);
    let start = name_start - usize::from(leading.is_some());
    // "CI 95%: 0.5 to 0.9" has its level last.
    let trailing = percent_at(at + 1)
        .filter(|it| leading.is_none() && (it.number.value - 95.0).abs() < f64::EPSILON);
    let [first_at, last_at] = range_from(tokens, at + 1 + usize::from(trailing.is_some()))?;
    let written = [tokens.get(first_at)?.number()?, tokens.get(last_at)?.number()?];
    let signed = signed_by_words(written, [first_at, last_at].map(|at| is_downward(tokens, at)));
    let mut bounds = signed.unwrap_or(written);
    bounds.sort_by(|one, other| one.number.value.total_cmp(&other.number.value));
    let level = leading.or(trailing).map(|percent| percent.number.value / 100.0);
    let mut before =
        (0..start).rev().take(LONGEST_GAP + 1).filter(|&at| !is_denominator(tokens, at));
    let preceding = before.find_map(|at| Some((at, tokens[at].number()?)));
    let has_worded_signs = signed.is_some();
    Some(WrittenInterval { level, bounds, has_worded_signs, preceding, extent: start..last_at + 1 })
}

/// Which way the words after the number `at` point, as in "3.3 kg lower". `None` if they do not.
pub fn is_downward(tokens: &[Token], at: usize) -> Option<bool> {
    let is_unit =
        |token: &&Token| token.is_mark(&['/']) || token.word().is_some_and(|it| it != "to");
    let mut words = tokens.iter().skip(at + 1).take(LONGEST_GAP).take_while(is_unit);
    words.find(|it| it.is_word(&DOWNWARD) || it.is_word(&UPWARD)).map(|it| it.is_word(&DOWNWARD))
}

/// The one word of "0.5 to 2.3 lower" is for both. `None` if there is none, or a minus.
fn signed_by_words(
    bounds: [Written<'_>; 2],
    downward: [Option<bool>; 2],
) -> Option<[Written<'_>; 2]> {
    let has_minus = bounds.iter().any(|bound| bound.number.value < 0.0);
    if has_minus {
        return None;
    }
    let first_is_downward = downward[0].or(downward[1])?;
    let signs = [(bounds[0], first_is_downward), (bounds[1], downward[1] == Some(true))];
    Some(
        signs.map(
            |(bound, is_downward)| if is_downward { bound.with_worded_minus() } else { bound },
        ),
    )
}

/// The 1000 of "per 1000" is part of a unit.
fn is_denominator(tokens: &[Token], at: usize) -> bool {
    matches!(tokens.get(..=at), Some([.., per, last]) if per.is_word(&["per"]) && last.number().is_some())
}

/// The positions of L and H in `L to H`, after any filler.
fn range_from(tokens: &[Token], from: usize) -> Option<[usize; 2]> {
    let is_filler = |token: &Token| {
        token.is_mark(&[':', '=', ',', '(', ')', '[', ']'])
            || token.is_word(&["of", "from", "was", "is", "ci"])
    };
    let is_joint =
        |token: &Token| token.is_word(&["to"]) || token.is_mark(&DASHES) || token.is_mark(&[',']);
    let is_unit =
        |token: &Token| !is_joint(token) && (token.word().is_some() || token.is_mark(&['/']));
    let skip = |from: usize, is_skipped: &dyn Fn(&Token) -> bool| {
        from + tokens.iter().skip(from).take(LONGEST_GAP).take_while(|it| is_skipped(it)).count()
    };
    let first_at = skip(from, &is_filler);
    let unit_end = skip(first_at + 1, &is_unit);
    let joint_at =
        if is_denominator(tokens, unit_end) { skip(unit_end + 1, &is_unit) } else { unit_end };
    tokens.get(joint_at).filter(|token| is_joint(token))?;
    Some([first_at, joint_at + 1])
}
