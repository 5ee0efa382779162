//! Whether an element conforms to a profile: yes, no or unknown, worked out once.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::finding::Finding;
use super::session::{Check, Session};
use super::{checks, rules, walk};
use crate::definitions::{Profile, Rule};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording;

#[derive(Clone)]
pub(super) enum Verdict {
    Conforms,
    /// With the first reason.
    Fails(Rc<Finding>),
    Unknown(Doubt),
}

/// By the element and the address of the rule; zero stands for the element's own type.
#[derive(Default)]
pub(super) struct Verdicts<'a>(RefCell<FxHashMap<(Node<'a>, usize), Verdict>>);

impl Verdict {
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

impl<'a> Session<'a> {
    /// Judges what the profile adds to the type. The type's own rules are reported where they fail.
    pub(super) fn conforms(&self, node: Node<'a>, profile: &'a Profile) -> Verdict {
        if !node.shape().is_a(&profile.type_name) {
            let message = format!(
                "it is {}, not {}",
                wording::a(node.shape().type_name()),
                wording::a(&profile.type_name)
            );
            return Verdict::Fails(Rc::new(Finding::error(rules::PROFILE, node, message)));
        }
        self.trial(node, std::ptr::from_ref(profile).addr(), |check| {
            checks::profile::apply(check, node, profile)
        })
    }

    pub(super) fn meets(&self, node: Node<'a>, rule: &'a Rule) -> Verdict {
        // A profile and its root rule may share an address, but never an odd one.
        self.trial(node, std::ptr::from_ref(rule).addr() | 1, |check| {
            checks::profile::apply_rule(check, node, rule)
        })
    }

    /// Whether the element breaks no rule of its own type.
    pub(super) fn is_valid(&self, node: Node<'a>) -> Verdict {
        match self.trial(node, 0, |check| walk::walk(check, node)) {
            Verdict::Unknown(_) => Verdict::Conforms,
            verdict => verdict,
        }
    }

    fn trial(&self, node: Node<'a>, rule: usize, run: impl FnOnce(&mut Check<'_, 'a>)) -> Verdict {
        // A chain of references can be as long as the input, and each link may evaluate FHIRPath.
        const STACK_NEEDED: usize = 1 << 20;
        const STACK_GROWTH: usize = 16 << 20;
        if let Some(known) = self.verdicts.0.borrow().get(&(node, rule)) {
            return known.clone();
        }
        // A cycle of references that comes back here finds nothing wrong, and so ends.
        self.verdicts.0.borrow_mut().insert((node, rule), Verdict::Conforms);
        let mut check = Check::new(self);
        stacker::maybe_grow(STACK_NEEDED, STACK_GROWTH, || run(&mut check));
        let doubt = check.findings.iter().find_map(|finding| finding.doubt.clone());
        let error = check.findings.into_iter().find(Finding::is_error);
        let verdict = error
            .map(|it| Verdict::Fails(Rc::new(it)))
            .or(doubt.map(Verdict::Unknown))
            .unwrap_or(Verdict::Conforms);
        self.verdicts.0.borrow_mut().insert((node, rule), verdict.clone());
        verdict
    }
}
