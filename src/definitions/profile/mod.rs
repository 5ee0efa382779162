//! A profile as one tree of rules, with all that it inherits from other profiles.
//!
//! The tree holds only what the profiles add to the base type, which is checked anyway. An item in
//! a slice must meet the rules of the sliced element too, so a slice holds only what it adds.

mod element;

use std::sync::Arc;

pub use element::{Bound, ElementDefinition, TypeRef};

use super::{
    CacheKey, Constraint, ExtensionContext, Identity, Link, Name, Origin, SlicingRules, canonical,
};

#[derive(Debug)]
pub struct Profile {
    pub origin: Arc<Origin>,
    pub title: Option<String>,
    pub version: Option<String>,
    pub type_name: String,
    /// Whether this is a type itself, which adds no rule.
    pub is_type: bool,
    pub root: Rule,
    /// Where an extension may be used.
    pub contexts: Vec<ExtensionContext>,
    pub context_invariants: Vec<Constraint>,
    /// The URLs of other profiles that an instance of this one must meet.
    pub imposed: Vec<String>,
    /// How often one element may have this extension.
    pub most_uses: Option<u32>,
    /// The URL of a base that is not loaded, whose rules are therefore left out.
    pub missing_base: Option<String>,
    /// What is wrong with the profile itself. The rules concerned are left out.
    pub faults: Vec<String>,
}

impl Profile {
    /// Whether a URL that led here asked for another version.
    pub fn other_version<'u>(&self, url: &'u str) -> Option<&'u str> {
        let actual = self.version.as_deref()?;
        canonical::split(url).1.filter(|wanted| !canonical::version_matches(wanted, actual))
    }
}

/// What a profile requires of an element, or of one of its slices.
#[derive(Debug, Clone)]
pub struct Rule {
    pub identity: Identity,
    pub name: Name,
    /// With its parents if it is a slice of a slice: `a/b`.
    pub slice_name: Option<String>,
    pub definition: ElementDefinition,
    /// The last profile in the chain to say anything of this element.
    pub origin: Arc<Origin>,
    pub children: Vec<Rule>,
    pub slices: Vec<Rule>,
    /// For the tests of whether an item belongs to this slice.
    pub cache_key: CacheKey,
    /// The slice that this one constrains further, if that is defined in another place.
    pub inherited: Option<Box<Rule>>,
    /// Set on a slice that a profile adds although its base had closed the slicing. It is that base.
    pub closed_in_base: Option<Arc<Origin>>,
    /// The first profile in the chain to close this element's slicing.
    pub(super) closed_by: Option<Arc<Origin>>,
    pub(super) is_choice: bool,
}

impl Rule {
    pub(super) fn new(name: &str, slice_name: Option<&str>, origin: &Arc<Origin>) -> Self {
        Self {
            identity: Identity::fresh(),
            name: Name::new(name),
            slice_name: slice_name.map(str::to_owned),
            definition: ElementDefinition::default(),
            origin: Arc::clone(origin),
            children: Vec::new(),
            slices: Vec::new(),
            cache_key: CacheKey::default(),
            inherited: None,
            closed_in_base: None,
            closed_by: None,
            is_choice: false,
        }
    }

    /// A closed slicing without slices allows no item, except that a choice's types stand for slices.
    pub fn is_sliced(&self) -> bool {
        let is_closed =
            self.definition.slicing.as_ref().is_some_and(|it| it.rules == SlicingRules::Closed);
        !self.slices.is_empty() || is_closed && !self.is_choice
    }

    pub fn find_child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name.as_str() == name)
    }

    /// The profile that each item must conform to, if there is just one.
    pub fn only_type_profile(&self) -> Option<&Link<Profile>> {
        let [only_type] = &self.definition.types[..] else { return None };
        let [link] = &only_type.profiles[..] else { return None };
        Some(link)
    }
}
