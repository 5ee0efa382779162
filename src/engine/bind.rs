//! Finds a document's type and release, or says why it has none.

use super::detect::{Choice, Detector};
use super::input::Parsed;
use super::wanted::Wanted;
use super::{Engine, untyped};
use crate::checks;
use crate::diagnostic::{Finding, rules};
use crate::document::{self, Document, Kind, Namespace};

/// A document bound to the release that was chosen for it.
pub(super) struct Bound<'a> {
    pub choice: Choice<'a>,
    pub detector: Detector<'a>,
}

pub(super) enum Unbound {
    /// With the finding that says why, unless parsing has.
    Faulty(Option<Box<Finding>>),
    /// It is passed over.
    NotFhir,
}

impl Engine {
    pub(super) fn bind<'a>(&'a self, parsed: &'a Parsed) -> Result<Bound<'a>, Unbound> {
        let document = parsed.document.as_ref().ok_or_else(|| unparsed(parsed))?;
        let root = document.root();
        let named = root.resource_type().map(|(_, name)| name);
        let mut wanted: Vec<&Wanted> =
            self.profiles.iter().chain(&parsed.placement.profiles).map(|it| &**it).collect();
        let is_root_datatype = |it: &Wanted| {
            !it.is_resource
                && named.map_or(root.kind() == Kind::Object, |name| name == it.type_name)
        };
        let bare = wanted.iter().find(|it| is_root_datatype(it)).map(|it| it.type_name.as_str());
        let Some(type_name) = bare.or(named) else {
            let meant = untyped::as_faulty_resource(&self.catalogue, parsed, document);
            return Err(unbound(parsed, meant, || untyped::as_foreign(parsed, root)));
        };
        wanted.retain(|it| it.may_apply_to(type_name));
        let detector = Detector {
            catalogue: &self.catalogue,
            pinned: self.pinned.or(parsed.placement.release),
            document,
            type_name,
            is_bare: bare.is_some(),
            wanted,
        };
        match detector.choose() {
            Some(choice) => Ok(Bound { choice, detector }),
            None => Err(self.of_unknown_type(parsed, document, &detector)),
        }
    }

    fn of_unknown_type(
        &self,
        parsed: &Parsed,
        document: &Document,
        detector: &Detector,
    ) -> Unbound {
        let (root, name) = (document.root(), detector.type_name);
        let finding = || {
            if let Some(finding) = untyped::with_misshapen_type(&self.catalogue, parsed, root) {
                return finding;
            }
            let release = detector.pinned.map(|index| &self.catalogue.releases()[index]);
            let unknown =
                checks::unknown_resource_type(&self.catalogue, release, name, document.format());
            let named = root.resource_type().map_or(root, |(raw, _)| raw);
            let is_ours = |_: &_| {
                untyped::has_keys_of(&self.catalogue, root, name)
                    && !untyped::may_be_other_xml(root)
            };
            let fix = unknown.fix(document, named).filter(is_ours);
            let finding = parsed.error(&rules::TYPE, named, unknown.message).help(unknown.help);
            let path = name.chars().take_while(char::is_ascii_alphabetic).take(64).collect();
            Finding { path, ..finding.fix(fix) }
        };
        let meant = match root.kind() {
            Kind::Object | Kind::Element(Namespace::Fhir) => Some(finding()),
            _ => untyped::wrapped(&self.catalogue, parsed, root),
        };
        unbound(parsed, meant, finding)
    }
}

/// `meant` is the finding on what was meant to be FHIR, and `foreign` that on anything else.
fn unbound(parsed: &Parsed, meant: Option<Finding>, foreign: impl FnOnce() -> Finding) -> Unbound {
    match meant.or_else(|| parsed.standing.must_be_fhir.then(foreign)) {
        Some(finding) => Unbound::Faulty(Some(Box::new(finding))),
        None => Unbound::NotFhir,
    }
}

fn unparsed(parsed: &Parsed) -> Unbound {
    let is_foreign = !parsed.standing.must_be_fhir
        && parsed.source.stream_line.is_none()
        && !document::may_be_fhir(&parsed.source.text);
    if is_foreign { Unbound::NotFhir } else { Unbound::Faulty(None) }
}
