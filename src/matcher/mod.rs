//! Regular expressions as FHIR means them: PCRE's, with a `.` that also matches a newline.

mod dialect;
mod engine;
mod error;
mod escape;
mod search;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use self::dialect::{Target, translate};
use self::engine::Engine;
pub use self::error::MatchError;
use self::error::Result;

/// How much of a text a match must cover.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Anywhere,
    Whole,
}

#[derive(Debug, Clone)]
pub struct Matcher {
    usual: Engine,
    /// PCRE's `^` and `$` treat a newline that ends the text in their own way. Saying so takes the
    /// slower engine, which is thus kept for such texts.
    for_final_newline: Option<Deferred>,
}

#[derive(Debug, Clone)]
struct Deferred {
    pattern: String,
    engine: OnceLock<Result<Engine>>,
    /// Whether each match of the usual engine is one of this too.
    only_adds_matches: bool,
}

impl Matcher {
    /// Matches a whole text.
    pub fn whole(pattern: &str) -> Result<Self> {
        Self::new(pattern, "", Extent::Whole)
    }

    /// The flags are FHIRPath's: `i` ignores case, and `m` anchors at each line.
    pub fn new(pattern: &str, flags: &str, extent: Extent) -> Result<Self> {
        if let Some(flag) = flags.chars().find(|flag| !matches!(flag, 'i' | 'm')) {
            return Err(MatchError::Invalid(format!("its flags can be i and m, not {flag}")));
        }
        let flags: String = ['i', 'm'].into_iter().filter(|&flag| flags.contains(flag)).collect();
        let framed = |body: &str| match extent {
            Extent::Anywhere => format!("(?s{flags}){body}"),
            Extent::Whole => format!(r"(?s{flags})\A(?:{body})\z"),
        };
        let plain = translate(pattern, Target::Linear)?;
        let linear = (!plain.needs_backtracking).then(|| Engine::linear(&framed(&plain.text)));
        let is_multiline = plain.is_multiline || flags.contains('m');
        let exact = || translate(pattern, Target::Backtracking).map(|it| framed(&it.text));
        let Some(usual) = linear.transpose()? else {
            return Ok(Self { usual: Engine::backtracking(&exact()?)?, for_final_newline: None });
        };
        let pattern = (plain.has_end_anchor || is_multiline).then(exact).transpose()?;
        let defer = |pattern| Deferred {
            pattern,
            engine: OnceLock::new(),
            only_adds_matches: !is_multiline,
        };
        Ok(Self { usual, for_final_newline: pattern.map(defer) })
    }

    /// Whether the pattern itself needs the backtracking engine.
    pub fn backtracks(&self) -> bool {
        matches!(self.usual, Engine::Backtracking(_))
    }

    /// Whether this text may need the backtracking engine, if only for its final newline.
    pub fn may_backtrack_on(&self, text: &str) -> bool {
        self.backtracks() || self.deferred_for(text).is_some()
    }

    pub fn is_match(&self, text: &str) -> Result<bool> {
        match self.deferred_for(text) {
            None => self.usual.is_match(text),
            Some(exact) if exact.only_adds_matches && self.usual.is_match(text)? => Ok(true),
            Some(exact) => exact.engine()?.is_match(text),
        }
    }

    /// In `replacement`, `$1` and `${name}` stand for groups, and `$$` for a dollar sign.
    pub fn replace_all(&self, text: &str, replacement: &str) -> Result<String> {
        let engine = self.deferred_for(text).map_or(Ok(&self.usual), Deferred::engine)?;
        engine.replace_all(text, replacement)
    }

    fn deferred_for(&self, text: &str) -> Option<&Deferred> {
        if text.ends_with('\n') { self.for_final_newline.as_ref() } else { None }
    }
}

impl Deferred {
    fn engine(&self) -> Result<&Engine> {
        self.engine
            .get_or_init(|| Engine::backtracking(&self.pattern))
            .as_ref()
            .map_err(Clone::clone)
    }
}
