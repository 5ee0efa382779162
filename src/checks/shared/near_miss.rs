//! Tells a slip for a listed code from a code that is new since the list was made.

use super::edits::set_value;
use super::suggestion::has_same_letters;
use crate::definitions::{CodeSystem, Concept};
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::wording::{self, quote};

/// Shorter codes are all near each other.
const SHORTEST_WITH_SLIPS: usize = 5;

/// A warning on a coding whose code `list` lacks, if it looks like a slip for one that it has.
pub fn near_miss(coding: Node, list: &CodeSystem) -> Option<Finding> {
    let (url, holder) = coding.text_of("system").zip(coding.child("code"))?;
    let code = holder.text()?;
    let meant = &meant(list, code, coding.text_of("display"))?.code;
    let make_fix = if meant.eq_ignore_ascii_case(code) { Fix::safe } else { Fix::guess };
    let message = format!("the code {} is not among those listed for {url}", quote(code));
    Some(
        Finding::warning(&rules::CODE, holder, message)
            .label("unknown code")
            .help(format!("did you mean {}? If the code is new, it may be right", quote(meant)))
            .fix(make_fix(format!("write {}", quote(meant)), [set_value(holder, meant)])),
    )
}

fn meant<'s>(list: &'s CodeSystem, code: &str, display: Option<&str>) -> Option<&'s Concept> {
    let concepts = || list.concepts.iter();
    let is_shown = |concept: &&Concept| {
        display.is_some_and(|shown| concept.displays.iter().any(|it| has_same_letters(it, shown)))
    };
    let mut series = concepts().filter(|it| is_of_series(code, &it.code)).peekable();
    if series.peek().is_some() {
        // A term that had a provisional code keeps its display when it gets a number of a series.
        return series.find(is_shown);
    }
    let by_slip = || {
        let known = concepts().map(|it| it.code.as_str());
        let slips = wording::slips_for(code, known.filter(|it| it.len() >= SHORTEST_WITH_SLIPS));
        list.concept(wording::nearest(code, slips).first()?)
    };
    let by_case = concepts().find(|it| it.code.eq_ignore_ascii_case(code));
    by_case.or_else(|| concepts().find(is_shown)).or_else(by_slip)
}

/// Whether two codes differ only in their digits, as the next code of a series does from the last.
fn is_of_series(code: &str, known: &str) -> bool {
    let is_alike =
        |(one, other): (u8, u8)| one == other || one.is_ascii_digit() && other.is_ascii_digit();
    code.len() == known.len() && code.bytes().zip(known.bytes()).all(is_alike)
}
