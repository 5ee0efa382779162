//! A profile only narrows how often an element may occur, and leaves a number that is possible.

use rustc_hash::FxHashMap;

use super::definition::{Definition, Element};
use crate::checks::context::Context;
use crate::checks::shared::profiles::example_profile;
use crate::definitions::ElementDefinition;
use crate::diagnostic::{Finding, declare_findings};

declare_findings! {
    /// An element's cardinality is wider than its base's, or too narrow for its slices.
    ///
    /// Whatever meets a profile must also meet its base. See
    /// <https://hl7.org/fhir/R5/profiling.html#cardinality>.
    CARDINALITY = "differential/cardinality", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.name", "path": "Group.name", "max": "*"}"#
        ),
        correction: (r#""*""#, r#""1""#),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    let mut of_slices: FxHashMap<&str, u32> = FxHashMap::default();
    for element in &definition.elements {
        if let Some((sliced, min)) = element.sliced_id().zip(element.definition.min) {
            let sum = of_slices.entry(sliced).or_default();
            *sum = sum.saturating_add(min);
        }
    }
    for element in definition.elements.iter().filter(|it| !it.id.is_empty()) {
        let needed = of_slices.get(element.id.as_str()).copied().unwrap_or(0);
        context.findings.extend(check_bounds(element).or_else(|| check_slices(element, needed)));
    }
}

fn check_bounds(element: &Element) -> Option<Finding> {
    let inherited = element.inherited.as_ref()?;
    let (least, most) = (inherited.min(), inherited.max());
    let min = element.node.text_of("min").and_then(|min| min.parse::<u32>().ok());
    let max = element.node.text_of("max").and_then(|max| match max {
        "*" => Some(ElementDefinition::UNBOUNDED),
        _ => max.parse().ok(),
    });
    let name = match (min, max) {
        (Some(min), _) if min < least || min > most => "min",
        (_, Some(max)) if max > most || max < least => "max",
        _ => return None,
    };
    let base = ElementDefinition { min: Some(least), max: Some(most), ..Default::default() };
    let (value, allowed) = (element.node.text_of(name)?, base.cardinality(&base));
    let finding = element.finding(
        &CARDINALITY,
        name,
        format!("has the {name} {value}, outside its base's {allowed}"),
    );
    Some(finding.help("a profile can only narrow what its base allows"))
}

fn check_slices(element: &Element, needed: u32) -> Option<Finding> {
    let most = element.definition.max.or_else(|| Some(element.inherited.as_ref()?.max()))?;
    let predicate = format!("may occur at most {most} times, but its slices require {needed}");
    (needed > most).then(|| element.finding(&CARDINALITY, "max", predicate))
}
