//! Checks an extension against its definition, and its place against its contexts.

use super::{invariant, misfit, profile};
use crate::definitions::{ContextKind, ExtensionContext, Profile, Role, Severity, canonical};
use crate::element::Node;
use crate::fhirpath::{Collection, Value, Variable};
use crate::validate::finding::Finding;
use crate::validate::rules;
use crate::validate::session::Check;
use crate::validate::slicing::extension_url;
use crate::wording::{self, quote};

pub fn check<'a>(check: &mut Check<'_, 'a>, extension: Node<'a>) {
    let Some((host, url_node)) = extension.parent().zip(extension.child("url")) else { return };
    let Some(url) = url_node.text().filter(|url| !url.is_empty()) else { return };
    let error =
        |message: String| Finding::error(rules::EXTENSION, extension, message).at(url_node.span());
    let is_modifier = extension.name() == "modifierExtension";
    if !canonical::is_absolute(url) {
        // The parts of a complex extension go by plain names, and are checked with it.
        if host.role() != Role::Extension {
            check.report(
                error(format!("the extension's url {} is not absolute", quote(url)))
                    .help("write the whole canonical URL of its definition"),
            );
        }
        return;
    }
    if url.contains('|') {
        return check.report(
            error("an extension's url cannot name a version".to_owned())
                .help("remove the | and what follows it"),
        );
    }
    let Some(definition) = extension.tree.release.profile(url) else {
        let finding = error(format!(
            "the {}extension {} is not known",
            if is_modifier { "modifier " } else { "" },
            quote(url)
        ));
        let severity = if is_modifier { Severity::Error } else { Severity::Warning };
        let elsewhere = check.session.catalogue.and_then(|catalogue| {
            misfit::in_other_releases(catalogue, "it exists", |it| it.structure(url).is_some())
        });
        let help = elsewhere
            .as_deref()
            .unwrap_or("check the URL, or load the guide that defines it with --ig");
        return check.report(finding.severity(severity).help(help));
    };
    let (name, origin) = (&definition.origin.name, &definition.origin);
    if definition.type_name != "Extension" || definition.is_type {
        return check.report(error(format!("{} defines no extension", quote(url))));
    }
    if is_modifier != definition.root.definition.is_modifier {
        let (kind, place) = if is_modifier {
            ("is no modifier", "extension")
        } else {
            ("is a modifier", "modifierExtension")
        };
        check.report(
            error(format!("the extension {name} {kind}"))
                .help(format!("move it to \"{place}\""))
                .from(origin)
                .aspect("modifier"),
        );
    }
    if definition.contexts.is_empty()
        || definition.contexts.iter().any(|context| allows(check, context, host))
    {
        check_context_invariants(check, extension, host, definition);
    } else {
        let places = wording::list(
            definition.contexts.iter().take(12).map(|context| &context.expression),
            "or",
        );
        let finding =
            error(format!("the extension {name} is not allowed on {}", host.field_path()));
        check
            .report(finding.help(format!("it belongs on {places}")).from(origin).aspect("context"));
    }
    check_parts(check, extension, definition);
    profile::apply(check, extension, definition);
}

fn allows<'a>(check: &Check<'_, 'a>, context: &'a ExtensionContext, host: Node<'a>) -> bool {
    let expression = context.expression.as_str();
    match context.kind {
        ContextKind::Element => is_at(host, expression.rsplit('#').next().unwrap_or(expression)),
        ContextKind::Extension => {
            let url = canonical::split(expression.split('#').next().unwrap_or(expression)).0;
            host.lineage()
                .any(|node| node.role() == Role::Extension && node.text_of("url") == Some(url))
        }
        ContextKind::FhirPath => {
            let Some(Ok(program)) =
                invariant::program(&context.compiled, expression, host.tree.release)
            else {
                return true;
            };
            let run = |from| check.session.evaluator_at(from).run(program).unwrap_or_default();
            run(host.resource()).nodes().any(|node| node == host)
                || matches!(run(host), Collection::One(Value::Boolean(true)))
        }
    }
}

/// Whether the element is at a path that starts with any type, such as `HumanName.family`.
fn is_at(node: Node, path: &str) -> bool {
    let shape = node.shape();
    match path.rsplit_once('.') {
        _ if shape.path == path => true,
        Some((parent_path, step)) => {
            let name = step.split(':').next().unwrap_or(step).trim_end_matches("[x]");
            (node.name() == name || node.key() == name)
                && node.parent().is_some_and(|parent| is_at(parent, parent_path))
        }
        None => match path {
            "Element" | "Base" | "*" => true,
            // Resources implement these without deriving from them.
            "CanonicalResource" | "MetadataResource" => {
                shape.is_resource()
                    && ["url", "status"].iter().all(|name| shape.field(name).is_some())
            }
            "DataType" | "PrimitiveType" if node.tree.release.predates_r5() => !shape.is_resource(),
            _ => shape.is_a(path),
        },
    }
}

fn check_context_invariants<'a>(
    check: &mut Check<'_, 'a>,
    extension: Node<'a>,
    host: Node<'a>,
    definition: &'a Profile,
) {
    let variable =
        Variable { name: "extension", value: Collection::One(Value::Node(extension)), outer: None };
    let setting = invariant::Setting { is_from_parent: false, variables: Some(&variable) };
    for constraint in &definition.context_invariants {
        let Some(finding) = invariant::run(check, host, constraint, &definition.origin, setting)
        else {
            continue;
        };
        if finding.is_error() {
            let message = format!(
                "the extension {} is not allowed on this {}",
                definition.origin.name,
                host.name()
            );
            let finding =
                Finding::error(rules::EXTENSION, extension, message).from(&definition.origin);
            check.report(
                finding
                    .help(format!("it is only for where this is true: {}", constraint.expression)),
            );
        } else {
            check.report(*finding);
        }
    }
}

/// Each part that goes by a plain name is one that the definition lists.
fn check_parts<'a>(check: &mut Check<'_, 'a>, extension: Node<'a>, definition: &'a Profile) {
    let parts = extension.all("extension");
    let rule = definition
        .root
        .find_child("extension")
        .filter(|rule| !parts.is_empty() && rule.definition.max != Some(0));
    let known: Vec<String> =
        rule.into_iter().flat_map(|rule| &rule.slices).filter_map(extension_url).collect();
    for url in parts.filter_map(|part| part.child("url")).filter(|_| !known.is_empty()) {
        let Some(name) = url
            .text()
            .filter(|name| !canonical::is_absolute(name) && known.iter().all(|it| it != name))
        else {
            continue;
        };
        let help = wording::did_you_mean(name, known.iter().map(String::as_str))
            .unwrap_or_else(|| format!("its parts are {}", wording::list(&known, "and")));
        let finding = Finding::error(
            rules::EXTENSION,
            extension,
            format!("the extension {} has no part {}", definition.origin.name, quote(name)),
        );
        check.report(finding.at(url.span()).help(help).from(&definition.origin));
    }
}
