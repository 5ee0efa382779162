//! A reference's `type` is a type of resource, and the one that the reference names.

use crate::checks::context::Context;
use crate::checks::shared::edits::set_value;
use crate::definitions::{Shape, canonical};
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::{Node, Resolution, type_in_url};
use crate::wording::{self, quote};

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
            Finding::error(&rules::REFERENCE, node, message)
                .label(format!("expected \"{}\"", actual.path))
        }
        (_, None) if !canonical::is_absolute(written) && !written.is_empty() => {
            let message =
                format!("{} is no type of resource in FHIR {}", quote(written), release.version);
            let names = release.resource_names().iter().map(String::as_str);
            Finding::warning(&rules::REFERENCE, node, message)
                .maybe_help(wording::did_you_mean(written, names))
                .error_to_hl7(node.child("reference").is_some())
        }
        (_, Some(stated)) if stated.additional.is_some() => return,
        _ if canonical::is_absolute(written) => {
            Finding::warning(&rules::REFERENCE, node, "only a logical model gives a type as a URL")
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
    Some(Fix::safe(format!("write \"{name}\""), [set_value(holder, name)]))
}
