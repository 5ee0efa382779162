//! Makes sure that a release has each type that an expression names.

use crate::definitions::Release;
use crate::fhirpath::compile::tree::{Expr, ExprKind, Step, StepKind};
use crate::fhirpath::error::{Error, Result};
use crate::fhirpath::value::TypeNamespace;
use crate::wording;

pub fn check_type_names(expr: &Expr, release: &Release) -> Result<()> {
    if let ExprKind::Path(_, steps) = &expr.kind {
        for step in steps {
            if let Some(name) = fhir_type(step).filter(|name| !release.has_type(name)) {
                return Err(unknown_type(name, release).at(step.span));
            }
        }
    }
    expr.parts().into_iter().try_for_each(|part| check_type_names(part, release))
}

fn fhir_type(step: &Step) -> Option<&str> {
    match &step.kind {
        StepKind::Type(_, it) => {
            let is_system =
                it.system_type().is_some() || it.namespace == Some(TypeNamespace::System);
            (!is_system).then_some(&it.name)
        }
        StepKind::Call(invocation) => invocation.site.made_type(),
        _ => None,
    }
}

fn unknown_type(name: &str, release: &Release) -> Error {
    let known: Vec<String> =
        release.listings().filter(|it| !it.is_profile).map(|it| it.id).collect();
    Error::semantic(format!("FHIR {} has no type {name}", release.version))
        .with_help(wording::did_you_mean(name, known.iter().map(String::as_str)))
}
