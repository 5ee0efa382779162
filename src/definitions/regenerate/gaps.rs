//! Fills the gaps in the reconstructed ballots of R6 from the releases around them.

use crate::definitions::{Structure, TypeRef, ValueSet};

/// The datatypes and the extension pack are bound to these. Their codes are from UCUM, media types
/// and HL7's terminology, which do not change with the release.
const UNCHANGED_VALUE_SETS: [&str; 4] = [
    "http://hl7.org/fhir/ValueSet/all-distance-units",
    "http://hl7.org/fhir/ValueSet/all-time-units",
    "http://hl7.org/fhir/ValueSet/data-absent-reason",
    "http://hl7.org/fhir/ValueSet/expression-language",
];

/// Gives a ballot of this `version` those of the unchanged value sets that it lacks.
pub fn restore_value_sets(own: &mut Vec<ValueSet>, of_r5: &[ValueSet], version: &str) {
    for value_set in of_r5.iter().filter(|it| UNCHANGED_VALUE_SETS.contains(&&*it.url)) {
        if own.iter().all(|it| it.url != value_set.url) {
            own.push(ValueSet { version: Some(version.to_owned()), ..value_set.clone() });
        }
    }
}

/// The source of ballot3 kept no targets of a `canonical` or a `CodeableReference`. Each gets those
/// that the ballots before and after it agree on.
pub fn restore_targets(own: &mut [Structure], earlier: &[Structure], later: &[Structure]) {
    for structure in own {
        for element in &mut structure.elements {
            for type_ref in element.types.iter_mut().filter(|it| has_lost_targets(it)) {
                let same = |release| same_type(release, &structure.url, &element.id, type_ref);
                if let (Some(before), Some(after)) = (same(earlier), same(later))
                    && have_same_targets(before, after)
                {
                    type_ref.targets.clone_from(&before.targets);
                }
            }
        }
    }
}

fn has_lost_targets(type_ref: &TypeRef) -> bool {
    type_ref.targets.is_empty() && matches!(&*type_ref.code, "canonical" | "CodeableReference")
}

fn same_type<'r>(
    release: &'r [Structure],
    url: &str,
    element_id: &str,
    wanted: &TypeRef,
) -> Option<&'r TypeRef> {
    let structure = release.iter().find(|it| it.url == url)?;
    let element = structure.elements.iter().find(|it| it.id == element_id)?;
    element.types.iter().find(|it| it.code == wanted.code)
}

fn have_same_targets(one: &TypeRef, other: &TypeRef) -> bool {
    one.targets.len() == other.targets.len()
        && one.targets.iter().all(|target| other.targets.contains(target))
}
