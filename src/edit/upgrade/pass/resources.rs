//! The type that a resource has in the new release: its own, a renamed one, or Basic.

use super::{Direction, Pass};
use crate::definitions::{Release, Shape};
use crate::diagnostic::declare_findings;
use crate::document::RESOURCE_TYPE;
use crate::edit::upgrade::content::resource_type;
use crate::edit::upgrade::extensions::{self, NO_PLACE};
use crate::edit::upgrade::set_aside::Reason;
use crate::element::{Draft, RESOURCE_DEFINITION};
use crate::wording;

declare_findings! {
    /// A resource has become a Basic, with its content in extensions.
    ///
    /// Only `convert` reports this. The new release lacks the type, or requires a code that the resource
    /// does not give, such as a Group's `type`. It becomes its own type again on the way back.
    /// See <https://hl7.org/fhir/R5/basic.html>.
    BECAME_BASIC = "upgrade/basic", Warning {}
}

pub const BASIC: &str = "Basic";
const TYPES: &str = "http://hl7.org/fhir/fhir-types";

impl<'a> Pass<'_, 'a> {
    /// What `release` calls a type of resource, if it has it.
    pub(super) fn type_in(&self, release: &'a Release, name: &str) -> Option<&'a Shape> {
        release.resource(name).or_else(|| release.resource(self.plan.other_name_of(name)?))
    }

    pub(super) fn new_type_of(&self, resource: &Draft<'a>) -> Option<&'a Shape> {
        let old = resource.types.shape?;
        let own = self.type_within_basic(resource).or_else(|| self.type_in(self.new, &old.path));
        let is_set_aside = self.may_set_aside() && self.set_aside.contains(self.new, resource);
        if self.is_converting() && (own.is_none() || is_set_aside) && old.is_a("DomainResource") {
            return self.new.resource(BASIC);
        }
        own
    }

    /// Gives the resource its new type, and returns that.
    pub(super) fn retype(&mut self, resource: &mut Draft<'a>) -> Option<&'a Shape> {
        let old = resource.types.shape?;
        let Some(new) = self.new_type_of(resource) else {
            let message = format!("FHIR {} has no {}", self.new.version, old.path);
            let help = "put its content into a resource of another type, or into a file of its own";
            self.notes.add(&NO_PLACE, resource.span(), message).help(help);
            return None;
        };
        if new.path == old.path {
            return Some(new);
        }
        if old.path == BASIC {
            resource.children.retain(|child| child.name != "code");
        } else if new.path == BASIC {
            self.report_basic(resource, &old.path);
            resource.children.push(self.code_for(&old.path));
            // No profile of the old type can hold for a Basic.
            let meta = resource.child("meta").into_iter().flat_map(|meta| &meta.children);
            for claim in meta.filter(|child| child.name == "profile") {
                self.set_aside.insert(self.new, claim, Reason::Error);
            }
        }
        set_type(resource, new);
        Some(new)
    }

    /// The type that a Basic stands for, if its content is in the new release's extensions.
    fn type_within_basic(&self, resource: &Draft<'a>) -> Option<&'a Shape> {
        if resource_type(resource) != Some(BASIC) {
            return None;
        }
        let code = resource.child("code")?;
        let coding = code.child("coding").filter(|it| it.value_of("system") == Some(TYPES));
        let name = coding.map_or(code.value_of("text"), |it| it.value_of("code"))?;
        let is_own = |extension| {
            let path = extensions::path_in(self.new, extension);
            path.and_then(|path| path.split('.').next()) == Some(name)
        };
        let is_plain = || {
            let has_foreign = resource.children.iter().any(|it| extensions::named_by(it).is_some());
            self.direction == Direction::Back && !has_foreign
        };
        if resource.children.iter().any(is_own) || is_plain() {
            self.new.resource(name)
        } else {
            None
        }
    }

    /// A release that lists its types would reject the code of a later one.
    fn code_for(&self, type_name: &'a str) -> Draft<'a> {
        let list = self.new.code_system(TYPES);
        if list.is_some_and(|list| list.concept(type_name).is_none()) {
            return Draft::complex("code", vec![Draft::primitive("text", type_name)]);
        }
        let parts = vec![Draft::primitive("system", TYPES), Draft::primitive("code", type_name)];
        Draft::complex("code", vec![Draft::complex("coding", parts)])
    }

    fn report_basic(&mut self, resource: &Draft, type_name: &str) {
        let version = &self.new.version;
        let Some(Reason::Child(name)) = self.set_aside.reason(self.new, resource) else {
            let message = format!("FHIR {version} has no {type_name}, so this becomes a Basic");
            self.notes.add(&BECAME_BASIC, resource.span(), message);
            return;
        };
        let message = format!(
            "FHIR {version} requires {type_name}.{name}, and none of its codes is known to be true \
             of this, so it becomes a Basic"
        );
        let help = format!(
            "to keep it {}, give it a {name} that FHIR {version} has a code for",
            wording::a(type_name)
        );
        self.notes.add(&BECAME_BASIC, resource.span(), message).help(help);
    }
}

/// A resource that a guide defines also names its definition.
pub fn set_type<'a>(resource: &mut Draft<'a>, shape: &'a Shape) {
    if let Some(name) = resource.child_mut(RESOURCE_TYPE) {
        name.value = Some(shape.path.as_str().into());
    }
    match &shape.additional {
        Some(_) if resource.child(RESOURCE_DEFINITION).is_some() => {}
        Some(additional) => {
            resource.children.push(Draft::primitive(RESOURCE_DEFINITION, additional.marker()));
        }
        None => resource.children.retain(|child| child.name != RESOURCE_DEFINITION),
    }
}
