//! Extensions that carry an element of another release, and are defined by that element.

mod content;
mod source;

use std::sync::Arc;

use self::source::Source;
use super::place::{self, CONTEXT};
use super::url::{UNKNOWN_TO_HL7, at_url, is_modifier, not_understood};
use crate::checks::context::Context;
use crate::definitions::{
    Catalogue, ElementDefinition, Origin, Release, Role, Severity, canonical,
};
use crate::diagnostic::{Finding, Kinds, Setting, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::wording::quote;

declare_findings! {
    /// A cross-version extension is used in the very release that has its element.
    ///
    /// Such an extension carries an element into releases that lack it. Where the element exists,
    /// readers look only there. See <https://hl7.org/fhir/R5/versions.html#extensions>.
    OWN_RELEASE = "extension/own-release", Error {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "extension": [{"valueString": "CC0",
  "url": "http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.copyrightLabel"}]}"#,
        correction: (r#""extension": [{"valueString": "CC0",
  "url": "http://hl7.org/fhir/5.0/StructureDefinition/extension-Questionnaire.copyrightLabel"}]"#, r#""copyrightLabel": "CC0""#),
        arguments: &["--fhir-version", "r5"],
    }
}

pub const ALL_KINDS: Kinds = Kinds::All(&[KINDS, content::KINDS]);

/// Releases that have such extensions, though their definitions are not built in.
const OLDER_RELEASES: [&str; 3] = ["1.0", "1.4", "3.0"];

/// `http://hl7.org/fhir/{version}/StructureDefinition/extension-{path}`
#[derive(Clone, Copy)]
pub(super) struct CrossVersion<'u> {
    version: &'u str,
    path: &'u str,
}

impl<'u> CrossVersion<'u> {
    pub fn parse(url: &'u str) -> Option<Self> {
        let rest = url.strip_prefix("http://hl7.org/fhir/")?;
        let (version, path) = rest.split_once("/StructureDefinition/extension-")?;
        matches!(version.as_bytes(), [b'1'..=b'9', b'.', b'0'..=b'9'])
            .then_some(Self { version, path })
    }

    pub fn check<'a>(self, context: &mut Context<'_, 'a>, extension: Node<'a>, host: Node<'a>) {
        let (own, others): (Vec<Source>, Vec<Source>) = self
            .sources(context.session.catalogue)
            .partition(|it| std::ptr::eq(it.release, extension.tree.release));
        // A resource that does not fit this ballot's definition of its type is carried as a Basic.
        let is_carried_whole = host.shape().path == "Basic" && !others.is_empty();
        if let Some(own) = own.first()
            && !is_carried_whole
            && !others.iter().any(|other| is_needed_between_ballots(extension, *own, *other))
        {
            let message =
                format!("this extension stands for {}, which this release has", self.path);
            let finding = at_url(&OWN_RELEASE, extension, message);
            return context.report(finding.help("write that element itself"));
        }
        // The ballots of one release share its URLs, so it is enough to fit the element of any one.
        let findings_by_source = others.into_iter().map(|source| {
            let misplaced = check_context(source, extension, host)
                .or_else(|| check_modifier(source, extension, host));
            misplaced.into_iter().chain(content::check(source, extension)).collect::<Vec<_>>()
        });
        match findings_by_source.min_by_key(Vec::len) {
            Some(findings) => context.findings.extend(findings),
            None => context.report(self.unknown(extension)),
        }
    }

    /// How often one element may have this extension, and the definition that says so.
    pub fn most_uses(self, catalogue: &Catalogue) -> Option<(u32, &Arc<Origin>)> {
        let limits = self.sources(catalogue).map(|it| (it.max(), &it.parent.origin));
        limits
            .max_by_key(|(most, _)| *most)
            .filter(|(most, _)| *most != ElementDefinition::UNBOUNDED)
    }

    /// The element in each built-in release that the URL's version stands for.
    fn sources(self, catalogue: &Catalogue) -> impl Iterator<Item = Source<'_>> {
        let is_meant = move |it: &&Release| canonical::version_matches(self.version, &it.version);
        let releases = catalogue.releases().iter().filter(is_meant);
        releases.filter_map(move |release| Source::find(release, self.path))
    }

    fn unknown(self, extension: Node) -> Finding {
        let Self { version, path } = self;
        if OLDER_RELEASES.contains(&version) && !is_modifier(extension) {
            let doubt = Doubt::Other(format!("FHIR {version} is not built in"));
            return Finding::not_checked(
                extension,
                &format!("the extension for {}", quote(path)),
                doubt,
            )
            .help("load the core package of that release")
            .needs(Setting::Guide);
        }
        let message = format!("no element {} of FHIR {version} is known", quote(path));
        not_understood(&UNKNOWN_TO_HL7, extension, message)
            .help("end the url with the path that the element has in that release")
            .error_to_hl7(true)
    }
}

/// Whether a file of one ballot may need the extension for an element that it has, since another
/// ballot allows other values there.
fn is_needed_between_ballots(extension: Node, own: Source, other: Source) -> bool {
    // These name types and profiles, which come and go between ballots.
    const HOLDERS_OF_NAMES: [&str; 3] = ["Meta", "Reference", "Bundle.entry"];
    let (ours, theirs) = (&own.field.definition, &other.field.definition);
    HOLDERS_OF_NAMES.contains(&own.parent.path.as_str())
        || own.field.name.is("extension")
        || (ours.max, &ours.types) != (theirs.max, &theirs.types)
        || !content::check(own, extension).is_empty()
}

/// The extension belongs on the element's parent, or on the element itself. Where the two releases
/// name or nest things differently, its place cannot be told, and any is accepted.
fn check_context(source: Source, extension: Node, host: Node) -> Option<Finding> {
    let parent = &source.parent.path;
    let is_in_cross_version = host.lineage().any(|it| {
        it.role() == Role::Extension && it.text_of("url").and_then(CrossVersion::parse).is_some()
    });
    if host.shape().path == *parent
        || host.shape().is_a(parent)
        || host.shape().path == "Basic"
        || is_in_cross_version
        || source.is_counterpart_of(host)
    {
        return None;
    }
    let counterparts = source::counterparts(source.release, host);
    let is_parent_lost = host.tree.release.shape(parent).is_none();
    let fits = |path: &str| {
        path == parent
            || is_parent_lost && parent.strip_prefix(path).is_some_and(|it| it.starts_with('.'))
    };
    if counterparts.is_empty() || counterparts.iter().any(|it| fits(&it.path) || it.is_a(parent)) {
        return None;
    }
    let message = format!("{} is not part of {}", source.describe(), host.field_path());
    let help = format!("put the extension on the element that stands for {parent}");
    Some(at_url(&CONTEXT, extension, message).help(help).aspect("context"))
}

fn check_modifier(source: Source, extension: Node, host: Node) -> Option<Finding> {
    let is_wrong = if is_modifier(extension) {
        // A complex element may hold a modifier among its parts.
        !source.field.definition.is_modifier && extension.child("extension").is_none()
    } else {
        source.field.definition.is_modifier
            && host.shape().field("modifierExtension").is_some()
            && !source.is_counterpart_of(host)
    };
    let finding = is_wrong.then(|| place::in_wrong_list(extension, &source.describe()))?;
    // HL7's IG Publisher writes every element into `extension` when it turns a resource into a Basic.
    let is_as_published = host.shape().path == "Basic" && !is_modifier(extension);
    Some(if is_as_published { finding.severity(Severity::Warning) } else { finding })
}
