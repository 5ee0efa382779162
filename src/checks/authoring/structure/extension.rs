//! An extension's definition fixes its own URL, and names contexts that exist. Nothing else has a context.

use super::definition::Definition;
use crate::checks::context::Context;
use crate::definitions::{Release, Shape, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{ErrorKind, Program};
use crate::wording::quote;

declare_findings! {
    /// An extension's definition does not fix `Extension.url` to its own `url`.
    ///
    /// That is how an extension in a resource finds its definition. See
    /// <https://hl7.org/fhir/R5/defining-extensions.html#ed>.
    URL = "structure-definition/extension-url", Error {
        example: r#"{"resourceType": "StructureDefinition", "url": "https://trials.test/Own", "name": "Own",
 "status": "draft", "abstract": false, "derivation": "constraint", "kind": "complex-type",
 "type": "Extension", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Extension",
 "context": [{"type": "element", "expression": "Patient"}],
 "differential": {"element": [
  {"id": "Extension.url", "path": "Extension.url", "fixedUri": "https://trials.test/Other"}]}}"#,
        correction: ("Other", "Own"),
    }

    /// A context names no element, is not FHIRPath, or is on something that is no extension.
    ///
    /// An element of any built-in release will do, since one definition often serves several. See
    /// <https://hl7.org/fhir/R5/defining-extensions.html#context>.
    CONTEXT = "structure-definition/context", Error {
        example: r#"{"resourceType": "StructureDefinition", "url": "https://trials.test/Own", "name": "Own",
 "status": "draft", "abstract": false, "derivation": "constraint", "kind": "complex-type",
 "type": "Extension", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Extension",
 "context": [{"type": "element", "expression": "Patient.nom"}],
 "differential": {"element": [
  {"id": "Extension.url", "path": "Extension.url", "fixedUri": "https://trials.test/Own"}]}}"#,
        correction: (".nom", ".name"),
    }
}

/// Contexts that not every release defines as types.
const INTERFACES: [&str; 4] = ["Base", "DataType", "CanonicalResource", "MetadataResource"];

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    let (structure, catalogue) = (definition.node, context.session.catalogue);
    match structure.text_of("type") {
        Some("Extension") => {
            context.findings.extend(check_url(definition));
            let places = structure.all("context");
            context.findings.extend(
                places.filter_map(|it| check_place(definition.release, catalogue.releases(), it)),
            );
        }
        Some(type_name) => context.findings.extend(structure.child("context").map(|place| {
            let message = format!("only an extension has a context, and this defines {type_name}");
            Finding::new(&CONTEXT, place, message)
        })),
        None => {}
    }
}

/// A profile of another extension keeps that one's URL.
fn check_url(definition: &Definition) -> Option<Finding> {
    let structure = definition.node;
    let is_new = definition.base?.is_type
        && definition.knows_base()
        && structure.text_of("abstract") != Some("true");
    if !is_new {
        return None;
    }
    let url = structure.text_of("url")?;
    let view = structure.child("differential")?;
    let element = definition.find("url");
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
    Some(Finding::new(&URL, at, message).help(format!("fix it to {url}")))
}

fn check_place(release: &Release, all: &[Release], place: Node) -> Option<Finding> {
    let holder = place.child("expression")?;
    let text = holder.text()?;
    let fault =
        |why: &str| Finding::new(&CONTEXT, holder, format!("the context {} {why}", quote(text)));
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
