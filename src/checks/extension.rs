//! Checks an extension against its definition, and its place against its contexts.

use super::context::Context;
use super::shared::constraint;
use super::shared::profiles::extension_url;
use super::shared::releases::in_other_releases;
use crate::definitions::{ContextKind, ExtensionContext, Profile, Role, Rule, Severity, canonical};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::{Collection, Value, Variable};
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>) {
    let Some((host, url_node)) = extension.parent().zip(extension.child("url")) else { return };
    let Some(url) = url_node.text().filter(|url| !url.is_empty()) else { return };
    let error =
        |message: String| Finding::error(&rules::EXTENSION, extension, message).at(url_node.span());
    let is_modifier = extension.name() == "modifierExtension";
    if !canonical::is_absolute(url) {
        // The parts of a complex extension go by plain names, and are checked with it.
        if host.role() != Role::Extension {
            context.report(
                error(format!("the extension's url {} is not absolute", quote(url)))
                    .help("write the whole canonical URL of its definition"),
            );
        }
        return;
    }
    if url.contains('|') {
        return context.report(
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
        let elsewhere = in_other_releases(context.session.catalogue, "it exists", |it| {
            it.structure(url).is_some()
        });
        let help = elsewhere
            .as_deref()
            .unwrap_or("check the URL, or load the guide that defines it with --ig");
        return context.report(finding.severity(severity).help(help));
    };
    let (name, origin) = (&definition.origin.name, &definition.origin);
    if definition.type_name != "Extension" || definition.is_type {
        return context.report(error(format!("{} defines no extension", quote(url))));
    }
    if is_modifier != definition.root.definition.is_modifier {
        let (kind, place) = if is_modifier {
            ("is no modifier", "extension")
        } else {
            ("is a modifier", "modifierExtension")
        };
        context.report(
            error(format!("the extension {name} {kind}"))
                .help(format!("move it to \"{place}\""))
                .from(origin)
                .aspect("modifier"),
        );
    }
    if definition.contexts.is_empty()
        || definition.contexts.iter().any(|place| allows(context, place, host))
    {
        check_context_invariants(context, extension, host, definition);
    } else {
        let places =
            wording::list(definition.contexts.iter().take(12).map(|place| &place.expression), "or");
        let finding =
            error(format!("the extension {name} is not allowed on {}", host.field_path()));
        context
            .report(finding.help(format!("it belongs on {places}")).from(origin).aspect("context"));
    }
    check_parts(context, extension, &definition.root);
    context.apply_profile(extension, definition);
}

fn allows<'a>(context: &Context<'_, 'a>, place: &'a ExtensionContext, host: Node<'a>) -> bool {
    let expression = place.expression.as_str();
    match place.kind {
        ContextKind::Element => is_at(host, expression.rsplit('#').next().unwrap_or(expression)),
        ContextKind::Extension => {
            let url = canonical::split(expression.split('#').next().unwrap_or(expression)).0;
            host.lineage()
                .any(|node| node.role() == Role::Extension && node.text_of("url") == Some(url))
        }
        ContextKind::FhirPath => {
            let Some(Ok(program)) =
                constraint::program(&place.compiled, expression, host.tree.release)
            else {
                return true;
            };
            let run = |from| context.evaluator_at(from).run(program).unwrap_or_default();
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
            // `value[x]:valueQuantity` names one type of a choice.
            let name = step.split_once("[x]:").map_or(step, |(_, key)| key);
            let name = name.split(':').next().unwrap_or(name).trim_end_matches("[x]");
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
    context: &mut Context<'_, 'a>,
    extension: Node<'a>,
    host: Node<'a>,
    definition: &'a Profile,
) {
    let variable =
        Variable { name: "extension", value: Collection::One(Value::Node(extension)), outer: None };
    let setting = constraint::Setting { is_from_parent: false, variables: Some(&variable) };
    for invariant in &definition.context_invariants {
        let Some(finding) = constraint::run(context, host, invariant, &definition.origin, setting)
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
                Finding::error(&rules::EXTENSION, extension, message).from(&definition.origin);
            context.report(
                finding
                    .help(format!("it is only for where this is true: {}", invariant.expression)),
            );
        } else {
            context.report(*finding);
        }
    }
}

/// Each part that goes by a plain name is one that the definition lists.
fn check_parts<'a>(context: &mut Context<'_, 'a>, extension: Node<'a>, rule: &'a Rule) {
    let parts = extension.all("extension");
    let Some(listed) =
        rule.find_child("extension").filter(|it| !parts.is_empty() && it.definition.max != Some(0))
    else {
        return;
    };
    let named = |slice| Some((extension_url(extension.tree.release, slice)?, slice));
    let known: Vec<(String, &Rule)> = listed.slices.iter().filter_map(named).collect();
    let names = || known.iter().map(|(name, _)| name.as_str());
    for (part, url) in parts.filter_map(|part| Some((part, part.child("url")?))) {
        let Some(name) = url.text().filter(|name| !canonical::is_absolute(name)) else { continue };
        if let Some((_, slice)) = known.iter().find(|(known, _)| known == name) {
            check_parts(context, part, slice);
        } else if !known.is_empty() {
            let help = wording::did_you_mean(name, names())
                .unwrap_or_else(|| format!("its parts are {}", wording::list(names(), "and")));
            let whole = rule.slice_name.as_ref().unwrap_or(&rule.origin.name);
            let message = format!("the extension {whole} has no part {}", quote(name));
            let finding = Finding::error(&rules::EXTENSION, extension, message).at(url.span());
            context.report(finding.help(help).from(&rule.origin));
        }
    }
}
