//! Tells someone who types the Java validator's flags how they are spelt here.

use std::ffi::OsString;

const SPELLINGS: [(&str, &str); 12] = [
    ("-ig", "write --ig"),
    ("-profile", "write --profile"),
    ("-version", "write --fhir-version (or --version, for this program's own)"),
    ("-output", "write --output, with --format outcome for an OperationOutcome"),
    ("-output-style", "write --format"),
    ("-best-practice", "write --best-practice"),
    ("-level", "write --quiet to see only errors"),
    ("-recurse", "leave it out: folders are always searched"),
    ("-fhirpath", "write `ebm-validate eval EXPRESSION FILE`"),
    ("-tx", "write --tx; without it no terminology server is used"),
    ("-txCache", "leave it out: the answers of --tx are always cached"),
    (
        "-extension",
        "leave it out: an unknown extension is a warning, which --ignore extension drops",
    ),
];

pub fn reject(arguments: impl Iterator<Item = OsString>) -> Result<(), String> {
    let advice: Vec<String> = arguments
        .take_while(|argument| argument != "--")
        .filter_map(|argument| SPELLINGS.iter().find(|(flag, _)| argument == *flag))
        .map(|(flag, advice)| format!("{flag} is the Java validator's flag; {advice}"))
        .collect();
    if advice.is_empty() { Ok(()) } else { Err(advice.join("\n  ")) }
}
