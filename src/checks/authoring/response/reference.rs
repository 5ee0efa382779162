//! A reference names a resource of a type, and of a profile, that its question allows.

use super::filling::Answer;
use crate::checks::authoring::form::Datum;
use crate::checks::context::{Context, Verdict};
use crate::diagnostic::Finding;
use crate::element::{self, Node, Resolution, RestUrl};
use crate::wording::{self, quote};

pub fn check<'a>(context: &mut Context<'_, 'a>, answer: &Answer<'_, 'a>) {
    let url = answer.value.part("reference");
    let target = url.and_then(|url| match context.session.resolver.resolve(answer.node, url) {
        Resolution::Found(target, _) => Some(target),
        _ => None,
    });
    let finding = check_type(answer, target).or_else(|| check_profile(context, answer, target?));
    context.findings.extend(finding);
}

fn check_type(answer: &Answer, target: Option<Node>) -> Option<Finding> {
    let Some(shape) = target.map(Node::shape).or_else(|| element::stated_type(answer.node)) else {
        let named = RestUrl::parse(answer.value.part("reference")?)?.type_name;
        let predicate = format!("refers to {}, which is no type of resource", quote(named));
        return Some(answer.fault("target", predicate));
    };
    let allowed: Vec<&str> = answer
        .question
        .settings("questionnaire-referenceResource")
        .filter_map(Datum::text)
        .collect();
    (!allowed.is_empty() && !allowed.iter().any(|it| shape.is_a(it))).then(|| {
        let (found, allowed) = (wording::a(shape.type_name()), wording::list(allowed, "or"));
        answer.fault("target", format!("refers to {found}, but the form takes only {allowed}"))
    })
}

fn check_profile<'a>(
    context: &Context<'_, 'a>,
    answer: &Answer<'_, 'a>,
    target: Node<'a>,
) -> Option<Finding> {
    let mut failure = None;
    for url in answer.question.settings("questionnaire-referenceProfile").filter_map(Datum::text) {
        match context.conforms(target, target.tree.release.profile(url)?) {
            Verdict::Fails(cause) => failure = Some((url, cause)),
            _ => return None,
        }
    }
    let (url, cause) = failure?;
    let predicate = format!("refers to a resource that does not meet the profile {url}");
    Some(answer.fault("target", predicate).because(&cause))
}
