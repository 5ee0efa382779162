//! What a profile may not change in an element: its meaning when absent, and the duty to support it.

use rustc_hash::FxHashSet;

use super::definition::{Definition, Element};
use crate::checks::context::{Context, raw};
use crate::checks::shared::profiles::example_profile;
use crate::definitions::Structure;
use crate::diagnostic::declare_findings;

declare_findings! {
    /// A profile changes what only its base can say of an element.
    ///
    /// It cannot give a `meaningWhenMissing`, or take back `mustSupport`. See
    /// <https://hl7.org/fhir/R5/profiling.html#limitations>.
    PROPERTY = "differential/property", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.name", "path": "Group.name", "meaningWhenMissing": "No name"}"#
        ),
        correction: ("meaningWhenMissing", "short"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    let Some(base) = definition.base else { return };
    for element in &definition.elements {
        if element.node.child("meaningWhenMissing").is_some() && base.type_name != "Extension" {
            let predicate =
                "has a meaningWhenMissing, which only a type or an extension can define";
            context.report(element.finding(&PROPERTY, "meaningWhenMissing", predicate));
        }
        if element.node.text_of("mustSupport") == Some("false")
            && must_be_supported(definition, element)
        {
            context.report(element.finding(
                &PROPERTY,
                "mustSupport",
                "must be supported in its base, and so here too",
            ));
        }
    }
}

/// Validation has no use for the flag, so it is known only of bases that the user loaded.
fn must_be_supported(definition: &Definition, element: &Element) -> bool {
    let (release, id) = (definition.release, element.node.text_of("id"));
    let first = definition.node.text_of("baseDefinition").and_then(|url| release.structure(url));
    let mut seen = FxHashSet::default();
    let bases = std::iter::successors(first, |it| release.structure(it.base.as_deref()?));
    let says_so = |base: &Structure| {
        let source = release.source_of(base);
        let views = source.iter().flat_map(|it| it.raw().all("differential"));
        let mut elements = views.flat_map(|view| view.all("element"));
        elements
            .any(|it| id.is_some() && it.value_of("id") == id && raw::is_true(it, "mustSupport"))
    };
    bases.take_while(|it| seen.insert(&it.url)).any(says_so)
}
