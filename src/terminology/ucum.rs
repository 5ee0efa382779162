//! Units of measure.

use std::borrow::Cow;

pub const SYSTEM: &str = "http://unitsofmeasure.org";

/// No unit in use comes near this, and it bounds the parser's work.
const LONGEST_UNIT: usize = 256;

/// UCUM allows no space in an annotation, yet HL7's list of common units for R4 has these.
const COMMON_WITH_SPACES: [&str; 11] = [
    "%{Negative Control}",
    "{# of calculi}",
    "{# of donor informative markers}",
    "{# of fetuses}",
    "{# of informative markers}",
    "{2 or 3 times}/d",
    "{3 times}/d",
    "{4 times}/d",
    "{5 times}/d",
    "{P2Y12 Reaction Units}",
    "{clock time}",
];

/// An integer and a power of ten.
pub type Scientific = (i128, i32);

/// A value `v` in a unit is `v × factor + offset` in the base unit.
pub struct Scale {
    pub base: String,
    pub factor: Scientific,
    pub offset: Scientific,
}

pub fn is_valid(unit: &str) -> bool {
    // The crate's `validate` would compare each faulty unit with all others, for suggestions.
    let parsed = for_parser(unit).and_then(|unit| octofhir_ucum::parse_expression(&unit).ok());
    parsed.is_some_and(|parsed| octofhir_ucum::evaluate(&parsed).is_ok())
}

/// Whether two units measure the same kind of quantity; `None` if that cannot be told.
pub fn are_alike(left: &str, right: &str) -> Option<bool> {
    Some(scale(left)?.base == scale(right)?.base)
}

/// `None` for what is no unit, or is not on a linear scale.
pub fn scale(unit: &str) -> Option<Scale> {
    let canonical = octofhir_ucum::get_canonical_units(&for_parser(unit)?).ok()?;
    Some(Scale {
        base: canonical.unit,
        factor: canonical.factor.to_integer_and_exponent(),
        offset: canonical.offset.to_integer_and_exponent(),
    })
}

/// The same unit, as the crate can read it. UCUM's table of common units has annotations after a
/// bracket, as in `g/(8.h){shift}`, and its grammar allows empty ones. An annotation counts as 1.
fn for_parser(unit: &str) -> Option<Cow<'_, str>> {
    match unit.len() {
        length if length > LONGEST_UNIT => None,
        _ if COMMON_WITH_SPACES.contains(&unit) => Some(unit.replace(' ', "_").into()),
        _ if unit.contains('{') => Some(unit.replace("){", ").{").replace("{}", "{_}").into()),
        _ => Some(unit.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_annotation_may_follow_a_bracket_or_be_empty() {
        for unit in ["g/(8.h){shift}", "g/kg/(8.h){shift}", "(m/s){wind}/h", "mg{}"] {
            assert!(is_valid(unit), "{unit}");
        }
        for unit in ["g/(8.h){shift", "g/(8.hour){shift}", "(m){a}{b}", "(m){a}2", "g){a}", "{{}}"]
        {
            assert!(!is_valid(unit), "{unit}");
        }
    }

    #[test]
    fn only_a_listed_annotation_may_hold_a_space() {
        assert!(is_valid("{3 times}/d") && !is_valid("mg{per dose}"));
    }

    #[test]
    fn an_annotation_leaves_the_scale_alone() {
        let [annotated, bare] = ["g/(8.h){shift}", "g/(8.h)"].map(|unit| scale(unit).unwrap());
        assert_eq!((annotated.base, annotated.factor), (bare.base, bare.factor));
    }
}
