//! A question's options, initial values and limits leave an answer that it can take.

use crate::checks::authoring::shared::questionnaire::{Item, Questionnaire};
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::{Context, library};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::wording::quote;

declare_findings! {
    /// An option or an initial value is of another type than its question.
    ///
    /// No valid answer can have that value. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.answerOption.value_x_>.
    VALUE_TYPE = "questionnaire/value-type", Warning {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "item": [
  {"linkId": "age", "type": "integer", "initial": [{"valueString": "18"}]}]}"#,
        correction: (r#""valueString": "18""#, r#""valueInteger": 18"#),
    }

    /// A question's lower limit is above its upper limit.
    ///
    /// No answer can meet both. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-minValue.html>.
    RANGE = "questionnaire/range", Warning {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "item": [
  {"linkId": "age", "type": "integer", "extension": [
   {"url": "http://hl7.org/fhir/StructureDefinition/minValue", "valueInteger": 180},
   {"url": "http://hl7.org/fhir/StructureDefinition/maxValue", "valueInteger": 65}]}]}"#,
        correction: ("180", "18"),
    }

    /// A question's `answerValueSet` names a code system.
    ///
    /// Name the value set that holds the system's codes. See
    /// <https://hl7.org/fhir/R5/questionnaire-definitions.html#Questionnaire.item.answerValueSet>.
    VALUE_SET = "questionnaire/value-set", Error {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "item": [
  {"linkId": "sex", "type": "coding",
   "answerValueSet": "http://hl7.org/fhir/administrative-gender"}]}"#,
        correction: ("fhir/admin", "fhir/ValueSet/admin"),
    }

    /// An item has the type `question`, which only groups the real types.
    ///
    /// The code is marked as not selectable, and does not say what an answer would be. See
    /// <https://hl7.org/fhir/R5/codesystem-item-type.html>.
    ABSTRACT_TYPE = "questionnaire/abstract-type", Warning {
        example: r#"{"resourceType": "Questionnaire", "status": "draft", "item": [
  {"linkId": "age", "type": "question"}]}"#,
        correction: (r#""question""#, r#""integer""#),
    }
}

/// The extensions that set a lower limit, each with the one for the upper.
const RANGES: [(&str, &str); 3] = [
    ("minValue", "maxValue"),
    ("sdc-questionnaire-minQuantity", "sdc-questionnaire-maxQuantity"),
    ("questionnaire-minOccurs", "questionnaire-maxOccurs"),
];

pub fn check<'a>(context: &mut Context<'_, 'a>, resource: Node<'a>) {
    let Some(questionnaire) = resource.content().map(Questionnaire::read) else { return };
    for node in super::items(resource) {
        let Some(item) = node.text_of("linkId").and_then(|it| questionnaire.find(it)) else {
            continue;
        };
        if let Some(holder) = node.child("type").filter(|it| it.text() == Some("question")) {
            let message = format!("{} has the abstract type question", quote(item.link_id));
            let help = "write the type of its answer, such as string or coding";
            context.report(Finding::new(&ABSTRACT_TYPE, holder, message).help(help));
        }
        let holders = node.all("answerOption").chain(node.all("initial"));
        context.findings.extend(holders.filter_map(|holder| check_type(item, holder)));
        context.findings.extend(RANGES.iter().filter_map(|ends| check_range(item, node, *ends)));
        let link = node.child("answerValueSet");
        if let Some((link, url)) = link.and_then(|it| Some((it, it.text()?)))
            && library::is_code_system(context, link, url)
        {
            let message = format!("{url} is a code system, not a value set");
            context.report(Finding::new(&VALUE_SET, link, message));
        }
    }
}

fn check_type(item: &Item, holder: Node) -> Option<Finding> {
    let value = TypedValue::of(holder.content()?, "value").filter(|it| !item.takes(it.suffix))?;
    let (name, wanted) = (quote(item.link_id), item.answer_type()?);
    let message =
        format!("{name} takes a value{wanted}, so value{} is no answer to it", value.suffix);
    Some(Finding::new(&VALUE_TYPE, holder.child("value")?, message))
}

fn check_range(
    item: &Item,
    node: Node,
    (lower, upper): (&'static str, &'static str),
) -> Option<Finding> {
    let (least, most) =
        (item.extension_values(lower).next()?, item.extension_values(upper).next()?);
    least.order(most)?.is_gt().then(|| {
        let name = quote(item.link_id);
        let message = format!("nothing can answer {name}: its {lower}, {least}, is above {most}");
        Finding::new(&RANGE, node, message).aspect(lower)
    })
}
