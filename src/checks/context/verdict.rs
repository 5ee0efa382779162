//! Whether an element meets a criterion: yes, no or unknown, worked out once.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::definitions::{Profile, Rule};
use crate::diagnostic::Finding;
use crate::element::Node;
use crate::fhirpath::Doubt;

/// What an element can be held to.
#[derive(Clone, Copy)]
pub enum Criterion<'a> {
    /// The rules of its own type, and of all that is in it.
    OwnType,
    /// What a profile adds to the type.
    Profile(&'a Profile),
    /// What a profile says of one element or slice.
    Rule(&'a Rule),
    /// What makes an item of the first rule's element belong to the second rule, one of its slices.
    Slice(&'a Rule, &'a Rule),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CriterionKey {
    OwnType,
    Profile(u64),
    Rule(u64),
    Slice(u64),
}

#[derive(Clone)]
pub enum Verdict {
    Conforms,
    /// With the first reason.
    Fails(Rc<Finding>),
    Unknown(Doubt),
}

#[derive(Default)]
pub(super) struct Verdicts<'a>(RefCell<FxHashMap<(Node<'a>, CriterionKey), Verdict>>);

impl Criterion<'_> {
    fn key(self) -> CriterionKey {
        match self {
            Self::OwnType => CriterionKey::OwnType,
            Self::Profile(profile) => CriterionKey::Profile(profile.root.identity.key()),
            Self::Rule(rule) => CriterionKey::Rule(rule.identity.key()),
            Self::Slice(_, slice) => CriterionKey::Slice(slice.identity.key()),
        }
    }
}

impl Verdict {
    fn of(findings: Vec<Finding>) -> Self {
        let doubt = findings.iter().find_map(|finding| finding.doubt.clone());
        match (findings.into_iter().find(Finding::is_error), doubt) {
            (Some(error), _) => Self::Fails(Rc::new(error)),
            (None, Some(doubt)) => Self::Unknown(doubt),
            (None, None) => Self::Conforms,
        }
    }

    pub fn into_result(self) -> Result<bool, Doubt> {
        match self {
            Self::Conforms => Ok(true),
            Self::Fails(_) => Ok(false),
            Self::Unknown(doubt) => Err(doubt),
        }
    }

    pub fn and_then(self, next: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Conforms => next(),
            other => other,
        }
    }

    /// The best verdict: conforming to any one of several profiles is enough.
    pub fn any(verdicts: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut best = None;
        for verdict in verdicts {
            match (&verdict, &best) {
                (Self::Conforms, _) => return Some(verdict),
                (Self::Unknown(_), Some(Self::Fails(_))) | (_, None) => best = Some(verdict),
                _ => {}
            }
        }
        best
    }
}

impl<'a> Verdicts<'a> {
    /// The known verdict, or else the one that follows from what `trial` finds.
    pub fn get_or_try(
        &self,
        node: Node<'a>,
        criterion: Criterion<'a>,
        trial: impl FnOnce() -> Vec<Finding>,
    ) -> Verdict {
        // A chain of references can be as long as the input, and each link may evaluate FHIRPath.
        const STACK_NEEDED: usize = 1 << 20;
        const STACK_GROWTH: usize = 16 << 20;
        let key = (node, criterion.key());
        if let Some(known) = self.0.borrow().get(&key) {
            return known.clone();
        }
        // A cycle of references that comes back here finds nothing wrong, and so ends.
        self.0.borrow_mut().insert(key, Verdict::Conforms);
        let verdict = Verdict::of(stacker::maybe_grow(STACK_NEEDED, STACK_GROWTH, trial));
        self.0.borrow_mut().insert(key, verdict.clone());
        verdict
    }
}
