//! The rules that FHIR states in prose for guides, measures, operations and search parameters.

use crate::checks::context::Context;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::{Error, ErrorKind, Program};
use crate::wording::quote;

declare_findings! {
    /// An ImplementationGuide names a guide that it depends on so that tools cannot find it.
    ///
    /// `uri` is the URL of the ImplementationGuide itself, and `packageId` is its package's name.
    /// See <https://hl7.org/fhir/R5/implementationguide-definitions.html#ImplementationGuide.dependsOn>.
    GUIDE_DEPENDENCY = "value/guide-dependency", Warning {
        example: r#"{"resourceType": "ImplementationGuide", "url": "https://example.org/guide", "name": "Falls",
 "status": "draft", "packageId": "example.falls", "fhirVersion": ["5.0.0"],
 "dependsOn": [{"uri": "http://hl7.org/fhir/uv/ebm"}]}"#,
        correction: ("uv/ebm", "uv/ebm/ImplementationGuide/hl7.fhir.uv.ebm"),
    }

    /// A Measure's criteria name CQL definitions, but it has no library to find them in.
    ///
    /// See <https://hl7.org/fhir/R5/measure-definitions.html#Measure.library>.
    MEASURE_LIBRARY = "reference/measure-library", Warning {
        example: r#"{"resourceType": "Measure", "status": "draft", "group": [{"population": [
  {"criteria": {"language": "text/cql-identifier", "expression": "Fallers"}}]}]}"#,
        correction: (r#""group""#, r#""library": ["https://example.org/Library/falls"], "group""#),
    }

    /// The profile of an operation's input or output is not a profile of Parameters.
    ///
    /// See <https://hl7.org/fhir/R5/operationdefinition-definitions.html#OperationDefinition.inputProfile>.
    OPERATION_PROFILE = "reference/operation-profile", Error {
        example: r#"{"resourceType": "OperationDefinition", "name": "Pool", "status": "draft", "kind": "operation",
 "code": "pool", "system": true, "type": false, "instance": false,
 "inputProfile": "http://hl7.org/fhir/StructureDefinition/Evidence"}"#,
        correction: ("Evidence", "Parameters"),
    }

    /// A search parameter's expression is not FHIRPath that can be run on its base.
    ///
    /// An unknown element or function is a warning, since a server may have its own.
    /// See <https://hl7.org/fhir/R5/searchparameter-definitions.html#SearchParameter.expression>.
    SEARCH_EXPRESSION = "value/search-expression", Error {
        example: r#"{"resourceType": "SearchParameter", "url": "https://example.org/title", "name": "Title",
 "status": "draft", "description": "By title", "code": "title", "base": ["Evidence"], "type": "string",
 "processingMode": "normal", "expression": "Evidence..title"}"#,
        correction: ("..", "."),
    }

    /// A composite search parameter has fewer than two components.
    ///
    /// See <https://hl7.org/fhir/R5/search.html#composite>.
    SEARCH_COMPONENTS = "cardinality/search-components", Warning {
        example: r#"{"resourceType": "SearchParameter", "url": "https://example.org/title", "name": "Title",
 "status": "draft", "description": "By title", "code": "title", "base": ["Evidence"], "type": "composite"}"#,
        correction: ("composite", "string"),
    }
}

pub fn check_guide_dependency<'a>(context: &mut Context<'_, 'a>, dependency: Node<'a>) {
    let warning =
        |holder, message| Finding::new(&GUIDE_DEPENDENCY, holder, message).error_to_hl7(true);
    if let Some(holder) = dependency.child("uri")
        && let Some(uri) = holder.text()
        && canonical::is_absolute(uri)
        && !uri.contains("/ImplementationGuide/")
    {
        let message = format!("{} is not the URL of an ImplementationGuide", quote(uri));
        let help = "add /ImplementationGuide/ and the guide's id to its canonical base";
        context.report(warning(holder, message).help(help));
    }
    if let Some(holder) = dependency.child("packageId")
        && let Some(id) = holder.text()
        && !is_package_name(id)
    {
        let message = format!("{} is not the name of a package", quote(id));
        let help = "write two parts or more in lower case, joined by dots, as in hl7.fhir.uv.ebm";
        context.report(warning(holder, message).help(help));
    }
}

fn is_package_name(text: &str) -> bool {
    let is_plain = |it: char| matches!(it, 'a'..='z' | '0'..='9' | '-' | '_');
    text.contains('.') && text.split('.').all(|part| !part.is_empty() && part.chars().all(is_plain))
}

pub fn check_measure<'a>(context: &mut Context<'_, 'a>, measure: Node<'a>) {
    if measure.child("library").is_some() {
        return;
    }
    let names_cql = |node: &Node| {
        let language = node.text_of("language");
        node.name() == "criteria"
            && node.child("reference").is_none()
            && matches!(language, Some("text/cql" | "text/cql-identifier" | "text/cql.identifier"))
    };
    if let Some(criteria) = measure.all("group").flat_map(Node::descendants).find(names_cql) {
        let message = "the criteria are CQL, but the Measure names no library";
        let finding = Finding::new(&MEASURE_LIBRARY, criteria, message);
        let help = "add the canonical URL of the Library that defines them to library";
        context.report(finding.help(help).error_to_hl7(true));
    }
}

pub fn check_operation<'a>(context: &mut Context<'_, 'a>, operation: Node<'a>) {
    for holder in ["inputProfile", "outputProfile"].iter().filter_map(|it| operation.child(it)) {
        let Some(url) = holder.text() else { continue };
        let Some(profile) = operation.tree.release.profile(url) else { continue };
        if profile.type_name != "Parameters" {
            let message = format!("{} describes {}, not Parameters", quote(url), profile.type_name);
            let help = "a profile of one parameter goes in that parameter's targetProfile";
            context.report(Finding::new(&OPERATION_PROFILE, holder, message).help(help));
        }
    }
}

pub fn check_search_parameter<'a>(context: &mut Context<'_, 'a>, parameter: Node<'a>) {
    if let Some(kind) = parameter.child("type").filter(|it| it.text() == Some("composite"))
        && parameter.all("component").len() < 2
    {
        let message = "a composite parameter needs two components or more";
        let finding = Finding::new(&SEARCH_COMPONENTS, parameter, message).at(kind.span());
        context.report(finding.missing("component").error_to_hl7(true));
    }
    let Some(holder) = parameter.child("expression") else { return };
    let Some(Err(error)) = holder.text().map(|text| check_expression(parameter, text)) else {
        return;
    };
    let message = format!("the expression is not sound FHIRPath: {}", error.message);
    let finding = match error.kind {
        ErrorKind::Syntax => Finding::new(&SEARCH_EXPRESSION, holder, message),
        // A server may have functions and elements of its own.
        ErrorKind::Semantic => {
            Finding::warning(&SEARCH_EXPRESSION, holder, message).error_to_hl7(true)
        }
        _ => return,
    };
    context.report(finding.maybe_help(error.help.clone()));
}

fn check_expression(parameter: Node, expression: &str) -> Result<(), Error> {
    let (release, bases) = (parameter.tree.release, parameter.all("base"));
    let program = Program::parse(expression)?;
    // With several bases, each part of the expression is for one of them alone.
    let only_base = if bases.len() == 1 { bases.first() } else { None };
    match only_base.and_then(|base| release.resource(base.text()?)) {
        Some(shape) => program.check_types(release, Some(shape)),
        None => program.check_type_names(release),
    }
}
