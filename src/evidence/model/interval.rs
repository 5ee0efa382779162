//! A confidence or credible interval.

use std::fmt;

use super::amount::Amount;
use crate::element::Node;
use crate::evidence::vocabulary::{Kind, split_level};

const USUAL_LEVEL: f64 = 0.95;

/// It displays as `0.57 to 0.91`.
#[derive(Clone, Copy)]
pub struct Interval<'a> {
    /// The attribute that states it.
    pub node: Node<'a>,
    pub is_credible: bool,
    pub low: Option<Amount<'a>>,
    pub high: Option<Amount<'a>>,
}

impl<'a> Interval<'a> {
    pub(super) fn read(node: Node<'a>, kind: Kind) -> Option<Self> {
        let is_credible = kind == Kind::CredibleInterval;
        if !is_credible && kind != Kind::ConfidenceInterval {
            return None;
        }
        let range = node.child("range")?;
        let bound = |name| range.child(name).and_then(Amount::of_quantity);
        Some(Self { node, is_credible, low: bound("low"), high: bound("high") })
    }

    /// As a fraction: the one that is stated, or that the type or description begins with, or 0.95.
    pub fn level(self) -> f64 {
        let stated = self.node.child("level").and_then(Amount::of_decimal).map(Amount::value);
        let worded = || {
            let type_text = self.node.child("type").and_then(|it| it.text_of("text"));
            let mut texts = type_text.into_iter().chain(self.node.text_of("description"));
            texts.find_map(split_level).map(|(level, _)| level)
        };
        let level = stated.or_else(worded).unwrap_or(USUAL_LEVEL);
        if level > 1.0 { level / 100.0 } else { level }
    }

    pub fn is_reversed(self) -> bool {
        let high = self.high.zip(self.low).and_then(|(high, low)| high.in_unit_of(low));
        self.low.zip(high).is_some_and(|(low, high)| low.value() > high.value())
    }
}

impl fmt::Display for Interval<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [low, high] =
            [self.low, self.high].map(|bound| bound.map_or("open".to_owned(), |it| it.to_string()));
        write!(formatter, "{low} to {high}")
    }
}
