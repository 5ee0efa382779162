//! The parser that pest makes of the grammar, and what it gives.

use crate::document::Span;
use crate::fhirpath::error::{Error, ErrorKind, Result};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/fhirpath.pest"]
pub struct Grammar;

pub type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// The grammar promises each part that this is asked for.
pub fn next<'t>(pairs: &mut impl Iterator<Item = Pair<'t>>) -> Result<Pair<'t>> {
    pairs.next().ok_or_else(|| Error::new(ErrorKind::Syntax, "the expression is incomplete"))
}

pub fn span_of(pair: &Pair) -> Span {
    let start = pair.as_span().start();
    Span::new(start, start + pair.as_str().trim_end().len())
}
