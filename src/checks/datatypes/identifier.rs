//! An Identifier's system is the URL of the register that issued it.

use crate::checks::context::Context;
use crate::checks::shared::suggestion::letters;
use crate::checks::shared::uri::check_system_scheme;
use crate::definitions::canonical;
use crate::diagnostic::{Finding, Fix, declare_findings};
use crate::element::Node;
use crate::wording::quote;

declare_findings! {
    /// An identifier's system is not the URL of a register.
    ///
    /// The name of a well-known register, such as DOI, PubMed or ClinicalTrials.gov, has an unsafe
    /// fix that writes its usual URL. The address of the standard for UUIDs is a warning.
    /// See <https://hl7.org/fhir/R5/datatypes.html#Identifier>.
    IDENTIFIER_SYSTEM = "value/identifier-system", Error {
        has_fix: true,
        example: r#"{"resourceType": "Citation", "status": "active",
 "identifier": [{"system": "DOI", "value": "10.1000/182"}]}"#,
        correction: ("DOI", "https://doi.org"),
    }

    /// An identifier's value is not a URI, although its system says that it is one.
    ///
    /// Under the system `urn:ietf:rfc:3986`, the value is an absolute URI.
    /// See <https://hl7.org/fhir/R5/datatypes.html#Identifier>.
    IDENTIFIER_VALUE = "value/identifier-value", Error {
        example: r#"{"resourceType": "Patient", "identifier": [{"system": "urn:ietf:rfc:3986", "value": "ada"}]}"#,
        correction: ("ada", "https://example.org/people/ada"),
    }
}

/// The system of identifiers that are themselves URIs.
const URI_SYSTEM: &str = "urn:ietf:rfc:3986";

/// The usual URL of each register, with the letters of the names that people give it.
const REGISTERS: [(&str, &[&str]); 10] = [
    ("https://doi.org", &["doi", "doiorg", "digitalobjectidentifier"]),
    ("https://pubmed.ncbi.nlm.nih.gov", &["pubmed", "pmid", "pubmedid", "pubmedgov"]),
    ("https://www.ncbi.nlm.nih.gov/pmc/", &["pmc", "pmcid", "pubmedcentral"]),
    ("https://clinicaltrials.gov", &["clinicaltrialsgov", "ctgov", "nct", "nctid", "nctnumber"]),
    ("https://www.isrctn.com", &["isrctn", "isrctnregistry"]),
    (
        "https://www.clinicaltrialsregister.eu",
        &["eudract", "eudractnumber", "euclinicaltrialsregister"],
    ),
    ("https://euclinicaltrials.eu", &["ctis", "euct", "euctnumber"]),
    ("https://www.crd.york.ac.uk/prospero", &["prospero"]),
    ("https://orcid.org", &["orcid", "orcidid", "orcidorg"]),
    ("https://portal.issn.org", &["issn"]),
];

pub fn check<'a>(context: &mut Context<'_, 'a>, identifier: Node<'a>) {
    let Some(system) = identifier.child("system") else { return };
    let finding = match system.text() {
        None | Some("") => return,
        Some(URI_SYSTEM) => check_value_is_uri(identifier),
        Some("https://tools.ietf.org/html/rfc4122") => Some(page_about_uuids(identifier, system)),
        Some(url) if canonical::is_absolute(url) => check_system_scheme(system, url),
        Some(name) => Some(system_by_name(system, name)),
    };
    context.findings.extend(finding);
}

fn check_value_is_uri(identifier: Node) -> Option<Finding> {
    let holder = identifier.child("value")?;
    let value = holder.text().filter(|it| !it.is_empty() && !canonical::is_absolute(it))?;
    let message = format!("the identifier's value {} is not an absolute URI", quote(value));
    Some(Finding::new(&IDENTIFIER_VALUE, holder, message).help(
        "under this system the value is a whole URI, such as urn:oid:1.2.3 or https://example.org/1",
    ))
}

fn system_by_name(system: Node, name: &str) -> Finding {
    let message = format!("the identifier's system {} is not an absolute URI", quote(name));
    let finding = Finding::new(&IDENTIFIER_SYSTEM, system, message);
    let name = letters(name);
    match REGISTERS.iter().find(|(_, names)| names.contains(&name.as_str())) {
        Some((url, _)) => finding
            .help(format!("write the register's URL, {url}"))
            .fix(Fix::guess(format!("write \"{url}\""), [system.set_value(url)])),
        None => finding.help(
            "write the whole URL of the register that issued the identifier, such as https://doi.org",
        ),
    }
}

/// The address of the standard for UUIDs is often taken for their system.
fn page_about_uuids(identifier: Node, system: Node) -> Finding {
    let value = identifier.text_of("value").unwrap_or_default();
    let is_uuid =
        value.trim_start_matches("urn:uuid:").split('-').map(str::len).eq([8, 4, 4, 4, 12]);
    Finding::warning(&IDENTIFIER_SYSTEM, system, "this is a page about UUIDs, not a system")
        .help(format!(
            "for a UUID, write the system {URI_SYSTEM} and a value that starts urn:uuid:"
        ))
        .error_to_hl7(!is_uuid)
}
