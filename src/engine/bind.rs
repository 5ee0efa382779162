//! Finds a document's type and release, or says why it has none.

use std::cell::OnceCell;

use super::detect::{Choice, Detector};
use super::input::Parsed;
use super::resembled::Resemblance;
use super::wanted::Wanted;
use super::{Engine, resembled, untyped};
use crate::diagnostic::Finding;
use crate::document::{self, Document, Kind, Namespace};

/// A document bound to the release that was chosen for it.
pub(super) struct Bound<'a> {
    pub choice: Choice<'a>,
    pub detector: Detector<'a>,
    /// Whether the root names no type, so that its type was told from its keys.
    pub lacks_resource_type: bool,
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
        let is_of_root = |it: &&Wanted| {
            !it.is_resource
                && named.map_or(root.kind() == Kind::Object, |name| name == it.type_name)
        };
        let datatype = self.wanted_for(parsed).find(is_of_root).map(|it| it.type_name.as_str());
        let Some(type_name) = datatype.or(named) else {
            return self.bind_without_type(parsed, document);
        };
        let detector = self.detector(parsed, document, type_name, datatype.is_some());
        if let Some(choice) = detector.choose() {
            return Ok(Bound { choice, detector, lacks_resource_type: false });
        }
        let unknown = || untyped::unknown_type(&detector);
        let meant = match root.kind() {
            Kind::Object | Kind::Element(Namespace::Fhir) => Some(unknown()),
            _ => untyped::wrapped(&self.catalogue, document),
        };
        Err(unbound(parsed, meant, unknown))
    }

    /// A root whose keys leave one type possible is validated as that type.
    fn bind_without_type<'a>(
        &'a self,
        parsed: &'a Parsed,
        document: &'a Document,
    ) -> Result<Bound<'a>, Unbound> {
        let foreign = || untyped::foreign(document);
        if let Some(finding) = untyped::misplaced(&self.catalogue, document) {
            return Err(unbound(parsed, Some(finding), foreign));
        }
        let resemblance = resembled::resemblance(&self.catalogue, document);
        if let Resemblance::Certain(type_name) = resemblance {
            let detector = self.detector(parsed, document, type_name, false);
            if let Some(choice) = detector.choose() {
                return Ok(Bound { choice, detector, lacks_resource_type: true });
            }
        }
        let meant = untyped::of_uncertain_type(document, resemblance)
            .or_else(|| untyped::wrapped(&self.catalogue, document));
        Err(unbound(parsed, meant, foreign))
    }

    /// The profiles that were asked for, for the whole run or for this input.
    pub(super) fn wanted_for<'a>(&'a self, parsed: &'a Parsed) -> impl Iterator<Item = &'a Wanted> {
        self.profiles.iter().chain(&parsed.placement.profiles).map(|it| &**it)
    }

    fn detector<'a>(
        &'a self,
        parsed: &'a Parsed,
        document: &'a Document,
        type_name: &'a str,
        is_datatype: bool,
    ) -> Detector<'a> {
        let placement = &parsed.placement;
        let of_run = if placement.overrides_pin { None } else { self.pinned };
        Detector {
            catalogue: &self.catalogue,
            pinned: of_run.or(placement.release),
            document,
            type_name,
            is_datatype,
            wanted: self.wanted_for(parsed).filter(|it| it.may_apply_to(type_name)).collect(),
            nested_types: OnceCell::new(),
        }
    }
}

/// `meant` is the finding on what was meant to be FHIR, and `foreign` that on anything else.
fn unbound(parsed: &Parsed, meant: Option<Finding>, foreign: impl FnOnce() -> Finding) -> Unbound {
    match meant {
        Some(finding) => Unbound::Faulty(Some(Box::new(finding))),
        None if parsed.requirements.must_be_fhir => Unbound::Faulty(Some(Box::new(foreign()))),
        None => Unbound::NotFhir,
    }
}

fn unparsed(parsed: &Parsed) -> Unbound {
    let is_foreign = !parsed.requirements.must_be_fhir
        && parsed.source.stream_line.is_none()
        && !document::may_be_fhir(&parsed.source.text);
    if is_foreign { Unbound::NotFhir } else { Unbound::Faulty(None) }
}
