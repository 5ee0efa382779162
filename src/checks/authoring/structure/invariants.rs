//! An invariant is FHIRPath that suits its element, under a key that means nothing else.

use rustc_hash::FxHashMap;

use super::definition::{Definition, Element};
use crate::checks::context::{Context, raw};
use crate::checks::shared::profiles::example_profile;
use crate::definitions::{Constraint, Release, Severity, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{ErrorKind, Program};

declare_findings! {
    /// An invariant is not FHIRPath, or has a key that already means something else.
    ///
    /// It is a warning if it names an element that is not there, or repeats an inherited invariant.
    /// See <https://hl7.org/fhir/R5/conformance-rules.html#constraints>.
    INVARIANT = "differential/invariant", Error {
        example: example_profile!(
            "Group",
            r#"{"id": "Group.name", "path": "Group.name", "constraint": [{"key": "own-1", "severity": "error",
   "human": "A name is short", "expression": "length( < 20"}]}"#
        ),
        correction: ("length(", "length()"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    let mut own: FxHashMap<&str, Node> = FxHashMap::default();
    for element in &definition.elements {
        for constraint in element.node.all("constraint") {
            let Some((key, holder)) = constraint.text_of("key").zip(constraint.child("expression"))
            else {
                continue;
            };
            let first = *own.entry(key).or_insert(holder);
            let finding = check_key(element, key, holder, first)
                .or_else(|| check_expression(definition.release, element, key, holder))
                .or_else(|| check_source(definition, element, constraint));
            context.findings.extend(finding);
        }
    }
}

/// `first` is the expression that this definition first gave the key.
fn check_key<'a>(
    element: &Element<'a>,
    key: &str,
    holder: Node<'a>,
    first: Node<'a>,
) -> Option<Finding> {
    let text = holder.text()?;
    let fault = |whose| {
        let predicate = format!("gives {key} another expression than {whose} does");
        element
            .finding_at(&INVARIANT, holder, predicate)
            .help("give the new invariant a key of its own")
    };
    if !is_alike(text, first.text()?) {
        return Some(fault("an earlier element").also(first, "the first"));
    }
    let stated = element.inherited.as_ref()?.definitions().flat_map(|it| &it.constraints);
    let of_types = element.shapes.iter().flat_map(|it| &it.invariants);
    let namesakes: Vec<&Constraint> = stated.chain(of_types).filter(|it| it.key == key).collect();
    // The errata correct some published expressions.
    let is_same = |it: &&Constraint| it.correction.is_some() || is_alike(text, &it.expression);
    (!namesakes.is_empty() && !namesakes.iter().any(is_same)).then(|| fault("its base"))
}

fn is_alike(left: &str, right: &str) -> bool {
    let is_sign = |c: &char| !c.is_whitespace();
    left.chars().filter(is_sign).eq(right.chars().filter(is_sign))
}

/// What does not parse is an error. What names an element that is not there still runs, and finds
/// nothing, so that is a warning.
fn check_expression<'a>(
    release: &Release,
    element: &Element<'a>,
    key: &str,
    holder: Node<'a>,
) -> Option<Finding> {
    let (error, severity) = match Program::parse(holder.text()?) {
        Err(error) => (error, Severity::Error),
        // The children of a new element are in no shape.
        Ok(_) if element.inherited.is_none() || element.shapes.iter().any(|it| it.is_abstract) => {
            return None;
        }
        Ok(program) => {
            let errors =
                element.shapes.iter().map(|it| program.check_types(release, Some(it)).err());
            (errors.collect::<Option<Vec<_>>>()?.pop()?, Severity::Warning)
        }
    };
    matches!(error.kind, ErrorKind::Syntax | ErrorKind::Semantic).then(|| {
        let finding = element.finding_at(
            &INVARIANT,
            holder,
            format!("has a faulty invariant {key}: {}", error.message),
        );
        finding.severity(severity).maybe_help(error.help.clone())
    })
}

fn check_source<'a>(
    definition: &Definition<'a>,
    element: &Element<'a>,
    constraint: Node<'a>,
) -> Option<Finding> {
    let (holder, _) = constraint.child("source").zip(definition.base)?;
    // Only an inherited invariant can be suppressed.
    if constraint.text_of("suppress") == Some("true") {
        return None;
    }
    let source = canonical::split(holder.text()?).0;
    let imposed =
        raw::extension_texts(definition.node.content()?, "structuredefinition-imposeProfile");
    let mut allowed = imposed.chain(definition.node.text_of("url"));
    (!allowed.any(|url| canonical::split(url).0 == source)).then(|| {
        let finding =
            element.finding_at(&INVARIANT, holder, format!("restates an invariant of {source}"));
        finding
            .severity(Severity::Warning)
            .error_to_hl7(true)
            .help("a differential has only what is new")
    })
}
