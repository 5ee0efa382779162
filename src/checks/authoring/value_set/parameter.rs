//! A filter whose value is an expression uses only the parameters that the value set declares.

use crate::checks::context::{Context, raw};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{ErrorKind, Program};
use crate::wording::{self, quote};

declare_findings! {
    /// The expression that gives a filter's value cannot be evaluated.
    ///
    /// It is FHIRPath, stands in the place of the value, and uses only the parameters that the
    /// value set declares. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-cqf-expression.html>.
    PARAMETER = "value-set/parameter", Error {
        example: r#"{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"system": "http://hl7.org/fhir/publication-status", "filter": [{"property": "concept", "op": "is-a",
   "_value": {"extension": [{"url": "http://hl7.org/fhir/StructureDefinition/cqf-expression",
    "valueExpression": {"language": "text/fhirpath", "expression": "%top"}}]}}]}]}}"#,
        correction: ("%top", "'active'"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, filter: Node<'a>) {
    let Some(value) = filter.child("value") else { return };
    let extensions = value.all("extension");
    for extension in extensions.filter(|it| raw::is_extension(it.text_of("url"), "cqf-expression"))
    {
        let Some(expression) = extension.child("value") else { continue };
        if let Some(message) = fault(value, expression) {
            let span = expression.child("expression").unwrap_or(expression).span();
            context.report(Finding::new(&PARAMETER, filter, message).at(span));
        }
    }
}

fn fault(value: Node, expression: Node) -> Option<String> {
    if value.text().is_some() {
        return Some("the filter has both a value and an expression for it".to_owned());
    }
    if let Some(language) = expression.text_of("language").filter(|it| *it != "text/fhirpath") {
        return Some(format!("a filter's expression is in text/fhirpath, not {}", quote(language)));
    }
    let declared: Vec<&str> = raw::extensions(value.resource().content()?, "valueset-parameter")
        .flat_map(|parameter| parameter.all("extension"))
        .filter(|part| part.value_of("url") == Some("name"))
        .filter_map(|part| raw::choice(part, "value")?.1.value())
        .collect();
    let text = expression.text_of("expression")?;
    // A parameter's name may have hyphens, which FHIRPath would read as subtractions.
    let is_of_name = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
    let sole_name = text.trim().strip_prefix('%').filter(|it| it.chars().all(is_of_name));
    if let Some(name) = sole_name {
        let hint = wording::did_you_mean(name, declared.iter().copied());
        let hint = hint.map(|it| format!(" ({it})")).unwrap_or_default();
        let message = || format!("the value set declares no parameter {}{hint}", quote(name));
        return (!declared.contains(&name)).then(message);
    }
    let error = Program::parse(text).err().filter(|it| it.kind == ErrorKind::Syntax)?;
    Some(format!("the filter's expression is not FHIRPath: {}", error.message))
}
