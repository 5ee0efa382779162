//! What a description says in numbers. Only a few plain forms are read: most numbers in prose are
//! doses, times and other groups' results.

mod interval;
mod subject;
mod tokens;

pub use subject::after_those_counted;
pub use tokens::Written;

use super::rounded::Comparator;
use super::vocabulary::{Kind, Measure, VOCABULARY, Word};
use interval::WrittenInterval;
use tokens::{Token, tokens};

/// The most words in the name of a kind, as in "standard error of the mean".
const LONGEST_NAME: usize = 5;

/// What follows one of these is a condition, as in "those whose level was 6.5".
const CONDITIONS: [&str; 5] = ["whose", "whom", "when", "where", "if"];

pub struct Prose<'t> {
    tokens: Vec<Token<'t>>,
    intervals: Vec<WrittenInterval<'t>>,
}

/// `X (95% CI L to H)`, or the interval alone.
pub struct IntervalClaim<'t> {
    /// What the text calls X.
    pub kind: Option<Kind>,
    pub point: Option<Written<'t>>,
    pub level: Option<f64>,
    pub bounds: [Written<'t>; 2],
    /// Whether words give the bounds their signs, as in "3.3 lower to 0.5 higher".
    pub has_worded_signs: bool,
    /// Whether it is the text's only interval.
    pub is_alone: bool,
    /// Whether any word before it says what it is of.
    pub has_label: bool,
}

impl<'t> Prose<'t> {
    pub fn read(text: &'t str) -> Self {
        let mut tokens = tokens(text);
        attach_comparators(&mut tokens);
        let intervals =
            (0..tokens.len()).filter_map(|at| interval::named_at(&tokens, at)).collect();
        Self { tokens, intervals }
    }

    /// Every number that is no part of an interval.
    pub fn numbers(&self) -> impl Iterator<Item = Written<'t>> {
        let mut extents = self.intervals.iter().map(|interval| &interval.extent).peekable();
        let outside = self.positioned_numbers().filter_map(move |(at, written)| {
            while extents.next_if(|extent| extent.end <= at).is_some() {}
            extents.peek().is_none_or(|extent| !extent.contains(&at)).then_some(written)
        });
        outside.flat_map(Written::readings)
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.tokens.iter().any(|token| token.is_word(&[word]))
    }

    pub fn intervals(&self) -> impl Iterator<Item = IntervalClaim<'t>> {
        self.intervals.iter().map(|interval| {
            let point = interval.preceding.filter(|&(at, it)| self.is_point_of(interval, at, it));
            let start = point.map_or(interval.extent.start, |(at, _)| at);
            IntervalClaim {
                kind: self.kind_before(start),
                has_worded_signs: interval.has_worded_signs,
                is_alone: self.intervals.len() == 1,
                has_label: self.tokens[..start].iter().any(|token| token.word().is_some()),
                point: point.map(|(_, written)| written),
                level: interval.level,
                bounds: interval.bounds,
            }
        })
    }

    /// The numbers of `name = X`, `mean X` and `p < X`, where the name is that of this kind.
    pub fn named(&self, kind: Kind) -> impl Iterator<Item = Written<'t>> {
        let is_named = move |&(at, written): &(usize, Written)| {
            let is_linked = match (&self.tokens[..at], written.number.comparator) {
                (_, Some(_)) => kind == Kind::PValue,
                ([.., last], _) if last.is_mark(&['=']) => true,
                ([.., last], _) => last.is_word(&["mean"]) && !self.is_time(at + 1),
                ([], _) => false,
            };
            is_linked && self.kind_before(at) == Some(kind) && self.stands_alone(at)
        };
        self.positioned_numbers().filter(is_named).map(|(_, written)| written)
    }

    /// The number of "mean 45 years", which is a result only where the unit is that time.
    pub fn mean_time(&self, unit: &str) -> Option<Written<'t>> {
        self.tokens.windows(3).find_map(|window| match window {
            [name, number, time] if name.is_word(&["mean"]) && time.is_word(&[unit]) => {
                number.number()
            }
            _ => None,
        })
    }

    /// The text's only number, if it ends in that as a result, with what it calls it. One that
    /// follows some other word is part of a label, as in "with saline 0.9%".
    pub fn conclusion(
        &self,
        unit: Option<&str>,
        measure: Option<Measure>,
    ) -> Option<(Option<Kind>, Written<'t>)> {
        let mut numbers = self.positioned_numbers();
        let (Some((at, written)), None) = (numbers.next(), numbers.next()) else { return None };
        let unit = unit.unwrap_or_default().to_lowercase();
        let is_ending = |token: &Token| token.word().is_none_or(|word| unit.contains(word));
        let kind = self.kind_before(at);
        let is_result = match &self.tokens[..at] {
            [] => true,
            _ if written.number.comparator.is_some() => false,
            [.., last] if last.is_mark(&[':']) => !self.is_sample_size(at),
            before if kind.is_none() && before.iter().any(|it| it.is_word(&CONDITIONS)) => false,
            [.., last] if last.is_mark(&['=']) => {
                !self.is_sample_size(at) && (kind.is_some() || !self.has_word("with"))
            }
            [.., last] if last.is_word(&["by"]) => measure == Some(Measure::Difference),
            [.., last] => match last.word().map(|word| (word, meaning(word))) {
                Some((_, Some(Word::Link))) => true,
                Some((_, None) | ("of", _)) => kind.is_some(),
                _ => false,
            },
        };
        (is_result && self.tokens[at + 1..].iter().all(is_ending)).then_some((kind, written))
    }

    fn positioned_numbers(&self) -> impl Iterator<Item = (usize, Written<'t>)> {
        self.tokens.iter().enumerate().filter_map(|(at, token)| Some((at, token.number()?)))
    }

    /// "At 12 weeks (95% CI ...)" has no estimate: that lies within the interval, or right before it.
    fn is_point_of(&self, interval: &WrittenInterval, at: usize, written: Written) -> bool {
        let [low, high] = interval.bounds.map(|bound| bound.number.value);
        let has_worded_sign =
            interval.has_worded_signs && interval::is_downward(&self.tokens, at).is_some();
        let is_adjacent =
            self.tokens[at + 1..interval.extent.start].iter().all(|it| it.word().is_none());
        let is_time = self.is_time(at + 1) || at.checked_sub(1).is_some_and(|it| self.is_time(it));
        let is_other = self.is_sample_size(at) || self.kind_before(at) == Some(Kind::PValue);
        let is_within = (low..=high).contains(&written.number.value);
        !is_other && (is_within || ((is_adjacent || has_worded_sign) && !is_time))
    }

    /// The kind that the words before the token `at` name, as "hazard ratio (HR) was" does.
    fn kind_before(&self, at: usize) -> Option<Kind> {
        let is_link = |token: &Token| match token.word() {
            Some(word) => word == "of" || meaning(word) == Some(Word::Link),
            None => token.number().is_none(),
        };
        let before =
            self.tokens[..at].iter().rev().take(2 * LONGEST_NAME).skip_while(|it| is_link(it));
        let mut words: Vec<&str> = before.map_while(Token::word).take(LONGEST_NAME).collect();
        words.reverse();
        (0..words.len()).find_map(|first| VOCABULARY.kinds.get(&words[first..].join(" ")))
    }

    /// Not the start of `3/4`, `1.2 x 10-5` or `24-hour`.
    fn stands_alone(&self, at: usize) -> bool {
        let goes_on =
            |next: &Token| next.is_mark(&['/', '×', '*', '-']) || next.is_word(&["x", "x10"]);
        !self.tokens.get(at + 1).is_some_and(goes_on)
    }

    fn is_sample_size(&self, at: usize) -> bool {
        matches!(&self.tokens[..at], [.., name, link] if name.is_word(&["n"]) && link.is_mark(&['=', ':']))
    }

    fn is_time(&self, at: usize) -> bool {
        self.tokens.get(at).and_then(Token::word).and_then(meaning) == Some(Word::Time)
    }
}

fn meaning(word: &str) -> Option<Word> {
    VOCABULARY.words.get(word).or_else(|| VOCABULARY.words.get(word.strip_suffix('s')?))
}

/// Makes `< 0.05` and `<= 0.05` numbers that know that they are bounds.
fn attach_comparators(tokens: &mut [Token]) {
    let mut comparator = None;
    for token in tokens {
        comparator = match token {
            Token::Mark('<' | '≤') => Some(Comparator::Below),
            Token::Mark('>' | '≥') => Some(Comparator::Above),
            Token::Mark('=') => comparator,
            Token::Number(written) => {
                written.number.comparator = comparator;
                None
            }
            _ => None,
        };
    }
}
