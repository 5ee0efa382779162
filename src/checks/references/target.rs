//! Whether what a reference names is of an allowed type and profile, and in an allowed place.

use std::sync::Arc;

use crate::checks::context::{Context, Verdict};
use crate::checks::shared::profiles::{allowed_type, follow, with_advice_to_load};
use crate::definitions::{
    Form, Origin, Profile, Release, Role, Severity, Shape, TypeRef, canonical,
};
use crate::diagnostic::{Finding, FindingKind, declare_findings};
use crate::element::{Node, Place, Resolution, RestUrl, stated_type};
use crate::fhirpath::Doubt;
use crate::wording::{self, quote};

declare_findings! {
    /// A reference names a type of resource that its element does not allow.
    ///
    /// The type is taken from the target if that is at hand, and otherwise from the reference's URL
    /// or its `type`. A canonical URL is checked if it names a definition that is loaded.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.type.targetProfile>.
    WRONG_TARGET_TYPE = "reference/target-type", Error {
        example: r#"{"resourceType": "Patient", "managingOrganization": {"reference": "Group/1"}}"#,
        correction: ("Group", "Organization"),
    }

    /// The target of a reference meets none of the profiles that its element asks for.
    ///
    /// This is checked if the target is at hand: contained, in the same Bundle, or in another file
    /// of a run that checks references. The help names the first rule that the target breaks.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.type.targetProfile>.
    WRONG_TARGET_PROFILE = "reference/target-profile", Error {
        example: r##"{"resourceType": "Basic", "code": {"text": "Note"}, "subject": {"reference": "#adults"},
 "contained": [{"resourceType": "Group", "id": "adults", "type": "person", "membership": "definitional"}]}"##,
        correction: ("definitional", "enumerated"),
        other_files: &[("note.json", r#"{"resourceType": "StructureDefinition", "name": "Note",
 "url": "https://example.org/Note", "type": "Basic", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic",
 "differential": {"element": [{"path": "Basic.subject", "type": [{"code": "Reference",
  "targetProfile": ["http://hl7.org/fhir/StructureDefinition/actualgroup"]}]}]}}"#)],
        arguments: &["--profile", "note.json", "--fhir-version", "r5"],
    }

    /// A profile requires the target of a reference to be somewhere else.
    ///
    /// It can ask that the target be contained, in the same Bundle, or outside the resource. If it
    /// asks for a Bundle and the resource stands alone, this is a warning.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.type.aggregation>.
    AGGREGATION = "reference/aggregation", Error {
        example: r#"{"resourceType": "Basic", "code": {"text": "Note"}, "subject": {"reference": "Patient/ada"}}"#,
        correction: (r#""Patient/ada"}"#, r##""#ada"}, "contained": [{"resourceType": "Patient", "id": "ada"}]"##),
        other_files: &[("note.json", r#"{"resourceType": "StructureDefinition", "name": "Note",
 "url": "https://example.org/Note", "type": "Basic", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic",
 "differential": {"element": [{"path": "Basic.subject", "type": [{"code": "Reference", "aggregation": ["contained"]}]}]}}"#)],
        arguments: &["--profile", "note.json"],
    }

    /// A profile requires a reference to name a version of its target, or forbids that.
    ///
    /// A Reference names a version as `Type/id/_history/2`, and a canonical URL as `url|2`.
    /// See <https://hl7.org/fhir/R5/elementdefinition-definitions.html#ElementDefinition.type.versioning>.
    VERSIONING = "reference/versioning", Error {
        example: r#"{"resourceType": "Basic", "code": {"text": "Note"}, "subject": {"reference": "Patient/ada"}}"#,
        correction: ("ada", "ada/_history/2"),
        other_files: &[("note.json", r#"{"resourceType": "StructureDefinition", "name": "Note",
 "url": "https://example.org/Note", "type": "Basic", "derivation": "constraint",
 "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic",
 "differential": {"element": [{"path": "Basic.subject", "type": [{"code": "Reference", "versioning": "specific"}]}]}}"#)],
        arguments: &["--profile", "note.json"],
    }
}

#[inline]
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    type_ref: &'a TypeRef,
    origin: &Arc<Origin>,
) {
    let (node, holder) = match (node.role(), node.shape().form) {
        (Role::Reference, _) => (node, node.child("reference")),
        (Role::CodeableReference, _) => {
            let Some(reference) = node.child("reference") else { return };
            (reference, reference.child("reference"))
        }
        (_, Some(Form::Canonical)) => (node, Some(node)),
        _ => return,
    };
    let url = holder.and_then(Node::text);
    let (target, place) = match url.map(|url| context.session.resolver.resolve(node, url)) {
        Some(Resolution::Found(target, place)) => {
            (Some(target).filter(|it| !it.is_broken()), Some(place))
        }
        _ => (None, None),
    };
    let reference =
        Reference { node, holder: holder.or(node.child("type")).unwrap_or(node), type_ref, origin };
    if let Some(url) = url
        && let Some(finding) =
            reference.check_place(url, place).or_else(|| reference.check_version(url))
    {
        context.report(finding.from(origin).aspect("place"));
    }
    let shape = target.map(Node::shape).or_else(|| stated_type(node));
    if let Some(mistyped) = shape.and_then(|shape| reference.check_target(context, shape, target)) {
        context.report(mistyped.from(origin));
    }
}

struct Reference<'r, 'a> {
    node: Node<'a>,
    /// The primitive to edit.
    holder: Node<'a>,
    type_ref: &'a TypeRef,
    origin: &'r Origin,
}

impl<'a> Reference<'_, 'a> {
    fn finding(&self, kind: &FindingKind, message: String) -> Finding {
        Finding::new(kind, self.node, message).at(self.holder.span())
    }

    fn check_place(&self, url: &str, place: Option<Place>) -> Option<Finding> {
        let (modes, profile) = (&self.type_ref.aggregation, &self.origin.name);
        let allows = |mode: &str| modes.iter().any(|it| it == mode);
        let is_local = url.starts_with('#');
        // A bundled target is also a referenced one.
        let is_allowed = if is_local {
            allows("contained")
        } else {
            allows("referenced") || allows("bundled") && place == Some(Place::Bundled)
        };
        if modes.is_empty() || is_allowed {
            return None;
        }
        // A resource that stands alone may still be put in a Bundle with its target.
        if !is_local && allows("bundled") && self.node.root_resource().parent().is_none() {
            if place.is_some() {
                return None;
            }
            let message = format!("{profile} expects {} in the same Bundle", quote(url));
            return Some(
                self.finding(&AGGREGATION, message).severity(Severity::Warning).error_to_hl7(true),
            );
        }
        let message =
            format!("{profile} requires {} to be {}", quote(url), wording::list(modes, "or"));
        Some(self.finding(&AGGREGATION, message))
    }

    fn check_version(&self, url: &str) -> Option<Finding> {
        let versioning = self.type_ref.versioning.as_deref()?;
        let (has_version, form) = if self.node.role() == Role::Reference {
            (RestUrl::parse(url)?.version.is_some(), "Type/id/_history/2")
        } else if url.starts_with('#') {
            return None;
        } else {
            (canonical::split(url).1.is_some(), "url|2")
        };
        let demand = match versioning {
            "specific" if !has_version => format!("with its version, as in {form}"),
            "independent" if has_version => "without a version".to_owned(),
            _ => return None,
        };
        let message = format!("{} requires {} to be named {demand}", self.origin.name, quote(url));
        Some(self.finding(&VERSIONING, message))
    }

    fn check_target(
        &self,
        context: &mut Context<'_, 'a>,
        shape: &Shape,
        target: Option<Node<'a>>,
    ) -> Option<Finding> {
        let (links, release) = (&self.type_ref.targets, self.node.tree.release);
        // Most targets are plain types, which need no decoding.
        if links.is_empty() || links.iter().any(|link| shape.is_a(canonical::split(link.url()).0)) {
            return None;
        }
        let profiles: Vec<&Profile> =
            links.iter().filter_map(|link| follow(context, self.node, link)).collect();
        let fitting: Vec<&Profile> =
            profiles.iter().copied().filter(|profile| shape.is_a(&profile.type_name)).collect();
        let what = || format!("the target of {}", self.node.name());
        let not_loaded = |context: &mut Context<'_, 'a>| {
            let absent = links.iter().find(|link| follow(context, self.node, link).is_none())?;
            let doubt = Doubt::Other("a profile for it is not loaded".to_owned());
            Some(with_advice_to_load(
                Finding::not_checked(self.node, &what(), doubt),
                release,
                absent.url(),
            ))
        };
        if fitting.is_empty() {
            return if profiles.len() < links.len() {
                not_loaded(context)
            } else {
                Some(self.wrong_type(shape, &profiles))
            };
        }
        let target = target?;
        if context.leaves_target_to_others(self.node, &fitting) {
            return None;
        }
        // A file of another release is judged by that release's edition of the profile.
        let is_same_release = std::ptr::eq(release, target.tree.release);
        let editions = fitting.iter().filter_map(|&it| {
            if is_same_release { Some(it) } else { target.tree.release.profile(&it.origin.url) }
        });
        match Verdict::any(editions.map(|profile| context.conforms(target, profile))) {
            Some(Verdict::Conforms) => None,
            Some(Verdict::Unknown(doubt)) => Some(Finding::not_checked(self.node, &what(), doubt)),
            Some(Verdict::Fails(cause)) if profiles.len() == links.len() => {
                let names = wording::list(fitting.iter().map(|profile| &profile.origin.name), "or");
                let url = quote(self.holder.text().unwrap_or_default());
                let message =
                    format!("{url} does not conform to {names}, as {} requires", self.origin.name);
                Some(self.finding(&WRONG_TARGET_PROFILE, message).because(&cause))
            }
            _ => not_loaded(context),
        }
    }

    fn wrong_type(&self, found: &Shape, profiles: &[&Profile]) -> Finding {
        let mut allowed: Vec<&str> =
            profiles.iter().map(|profile| profile.type_name.as_str()).collect();
        allowed.sort_unstable();
        allowed.dedup();
        let message = format!(
            "{} refers to {}, which {} does not allow",
            self.node.key(),
            wording::a(&found.path),
            self.origin.name
        );
        self.finding(&WRONG_TARGET_TYPE, message)
            .label("wrong type of resource")
            .help(format!("refer to {}", wording::a(&wording::list(allowed, "or"))))
    }
}

/// A canonical URL that names a loaded definition names one of a type that its element allows.
pub fn check_canonical<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((field, url)) = node.field().zip(node.text()) else { return };
    let Ok(Some(type_ref)) = allowed_type(node, &field.definition) else { return };
    let allowed = || type_ref.targets.iter().map(|link| canonical::split(link.url()).0);
    let (release, name) = (node.tree.release, canonical::split(url).0);
    // An abstract type or a profile among the targets may admit a definition of any type.
    if type_ref.targets.is_empty() || allowed().any(|it| release.resource(it).is_none()) {
        return;
    }
    if allowed().any(|type_name| is_loaded(release, type_name, name)) {
        return;
    }
    let mut types = ["StructureDefinition", "CodeSystem", "ValueSet"].into_iter();
    let Some(found) = types.find(|type_name| is_loaded(release, type_name, name)) else { return };
    let message =
        format!("{} is {}, which {} does not allow", quote(url), wording::a(found), node.key());
    let finding = Finding::new(&WRONG_TARGET_TYPE, node, message).label("wrong type of resource");
    context
        .report(finding.help(format!("refer to {}", wording::a(&wording::list(allowed(), "or")))));
}

fn is_loaded(release: &Release, type_name: &str, url: &str) -> bool {
    match type_name {
        "StructureDefinition" => release.has_structure(url),
        "CodeSystem" => release.has_code_system(url),
        "ValueSet" => release.value_set(url).is_some(),
        _ => false,
    }
}
