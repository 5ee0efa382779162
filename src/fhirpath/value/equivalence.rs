//! The `~` operator, with FHIR's rules for ids, Codings and CodeableConcepts.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Budget, Number, Quantity, Value, compare};
use crate::definitions::Role;
use crate::fhirpath::error::Result;

pub fn operands<'a>(budget: &Budget<'a>, left: &[Value<'a>], right: &[Value<'a>]) -> Result<bool> {
    Comparison { budget, is_within_element: false }.lists(left, right)
}

#[derive(Clone, Copy)]
struct Comparison<'b, 'a> {
    budget: &'b Budget<'a>,
    is_within_element: bool,
}

impl<'a> Comparison<'_, 'a> {
    /// Whether the items can be paired off, in any order.
    fn lists(self, left: &[Value<'a>], right: &[Value<'a>]) -> Result<bool> {
        self.budget.spend(left.len() + right.len())?;
        match (left, right) {
            ([left], [right]) => self.items(left, right),
            _ if left.len() != right.len() => Ok(false),
            _ => can_pair_off(left.len(), |own, other| self.items(&left[own], &right[other])),
        }
    }

    fn items(self, left: &Value<'a>, right: &Value<'a>) -> Result<bool> {
        fn plain(text: &str) -> impl Iterator<Item = char> {
            text.chars()
                .map(|c| if c.is_whitespace() { ' ' } else { c })
                .flat_map(char::to_lowercase)
        }
        self.budget.spend_on_comparing(left, right)?;
        let (left, right) = match (left.to_system()?, right.to_system()?) {
            (Some(left), Some(right)) => (left, right),
            (left, right) => return Ok(left.is_none() && right.is_none()),
        };
        Ok(match (&left, &right) {
            (Value::String(left), Value::String(right)) => plain(left).eq(plain(right)),
            _ if left.shape().is_some() && right.shape().is_some() => {
                self.elements(&left, &right)?
            }
            _ => match left.as_quantity().zip(right.as_quantity()) {
                Some((left, right)) => quantities(&left, &right).unwrap_or(false),
                None => compare::equal(&left, &right)? == Some(true),
            },
        })
    }

    fn elements(self, left: &Value<'a>, right: &Value<'a>) -> Result<bool> {
        let within = Self { is_within_element: true, ..self };
        let is_coded = |concept: &Value| concept.child("coding").is_some();
        if left.type_name() != right.type_name() {
            Ok(false)
        } else if left.has_role(Role::Coding) {
            within.fields(left, right, ["system", "code"].into_iter())
        } else if left.has_role(Role::CodeableConcept)
            // Concepts of text alone share no coding, but must not make an element unlike its copy.
            && (!self.is_within_element || is_coded(left) || is_coded(right))
        {
            within.share_a_coding(left, right)
        } else {
            let only_right = right.field_names().filter(|name| left.child(name).is_none());
            let names = left.field_names().chain(only_right).filter(|&name| name != "id");
            within.fields(left, right, names)
        }
    }

    fn fields(
        self,
        left: &Value<'a>,
        right: &Value<'a>,
        names: impl Iterator<Item = &'a str>,
    ) -> Result<bool> {
        for name in names {
            let [own, other] = [left, right].map(|it| it.named(name).collect::<Vec<_>>());
            if !self.lists(&own, &other)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn share_a_coding(self, left: &Value<'a>, right: &Value<'a>) -> Result<bool> {
        for own in left.named("coding") {
            self.budget.spend(1)?;
            for other in right.named("coding") {
                if self.items(&own, &other)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Whether each of `count` items on the left can have its own partner on the right.
///
/// Equivalence is not transitive, so the first partner that fits may be one that another needs.
/// An item without a free partner looks for a chain of paired items that can each move on.
fn can_pair_off(count: usize, fits: impl Fn(usize, usize) -> Result<bool>) -> Result<bool> {
    // Reversed, so that items in the same order are taken from its end.
    let mut free: Vec<usize> = (0..count).rev().collect();
    let mut partner_of: Vec<usize> = Vec::with_capacity(count);
    for newcomer in 0..count {
        let mut displaced_by: FxHashMap<usize, usize> = FxHashMap::default();
        let mut seekers = VecDeque::from([newcomer]);
        let (mut mover, mut partner) = 'search: loop {
            let Some(seeker) = seekers.pop_front() else { return Ok(false) };
            for at in (0..free.len()).rev() {
                if fits(seeker, free[at])? {
                    break 'search (seeker, free.remove(at));
                }
            }
            for (holder, &held) in partner_of.iter().enumerate() {
                if fits(seeker, held)? && !displaced_by.contains_key(&holder) {
                    displaced_by.insert(holder, seeker);
                    seekers.push_back(holder);
                }
            }
        };
        while let Some(&next) = displaced_by.get(&mover) {
            std::mem::swap(&mut partner_of[mover], &mut partner);
            mover = next;
        }
        partner_of.push(partner);
    }
    Ok(true)
}

/// Equal in the larger unit, at the precision of the less precise.
fn quantities(left: &Quantity, right: &Quantity) -> Option<bool> {
    let left_is_larger = left.with_value(Number::ONE).value_in(right, true)? > Number::ONE;
    let (larger, smaller) = if left_is_larger { (left, right) } else { (right, left) };
    let values = [larger.value, smaller.value_in(larger, true)?];
    let places = values.iter().map(|value| value.trimmed().places()).min()?;
    let places = u32::try_from(places).ok()?;
    let [left, right] = values.map(|value| value.round(places));
    Some(left == right)
}
