//! An item that a FHIRPath expression switches on.

use crate::checks::authoring::form::{Datum, Item};
use crate::definitions::Release;
use crate::element::Node;
use crate::fhirpath::{Cache, Collection, Doubt, Evaluator, Host, Program, Scope, Value};

/// The extension of HL7's guide to forms, and its forerunner, which holds the bare expression.
const EXTENSIONS: [&str; 2] = [
    "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire-enableWhenExpression",
    "http://phr.kanta.fi/StructureDefinition/fiphr-ext-questionnaire-enablewhen",
];

/// `None` if the item has no such expression.
pub fn is_enabled(item: &Item, response: Node) -> Option<Result<bool, Doubt>> {
    let mut extensions = item.raw.all("extension");
    let extension =
        extensions.find(|it| it.value_of("url").is_some_and(|it| EXTENSIONS.contains(&it)))?;
    let value = Datum::of(extension, "value")?;
    let in_fhirpath =
        || value.part("expression").filter(|_| value.part("language") == Some("text/fhirpath"));
    Some(match value.text().or_else(in_fhirpath) {
        Some(text) => evaluate(text, response),
        None => Err(Doubt::Other("its expression is not in FHIRPath".to_owned())),
    })
}

fn evaluate(text: &str, response: Node) -> Result<bool, Doubt> {
    let failed = |why: &str| Doubt::Other(format!("its expression cannot be evaluated: {why}"));
    // Anything else starts from the item, which a response that leaves it out does not have.
    if !["%resource", "%rootResource", "QuestionnaireResponse"].iter().any(|it| text.contains(it)) {
        return Err(failed("it does not start from the response"));
    }
    let release = response.tree.release;
    let program = Program::compile(text, release).map_err(|error| failed(&error.message))?;
    let (cache, this) = (Cache::default(), Collection::One(Value::Node(response)));
    let evaluator = Evaluator::new(&ResponseAlone, &cache, release, Some(response));
    let holds = evaluator.holds(&program, &Scope::new(&this)).map_err(|it| failed(&it.message))?;
    evaluator.doubt.get().cloned().map_or(Ok(holds), Err)
}

/// Knows nothing beyond the response. The validator's own host takes only expressions that last
/// as long as the definitions do.
struct ResponseAlone;

impl<'a> Host<'a> for ResponseAlone {
    fn resolve(&self, _: Node<'a>, reference: &str) -> Result<Node<'a>, Doubt> {
        Err(Doubt::Other(format!("its expression follows the reference {reference}")))
    }

    fn member_of(&self, _: &'a Release, _: &Value<'a>, url: &str) -> Result<bool, Doubt> {
        Err(Doubt::Other(format!("its expression asks the value set {url}")))
    }

    fn conforms_to(&self, _: Node<'a>, url: &str) -> Option<Result<bool, Doubt>> {
        Some(Err(Doubt::Other(format!("its expression asks the profile {url}"))))
    }

    fn shows_traces(&self) -> bool {
        false
    }

    fn trace(&self, _: &str, _: &Collection<'a>) {}
}
