//! The constraints that a Questionnaire, or one of its items, puts on a response.

use super::answer::Response;
use crate::checks::authoring::shared::typed_value::TypedValue;
use crate::checks::context::{Context, raw};
use crate::definitions::Severity;
use crate::diagnostic::{Finding, declare_findings};
use crate::document::Raw;
use crate::element::Node;
use crate::fhirpath::Doubt;

declare_findings! {
    /// A response breaks a constraint that its Questionnaire states in FHIRPath.
    ///
    /// A constraint on an item is evaluated for each such item of the response. It is a warning if
    /// it says so, and until the status is `completed` or `amended`. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-targetConstraint.html>.
    CONSTRAINT = "answer/constraint", Error {
        example: example_response!(
            r#"{"linkId": "a", "type": "integer", "extension": [{
   "url": "http://hl7.org/fhir/StructureDefinition/targetConstraint", "extension": [
    {"url": "key", "valueId": "even"}, {"url": "severity", "valueCode": "error"},
    {"url": "human", "valueString": "People come in pairs"},
    {"url": "expression", "valueExpression": {
     "language": "text/fhirpath", "expression": "answer.value mod 2 = 0"}}]}]}"#,
            r#"{"linkId": "a", "answer": [{"valueInteger": 71}]}"#
        ),
        correction: ("71", "70"),
    }
}

/// The extension, and its forerunner.
const EXTENSIONS: [&str; 2] = ["targetConstraint", "questionnaire-constraint"];

/// `definition` is the Questionnaire or an item of it, and `node` stands for that in the response.
pub fn check<'a>(
    context: &mut Context<'_, 'a>,
    response: &Response<'_, 'a>,
    definition: Raw,
    node: Node<'a>,
) {
    for constraint in EXTENSIONS.iter().flat_map(|id| raw::extensions(definition, id)) {
        let part = |name| {
            let mut parts = constraint.all("extension");
            TypedValue::of(parts.find(|it| it.value_of("url") == Some(name))?, "value")
        };
        let text_of = |name| part(name)?.text();
        let key = text_of("key").unwrap_or("a constraint");
        let no_expression = || Doubt::Other("it has no expression".to_owned());
        let expression =
            part("expression").ok_or_else(no_expression).and_then(TypedValue::fhirpath);
        let outcome = expression.clone().and_then(|text| context.evaluate_test(text, node));
        let doubt = match outcome {
            Ok(Some(true)) => continue,
            Ok(Some(false)) => {
                let expression = expression.unwrap_or_default();
                let human = text_of("human").unwrap_or(expression).trim().trim_end_matches('.');
                let mut finding = Finding::new(&CONSTRAINT, node, format!("{human} ({key})"))
                    .help(format!("the Questionnaire requires this to be true: {expression}"))
                    .aspect(key);
                if text_of("severity") == Some("warning") {
                    finding.severity = Severity::Warning;
                }
                context.report(response.once_complete(finding));
                continue;
            }
            Ok(None) => {
                Doubt::Other("its expression gives nothing; an answer may be missing".to_owned())
            }
            Err(doubt) => doubt,
        };
        context.report(Finding::not_checked(node, &format!("{key} of the Questionnaire"), doubt));
    }
}
