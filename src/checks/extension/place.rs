//! Whether an extension is in one of the contexts that its definition allows.

use super::url::{at_url, is_modifier};
use crate::checks::context::{Context, Verdict};
use crate::checks::shared::constraint;
use crate::checks::shared::hl7::only_to_hl7;

use crate::definitions::{ContextKind, ExtensionContext, Profile, Role, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{Collection, Doubt, Error, Value, Variable};
use crate::wording::{self, quote};

declare_findings! {
    /// An extension is on an element that its definition does not allow it on.
    ///
    /// A context can be a type, an element, an element of a profile, another extension or an
    /// expression. See <https://hl7.org/fhir/R5/defining-extensions.html#context>.
    CONTEXT = "extension/context", Error {
        example: r#"{"resourceType": "Practitioner", "extension": [{
  "url": "http://hl7.org/fhir/StructureDefinition/patient-mothersMaidenName", "valueString": "King"}]}"#,
        correction: ("Practitioner", "Patient"),
    }

    /// An extension is meant for earlier releases of FHIR, at least in this place.
    ///
    /// This release has an element, or another extension, for the same purpose.
    /// See <https://hl7.org/fhir/extensions/StructureDefinition-version-specific-use.html>.
    RETIRED = "extension/earlier-release", Warning {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "complete", "concept": [
  {"code": "low", "extension": [{"valueString": "Rare",
   "url": "http://hl7.org/fhir/StructureDefinition/codesystem-concept-comments"}]}]}"#,
        correction: ("codesystem-concept-comments", "codesystem-label"),
        arguments: &["--fhir-version", "r5"],
    }

    /// A modifier is in `extension`, or another extension is in `modifierExtension`.
    ///
    /// A modifier changes the meaning of its element, and has a list of its own so that no reader
    /// overlooks it. See <https://hl7.org/fhir/R5/extensibility.html#modifierExtension>.
    MODIFIER = "extension/modifier", Error {
        example: r#"{"resourceType": "Patient", "modifierExtension": [{
  "url": "http://hl7.org/fhir/StructureDefinition/patient-mothersMaidenName", "valueString": "King"}]}"#,
        correction: ("modifierExtension", "extension"),
    }
}

const MOST_PLACES_SHOWN: usize = 12;

pub(super) fn check<'a>(
    context: &mut Context<'_, 'a>,
    extension: Node<'a>,
    host: Node<'a>,
    definition: &'a Profile,
) {
    let (name, origin) = (&definition.origin.name, &definition.origin);
    let answer = is_allowed(context, host, definition);
    if answer == Ok(true) {
        check_context_invariants(context, extension, host, definition);
    }
    let finding = match answer {
        Ok(true) if is_rejected_by_hl7(host, definition) => {
            let place = host.field_path();
            let message = format!("the extension {name} is not published as allowed on {place}");
            only_to_hl7(&CONTEXT, extension, message)
        }
        Ok(true) if let Some(last) = last_release(host, definition) => {
            let message = format!("here, the extension {name} is only for FHIR {last} and earlier");
            Finding::new(&RETIRED, extension, message)
                .help("this release has an element or another extension in its place")
                .error_to_hl7(true)
        }
        Ok(true) => return,
        Ok(false) => {
            let places = definition.contexts.iter().take(MOST_PLACES_SHOWN);
            let places = wording::list(places.map(|place| &place.expression), "or");
            let message = format!("the extension {name} is not allowed on {}", host.field_path());
            at_url(&CONTEXT, extension, message).help(format!("it belongs on {places}"))
        }
        Err(doubt) => {
            let what = format!("whether the extension {name} is allowed here");
            let is_of_definition = matches!(doubt, Doubt::Other(_));
            let finding = Finding::not_checked(extension, &what, doubt);
            if is_of_definition {
                finding.help(
                    "mend or complete the extension's definition; the resource is not at fault",
                )
            } else {
                finding
            }
        }
    };
    context.report(finding.from(origin).aspect("context"));
}

/// For an extension that is in `extension` and should be in `modifierExtension`, or the reverse.
pub(super) fn in_wrong_list(extension: Node, subject: &str) -> Finding {
    let (predicate, list) = if is_modifier(extension) {
        ("is no modifier", "extension")
    } else {
        ("is a modifier", "modifierExtension")
    };
    at_url(&MODIFIER, extension, format!("{subject} {predicate}"))
        .help(format!("move it to \"{list}\""))
        .aspect("modifier")
}

/// Any one context is enough, even if another cannot be evaluated.
pub(super) fn is_allowed<'a>(
    context: &mut Context<'_, 'a>,
    host: Node<'a>,
    definition: &'a Profile,
) -> Result<bool, Doubt> {
    let mut outcome = Ok(definition.contexts.is_empty());
    for (index, place) in definition.contexts.iter().enumerate() {
        let answer = match place.kind {
            ContextKind::Element => is_at_element(context, host, place),
            ContextKind::Extension => Ok(is_in_extension(host, &place.expression)),
            ContextKind::FhirPath => is_selected(context, host, definition, index),
        };
        match answer {
            Ok(true) => return answer,
            Ok(false) => {}
            Err(_) => outcome = answer,
        }
    }
    outcome
}

/// Whether only the errata allow the extension here, or our wide reading of `CanonicalResource`.
fn is_rejected_by_hl7(host: Node, definition: &Profile) -> bool {
    let is_ours = |place: &ExtensionContext| match place.expression.as_str() {
        "CanonicalResource" | "MetadataResource" => host.shape().field("publisher").is_none(),
        _ => place.hl7_rejects,
    };
    let contexts = || definition.contexts.iter();
    contexts().any(is_ours) && !contexts().any(|place| !is_ours(place) && may_admit(place, host))
}

/// The release with which the extension's use here ended, if that is before the host's.
fn last_release<'p>(host: Node, definition: &'p Profile) -> Option<&'p str> {
    let version = host.tree.release.version.as_str();
    let ended = |place: &'p ExtensionContext| {
        place.until.as_deref().filter(|last| *last < version && !version.starts_with(last))
    };
    let contexts = || definition.contexts.iter();
    let last = contexts().filter(|it| it.until.is_some() && may_admit(it, host)).find_map(ended)?;
    let still_holds = contexts().any(|place| ended(place).is_none() && may_admit(place, host));
    if still_holds { None } else { Some(last) }
}

fn may_admit(place: &ExtensionContext, host: Node) -> bool {
    place.kind != ContextKind::Element || is_at(host, element_path(place))
}

/// A context may name its element within a profile, as `url#Patient.name`.
fn element_path(place: &ExtensionContext) -> &str {
    let start = place.expression.bytes().rposition(|byte| byte == b'#').map_or(0, |at| at + 1);
    &place.expression[start..]
}

/// A context that names a profile holds only where that profile does, and only in the slices named.
fn is_at_element<'a>(
    context: &Context<'_, 'a>,
    host: Node<'a>,
    place: &ExtensionContext,
) -> Result<bool, Doubt> {
    let id = element_path(place);
    if !is_at(host, id) {
        return Ok(false);
    }
    let Some((url, _)) = place.expression.rsplit_once('#') else { return Ok(true) };
    let not_loaded = || Doubt::Other(format!("its context is in {url}, which is not loaded"));
    let profile = host.tree.release.profile(url).ok_or_else(not_loaded)?;
    if profile.is_type {
        return Ok(true);
    }
    if !context.has_element_id(host, profile, id)? {
        return Ok(false);
    }
    let Some(top) = host.lineage().nth(id.matches('.').count()) else { return Ok(false) };
    // Where the profile is applied anyway, its faults are reported as such.
    let is_applied = context.profiles_of(top).any(|applied| std::ptr::eq(applied, profile));
    Ok(is_applied || !matches!(context.conforms(top, profile), Verdict::Fails(_)))
}

fn is_in_extension(host: Node, url: &str) -> bool {
    let url = canonical::split(url.split('#').next().unwrap_or(url)).0;
    host.lineage().any(|node| node.role() == Role::Extension && node.text_of("url") == Some(url))
}

/// A FHIRPath context selects elements of the resource, and is evaluated once for each resource.
fn is_selected<'a>(
    context: &mut Context<'_, 'a>,
    host: Node<'a>,
    definition: &'a Profile,
    index: usize,
) -> Result<bool, Doubt> {
    let (place, resource) = (&definition.contexts[index], host.resource());
    let key = (resource, definition.root.identity.key(), index);
    if !context.places.contains_key(&key) {
        let selected = evaluate(context, place, resource).map(|found| found.nodes().collect());
        context.places.insert(key, selected);
    }
    match &context.places[&key] {
        Ok(selected) if !selected.is_empty() => Ok(selected.contains(&host)),
        // Some authors write a test of the element instead.
        selected => match evaluate(context, place, host) {
            Ok(Collection::One(Value::Boolean(true))) => Ok(true),
            _ => selected.as_ref().map(|_| false).map_err(Doubt::clone),
        },
    }
}

fn evaluate<'a>(
    context: &Context<'_, 'a>,
    place: &'a ExtensionContext,
    from: Node<'a>,
) -> Result<Collection<'a>, Doubt> {
    let failure = |error: &Error| {
        Doubt::Other(format!("its context {} fails: {}", quote(&place.expression), error.message))
    };
    match context.session.compiled.program(from.tree.release, &place.cache_key, &place.expression) {
        Ok(program) => context.evaluator_at(from).run(program).map_err(|it| failure(&it)),
        Err(error) => Err(failure(error)),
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
    let evaluation = constraint::Evaluation { is_from_parent: false, variables: Some(&variable) };
    for invariant in &definition.context_invariants {
        let Some(finding) =
            constraint::run(context, host, invariant, &definition.origin, evaluation)
        else {
            continue;
        };
        if finding.is_error() {
            let message = format!(
                "the extension {} is not allowed on this {}",
                definition.origin.name,
                host.name()
            );
            let finding = Finding::new(&CONTEXT, extension, message).from(&definition.origin);
            context.report(
                finding
                    .help(format!("it is only for where this is true: {}", invariant.expression)),
            );
        } else {
            context.report(*finding);
        }
    }
}
