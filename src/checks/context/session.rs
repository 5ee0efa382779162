//! What all passes over one file, or over one collection of files, share.

use std::cell::RefCell;

use super::verdict::Verdicts;
use crate::definitions::Catalogue;
use crate::element::Resolver;
use crate::fhirpath::Cache;

#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    pub best_practice: bool,
}

pub struct Session<'a> {
    pub options: Options,
    /// To say where else something unknown exists.
    pub catalogue: &'a Catalogue,
    pub cache: Cache<'a>,
    pub resolver: Resolver<'a>,
    /// What `trace()` was given, if anyone asked.
    pub traces: Option<RefCell<Vec<String>>>,
    pub(super) verdicts: Verdicts<'a>,
}

impl<'a> Session<'a> {
    pub fn new(catalogue: &'a Catalogue, options: Options) -> Self {
        Self {
            options,
            catalogue,
            cache: Cache::default(),
            resolver: Resolver::default(),
            traces: None,
            verdicts: Verdicts::default(),
        }
    }
}
