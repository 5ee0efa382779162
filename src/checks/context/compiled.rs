//! What the checks compile from the definitions, on first use, and keep for all files and threads.

use crate::definitions::{Cache, CacheKey, Link, Literal, Profile, Release, ValueSet};
use crate::fhirpath::{Error, Outlines, Program, Route};

use super::Check;

/// It serves one catalogue.
#[derive(Default)]
pub struct Compiled {
    programs: Cache<Result<Program, Error>>,
    pub(in crate::checks) plans: Cache<Plan>,
    pub(in crate::checks) slice_tests: Cache<Vec<Test>>,
}

impl Compiled {
    /// An expression of a definition.
    #[inline]
    pub fn program(
        &self,
        release: &Release,
        key: &CacheKey,
        text: &str,
    ) -> &Result<Program, Error> {
        self.programs.get_or_init(&release.key_counter, key, || Program::compile(text, release))
    }
}

/// What is run on each element of one type.
pub struct Plan {
    pub checks: Vec<Check>,
    /// For each of the type's invariants, the outlines of elements that are sure to meet it.
    pub exempt: Vec<Outlines>,
}

/// A test of a slice, which at least one item at `path` must meet, except for [`Expect::Absent`].
pub struct Test {
    pub path: String,
    pub program: Result<Program, Error>,
    pub route: Option<Route>,
    pub expect: Expect,
}

pub enum Expect {
    Value { literal: Literal, is_fixed: bool },
    MemberOf(Link<ValueSet>),
    Present,
    Absent,
    Type(Vec<String>),
    Profile(Vec<Link<Profile>>),
}
