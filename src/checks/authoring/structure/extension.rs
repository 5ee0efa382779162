//! An extension's definition fixes its own URL, and names places that exist. Nothing else has places.

use super::draft::Draft;
use crate::checks::context::Context;
use crate::definitions::{Release, Shape, canonical};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::{ErrorKind, Program};
use crate::wording::quote;

/// Contexts that not every release defines as types.
const INTERFACES: [&str; 4] = ["Base", "DataType", "CanonicalResource", "MetadataResource"];

pub fn check<'a>(context: &mut Context<'_, 'a>, draft: &Draft<'a>) {
    let (structure, catalogue) = (draft.node, context.session.catalogue);
    match structure.text_of("type") {
        Some("Extension") => {
            context.findings.extend(check_url(draft));
            let places = structure.all("context");
            context.findings.extend(
                places.filter_map(|it| check_place(draft.release, catalogue.releases(), it)),
            );
        }
        Some(type_name) => context.findings.extend(structure.child("context").map(|place| {
            let message = format!("only an extension has a context, and this defines {type_name}");
            Finding::error(&rules::STRUCTURE_DEFINITION, place, message)
        })),
        None => {}
    }
}

/// A profile of another extension keeps that one's URL.
fn check_url(draft: &Draft) -> Option<Finding> {
    let structure = draft.node;
    let is_new =
        draft.base?.is_type && draft.knows_base() && structure.text_of("abstract") != Some("true");
    let url = structure.text_of("url").filter(|_| is_new)?;
    let view = structure.child("differential")?;
    let element = draft.find("url");
    let (at, message) =
        match element.and_then(|it| it.node.child("fixed").or(it.node.child("pattern"))) {
            Some(fixed) if fixed.text()? == url => return None,
            Some(fixed) => (
                fixed,
                format!(
                    "Extension.url is fixed to {}, not to the definition's url",
                    quote(fixed.text()?)
                ),
            ),
            None => (view, "the definition does not fix Extension.url".to_owned()),
        };
    Some(Finding::error(&rules::STRUCTURE_DEFINITION, at, message).help(format!("fix it to {url}")))
}

fn check_place(release: &Release, all: &[Release], place: Node) -> Option<Finding> {
    let holder = place.child("expression")?;
    let text = holder.text()?;
    let fault = |why: &str| {
        Finding::error(
            &rules::STRUCTURE_DEFINITION,
            holder,
            format!("the context {} {why}", quote(text)),
        )
    };
    match place.text_of("type")? {
        "fhirpath" => {
            let error = Program::parse(text).err().filter(|it| it.kind == ErrorKind::Syntax)?;
            Some(fault(&format!("is not FHIRPath: {}", error.message)))
        }
        "element" if canonical::is_absolute(text) || has_element(release, text) => None,
        // One definition often serves several releases.
        "element" if all.iter().any(|other| has_element(other, text)) => None,
        "element" => Some(fault("is no element of FHIR")),
        _ => None,
    }
}

fn has_element(release: &Release, id: &str) -> bool {
    let mut names =
        id.split('.').map(|step| step.split(':').next().unwrap_or(step).trim_end_matches("[x]"));
    let first = names.next().unwrap_or_default();
    let mut shapes: Vec<&Shape> = release.shape(first).into_iter().collect();
    for name in names {
        let variants = shapes.iter().filter_map(|it| it.field(name)).flat_map(|it| &it.variants);
        shapes = variants.filter_map(|it| release.follow_shape(&it.shape)).collect();
        shapes.sort_by_key(|it| &it.path);
        shapes.dedup_by_key(|it| &it.path);
    }
    !shapes.is_empty() || INTERFACES.contains(&first)
}
