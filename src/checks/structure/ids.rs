//! An id names one thing: among a resource's elements, its contained resources, and the files of a run.

use crate::checks::context::Context;
use crate::checks::shared::hl7::only_to_hl7;
use crate::definitions::Role;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::{Node, canonical_name, is_id, relative_name};
use crate::wording::quote;

declare_findings! {
    /// Two elements of a resource have the same id, or an element's id may be refused.
    ///
    /// An id with spaces is a warning. So is an id that is not 1 to 64 letters, digits, hyphens and
    /// dots, where HL7's validator requires that. See <https://hl7.org/fhir/R5/types.html#Element>.
    ELEMENT_ID = "value/element-id", Error {
        example: r#"{"resourceType": "Patient", "name": [{"id": "a", "text": "Ada"}, {"id": "a", "text": "Augusta"}]}"#,
        correction: (r#""a""#, r#""b""#),
    }

    /// A contained resource has no id.
    ///
    /// Its container must refer to it, and does so by `#` and its id.
    /// See <https://hl7.org/fhir/R5/references.html#contained>.
    CONTAINED_WITHOUT_ID = "cardinality/contained-id", Error {
        example: r#"{"resourceType": "Basic", "code": {"text": "Note"}, "contained": [{"resourceType": "Patient"}]}"#,
        correction: ("}]", r##", "id": "ada"}], "subject": {"reference": "#ada"}"##),
    }

    /// Two contained resources have the same id.
    ///
    /// A reference to that id could mean either.
    /// See <https://hl7.org/fhir/R5/references.html#contained>.
    DUPLICATE_CONTAINED = "reference/duplicate-contained", Error {
        example: r##"{"resourceType": "Basic", "code": {"text": "Note"}, "subject": {"reference": "#ada"},
 "contained": [{"resourceType": "Patient", "id": "ada"}, {"resourceType": "Practitioner", "id": "ada"}]}"##,
        correction: (r#", {"resourceType": "Practitioner", "id": "ada"}"#, ""),
    }

    /// Two files have the same type and id, or the same canonical URL and version.
    ///
    /// This is found when references are checked across files. They go to the first of the two.
    /// See <https://hl7.org/fhir/R5/resource.html#id>.
    DUPLICATE_FILE = "reference/duplicate-file", Warning {
        example: r#"{"resourceType": "Patient", "id": "ada"}"#,
        correction: ("ada", "augusta"),
        other_files: &[("ada.json", r#"{"resourceType": "Patient", "id": "ada"}"#)],
        arguments: &["ada.json", "--check-references"],
    }

    /// A resource's id has an extension.
    ///
    /// Servers assign ids and put them in URLs, where an extension has no place.
    /// See <https://hl7.org/fhir/R5/resource.html#id>.
    EXTENSION_ON_ID = "extension/on-id", Warning {
        example: r#"{"resourceType": "Patient", "id": "ada", "_id": {"extension": [
  {"url": "http://hl7.org/fhir/StructureDefinition/originalText", "valueString": "Ada"}]}}"#,
        correction: ("_id", "_birthDate"),
    }
}

pub fn check_element_id<'a>(context: &mut Context<'_, 'a>, id: Node<'a>, owner: Node<'a>) {
    // A StructureDefinition's two views of one element share its id.
    if id.name() != "id" || owner.shape().is_a("ElementDefinition") {
        return;
    }
    let Some(text) = id.text().filter(|text| !text.is_empty()) else { return };
    let resource = owner.resource();
    let first = *context.ids.entry((resource, text)).or_insert(id);
    let twice = || format!("the id {} is used twice in this resource", quote(text));
    let (finding, first) = if first != id {
        (Finding::new(&ELEMENT_ID, owner, twice()), first)
    } else if let Some(own) = resource.child("id").filter(|it| *it != id && it.text() == Some(text))
    {
        // A resource's id is no element id, but HL7's validator counts it as one.
        (only_to_hl7(&ELEMENT_ID, owner, twice()), own)
    } else {
        return context.findings.extend(check_form(id, text, owner));
    };
    let finding = finding.at(id.span()).label("used again").also(first, "first used");
    context.report(finding.help("give each element an id of its own"));
}

fn check_form(id: Node, text: &str, owner: Node) -> Option<Finding> {
    // By mistake, R5 gives the id of a complex datatype the type `id`. HL7's validator obeys that.
    let is_datatype = owner.shape().form.is_none() && !owner.shape().path.contains('.');
    // The definitions of extensions hand the mistake on to R6.
    let release = id.tree.release;
    let is_later_extension = owner.role() == Role::Extension && !release.predates_r5();
    let is_typed = is_datatype && release.version == "5.0.0" || is_later_extension;
    let help = if is_typed && !is_id(text) {
        "servers take up to 64 letters, digits, hyphens and dots"
    } else if text.contains(char::is_whitespace) {
        "write it without spaces"
    } else {
        return None;
    };
    let message = format!("{} may be refused as the id of an element", quote(text));
    Some(Finding::warning(&ELEMENT_ID, id, message).help(help).error_to_hl7(is_typed))
}

pub fn check_contained<'a>(context: &mut Context<'_, 'a>, container: Node<'a>) {
    for resource in container.all("contained").filter(|resource| !resource.is_broken()) {
        let Some(id) = resource.child("id") else {
            let snippet = resource.snippet_of("id", "...");
            let finding =
                Finding::new(&CONTAINED_WITHOUT_ID, resource, "a contained resource needs an id")
                    .help(format!("add {snippet}, and refer to it as \"#\" and that id"));
            context.report(finding.missing("id"));
            continue;
        };
        let text = id.text().unwrap_or_default();
        let index = context.session.resolver.index(container);
        if let Some(&first) = index.get(&format!("#{text}")).first()
            && first != resource
        {
            let message = format!("two contained resources have the id {}", quote(text));
            let finding = Finding::new(&DUPLICATE_CONTAINED, resource, message).at(id.span());
            context.report(
                finding.label("used again").also(first.child("id").unwrap_or(first), "first used"),
            );
        }
    }
}

pub fn check_across_files<'a>(context: &mut Context<'_, 'a>, root: Node<'a>) {
    let Some(collection) = &context.session.resolver.collection else { return };
    for (name, element) in [(relative_name(root), "id"), (canonical_name(root), "url")] {
        let Some((name, own)) = name.zip(root.child(element)) else { continue };
        let has_same_name =
            |other: &&Node| element == "id" || canonical_name(**other).as_ref() == Some(&name);
        if let Some(first) =
            collection.get(&name).iter().find(has_same_name).filter(|&&first| first != root)
        {
            let message = format!(
                "{} is also the {element} of {}",
                quote(name.trim_end_matches('|')),
                first.tree.document.source().name
            );
            let finding = Finding::new(&DUPLICATE_FILE, own, message)
                .label("used again")
                .help("references go to the first of the two; change one");
            context.report(finding.also(first.child(element).unwrap_or(*first), "first used"));
        }
    }
}

pub fn check_extension_on_id<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    if let Some(extension) = resource.child("id").and_then(|id| id.child("extension")) {
        let message = "a resource's id cannot carry an extension";
        let finding = Finding::new(&EXTENSION_ON_ID, extension, message).aspect("id");
        context.report(finding.help("move it to the resource, or to its meta").error_to_hl7(true));
    }
}
