//! Shows one mistake that is made over and over a few times, and counts the rest.

use rustc_hash::FxHashMap;

use super::Style;
use crate::diagnostic::{Issue, Mistake, Report};

const SHOWN: usize = 3;
/// Fewer than this are all shown: counting them would save nothing.
const FEWEST_FOLDED: usize = 6;

/// The issues to show, each with the number of its repeats that are left out after it.
pub fn fold(report: &Report, style: Style) -> Vec<(&Issue, usize)> {
    if style.shows_repeats || report.issues.len() < FEWEST_FOLDED {
        return report.issues.iter().map(|issue| (issue, 0)).collect();
    }
    let mut groups: FxHashMap<_, (usize, usize)> = FxHashMap::default();
    let keys: Vec<Mistake> = report.issues.iter().map(Mistake::of).collect();
    for key in &keys {
        groups.entry(key).or_default().0 += 1;
    }
    let shown = report.issues.iter().zip(&keys).filter_map(|(issue, key)| {
        let (total, seen) = groups.get_mut(key)?;
        *seen += 1;
        match *seen {
            _ if *total < FEWEST_FOLDED => Some((issue, 0)),
            ..SHOWN => Some((issue, 0)),
            SHOWN => Some((issue, *total - SHOWN)),
            _ => None,
        }
    });
    shown.collect()
}

pub fn note(hidden: usize) -> String {
    format!("{hidden} more like this in the same resource; --show-repeats lists them")
}
