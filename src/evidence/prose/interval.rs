//! Finds `X (95% CI L to H)` and its like.

use super::tokens::{DASHES, Token, Written};

/// The most tokens that stand between two parts of an interval, as in `73 mm Hg (`.
const LONGEST_GAP: usize = 5;

/// An interval in prose. Positions are indexes of tokens.
pub struct WrittenInterval<'t> {
    /// As a fraction.
    pub level: Option<f64>,
    /// In rising order.
    pub bounds: [Written<'t>; 2],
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
    let trailing = percent_at(at + 1).filter(|it| leading.is_none() && it.number.value == 95.0);
    let (bounds, end) = range_from(tokens, at + 1 + usize::from(trailing.is_some()))?;
    let level = leading.or(trailing).map(|percent| percent.number.value / 100.0);
    let mut before = tokens[..start].iter().enumerate().rev().take(LONGEST_GAP + 1);
    let preceding = before.find_map(|(at, token)| Some((at, token.number()?)));
    Some(WrittenInterval { level, bounds, preceding, extent: start..end })
}

/// Reads `L to H` after any filler, and gives the position after it.
fn range_from<'t>(tokens: &[Token<'t>], from: usize) -> Option<([Written<'t>; 2], usize)> {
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
    let joint_at = skip(first_at + 1, &is_unit);
    tokens.get(joint_at).filter(|token| is_joint(token))?;
    let mut bounds = [tokens.get(first_at)?.number()?, tokens.get(joint_at + 1)?.number()?];
    bounds.sort_by(|one, other| one.number.value.total_cmp(&other.number.value));
    Some((bounds, joint_at + 2))
}
