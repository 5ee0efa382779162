//! Each rule of a StructureMap works on variables that its group, or a rule around it, has named,
//! and on elements that they have.

use crate::checks::context::Context;
use crate::definitions::{Field, Shape, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::{self, quote};

declare_findings! {
    /// A rule of a StructureMap names a variable, an element or a type that is not there.
    ///
    /// A rule works on the inputs of its group, and on the variables of the rules around it.
    /// See <https://hl7.org/fhir/R5/mapping-language.html>.
    UNKNOWN_NAME = "reference/structure-map", Warning {
        example: r#"{"resourceType": "StructureMap", "url": "https://example.org/copy", "name": "Copy", "status": "draft",
 "group": [{"name": "main", "input": [{"name": "study", "mode": "source"}],
   "rule": [{"source": [{"context": "trial"}]}]}]}"#,
        correction: ("trial", "study"),
    }
}

#[derive(Clone, Copy)]
struct Variable<'a> {
    name: &'a str,
    /// Known only of an input that is a resource.
    shape: Option<&'a Shape>,
}

pub fn check<'a>(context: &mut Context<'_, 'a>, group: Node<'a>) {
    let variable =
        |input: Node<'a>| Some(Variable { name: input.text_of("name")?, shape: shape_of(input) });
    check_rules(context, group, &mut group.all("input").filter_map(variable).collect());
}

/// An input's type is the alias of one of the map's structures, or else the name of a type.
fn shape_of(input: Node<'_>) -> Option<&Shape> {
    let name = input.text_of("type")?;
    let mut structures = input.resource().all("structure");
    let url = match structures.clone().find(|it| it.text_of("alias") == Some(name)) {
        Some(aliased) => aliased.text_of("url")?,
        None => structures
            .find_map(|it| it.text_of("url").filter(|url| canonical::tail(url) == name))?,
    };
    input.tree.release.resource(canonical::shorten(url))
}

fn check_rules<'a>(
    context: &mut Context<'_, 'a>,
    owner: Node<'a>,
    in_scope: &mut Vec<Variable<'a>>,
) {
    for rule in owner.all("rule") {
        let outer = in_scope.len();
        for part in rule.all("source").chain(rule.all("target")) {
            context.findings.extend(check_part(part, in_scope));
            in_scope.extend(part.text_of("variable").map(|name| Variable { name, shape: None }));
        }
        check_rules(context, rule, in_scope);
        in_scope.truncate(outer);
    }
}

fn check_part(part: Node, in_scope: &[Variable]) -> Option<Finding> {
    let warning = |holder, message: String, help| {
        Finding::new(&UNKNOWN_NAME, holder, message).maybe_help(help).error_to_hl7(true)
    };
    let (holder, name) = part.child("context").and_then(|it| Some((it, it.text()?)))?;
    let Some(variable) = in_scope.iter().rfind(|it| it.name == name) else {
        let message = format!("no input or earlier variable is named {}", quote(name));
        return Some(warning(
            holder,
            message,
            wording::did_you_mean(name, in_scope.iter().map(|it| it.name)),
        ));
    };
    let (shape, holder) = variable.shape.zip(part.child("element"))?;
    let element = holder.text()?.split('.').next()?;
    if holder.text() == Some(element)
        && let Some(field) = shape.field(element)
    {
        let stated = part.child("type")?;
        let fault = wrong_type(stated, field)?;
        return Some(warning(stated, fault, None));
    }
    if shape.field(element).is_some() || shape.lookup(element).is_some() {
        return None;
    }
    let message = format!("{} has no element {}", shape.path, quote(element));
    Some(warning(holder, message, wording::did_you_mean(element, shape.keys())))
}

/// A source's `type` picks the items of that type, so the element must be able to have it.
fn wrong_type(stated: Node, field: &Field) -> Option<String> {
    let (release, name) = (stated.tree.release, stated.text()?);
    let wanted = release.shape(canonical::shorten(name));
    let mut shapes = field.variants.iter().filter_map(|it| release.follow_shape(&it.shape));
    let fits = shapes.any(|it| it.is_a(name) || wanted.is_some_and(|wanted| wanted.is_a(&it.path)));
    let is_a_profile = wanted.is_none() && canonical::is_absolute(name);
    if fits || is_a_profile {
        return None;
    }
    Some(format!("{} is never of the type {}", field.name, quote(name)))
}
