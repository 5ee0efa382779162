//! What a profile may not change in an element: its meaning when absent, and the duty to support it.

use rustc_hash::FxHashSet;

use super::draft::{Draft, Stated};
use crate::checks::authoring::shared::raw;
use crate::checks::context::Context;
use crate::definitions::Structure;

pub fn check<'a>(context: &mut Context<'_, 'a>, draft: &Draft<'a>) {
    let Some(base) = draft.base else { return };
    for element in &draft.elements {
        if element.node.child("meaningWhenMissing").is_some() && base.type_name != "Extension" {
            let predicate =
                "has a meaningWhenMissing, which only a type or an extension can define";
            context.report(element.fault("meaningWhenMissing", predicate));
        }
        if element.node.text_of("mustSupport") == Some("false") && must_be_supported(draft, element)
        {
            context.report(
                element.fault("mustSupport", "must be supported in its base, and so here too"),
            );
        }
    }
}

/// Validation has no use for the flag, so it is known only of bases that the user loaded.
fn must_be_supported(draft: &Draft, element: &Stated) -> bool {
    let (release, id) = (draft.release, element.node.text_of("id"));
    let first = draft.node.text_of("baseDefinition").and_then(|url| release.structure(url));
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
