//! Only what repeats or has a choice is sliced, by paths that exist, and as strictly as in the base.

use rustc_hash::FxHashSet;

use super::definition::{Definition, Element};
use crate::checks::context::Context;
use crate::checks::shared::profiles::example_profile;
use crate::definitions::{Release, Severity, SlicingRules};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{ErrorKind, Program};
use crate::wording::quote;

declare_findings! {
    /// A slicing cannot work, or is looser than the base's.
    ///
    /// Only what repeats or is a choice can be sliced, and each discriminator is a path within the
    /// element. A slice without any slicing is a warning. See
    /// <https://hl7.org/fhir/R5/profiling.html#slicing>.
    SLICING = "differential/slicing", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.identifier", "path": "Group.identifier", "slicing": {"rules": "open",
   "discriminator": [{"type": "value", "path": "sistem"}]}}"#
        ),
        correction: ("sistem", "system"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    let mut sliced = FxHashSet::default();
    let knows_base = definition.knows_base();
    for element in definition.elements.iter().filter(|it| !it.id.is_empty()) {
        if let Some(slicing) = element.node.child("slicing") {
            sliced.insert(element.id.as_str());
            context.findings.extend(check_repeats(element).or_else(|| check_against_base(element)));
            let paths = slicing.all("discriminator").filter_map(|it| it.child("path"));
            context
                .findings
                .extend(paths.filter_map(|it| check_path(definition.release, element, it)));
        }
        if knows_base && element.sliced_id().is_some_and(|id| sliced.insert(id)) {
            context.findings.extend(check_has_slicing(element));
        }
    }
}

fn check_repeats(element: &Element) -> Option<Finding> {
    let field = element.inherited.as_ref()?.field?;
    (!field.repeats && !field.is_choice)
        .then(|| element.finding(&SLICING, "slicing", "does not repeat, so it cannot be sliced"))
}

fn check_against_base(element: &Element) -> Option<Finding> {
    let own = element.definition.slicing.as_ref()?;
    let inherited = element.inherited.as_ref().filter(|it| !it.is_choice())?;
    let base = inherited.slicing()?;
    let states = |name| element.node.child("slicing").and_then(|it| it.child(name)).is_some();
    let dropped = base.discriminators.iter().find(|it| !own.discriminators.contains(it));
    let predicate = match dropped {
        Some(dropped) if states("discriminator") => {
            format!("drops its base's discriminator on {}", quote(&dropped.path))
        }
        _ if base.ordered && !own.ordered && states("ordered") => {
            "unorders slices that its base orders".to_owned()
        }
        _ if strictness(own.rules) < strictness(base.rules) && states("rules") => {
            "opens a slicing further than its base does".to_owned()
        }
        _ => return None,
    };
    Some(element.finding(&SLICING, "slicing", predicate))
}

fn strictness(rules: SlicingRules) -> u8 {
    match rules {
        SlicingRules::Open => 0,
        SlicingRules::OpenAtEnd => 1,
        SlicingRules::Closed => 2,
    }
}

/// A path need only be right for one of the element's types.
fn check_path<'a>(release: &Release, element: &Element<'a>, holder: Node<'a>) -> Option<Finding> {
    let path = holder.text()?;
    let error = match Program::parse(path) {
        Ok(_) if element.shapes.iter().any(|it| it.is_abstract && !it.path.contains('.')) => {
            return None;
        }
        Ok(program) => {
            let errors =
                element.shapes.iter().map(|it| program.check_types(release, Some(it)).err());
            errors.collect::<Option<Vec<_>>>()?.pop()?
        }
        Err(error) => error,
    };
    let predicate =
        format!("is sliced by {}, which cannot be followed: {}", quote(path), error.message);
    matches!(error.kind, ErrorKind::Syntax | ErrorKind::Semantic)
        .then(|| element.finding_at(&SLICING, holder, predicate).maybe_help(error.help.clone()))
}

/// The first slice of an element that this profile does not slice. A slice within another takes
/// that one's discriminators, and extensions and choices have theirs by default.
fn check_has_slicing(element: &Element) -> Option<Finding> {
    let inherited =
        element.inherited.as_ref().filter(|it| !it.is_choice() && !it.is_extension())?;
    let name = element.node.text_of("sliceName").filter(|name| !name.contains('/'))?;
    let is_sliced =
        inherited.definitions().any(|it| it.slicing.is_some()) || !inherited.exact.is_empty();
    let predicate =
        format!("is a slice, but nothing says how to tell {} from the rest", quote(name));
    (!is_sliced).then(|| {
        let finding = element.finding(&SLICING, "sliceName", predicate).severity(Severity::Warning);
        finding.error_to_hl7(true).help("put an element with a slicing before the first slice")
    })
}
