//! Checks an extension against its definition, and its place against its contexts.

mod cross_version;
mod parts;
mod place;
mod repeats;
mod unknown;

use self::cross_version::CrossVersion;
use super::context::Context;
use super::shared::profiles::soften_if_stand_in;
use crate::definitions::{Profile, Role, Severity, canonical};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>) {
    let Some(host) = extension.parent() else { return };
    repeats::check(context, extension, host);
    let Some(url) = extension.text_of("url").filter(|url| !url.is_empty()) else { return };
    if !canonical::is_absolute(url) {
        // The parts of a complex extension go by plain names, and are checked with it.
        if host.role() != Role::Extension {
            context.report(
                fault(extension, format!("the extension's url {} is not absolute", quote(url)))
                    .help("write the whole canonical URL of its definition"),
            );
        }
        return;
    }
    if url.contains('|') {
        return context.report(
            fault(extension, "an extension's url cannot name a version".to_owned())
                .help("remove the | and what follows it"),
        );
    }
    match (extension.tree.release.profile(url), CrossVersion::parse(url)) {
        (Some(definition), _) if definition.type_name != "Extension" || definition.is_type => {
            context.report(fault(extension, format!("{} defines no extension", quote(url))));
        }
        (Some(definition), _) => check_defined(context, extension, host, definition),
        (None, Some(cross_version)) => cross_version.check(context, extension),
        (None, None) => context.report(unknown::finding(context.session.catalogue, extension, url)),
    }
}

fn check_defined<'a>(
    context: &mut Context<'_, 'a>,
    extension: Node<'a>,
    host: Node<'a>,
    definition: &'a Profile,
) {
    let first_finding = context.findings.len();
    if is_modifier(extension) != definition.root.definition.is_modifier {
        let (kind, place) = if is_modifier(extension) {
            ("is no modifier", "extension")
        } else {
            ("is a modifier", "modifierExtension")
        };
        context.report(
            fault(extension, format!("the extension {} {kind}", definition.origin.name))
                .help(format!("move it to \"{place}\""))
                .from(&definition.origin)
                .aspect("modifier"),
        );
    }
    place::check(context, extension, host, definition);
    parts::check(context, extension, &definition.root);
    soften_if_stand_in(&mut context.findings[first_finding..], extension.tree.release, definition);
    context.apply_profile(extension, definition);
}

/// Whether the extension's contexts allow it on this element, or cannot be evaluated.
#[cfg(feature = "lsp")]
pub fn may_extend<'a>(
    context: &mut Context<'_, 'a>,
    definition: &'a Profile,
    host: Node<'a>,
) -> bool {
    place::is_allowed(context, host, definition) != Ok(false)
}

fn is_modifier(extension: Node) -> bool {
    extension.name() == "modifierExtension"
}

/// An error that points at the extension's `url`.
fn fault(extension: Node, message: String) -> Finding {
    let url = extension.child("url").unwrap_or(extension);
    Finding::error(&rules::EXTENSION, extension, message).at(url.span())
}

/// For an extension whose meaning is not known. A reader may pass over any but a modifier.
fn not_understood(extension: Node, message: String) -> Finding {
    let severity = if is_modifier(extension) { Severity::Error } else { Severity::Warning };
    fault(extension, message).severity(severity)
}

pub const KINDS: crate::diagnostic::Kinds = crate::diagnostic::Kinds::All(&[]);
