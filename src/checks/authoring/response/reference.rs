//! A reference names a resource of a type, and of a profile, that its question allows.

use super::answer::Answer;
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::{Context, Verdict};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::{self, Node, RestUrl};
use crate::wording::{self, quote};

declare_findings! {
    /// An answer refers to a resource that its question does not allow.
    ///
    /// A question can list the types of resource, and profiles of which the target must meet one.
    /// See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-questionnaire-referenceResource.html>.
    TARGET = "answer/reference", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "reference", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/questionnaire-referenceResource", "valueCode": "Patient"}]}"#,
            r#"{"linkId": "a", "answer": [{"valueReference": {"reference": "Group/1"}}]}"#
        ),
        correction: ("Group", "Patient"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, answer: &Answer<'_, 'a>) {
    let url = answer.value.part("reference");
    let target = url.and_then(|url| context.session.resolver.resolve(answer.node, url).target());
    let finding = check_type(answer, target).or_else(|| check_profile(context, answer, target?));
    context.findings.extend(finding);
}

fn check_type(answer: &Answer, target: Option<Node>) -> Option<Finding> {
    let Some(shape) = target.map(Node::shape).or_else(|| element::stated_type(answer.node)) else {
        let named = RestUrl::parse(answer.value.part("reference")?)?.type_name;
        let predicate = format!("refers to {}, which is no type of resource", quote(named));
        return Some(answer.finding(&TARGET, predicate));
    };
    let allowed: Vec<&str> = answer
        .question
        .extension_values("questionnaire-referenceResource")
        .filter_map(TypedValue::text)
        .collect();
    if allowed.is_empty() || allowed.iter().any(|it| shape.is_a(it)) {
        return None;
    }
    let (found, allowed) = (wording::a(shape.type_name()), wording::list(allowed, "or"));
    Some(
        answer.finding(
            &TARGET,
            format!("refers to {found}, but the Questionnaire takes only {allowed}"),
        ),
    )
}

fn check_profile<'a>(
    context: &Context<'_, 'a>,
    answer: &Answer<'_, 'a>,
    target: Node<'a>,
) -> Option<Finding> {
    let mut failure = None;
    for url in answer
        .question
        .extension_values("questionnaire-referenceProfile")
        .filter_map(TypedValue::text)
    {
        match context.conforms(target, target.tree.release.profile(url)?) {
            Verdict::Fails(cause) => failure = Some((url, cause)),
            _ => return None,
        }
    }
    let (url, cause) = failure?;
    let predicate = format!("refers to a resource that does not meet the profile {url}");
    Some(answer.finding(&TARGET, predicate).because(&cause))
}
