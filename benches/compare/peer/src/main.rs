//! `peer PATH`: validates a FHIR R5 file, or the `.json` files below a folder, with octofhir on one
//! thread. It checks structure and invariants against the embedded schemas, with no terminology
//! service or package manager, so it needs no network.
//!
//! Exits like ebm-validate: 0 without errors, 1 with errors, 2 if it could not run.

use std::io::{self, BufWriter, Write};
use std::{env, fs, mem::ManuallyDrop, path::Path, process::ExitCode, sync::Arc};

use anyhow::{Context, Result};
use octofhir_fhirpath::{FhirPathEngine, create_function_registry};
use octofhir_fhirschema::{
    EmbeddedSchemaProvider, FhirValidator, FhirVersion, ValidationError, get_schemas,
};
use serde_json::Value;
use walkdir::WalkDir;

fn main() -> ExitCode {
    match run() {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::from(2)
        }
    }
}

/// Prints each error, then the totals, and returns the number of errors.
fn run() -> Result<usize> {
    let root = env::args_os().nth(1).context("usage: peer PATH")?;
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    // Freeing the schemas just before exit would only add to octofhir's time.
    let validator = ManuallyDrop::new(runtime.block_on(r5_validator())?);

    let mut out = BufWriter::new(io::stdout().lock());
    let (mut resources, mut errors) = (0, 0);
    for entry in WalkDir::new(root) {
        let path = entry?.into_path();
        if path.extension().is_none_or(|extension| extension != "json") {
            continue;
        }
        let found = runtime
            .block_on(errors_in(&path, &validator))
            .with_context(|| format!("cannot validate {}", path.display()))?;
        for error in &found {
            writeln!(out, "{}: {error}", path.display())?;
        }
        resources += 1;
        errors += found.len();
    }
    writeln!(out, "{resources} resources, {errors} errors")?;
    out.flush()?;
    Ok(errors)
}

/// One `FhirValidator` keeps its compiled schemas and expressions for the whole run. The crate's
/// `ValidationProvider` would copy every schema again for each resource.
async fn r5_validator() -> Result<FhirValidator> {
    let functions = Arc::new(create_function_registry());
    let model = Arc::new(EmbeddedSchemaProvider::r5());
    let engine = FhirPathEngine::new(functions, model).await?;
    let schemas = get_schemas(FhirVersion::R5).clone();
    Ok(FhirValidator::from_schemas(schemas, Some(Arc::new(engine))))
}

/// Checks the base type only: the embedded schemas lack the EBM profiles.
async fn errors_in(file: &Path, validator: &FhirValidator) -> Result<Vec<ValidationError>> {
    let resource: Value = serde_json::from_str(&fs::read_to_string(file)?)?;
    let base_type = resource["resourceType"].as_str().context("no resourceType")?;
    let result = validator.validate(&resource, vec![base_type.to_owned()]).await;
    Ok(result.errors)
}
