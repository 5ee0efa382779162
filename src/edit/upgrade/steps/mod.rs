//! Runs the one-way steps that take a draft from one release to the next.

mod actions;
mod destination;

use self::actions::Actor;
use super::content::resource_type;
use super::extensions::Keeper;
use super::notes::Notes;
use super::pass::set_type;
use super::plan::{Hop, Segment, Step};
use crate::definitions::{Release, Shape, canonical};
use crate::diagnostic::declare_findings;
use crate::element::Draft;

declare_findings! {
    /// An upgrade made a change that a person should look at.
    ///
    /// Only `upgrade` and `convert` report this. The new release, or its edition of the guide, puts the
    /// matter in another way, and the step that was taken may not be what the author meant.
    /// See <https://hl7.org/fhir/R5/versions.html#change>.
    REVIEW = "upgrade/review", Warning {}
}

/// One hop, run on one resource. What has no place stays where it is, as a later release may have one.
pub struct Steps<'s, 'a> {
    pub hop: &'a Hop,
    pub old: &'a Release,
    pub new: &'a Release,
    /// The release that the last hop leads to.
    pub target: &'a Release,
    pub keeper: Keeper<'a>,
    pub notes: &'s mut Notes,
}

impl<'a> Steps<'_, 'a> {
    pub fn run(mut self, root: &mut Draft<'a>) {
        let shape = self.retype(root);
        self.visit(root, shape);
    }

    /// `shape` is what the element becomes, if the new release has such a thing.
    fn visit(&mut self, element: &mut Draft<'a>, shape: Option<&'a Shape>) {
        if let Some(shape) = shape {
            // What a step has just made has no old type, and goes by its new one.
            let path = &element.types.shape.unwrap_or(shape).path;
            let (hop, version) = (self.hop, self.old.definitions_version());
            for step in hop.steps.iter().filter(|step| step.on.contains(path)) {
                if step.from.as_deref().is_none_or(|from| from == version) {
                    self.perform(step, &step.within.0, element, shape);
                }
            }
            if shape.path == "Meta" {
                self.rename_profiles(element);
            }
            element.types.shape = Some(shape);
        }
        for child in &mut element.children {
            let child_shape = match shape.and_then(|shape| self.type_within(child, shape)) {
                Some(declared) if declared.is_resource() => self.retype(child),
                Some(declared) => Some(declared),
                // A datatype is still itself, wherever it ends up.
                None => child.types.shape.and_then(|own| self.new.shape(&own.path)),
            };
            self.visit(child, child_shape);
        }
    }

    fn perform(
        &mut self,
        step: &'a Step,
        within: &[Segment],
        at: &mut Draft<'a>,
        shape: &'a Shape,
    ) {
        if let Some((first, rest)) = within.split_first() {
            for child in at.children.iter_mut().filter(|child| first.matches(child)) {
                if let Some(child_shape) = self.type_within(child, shape) {
                    self.perform(step, rest, child, child_shape);
                }
            }
        } else if step.required.iter().all(|condition| condition.holds(at))
            && !step.unless.iter().any(|condition| condition.holds(at))
        {
            let mut actor = Actor { subject: at, shape, keeper: &self.keeper, notes: self.notes };
            let changes = step.actions.iter().filter(|action| actor.perform(action)).count();
            if changes > 0
                && let Some(warning) = &step.warn
            {
                self.notes.add(&REVIEW, at.span(), warning.clone());
            }
        }
    }

    /// The child's type, if `parent` has a place for it.
    fn type_within(&self, child: &Draft, parent: &'a Shape) -> Option<&'a Shape> {
        let (_, variant) = parent.variant(&child.name)?;
        self.new.follow_shape(&variant.shape).filter(|shape| child.fits(shape))
    }

    /// Gives a resource its new type, and returns that.
    fn retype(&self, resource: &mut Draft<'a>) -> Option<&'a Shape> {
        let name = resource_type(resource)?;
        let Some(new_name) = self.hop.resources.get(name) else { return self.new.resource(name) };
        let shape = self.new.resource(new_name)?;
        set_type(resource, shape);
        Some(shape)
    }

    fn rename_profiles(&mut self, meta: &mut Draft<'a>) {
        for claim in meta.children.iter_mut().filter(|child| child.name == "profile") {
            let Some(old) = claim.value.as_deref() else { continue };
            let (url, pinned) = canonical::split(old);
            let new_url = self.new_url_of_profile(url, claim);
            let version = |release: &'a Release, url| release.structure(url)?.version.as_deref();
            let is_of_old_edition = pinned.is_some() && pinned == version(self.old, url);
            let new = match if is_of_old_edition { version(self.new, &new_url) } else { pinned } {
                Some(version) => format!("{new_url}|{version}"),
                None => new_url,
            };
            claim.value = Some(new.into());
        }
    }

    fn new_url_of_profile(&mut self, url: &str, claim: &Draft) -> String {
        // A later edition may have the profile again.
        if let Some(base) = self.hop.withdrawn_profiles.get(url)
            && !self.target.has_structure(url)
        {
            let message = format!(
                "FHIR {} has no profile {}, so the resource now declares {}, which that built on",
                self.new.version,
                canonical::tail(url),
                canonical::tail(base)
            );
            self.notes.add(&REVIEW, claim.span(), message);
            return base.clone();
        }
        match self.hop.resources.get(canonical::shorten(url)) {
            Some(type_name) => canonical::expand(type_name).into_owned(),
            None => self.hop.profiles.get(url).map_or(url, String::as_str).to_owned(),
        }
    }
}
