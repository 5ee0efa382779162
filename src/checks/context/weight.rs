//! The weight of an answer or a code, for FHIRPath's `weight()`.

use super::{Context, library, raw};
use crate::document::Raw;
use crate::element::{Node, find_contained};
use crate::fhirpath::{Doubt, Number};

type Weight = Result<Option<Number>, Doubt>;

/// The extension and the concept's property have this name. Before R5, the extension was `ordinalValue`.
const ITEM_WEIGHT: &str = "itemWeight";

/// The element's own weight comes first, then its Questionnaire's, then its code system's.
pub(super) fn of<'a>(context: &Context<'_, 'a>, node: Node<'a>) -> Weight {
    let is_answer = |it: &Node| it.shape().path == "QuestionnaireResponse.item.answer";
    let answer = node.lineage().take(2).find(is_answer);
    let value = answer.and_then(|it| it.child("value")).unwrap_or(node);
    if let Some(own) = [node, value].iter().chain(&answer).find_map(|it| stated(it.content()?)) {
        return Ok(Some(own));
    }
    if let Some(answer) = answer
        && let Some(weight) = in_questionnaire(context, answer, value)?
    {
        return Ok(Some(weight));
    }
    for coding in value.alone().chain(value.all("coding")) {
        let own = coding.content().and_then(stated);
        if let Some(weight) = own.map_or_else(|| in_code_system(context, coding), |_| Ok(own))? {
            return Ok(Some(weight));
        }
    }
    Ok(None)
}

/// The weight in an extension, or in a concept's property.
fn stated(holder: Raw) -> Option<Number> {
    let is_weight = |it: &Raw| it.value_of("code") == Some(ITEM_WEIGHT);
    let property = holder.all("property").find(is_weight);
    let text = raw::extension_texts(holder, ITEM_WEIGHT)
        .chain(raw::extension_texts(holder, "ordinalValue"))
        .next()
        .or_else(|| raw::choice(property?, "value")?.1.value());
    Number::parse(text?)
}

fn in_questionnaire<'a>(context: &Context<'_, 'a>, answer: Node<'a>, value: Node<'a>) -> Weight {
    let Some(url) = answer.resource().text_of("questionnaire") else { return Ok(None) };
    let questionnaire = library::source(context, answer, "Questionnaire", url)
        .ok_or_else(|| Doubt::Absent(url.to_owned()))?;
    let link_id = answer.parent().and_then(|item| item.text_of("linkId"));
    let is_question = |item: Raw| item.value_of("linkId") == link_id;
    let Some(question) = find_nested(questionnaire.raw(), "item", &is_question) else {
        return Ok(None);
    };
    for option in question.all("answerOption") {
        let Some((_, offered)) = raw::choice(option, "value") else { continue };
        let is_chosen = offered.value() == value.text()
            && ["system", "code", "reference"]
                .iter()
                .all(|it| offered.value_of(it) == value.text_of(it));
        if is_chosen {
            return Ok(stated(option).or_else(|| stated(offered)));
        }
    }
    let Some(url) = question.value_of("answerValueSet") else { return Ok(None) };
    if let Some(contained) = find_contained(questionnaire.raw(), "ValueSet", url) {
        return Ok(in_value_set(contained, value));
    }
    match library::source(context, answer, "ValueSet", url) {
        Some(value_set) => Ok(in_value_set(value_set.raw(), value)),
        None if value.tree.release.value_set(url).is_some() => Ok(None),
        None => Err(Doubt::Terminology(url.to_owned())),
    }
}

fn in_value_set(value_set: Raw, coding: Node) -> Option<Number> {
    let has_system = |it: Raw| it.value_of("system") == coding.text_of("system");
    let has_code = |it: Raw| it.value_of("code") == coding.text_of("code");
    let includes = value_set.all("compose").flat_map(|it| it.all("include"));
    let mut listed = includes.filter(|it| has_system(*it)).flat_map(|it| it.all("concept"));
    listed.find(|it| has_code(*it)).and_then(stated).or_else(|| {
        let is_same = |it: Raw| has_system(it) && has_code(it);
        stated(find_nested(value_set.first("expansion")?, "contains", &is_same)?)
    })
}

fn in_code_system<'a>(context: &Context<'_, 'a>, coding: Node<'a>) -> Weight {
    let Some((url, code)) = coding.text_of("system").zip(coding.text_of("code")) else {
        return Ok(None);
    };
    if let Some(system) = library::source(context, coding, "CodeSystem", url) {
        let has_code = |it: Raw| it.value_of("code") == Some(code);
        return Ok(find_nested(system.raw(), "concept", &has_code).and_then(stated));
    }
    let system = coding.tree.release.code_system(url);
    let system = system.ok_or_else(|| Doubt::Terminology(url.to_owned()))?;
    let mut properties = system.concept(code).into_iter().flat_map(|it| &it.properties);
    Ok(properties.find(|(name, _)| name == ITEM_WEIGHT).and_then(|(_, text)| Number::parse(text)))
}

/// The first of the elements with this name, at any depth, that passes the test.
fn find_nested<'d>(holder: Raw<'d>, name: &str, test: &dyn Fn(Raw) -> bool) -> Option<Raw<'d>> {
    holder.all(name).find_map(|it| if test(it) { Some(it) } else { find_nested(it, name, test) })
}
