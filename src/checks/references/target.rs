//! Whether what a reference names is of an allowed type and profile, and in an allowed place.

use std::sync::Arc;

use crate::checks::context::{Context, Verdict};
use crate::checks::shared::profiles::{follow, for_want_of};
use crate::definitions::{Form, Origin, Profile, Role, Severity, Shape, TypeRef, canonical};
use crate::diagnostic::{Finding, rules};
use crate::element::{Node, Place, Resolution, RestUrl, stated_type};
use crate::fhirpath::Doubt;
use crate::wording::{self, quote};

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
            return node
                .child("reference")
                .into_iter()
                .for_each(|it| self::check(context, it, type_ref, origin));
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
    if let Some(misplaced) = url.and_then(|url| reference.check_place(url, place)) {
        context.report(misplaced.from(origin));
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
    fn error(&self, message: String) -> Finding {
        Finding::error(&rules::REFERENCE, self.node, message).at(self.holder.span())
    }

    fn check_place(&self, url: &str, place: Option<Place>) -> Option<Finding> {
        let allows = |mode: &str| self.type_ref.aggregation.iter().any(|it| it == mode);
        let is_allowed = self.type_ref.aggregation.is_empty()
            || match url.starts_with('#') {
                true => allows("contained"),
                // A bundled reference is also a referenced one, and only a Bundle can show that it is not.
                false => {
                    allows("referenced")
                        || allows("bundled")
                            && (place == Some(Place::Bundled)
                                || self.node.root_resource().parent().is_none())
                }
            };
        let has_version = || RestUrl::parse(url).map(|url| url.version.is_some());
        let demand = match self.type_ref.versioning.as_deref() {
            _ if !is_allowed => format!("be {}", wording::list(&self.type_ref.aggregation, "or")),
            Some("specific") if has_version() == Some(false) => {
                "be named with its version, as in Type/id/_history/2".to_owned()
            }
            Some("independent") if has_version() == Some(true) => {
                "be named without a version".to_owned()
            }
            _ if allows("bundled") && !allows("referenced") && place.is_none() => {
                return (!url.starts_with('#')).then(|| self.not_bundled_yet(url));
            }
            _ => return None,
        };
        Some(
            self.error(format!("{} requires {} to {demand}", self.origin.name, quote(url)))
                .aspect("place"),
        )
    }

    /// A resource that stands alone may still be put in a Bundle with its target.
    fn not_bundled_yet(&self, url: &str) -> Finding {
        let message = format!("{} expects {} in the same Bundle", self.origin.name, quote(url));
        self.error(message).severity(Severity::Warning).error_to_hl7(true).aspect("place")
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
            Some(for_want_of(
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
        let target = target.filter(|_| !context.leaves_target_to_others(self.node, &fitting))?;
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
                Some(self.error(message).because(&cause))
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
        self.error(message)
            .label("wrong type of resource")
            .help(format!("refer to {}", wording::a(&wording::list(allowed, "or"))))
    }
}
