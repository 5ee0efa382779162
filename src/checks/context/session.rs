//! What all passes over one file, or over one collection of files, share.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiled::Compiled;
use super::verdict::Verdicts;
use crate::checks::remote::Inquiry;
use crate::definitions::{Catalogue, Profile};
use crate::element::{Node, Resolver};
use crate::fhirpath::Cache;

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub best_practice: bool,
}

/// Each reference, with the identities of the profiles of which its target must meet one.
pub(super) type TargetProfiles<'a> = FxHashSet<(Node<'a>, Vec<u64>)>;

pub struct Session<'a> {
    pub options: Options,
    /// To say where else something unknown exists.
    pub catalogue: &'a Catalogue,
    pub compiled: &'a Compiled,
    pub cache: Cache<'a>,
    pub resolver: Resolver<'a>,
    /// The profiles that the user asked for, by the resource that they apply to.
    pub asked: FxHashMap<Node<'a>, Vec<&'a Profile>>,
    /// Set if a terminology server can be asked.
    pub inquiry: Option<Rc<Inquiry>>,
    /// What `trace()` was given, if anyone asked.
    pub traces: Option<RefCell<Vec<String>>>,
    /// Whether this serves one expression that a resource holds.
    pub(super) is_for_expression: bool,
    pub(super) verdicts: Verdicts<'a>,
    /// What each resource's own profiles demand of its references' targets.
    pub(super) target_profiles: RefCell<FxHashMap<Node<'a>, Rc<TargetProfiles<'a>>>>,
}

impl<'a> Session<'a> {
    pub fn new(catalogue: &'a Catalogue, compiled: &'a Compiled, options: Options) -> Self {
        Self {
            options,
            catalogue,
            compiled,
            cache: Cache::default(),
            resolver: Resolver::default(),
            asked: FxHashMap::default(),
            inquiry: None,
            traces: None,
            is_for_expression: false,
            verdicts: Verdicts::default(),
            target_profiles: RefCell::default(),
        }
    }

    pub fn asking(self, inquiry: Rc<Inquiry>) -> Self {
        Self { inquiry: Some(inquiry), ..self }
    }
}
