//! Units of measure.

pub const SYSTEM: &str = "http://unitsofmeasure.org";

/// No unit in use comes near this, and it bounds the parser's work.
const LONGEST_UNIT: usize = 256;

/// An integer and a power of ten.
pub type Scientific = (i128, i32);

/// A value `v` in a unit is `v × factor + offset` in the base unit.
pub struct Scale {
    pub base: String,
    pub factor: Scientific,
    pub offset: Scientific,
}

pub fn is_valid(unit: &str) -> bool {
    unit.len() <= LONGEST_UNIT && octofhir_ucum::validate(unit).is_ok()
}

/// Whether two units measure the same kind of quantity; `None` if that cannot be told.
pub fn are_alike(left: &str, right: &str) -> Option<bool> {
    Some(scale(left)?.base == scale(right)?.base)
}

/// `None` for what is no unit, or is not on a linear scale.
pub fn scale(unit: &str) -> Option<Scale> {
    if unit.len() > LONGEST_UNIT {
        return None;
    }
    let canonical = octofhir_ucum::get_canonical_units(unit).ok()?;
    Some(Scale {
        base: canonical.unit,
        factor: canonical.factor.to_integer_and_exponent(),
        offset: canonical.offset.to_integer_and_exponent(),
    })
}
