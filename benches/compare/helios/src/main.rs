//! `helios PATH`: validates a FHIR R5 file, or the `.json` files below a folder, with
//! helios-fhir-validator on one thread. Like that crate's own command, it checks structure alone: no
//! invariant and no code. Its schemas lack the guide's profiles.
//!
//! Exits like ebm-validate: 0 without errors, 1 with errors, 2 if it could not run.

use std::io::{self, BufWriter, Write};
use std::{env, error::Error, fs, process::ExitCode};

use helios_fhir::FhirVersion;
use helios_fhir_validator::packs::core_registry;
use helios_fhir_validator::{Severity, ValidationOptions, Validator};
use walkdir::WalkDir;

fn main() -> ExitCode {
    match run() {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

/// Prints each error, and returns their number.
fn run() -> Result<usize, Box<dyn Error>> {
    let root = env::args_os().nth(1).ok_or("usage: helios PATH")?;
    let validator = Validator::new(core_registry(FhirVersion::R5));
    let options = ValidationOptions { use_meta_profiles: false, ..ValidationOptions::default() };
    let (mut out, mut errors) = (BufWriter::new(io::stdout().lock()), 0);
    for entry in WalkDir::new(root) {
        let path = entry?.into_path();
        if path.extension().is_none_or(|extension| extension != "json") {
            continue;
        }
        let resource = serde_json::from_str(&fs::read_to_string(&path)?)?;
        let found = validator.validate_sync(&resource, &options).errors;
        for error in found.iter().filter(|it| it.severity == Severity::Error) {
            writeln!(out, "{}: {}: {}", path.display(), error.path, error.message)?;
            errors += 1;
        }
    }
    out.flush()?;
    Ok(errors)
}
