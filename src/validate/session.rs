//! What the checks share while they work on one file, or on one collection of files.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::checks::binding;
use super::conformance::{Verdict, Verdicts};
use super::finding::Finding;
use super::resolve::{Resolution, Resolver};
use super::{Engine, walk};
use crate::definitions::{Catalogue, Profile, Release};
use crate::element::Node;
use crate::fhirpath::{Cache, Collection, Doubt, Evaluator, Host, Value};
use crate::terminology::Membership;

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub best_practice: bool,
}

#[derive(Default)]
pub struct Session<'a> {
    pub(super) options: Options,
    /// To say where else something unknown exists.
    pub(super) catalogue: Option<&'a Catalogue>,
    pub(super) cache: Cache<'a>,
    pub(super) resolver: Resolver<'a>,
    pub(super) verdicts: Verdicts<'a>,
    /// What `trace()` was given, if anyone asked.
    pub traces: Option<RefCell<Vec<String>>>,
}

impl<'a> Session<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        Self { options: engine.options, catalogue: Some(&engine.catalogue), ..Self::default() }
    }

    pub fn evaluator(&self, release: &'a Release, context: Option<Node<'a>>) -> Evaluator<'_, 'a> {
        Evaluator::new(self, &self.cache, release, context)
    }

    #[inline]
    pub(super) fn evaluator_at(&self, context: Node<'a>) -> Evaluator<'_, 'a> {
        self.evaluator(context.tree.release, Some(context))
    }
}

impl<'a> Host<'a> for Session<'a> {
    fn resolve(&self, from: Node<'a>, reference: &str) -> Result<Node<'a>, Doubt> {
        match self.resolver.resolve(from, reference) {
            Resolution::Found(target, _) | Resolution::Ambiguous(target) => Ok(target),
            Resolution::Absent => Err(Doubt::Absent(reference.to_owned())),
        }
    }

    fn member_of(&self, release: &'a Release, value: &Value<'a>, url: &str) -> Result<bool, Doubt> {
        let value_set = release.value_set(url).ok_or_else(|| Doubt::Terminology(url.to_owned()))?;
        match binding::value_membership(release, value_set, value) {
            Membership::Unknown(url) => Err(Doubt::Terminology(url.to_owned())),
            answer => Ok(answer == Membership::Yes),
        }
    }

    fn conforms_to(&self, node: Node<'a>, url: &str) -> Option<Result<bool, Doubt>> {
        let profile = node.tree.release.profile(url)?;
        let verdict = self.conforms(node, profile).and_then(|| self.is_valid(node));
        Some(match verdict {
            Verdict::Unknown(doubt) => Err(doubt),
            verdict => Ok(matches!(verdict, Verdict::Conforms)),
        })
    }

    fn shows_traces(&self) -> bool {
        self.traces.is_some()
    }

    fn trace(&self, label: &str, values: &Collection<'a>) {
        const MOST_TRACES: usize = 1000;
        const MOST_VALUES: usize = 100;
        if let Some(mut traces) =
            self.traces.as_ref().map(RefCell::borrow_mut).filter(|it| it.len() < MOST_TRACES)
        {
            let values: Vec<String> =
                values.iter().take(MOST_VALUES).map(|value| value.to_string()).collect();
            traces.push(format!("{label}: [{}]", values.join(", ")));
        }
    }
}

/// One pass over elements: the real one, or a trial of whether something conforms.
pub(super) struct Check<'s, 'a> {
    pub session: &'s Session<'a>,
    pub findings: Vec<Finding>,
    /// Each element with the address of a profile that it has been checked against.
    applied: FxHashSet<(Node<'a>, usize)>,
    pub ids: walk::SeenIds<'a>,
    /// What a narrative's `#` links can lead to, gathered for the first such link.
    pub anchors: Option<FxHashSet<String>>,
}

impl<'s, 'a> Check<'s, 'a> {
    pub fn new(session: &'s Session<'a>) -> Self {
        Self {
            session,
            findings: Vec::new(),
            applied: FxHashSet::default(),
            ids: walk::SeenIds::default(),
            anchors: None,
        }
    }

    pub fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Whether this is the first time that the profile is applied to the element.
    pub fn is_first(&mut self, node: Node<'a>, profile: &Profile) -> bool {
        self.applied.insert((node, std::ptr::from_ref(profile).addr()))
    }
}
