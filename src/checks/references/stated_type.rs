//! The type that a reference states, in `type` or in its URL, is the type of its target.

use crate::checks::context::Context;
use crate::definitions::{Severity, Shape, canonical};
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::element::{Node, Resolution, type_in_url};
use crate::wording::{self, quote};

declare_findings! {
    /// A reference states one type of resource, and names a resource of another.
    ///
    /// The type is stated by the reference's `type`, or by a URL such as `Group/id`. In R4 and R4B,
    /// HL7's validator matches that URL with the entry `urn:uuid:id` of the same Bundle. Later
    /// releases do not, so there a different type in that entry is a warning.
    /// See <https://hl7.org/fhir/R5/references.html#type>.
    TYPE_MISMATCH = "reference/type-mismatch", Error {
        has_fix: true,
        example: r#"{"resourceType": "Basic", "code": {"text": "Note"},
 "subject": {"reference": "Group/adults", "type": "Patient"}}"#,
        correction: ("Patient", "Group"),
    }

    /// A reference's `type` is not the name of a type of resource.
    ///
    /// It is spelt as the target's `resourceType` is. Only a logical model is named by a URL.
    /// See <https://hl7.org/fhir/R5/references.html#type>.
    UNKNOWN_TYPE = "reference/unknown-type", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Basic", "code": {"text": "Note"},
 "subject": {"display": "Adults", "type": "group"}}"#,
        correction: ("group", "Group"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((holder, written)) = node.child("type").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    let release = node.tree.release;
    let stated = release.resource(canonical::shorten(written));
    let finding = match (actual_type(context, node), stated) {
        (Some(actual), _) if !actual.is_a(stated.map_or(written, |it| &it.path)) => {
            let message = format!(
                "the reference's type is {}, but it names {}",
                stated.map_or_else(|| quote(written), |it| it.path.clone()),
                wording::a(&actual.path)
            );
            Finding::new(&TYPE_MISMATCH, node, message)
                .label(format!("expected \"{}\"", actual.path))
        }
        (_, None) if !canonical::is_absolute(written) && !written.is_empty() => {
            let message =
                format!("{} is no type of resource in FHIR {}", quote(written), release.version);
            let names = release.resource_names().iter().map(String::as_str);
            Finding::new(&UNKNOWN_TYPE, node, message)
                .maybe_help(wording::did_you_mean(written, names))
                .error_to_hl7(node.child("reference").is_some())
        }
        (_, Some(stated)) if stated.additional.is_some() => return,
        _ if canonical::is_absolute(written) => {
            Finding::new(&UNKNOWN_TYPE, node, "only a logical model gives a type as a URL")
                .help("write the bare name of a type of resource, such as Group")
                .error_to_hl7(node.child("reference").is_some())
        }
        _ => return,
    };
    context.report(finding.at(holder.span()).fix(respelt(holder, written)).aspect("type"));
}

fn actual_type<'a>(context: &Context<'_, 'a>, node: Node<'a>) -> Option<&'a Shape> {
    match context.session.resolver.resolve(node, node.text_of("reference")?) {
        Resolution::Found(target, _) | Resolution::Ambiguous(target) => {
            Some(target.shape()).filter(|shape| !shape.is_abstract)
        }
        Resolution::Absent => type_in_url(node),
    }
}

fn respelt(holder: Node, written: &str) -> Option<Fix> {
    let mut names = holder.tree.release.resource_names().iter();
    let bare = canonical::shorten(written);
    let name = names.find(|it| it.eq_ignore_ascii_case(bare) && *it != written)?;
    Some(Fix::safe(format!("write \"{name}\""), [holder.set_value(name)]))
}

/// Within a Bundle whose entries have URNs, `Type/uuid` can only mean the entry `urn:uuid:uuid`.
pub fn check_against_uuid_entry<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    const UUID_LENGTH: usize = 36;
    let Some(holder) = node.child("reference") else { return };
    let Some((type_name, id)) = holder.text().and_then(|url| url.split_once('/')) else { return };
    if id.len() != UUID_LENGTH || type_in_url(node).is_none() {
        return;
    }
    let own_url = node.root_resource().parent().and_then(|entry| entry.text_of("fullUrl"));
    if own_url.is_some_and(|url| url.starts_with("urn:"))
        && let Some(target) =
            context.session.resolver.resolve(node, &format!("urn:uuid:{id}")).target()
        && !target.is_broken()
        && !target.shape().is_a(type_name)
    {
        let (stated, actual) = (wording::a(type_name), wording::a(target.shape().type_name()));
        let message =
            format!("the reference names {stated}, but the entry with that UUID is {actual}");
        let severity =
            if node.tree.release.predates_r5() { Severity::Error } else { Severity::Warning };
        let finding =
            Finding::new(&TYPE_MISMATCH, node, message).severity(severity).at(holder.span());
        let help = format!("if you mean that entry, write its fullUrl, urn:uuid:{id}");
        context.report(finding.also(target, "the entry's resource").help(help).aspect("uuid"));
    }
}
