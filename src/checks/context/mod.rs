//! All that a check may touch.

mod codes;
mod compiled;
mod expression;
mod host;
pub mod library;
pub mod raw;
mod session;
mod slices;
mod targets;
mod verdict;
mod weight;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::codes::Coded;
pub use self::compiled::{Compiled, Expect, Plan, Test};
pub use self::session::{Options, Session};
pub use self::verdict::{Criterion, Verdict};

use crate::definitions::{Profile, Release, Rule};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{Doubt, Evaluator};

use crate::wording;

declare_findings! {
    /// A profile is for another type than that of the resource or element.
    ///
    /// A profile constrains one type, so nothing of another type can meet it.
    /// See <https://hl7.org/fhir/R5/structuredefinition-definitions.html#StructureDefinition.type>.
    WRONG_TYPE = "profile/wrong-type", Error {
        example: r#"{"resourceType": "Patient",
 "meta": {"profile": ["http://hl7.org/fhir/StructureDefinition/Group"]}}"#,
        correction: ("StructureDefinition/Group", "StructureDefinition/Patient"),
    }
}

/// Takes an element and a context, and reports.
pub type Check = for<'s, 'a> fn(&mut Context<'s, 'a>, Node<'a>);

/// Runs every check. Profiles, slices, reference targets and `conformsTo()` need each other, and
/// reach each other only through this.
pub trait Checker {
    fn check<'a>(&self, context: &mut Context<'_, 'a>, node: Node<'a>, criterion: Criterion<'a>);
}

/// One pass over elements: the real one, or a trial of whether something conforms.
pub struct Context<'s, 'a> {
    pub session: &'s Session<'a>,
    pub findings: Vec<Finding>,
    checker: &'s dyn Checker,
    purpose: Purpose<'a>,
    /// Each element with the identity of a profile that it has been checked against.
    applied: FxHashSet<(Node<'a>, u64)>,
    /// Each element with the key of an invariant whose warning a profile has switched off.
    suppressed: Vec<(Node<'a>, &'a str)>,
    last_coded: Option<(Node<'a>, Option<Coded<'a>>)>,
    /// The first element to use each id in each resource.
    pub(super) ids: FxHashMap<(Node<'a>, &'a str), Node<'a>>,
    /// What a narrative's `#` links can lead to, gathered for the first such link.
    pub(super) anchors: Option<FxHashSet<String>>,
    /// What each FHIRPath context of an extension selects in a resource, by the extension's identity
    /// and the context's index.
    pub(super) places: FxHashMap<(Node<'a>, u64, usize), Places<'a>>,
}

type Places<'a> = Result<FxHashSet<Node<'a>>, Doubt>;

/// What a pass is run for.
enum Purpose<'a> {
    Findings,
    /// Whether a resource that another refers to meets a profile.
    ResourceVerdict,
    /// Only to list what profiles demand of references' targets.
    TargetProfiles(session::TargetProfiles<'a>),
}

impl<'s, 'a> Context<'s, 'a> {
    pub(super) fn new(session: &'s Session<'a>, checker: &'s dyn Checker) -> Self {
        Self {
            session,
            findings: Vec::new(),
            checker,
            purpose: Purpose::Findings,
            applied: FxHashSet::default(),
            suppressed: Vec::new(),
            last_coded: None,
            ids: FxHashMap::default(),
            anchors: None,
            places: FxHashMap::default(),
        }
    }

    fn for_purpose(&self, purpose: Purpose<'a>) -> Self {
        Self { purpose, ..Self::new(self.session, self.checker) }
    }

    pub fn report(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    /// Switches off an invariant's warning on this element, whether or not it has been reported yet.
    pub fn suppress(&mut self, node: Node<'a>, key: &'a str) {
        self.suppressed.push((node, key));
    }

    /// All that this pass found, less the warnings that a profile suppresses.
    pub fn into_findings(mut self) -> Vec<Finding> {
        if !self.suppressed.is_empty() {
            let suppressed: FxHashSet<(String, &str)> =
                self.suppressed.iter().map(|&(node, key)| (node.path(), key)).collect();
            let is_suppressed = |it: &Finding| suppressed.contains(&(it.path.clone(), &*it.id));
            self.findings.retain(|it| it.is_error() || !is_suppressed(it));
        }
        self.findings
    }

    pub fn evaluator(&self, release: &'a Release, node: Option<Node<'a>>) -> Evaluator<'_, 'a> {
        Evaluator::new(self, &self.session.cache, release, node)
    }

    #[inline]
    pub fn evaluator_at(&self, node: Node<'a>) -> Evaluator<'_, 'a> {
        self.evaluator(node.tree.release, Some(node))
    }

    /// Reports where the element breaks the profile, unless this pass has done so already.
    pub fn apply_profile(&mut self, node: Node<'a>, profile: &'a Profile) {
        let adds_nothing = profile.is_type && profile.faults.is_empty();
        if !adds_nothing && self.applied.insert((node, profile.root.identity.key())) {
            self.checker.check(self, node, Criterion::Profile(profile));
        }
    }

    /// Reports where the element breaks what a profile says of it.
    pub fn apply_rule(&mut self, node: Node<'a>, rule: &'a Rule) {
        self.checker.check(self, node, Criterion::Rule(rule));
    }

    /// Judges what the profile adds to the type. The type's own rules are reported where they fail.
    pub fn conforms(&self, node: Node<'a>, profile: &'a Profile) -> Verdict {
        if !node.shape().is_a(&profile.type_name) {
            let (found, wanted) = (node.shape().type_name(), &profile.type_name);
            let message = format!("it is {}, not {}", wording::a(found), wording::a(wanted));
            return Verdict::Fails(Finding::new(&WRONG_TYPE, node, message).into());
        }
        self.trial(node, Criterion::Profile(profile))
    }

    pub fn meets(&self, node: Node<'a>, rule: &'a Rule) -> Verdict {
        self.trial(node, Criterion::Rule(rule))
    }

    /// Whether the element breaks no rule of its own type.
    pub fn is_valid(&self, node: Node<'a>) -> Verdict {
        match self.trial(node, Criterion::OwnType) {
            Verdict::Unknown(_) => Verdict::Conforms,
            verdict => verdict,
        }
    }

    fn trial(&self, node: Node<'a>, criterion: Criterion<'a>) -> Verdict {
        self.session.verdicts.get_or_try(node, criterion, || {
            let is_of_resource =
                node.shape().is_resource() && matches!(criterion, Criterion::Profile(_));
            let purpose = if is_of_resource { Purpose::ResourceVerdict } else { Purpose::Findings };
            let mut trial = self.for_purpose(purpose);
            match criterion {
                Criterion::Profile(profile) => trial.apply_profile(node, profile),
                _ => self.checker.check(&mut trial, node, criterion),
            }
            trial.findings
        })
    }
}
