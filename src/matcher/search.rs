//! Finds one match after another, in time that is linear in the text for all of them together.
//!
//! The regex crate is linear for each match, but may read to the end of the text for each: `.*z|a`
//! does so at every `a`. This search remembers where the automaton has failed, and never tries there again.

use std::ops::Range;

use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::captures::Captures;
use regex_automata::util::primitives::{NonMaxUsize, PatternID, StateID};

use super::error::{MatchError, Result};

/// The most pairs of a branch and a position to remember, at one bit each.
const MOST_PAIRS: usize = 1 << 30;

pub struct Search<'s> {
    automaton: &'s NFA,
    text: &'s str,
    /// For each state, how many of the states before it are branches.
    branch_numbers: Vec<usize>,
    branch_count: usize,
    /// A bit for each branch at each position, set once it has been tried there.
    tried: Vec<u64>,
    pending: Vec<Step>,
    groups: Captures,
}

enum Step {
    Try(StateID, usize),
    /// Gives a group's start or end the value that it had before a failed attempt.
    Restore(usize, Option<NonMaxUsize>),
}

impl<'s> Search<'s> {
    pub fn new(automaton: &'s NFA, text: &'s str) -> Result<Self> {
        let (mut branch_numbers, mut branch_count) = (Vec::new(), 0_usize);
        for state in automaton.states() {
            branch_numbers.push(branch_count);
            branch_count +=
                usize::from(matches!(state, State::Union { .. } | State::BinaryUnion { .. }));
        }
        let pairs = branch_count.saturating_mul(text.len() + 1);
        if pairs > MOST_PAIRS {
            return Err(MatchError::TooCostly);
        }
        let mut groups = Captures::all(automaton.group_info().clone());
        groups.set_pattern(Some(PatternID::ZERO));
        let tried = vec![0; pairs.div_ceil(64)];
        Ok(Self {
            automaton,
            text,
            branch_numbers,
            branch_count,
            tried,
            pending: Vec::new(),
            groups,
        })
    }

    /// Where the first match at or after `from` lies, and what replaces it.
    pub fn next_match(&mut self, from: usize, replacement: &str) -> Option<(Range<usize>, String)> {
        let text = self.text;
        self.groups.slots_mut().fill(None);
        let mut starts = (from..=text.len()).filter(|&start| text.is_char_boundary(start));
        let found = starts.find_map(|start| Some(start..self.match_from(start)?))?;
        // The branches that led to this match did not fail, and the next match may start at its end.
        for pair in found.end * self.branch_count..(found.end + 1) * self.branch_count {
            self.tried[pair / 64] &= !(1 << (pair % 64));
        }
        Some((found, self.groups.interpolate_string(text, replacement)))
    }

    /// The end of the match that starts here, trying alternatives in their order of preference.
    fn match_from(&mut self, start: usize) -> Option<usize> {
        self.pending.clear();
        self.pending.push(Step::Try(self.automaton.start_anchored(), start));
        while let Some(step) = self.pending.pop() {
            match step {
                Step::Restore(slot, value) => self.groups.slots_mut()[slot] = value,
                Step::Try(id, at) if matches!(self.automaton.state(id), State::Match { .. }) => {
                    return Some(at);
                }
                Step::Try(id, at) => self.push_successors(id, at),
            }
        }
        None
    }

    fn push_successors(&mut self, id: StateID, at: usize) {
        let (automaton, bytes) = (self.automaton, self.text.as_bytes());
        let byte = bytes.get(at).copied();
        let after_byte = match automaton.state(id) {
            State::ByteRange { trans } => {
                byte.filter(|&it| trans.matches_byte(it)).map(|_| trans.next)
            }
            State::Sparse(transitions) => byte.and_then(|it| transitions.matches_byte(it)),
            State::Dense(transitions) => byte.and_then(|it| transitions.matches_byte(it)),
            State::Look { look, next } if automaton.look_matcher().matches(*look, bytes, at) => {
                return self.pending.push(Step::Try(*next, at));
            }
            State::Union { alternates } => return self.push_alternatives(id, at, alternates),
            State::BinaryUnion { alt1, alt2 } => {
                return self.push_alternatives(id, at, &[*alt1, *alt2]);
            }
            State::Capture { next, slot, .. } => {
                let slot = slot.as_usize();
                let earlier =
                    std::mem::replace(&mut self.groups.slots_mut()[slot], NonMaxUsize::new(at));
                return self.pending.extend([Step::Restore(slot, earlier), Step::Try(*next, at)]);
            }
            State::Look { .. } | State::Fail | State::Match { .. } => None,
        };
        self.pending.extend(after_byte.map(|next| Step::Try(next, at + 1)));
    }

    fn push_alternatives(&mut self, branch: StateID, at: usize, alternatives: &[StateID]) {
        let pair = at * self.branch_count + self.branch_numbers[branch.as_usize()];
        let (word, bit) = (&mut self.tried[pair / 64], 1 << (pair % 64));
        if *word & bit == 0 {
            *word |= bit;
            self.pending.extend(alternatives.iter().rev().map(|&next| Step::Try(next, at)));
        }
    }
}
