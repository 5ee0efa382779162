//! A SearchParameter can be run: its expression is FHIRPath on its base, and a composite has parts.

use crate::checks::context::Context;
use crate::diagnostic::{Finding, rules};
use crate::element::Node;
use crate::fhirpath::{Error, ErrorKind, Program};

pub fn check<'a>(context: &mut Context<'_, 'a>, parameter: Node<'a>) {
    if let Some(kind) = parameter.child("type").filter(|it| it.text() == Some("composite"))
        && parameter.all("component").len() < 2
    {
        let message = "a composite parameter needs two components or more";
        let finding = Finding::warning(&rules::CARDINALITY, parameter, message).at(kind.span());
        context.report(finding.missing("component").error_to_hl7(true));
    }
    let Some(holder) = parameter.child("expression") else { return };
    let Some(Err(error)) = holder.text().map(|text| judge(parameter, text)) else { return };
    let message = format!("the expression is not sound FHIRPath: {}", error.message);
    let finding = match error.kind {
        ErrorKind::Syntax => Finding::error(&rules::VALUE, holder, message),
        // A server may have functions and elements of its own.
        ErrorKind::Semantic => Finding::warning(&rules::VALUE, holder, message).error_to_hl7(true),
        _ => return,
    };
    context.report(finding.maybe_help(error.help.clone()));
}

fn judge(parameter: Node, expression: &str) -> Result<(), Error> {
    let (release, bases) = (parameter.tree.release, parameter.all("base"));
    let program = Program::parse(expression)?;
    // With several bases, each part of the expression is for one of them alone.
    let only_base = bases.first().filter(|_| bases.len() == 1);
    match only_base.and_then(|base| release.resource(base.text()?)) {
        Some(shape) => program.check_types(release, Some(shape)),
        None => program.check_type_names(release),
    }
}
