//! Keeps the size of an expression within what can be parsed and evaluated without a deep stack.

use super::tree::{Expr, ExprKind, Step, StepKind};
use crate::document::Span;
use crate::fhirpath::error::{Error, ErrorKind, Result};

const MAX_LENGTH: usize = 65_536;
const MAX_BRACKETS: usize = 64;
/// Each operator in a row counts as a level, and so does each variable that is defined.
const MAX_DEPTH: usize = 300;

/// What parsing and compiling need at the limits, with room to spare in a debug build.
pub const STACK_BYTES: usize = 1536 << 10;

fn too_deep() -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("the expression has more than {MAX_DEPTH} levels of operators"),
    )
}

pub fn check_text(text: &str) -> Result<()> {
    if text.len() > MAX_LENGTH {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("the expression is longer than {MAX_LENGTH} bytes"),
        ));
    }
    let (bytes, mut depth, mut at) = (text.as_bytes(), 0_usize, 0);
    let skip_to = |from: usize, end: &[u8]| {
        memchr::memmem::find(&bytes[from..], end).map(|found| from + found + end.len() - 1)
    };
    while at < bytes.len() {
        match bytes[at..] {
            [b'(' | b'[' | b'{', ..] if depth == MAX_BRACKETS => {
                let message = format!("brackets are nested more than {MAX_BRACKETS} deep");
                return Err(Error::new(ErrorKind::Limit, message).at(Span::new(at, at + 1)));
            }
            [b'(' | b'[' | b'{', ..] => depth += 1,
            [b')' | b']' | b'}', ..] => depth = depth.saturating_sub(1),
            [b'/', b'/', ..] => at = skip_to(at, b"\n").unwrap_or(bytes.len()),
            [b'/', b'*', ..] => {
                let unclosed = || {
                    Error::new(ErrorKind::Syntax, "this comment is never closed")
                        .at(Span::new(at, at + 2))
                };
                at = skip_to(at + 2, b"*/").ok_or_else(unclosed)?;
            }
            [quote @ (b'\'' | b'`'), ..] => {
                at += 1;
                while bytes.get(at).is_some_and(|&byte| byte != quote) {
                    at += 1 + usize::from(bytes[at] == b'\\');
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(())
}

/// Stops a long row of operators before its tree is built.
pub fn check_operands(parts: usize) -> Result<()> {
    if parts > 2 * MAX_DEPTH { Err(too_deep()) } else { Ok(()) }
}

/// For each bracket in turn, so that no tree grows too deep even to be dropped. Each level takes
/// at least one byte of the text's `length`.
pub fn check_depth(expr: &Expr, length: usize) -> Result<()> {
    if length > MAX_DEPTH { check_levels(expr, 0) } else { Ok(()) }
}

fn check_levels(expr: &Expr, above: usize) -> Result<()> {
    let defines = |step: &&Step| matches!(&step.kind, StepKind::Call(name, _) if name.text == "defineVariable");
    let defined = match &expr.kind {
        ExprKind::Path(_, steps) => steps.iter().filter(defines).count(),
        _ => 0,
    };
    let depth = above + 1 + defined;
    if depth > MAX_DEPTH {
        return Err(too_deep().at(expr.span));
    }
    let check = |part: &Expr| check_levels(part, depth);
    match &expr.kind {
        ExprKind::Negate(inner) => check(inner),
        ExprKind::Binary(_, operands) => operands.iter().try_for_each(check),
        ExprKind::Path(start, steps) => {
            start.as_deref().map_or(Ok(()), check)?;
            steps.iter().try_for_each(|step| match &step.kind {
                StepKind::Index(index) => check(index),
                StepKind::Call(_, arguments) => {
                    arguments.iter().try_for_each(|it| check(&it.value))
                }
                StepKind::Selector(_, elements) => elements.iter().try_for_each(|it| check(&it.1)),
                StepKind::Name(_) | StepKind::Type(..) => Ok(()),
            })
        }
        _ => Ok(()),
    }
}
