//! Finds the profiles and types that definitions name, and words what several of their rules share.

use std::sync::Arc;

use crate::checks::context::Context;
use crate::definitions::{
    ElementDefinition, Link, Origin, Profile, Release, Rule, Severity, TypeRef, canonical,
};
use crate::diagnostic::{Finding, Setting, declare_findings};
use crate::element::Node;

declare_findings! {
    /// An element, or a slice of it, has more items than its definition allows.
    ///
    /// A profile can lower an element's maximum, and forbid the element with a maximum of 0.
    /// See <https://hl7.org/fhir/R5/profiling.html#cardinality>.
    TOO_MANY = "cardinality/too-many", Error {
        example: r#"{"resourceType": "Patient", "name": [{"text": "Ada"}, {"text": "A. L."}]}"#,
        correction: (r#", {"text": "A. L."}"#, ""),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.name", "max": "1"}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// A profile allows an element fewer types than FHIR does, and this is not one of them.
    ///
    /// See <https://hl7.org/fhir/R5/elementdefinition.html#typesx>.
    TYPE_NOT_IN_PROFILE = "type/not-in-profile", Error {
        example: r#"{"resourceType": "Patient", "deceasedDateTime": "2020"}"#,
        correction: (r#""deceasedDateTime": "2020""#, r#""deceasedBoolean": true"#),
        other_files: &[("profile.json", example_profile!("Patient", r#"{"path": "Patient.deceased[x]", "type": [{"code": "boolean"}]}"#))],
        arguments: &["--profile", "profile.json"],
    }

    /// A definition names a version of a profile that is not loaded, and another version was used.
    ///
    /// The two versions may have different rules. Load the one that is named to be sure.
    /// See <https://hl7.org/fhir/R5/references.html#canonical>.
    OTHER_VERSION = "profile/other-version", Info {
        example: r#"{"resourceType": "Observation", "status": "final", "code": {"text": "Falls"},
 "valueQuantity": {"value": 2}}"#,
        correction: (r#""valueQuantity": {"value": 2}"#, r#""issued": "2024-03-01T09:00:00Z""#),
        other_files: &[("profile.json", example_profile!("Observation", r#"{"path": "Observation.value[x]", "type": [{"code": "Quantity",
   "profile": ["http://hl7.org/fhir/StructureDefinition/SimpleQuantity|3.0.2"]}]}"#))],
        arguments: &["--profile", "profile.json"],
    }
}

/// The text of an R5 profile with these elements in its differential, for the manual's examples.
macro_rules! example_profile {
    ($type:literal, $elements:literal) => {
        concat!(
            r#"{"resourceType": "StructureDefinition", "url": "https://trials.test/Own", "name": "Own",
 "status": "draft", "kind": "resource", "abstract": false, "derivation": "constraint",
 "type": ""#,
            $type,
            r#"", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/"#,
            $type,
            r#"",
 "differential": {"element": [
  "#,
            $elements,
            "]}}"
        )
    };
}
pub(crate) use example_profile;

pub struct Forbidden;

/// The entry of the definition's types that the item has, if it lists any.
pub fn allowed_type<'d>(
    node: Node,
    definition: &'d ElementDefinition,
) -> Result<Option<&'d TypeRef>, Forbidden> {
    let (shape, mut types) = (node.shape(), definition.types.iter());
    match node.field() {
        _ if definition.types.is_empty() => Ok(None),
        Some(field) if field.is_choice => {
            types.find(|it| it.code == shape.type_name()).map(Some).ok_or(Forbidden)
        }
        _ if shape.is_resource() && !shape.is_abstract => {
            types.find(|it| shape.is_a(&it.code)).map(Some).ok_or(Forbidden)
        }
        _ => Ok(types.next()),
    }
}

/// The profile that a definition names. Says so if another version stands in.
pub fn follow<'a>(
    context: &mut Context<'_, 'a>,
    node: Node<'a>,
    link: &'a Link<Profile>,
) -> Option<&'a Profile> {
    let profile = node.tree.release.follow_profile(link)?;
    if let Some((wanted, actual)) = profile.other_version(link.url()).zip(profile.version.as_ref())
    {
        let message =
            format!("version {wanted} of {} is not loaded; {actual} was used", profile.origin.name);
        context.report(Finding::new(&OTHER_VERSION, node.tree.root(), message).aspect(link.url()));
    }
    Some(profile)
}

/// Notes on a finding that the definition at `url` is not loaded, and says how to get it.
pub fn with_advice_to_load(finding: Finding, release: &Release, url: &str) -> Finding {
    let Some(package) = release.missing_package(url) else {
        return finding.help("load the guide that defines it").needs(Setting::Guide);
    };
    let advice = package.advice();
    let finding = finding.help(&advice).lacks(advice);
    // A guide's dependency loads by itself once it has been fetched.
    if package.is_dependency { finding } else { finding.needs(Setting::Guide) }
}

/// Makes warnings of the errors from an extension's definition, if a guide asked for another edition
/// of the extension pack than the built-in one. That edition may well allow more.
pub fn soften_if_stand_in(findings: &mut [Finding], release: &Release, definition: &Profile) {
    let url = &definition.origin.url;
    let is_its_error = |it: &&mut Finding| {
        it.is_error() && it.origin.as_ref().is_some_and(|from| from.url == *url)
    };
    for finding in findings.iter_mut().filter(is_its_error) {
        let Some(pack) = release.replaced_pack(url) else { return };
        let caveat =
            format!("the built-in extension pack stands in for {pack}, which may allow this");
        finding.severity = Severity::Warning;
        finding.help =
            Some(finding.help.take().map_or(caveat.clone(), |it| format!("{it}; {caveat}")));
    }
}

/// Each item of `meta.profile`, with the profile that it names if that version is loaded.
pub fn declared_profiles(resource: Node<'_>) -> impl Iterator<Item = (Node<'_>, Option<&Profile>)> {
    let items = resource.child("meta").into_iter().flat_map(|meta| meta.all("profile"));
    items.filter_map(|item| {
        let url = canonical::with_release_as_version(item.text()?);
        Some((
            item,
            item.tree.release.profile(&url).filter(|profile| profile.other_version(&url).is_none()),
        ))
    })
}

/// The URL of the extensions that a slice takes.
pub fn extension_url(release: &Release, slice: &Rule) -> Option<String> {
    let stated = |rule: &Rule| {
        let url = &rule.find_child("url")?.definition;
        url.fixed.as_ref().or(url.pattern.as_ref())?.text().map(str::to_owned)
    };
    // A profile of an extension keeps the URL of the extension itself.
    let defined = || {
        let link = slice.definition.types.first()?.profiles.first()?;
        let own = || canonical::expand(canonical::split(link.url()).0).into_owned();
        Some(release.follow_profile(link).and_then(|it| stated(&it.root)).unwrap_or_else(own))
    };
    stated(slice).or_else(defined).or_else(|| extension_url(release, slice.inherited.as_ref()?))
}

/// The finding on `excess`, the first of `found` items that is past the maximum.
pub fn too_many(
    parent: Node,
    excess: Node,
    what: &str,
    max: usize,
    found: usize,
    origin: &Arc<Origin>,
) -> Finding {
    let finding = if max == 0 {
        let message = format!("{} does not allow {what}", origin.name);
        Finding::new(&TOO_MANY, parent, message).label("not allowed").help("remove it")
    } else {
        let message = format!("{} allows at most {max} {what}, but there are {found}", origin.name);
        let help = format!("keep {max} and remove the rest");
        Finding::new(&TOO_MANY, parent, message).label("one too many").help(help)
    };
    let is_whole_field = max == 0 && excess.siblings().len() == found
        || excess.field().is_some_and(|field| !field.repeats);
    let span = if is_whole_field { excess.key_span() } else { excess.span() };
    finding.at(span).from(origin).aspect(what)
}

/// Parameters such as the character set do not count, and `image/*` covers every image.
pub fn covers_media_type(allowed: &str, stated: &str) -> bool {
    let [allowed, stated] =
        [allowed, stated].map(|it| it.split(';').next().unwrap_or(it).trim().to_lowercase());
    allowed.strip_suffix('*').map_or(allowed == stated, |family| stated.starts_with(family))
}

/// How many bytes a text in Base64 holds: three for each four characters.
pub fn decoded_size(data: &str) -> usize {
    data.bytes().filter(|it| !it.is_ascii_whitespace() && *it != b'=').count() * 3 / 4
}
