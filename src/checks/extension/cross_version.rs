//! Extensions that carry an element of another release, and are defined by that element.

use super::{fault, not_understood};
use crate::checks::context::Context;
use crate::definitions::{Field, Release, Shape, Strength, canonical};
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::Doubt;
use crate::terminology::{self, Membership};
use crate::wording::{self, quote};

/// Releases that have such extensions, though their definitions are not built in.
const OLDER_RELEASES: [&str; 3] = ["1.0", "1.4", "3.0"];

/// Types that some release lacks, each with those that stand for it there.
const SUBSTITUTES: [(&str, &[&str]); 2] =
    [("integer64", &["string"]), ("CodeableReference", &["CodeableConcept", "Reference"])];

/// `http://hl7.org/fhir/{version}/StructureDefinition/extension-{path}`
pub(super) struct CrossVersion<'u> {
    version: &'u str,
    path: &'u str,
}

/// An element's definition, with the release that it is from.
#[derive(Clone, Copy)]
struct Source<'r> {
    release: &'r Release,
    field: &'r Field,
}

impl<'u> CrossVersion<'u> {
    pub fn parse(url: &'u str) -> Option<Self> {
        let rest = url.strip_prefix("http://hl7.org/fhir/")?;
        let (version, path) = rest.split_once("/StructureDefinition/extension-")?;
        matches!(version.as_bytes(), [b'1'..=b'9', b'.', b'0'..=b'9'])
            .then_some(Self { version, path })
    }

    pub fn check<'a>(&self, context: &mut Context<'_, 'a>, extension: Node<'a>) {
        let Self { version, path } = *self;
        let is_meant = |release: &Release| canonical::version_matches(version, &release.version);
        let mut releases = context.session.catalogue.releases().iter().filter(|it| is_meant(it));
        let finding = match releases.find_map(|release| Source::find(release, path)) {
            Some(_) if is_meant(extension.tree.release) => {
                let message = format!("this extension stands for {path}, which this release has");
                not_understood(extension, message).help("write that element itself")
            }
            Some(source) => return source.check(context, extension),
            None if OLDER_RELEASES.contains(&version) && !super::is_modifier(extension) => {
                let doubt = Doubt::Other(format!("FHIR {version} is not built in"));
                Finding::not_checked(
                    extension,
                    &format!("the extension for {}", quote(path)),
                    doubt,
                )
                .help("load the core package of that release with --ig")
            }
            None => {
                let message = format!("no element {} of FHIR {version} is known", quote(path));
                not_understood(extension, message)
                    .help("end the url with the path that the element has in that release")
                    .error_to_hl7(true)
            }
        };
        context.report(finding);
    }
}

impl<'r> Source<'r> {
    fn find(release: &'r Release, path: &str) -> Option<Self> {
        let (type_name, rest) = path.split_once('.')?;
        let mut steps = rest.split('.');
        let first = Self::child(release, release.shape(type_name)?, steps.next()?)?;
        steps.try_fold(first, |parent, step| Self::child(release, parent.only_shape()?, step))
    }

    fn child(release: &'r Release, parent: &'r Shape, step: &str) -> Option<Self> {
        let name = step.trim_end_matches("[x]").trim_end_matches("%5Bx%5D");
        Some(Self { release, field: parent.field(name)? })
    }

    fn only_shape(self) -> Option<&'r Shape> {
        let [only] = &self.field.variants[..] else { return None };
        self.release.follow_shape(&only.shape)
    }

    fn check<'a>(self, context: &mut Context<'_, 'a>, extension: Node<'a>) {
        match extension.child("value") {
            Some(value) if value.is_broken() => {}
            Some(value) => {
                context.findings.extend(self.wrong_type(value).or_else(|| self.wrong_code(value)));
            }
            None => self.check_parts(context, extension),
        }
    }

    /// Each child of the element is a part with that child's name.
    fn check_parts<'a>(self, context: &mut Context<'_, 'a>, extension: Node<'a>) {
        let Some(shape) = self.only_shape() else { return };
        for part in extension.all("extension") {
            // `_datatype` names the type that the parts make up.
            let is_plain = |name: &&str| !canonical::is_absolute(name) && !name.starts_with('_');
            let Some(name) = part.text_of("url").filter(is_plain) else { continue };
            match Self::child(self.release, shape, name) {
                Some(child) => child.check(context, part),
                None => {
                    let message = format!("{} has no part {}", self.describe(), quote(name));
                    let names = shape.fields.iter().map(|field| field.name.as_str());
                    context.report(
                        fault(part, message).maybe_help(wording::did_you_mean(name, names)),
                    );
                }
            }
        }
    }

    fn wrong_type(self, value: Node) -> Option<Finding> {
        let possible = &value.field()?.variants;
        let key_of =
            |name: &str| possible.iter().find(|it| it.shape.url() == name).map(|it| &it.key);
        let mut keys = Vec::new();
        for name in self.field.variants.iter().map(|variant| variant.shape.url()) {
            let substitutes = SUBSTITUTES.iter().find(|(lacking, _)| *lacking == name);
            match (key_of(name), substitutes) {
                (Some(key), _) => keys.push(key),
                (None, Some((_, others))) => keys.extend(others.iter().filter_map(|it| key_of(it))),
                // A backbone element is always written in parts.
                (None, None) if name.contains('.') => {}
                // How any other type is carried is not settled.
                (None, None) => return None,
            }
        }
        if keys.iter().any(|key| *key == value.key()) {
            return None;
        }
        let help = match keys[..] {
            [] => "write each of its children as an extension inside this one".to_owned(),
            _ => format!("write {} instead", wording::list(keys, "or")),
        };
        let found = wording::a(value.shape().type_name());
        let message = format!("{} cannot be {found}", self.describe());
        Some(Finding::error(&rules::TYPE, value, message).at(value.key_span()).help(help))
    }

    fn wrong_code(self, value: Node) -> Option<Finding> {
        let mut bindings = self.field.definition.bindings.iter();
        let link = &bindings.find(|it| it.strength == Strength::Required)?.value_set;
        let (code, holder) = terminology::codes(terminology::coded_part(value)?).next()?;
        let value_set = self.release.follow_value_set(link)?;
        if terminology::element_membership(self.release, value_set, value) != Membership::No {
            return None;
        }
        let message = format!(
            "the code {} is not in the value set {} that {} requires",
            quote(code.code),
            canonical::tail(link.url()),
            self.describe()
        );
        let known = terminology::known_codes(self.release, value_set);
        let help = wording::did_you_mean(code.code, known.iter().map(|it| it.code));
        Some(Finding::error(&rules::BINDING, value, message).at(holder.span()).maybe_help(help))
    }

    fn describe(self) -> String {
        format!("the element {} of FHIR {}", self.field.name, self.release.version)
    }
}
