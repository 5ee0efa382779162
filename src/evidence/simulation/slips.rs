//! The mistakes that people make in copying results.

use super::chance::Chance;
use super::style::{CLOSING, OPENING};
use super::summary::{LEVELS, OVERALL};

#[derive(Debug, Clone, Copy)]
pub enum Slip {
    TransposedDigits,
    DroppedSign,
    ShiftedPoint,
    SwappedArms,
    RaisedCertainty,
    ShortIdentifier,
}

impl Slip {
    /// The study with this slip in one place, if it has a place for it.
    pub fn plant(self, study: &str, chance: &mut Chance) -> Option<String> {
        let slipped = match self {
            Self::TransposedDigits => in_a_number(study, chance, transpositions)?,
            Self::DroppedSign => in_a_number(study, chance, without_sign)?,
            Self::ShiftedPoint => in_a_number(study, chance, shifts)?,
            Self::SwappedArms => {
                let parts = study.split("#treated").map(|it| it.replace("#control", "#treated"));
                parts.collect::<Vec<_>>().join("#control")
            }
            Self::RaisedCertainty => LEVELS.windows(2).find_map(|pair| {
                let (before, after) = study.split_once(&format!("{OVERALL}{}", pair[0]))?;
                Some(format!("{before}{OVERALL}{}{after}", pair[1]))
            })?,
            Self::ShortIdentifier => {
                let (before, after) = study.split_once("NCT")?;
                format!("{before}NCT{}", &after[1..])
            }
        };
        (slipped != study).then_some(slipped)
    }
}

/// Every number that `mistakes` can change is as likely to be chosen.
fn in_a_number(
    study: &str,
    chance: &mut Chance,
    mistakes: fn(&str) -> Vec<String>,
) -> Option<String> {
    let numbers = study.match_indices(OPENING).filter_map(|(at, mark)| {
        let start = at + mark.len();
        let end = start + study[start..].find(CLOSING)?;
        Some((start, end, mistakes(&study[start..end])))
    });
    let changeable: Vec<_> = numbers.filter(|(_, _, mistakes)| !mistakes.is_empty()).collect();
    let (start, end, mistakes) = (!changeable.is_empty()).then(|| chance.pick(&changeable))?;
    Some([&study[..start], &chance.pick(&mistakes), &study[end..]].concat())
}

fn transpositions(number: &str) -> Vec<String> {
    let swap = |at: usize| {
        let mut bytes = number.as_bytes().to_vec();
        bytes.swap(at - 1, at);
        let are_digits = bytes[at - 1].is_ascii_digit() && bytes[at].is_ascii_digit();
        String::from_utf8(bytes).ok().filter(|it| are_digits && it != number)
    };
    let is_json = |text: &String| serde_json::from_str::<f64>(text).is_ok();
    (1..number.len()).filter_map(swap).filter(is_json).collect()
}

fn without_sign(number: &str) -> Vec<String> {
    Vec::from_iter(number.strip_prefix('-').map(str::to_owned))
}

/// A whole number only gains a zero, since it may be a count.
fn shifts(number: &str) -> Vec<String> {
    let value: f64 = number.parse().unwrap();
    match number.split_once('.') {
        _ if value == 0.0 => Vec::new(),
        None => vec![format!("{number}0")],
        Some(_) if number.contains('e') => {
            vec![format!("{:.1e}", value * 10.0), format!("{:.1e}", value / 10.0)]
        }
        Some((_, fraction)) => vec![
            format!("{:.*}", fraction.len() - 1, value * 10.0),
            format!("{:.*}", fraction.len() + 1, value / 10.0),
        ],
    }
}
