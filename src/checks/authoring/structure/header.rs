//! A definition's `type`, `kind` and `derivation` agree with its base.

use crate::checks::context::Context;
use crate::definitions::{Profile, Release, Structure, StructureKind, canonical};
use crate::diagnostic::{Finding, Setting, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

declare_findings! {
    /// A definition's type, kind or derivation does not agree with its base.
    ///
    /// A profile has the type and the kind of its base, and a specialization defines a new type.
    /// See
    /// <https://hl7.org/fhir/R5/structuredefinition-definitions.html#StructureDefinition.baseDefinition>.
    BASE = "structure-definition/base", Error {
        example: r#"{"resourceType": "StructureDefinition", "url": "https://trials.test/Own", "name": "Own",
 "status": "draft", "abstract": false, "derivation": "constraint", "kind": "resource",
 "type": "Group", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Evidence",
 "differential": {"element": [{"id": "Group.name", "path": "Group.name", "min": 1}]}}"#,
        correction: ("Evidence", "Group"),
    }

    /// A definition's `type` is not one that it can have.
    ///
    /// A profile names one of FHIR's types, and a logical model has a URL as its type. See
    /// <https://hl7.org/fhir/R5/structuredefinition-definitions.html#StructureDefinition.type>.
    TYPE = "structure-definition/type", Error {
        example: r#"{"resourceType": "StructureDefinition", "url": "https://trials.test/Arm", "name": "Arm",
 "status": "draft", "abstract": false, "derivation": "specialization", "kind": "logical",
 "type": "Arm", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Base",
 "differential": {"element": [{"id": "Arm", "path": "Arm"}]}}"#,
        correction: (r#""type": "Arm""#, r#""type": "https://trials.test/Arm""#),
    }
}

const WHAT: &str = "the differential against its base";

/// The release that `fhirVersion` names, or else the one that the file is read as.
pub fn release_of<'a>(context: &mut Context<'_, 'a>, structure: Node<'a>) -> Option<&'a Release> {
    let (own, catalogue) = (structure.tree.release, context.session.catalogue);
    let Some((holder, version)) =
        structure.child("fhirVersion").and_then(|it| Some((it, it.text()?)))
    else {
        return Some(own);
    };
    let exact = catalogue.releases().iter().find(|it| it.version == version);
    let alike = own.version.split('.').take(2).eq(version.split('.').take(2)).then_some(own);
    let found =
        exact.or(alike).or_else(|| catalogue.releases().get(catalogue.position(version).ok()?));
    if found.is_none() {
        let doubt = Doubt::Other(format!("FHIR {} is not loaded", quote(version)));
        context.report(Finding::not_checked(holder, WHAT, doubt));
    }
    found
}

/// Gives what the definition constrains, if it is a profile whose header is sound.
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    structure: Node<'a>,
    release: &'a Release,
) -> Option<&'a Profile> {
    let link = structure.child("baseDefinition");
    let base = link.and_then(|link| release.structure(link.text()?));
    let fault = check_base(structure, base, release).or_else(|| check_type(structure, release));
    if let Some(finding) = fault {
        context.report(finding);
        return None;
    }
    if structure.text_of("derivation") != Some("constraint")
        || structure.text_of("kind") == Some("logical")
    {
        return None;
    }
    let (link, url) = (link?, link?.text()?);
    let profile = release.profile(url);
    if let Some(missing) = profile.map_or(Some(url), |it| it.missing_base.as_deref()) {
        let doubt = Doubt::Other(format!("the profile {missing} is not loaded"));
        let help = "load it; the differential was checked against the bare type";
        context.report(Finding::not_checked(link, WHAT, doubt).help(help).needs(Setting::Guide));
    }
    profile.or_else(|| release.profile(structure.text_of("type")?))
}

fn check_base(structure: Node, base: Option<&Structure>, release: &Release) -> Option<Finding> {
    let fault = |name, message: String| Some(Finding::new(&BASE, structure.child(name)?, message));
    let url = structure.text_of("baseDefinition")?;
    if structure.text_of("url") == Some(url) {
        return fault("baseDefinition", "the definition is its own base".to_owned());
    }
    let (type_name, kind) = (structure.text_of("type")?, structure.text_of("kind")?);
    let is_same_type =
        |base: &Structure| canonical::tail(&base.type_name) == canonical::tail(type_name);
    match (structure.text_of("derivation"), base) {
        // From R5 on, an invariant says so.
        (None, _) if release.predates_r5() => {
            fault("baseDefinition", "a definition with a base must state its derivation".to_owned())
        }
        (Some("constraint"), Some(base))
            if base.kind != StructureKind::Logical && !is_same_type(base) =>
        {
            fault(
                "type",
                format!("the profile is of {type_name}, but its base is of {}", base.type_name),
            )
        }
        (Some("constraint"), Some(base)) if kind != code_of(base.kind) && kind != "logical" => {
            fault(
                "kind",
                format!("the profile's kind is {kind}, but its base's is {}", code_of(base.kind)),
            )
        }
        (Some("specialization"), Some(base)) if base.type_name == type_name => {
            let message =
                format!("a specialization defines a new type, but the base is {type_name} already");
            Some(fault("derivation", message)?.help("for a profile, write constraint"))
        }
        _ => None,
    }
}

fn check_type(structure: Node, release: &Release) -> Option<Finding> {
    let holder = structure.child("type")?;
    let (name, kind) = (holder.text()?, structure.text_of("kind")?);
    let is_profile = structure.text_of("derivation") == Some("constraint");
    let is_of_fhir = structure.text_of("url").is_none_or(|url| canonical::shorten(url) != url);
    let is_known = release.has_type(name);
    // A guide may define a resource of its own, and name it either way.
    let fault = if canonical::is_absolute(name) {
        if kind == "logical" || kind == "resource" {
            return None;
        }
        "is a URL, which only a logical model's can be"
    } else if is_profile && is_known || !is_profile && (is_of_fhir || kind == "resource") {
        return None;
    } else if is_known {
        "is FHIR's own, so it can only be constrained"
    } else if is_profile
        && kind == "resource"
        && !release.has_structure(structure.text_of("baseDefinition")?)
    {
        return None;
    } else {
        "is none of FHIR's; a model of your own has a URL as its type"
    };
    Some(Finding::new(&TYPE, holder, format!("the type {} {fault}", quote(name))))
}

fn code_of(kind: StructureKind) -> &'static str {
    match kind {
        StructureKind::Primitive => "primitive-type",
        StructureKind::Complex => "complex-type",
        StructureKind::Resource => "resource",
        StructureKind::Logical => "logical",
    }
}
