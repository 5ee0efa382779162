//! The `system` of a coding or a quantity names a code system, and is spelt as that is.

use crate::checks::context::{Coded, Context};
use crate::checks::shared::hl7::only_to_hl7;
use crate::checks::shared::releases::other_releases;
use crate::checks::shared::uri::check_system_scheme;
use crate::definitions::{Catalogue, Content, Release, Role, canonical};
use crate::diagnostic::{Applicability, Finding, Fix, Setting, declare_findings};
use crate::element::Node;
use crate::terminology::{self, Grammar, Membership};
use crate::wording::quote;

declare_findings! {
    /// The `system` of a coding or a quantity is not the URL of a code system.
    ///
    /// It is an absolute URL, and names neither a value set nor a supplement.
    /// See <https://hl7.org/fhir/R5/terminologies.html#system>.
    INVALID_SYSTEM = "code/invalid-system", Error {
        example: r#"{"resourceType": "Basic", "code": {"coding": [{"system": "LOINC", "code": "8302-2"}]}}"#,
        correction: ("LOINC", "http://loinc.org"),
    }

    /// A system looks like a mistake for a known one, or is unknown within HL7's own namespace.
    ///
    /// A system is a name, and is compared letter for letter. The address of its web page is a
    /// different name. Any other unknown system is taken to be your own, and gets no finding.
    /// See <https://hl7.org/fhir/R5/terminologies-systems.html>.
    UNKNOWN_SYSTEM = "code/unknown-system", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Basic", "code": {"coding": [{"system": "https://loinc.org/", "code": "8302-2"}]}}"#,
        correction: ("https://loinc.org/", "http://loinc.org"),
    }

    /// A coding names another version of one of FHIR's own systems than the release has.
    ///
    /// FHIR's value sets name their systems with the release's version, and admit no other.
    /// See <https://hl7.org/fhir/R5/datatypes-definitions.html#Coding.version>.
    SYSTEM_VERSION = "code/system-version", Warning {
        has_fix: true,
        example: r#"{"resourceType": "Basic", "code": {"coding": [
  {"system": "http://hl7.org/fhir/publication-status", "version": "1", "code": "draft"}]}}"#,
        correction: (r#" "version": "1","#, ""),
    }
}

const CORE: &str = "http://hl7.org/fhir/";
/// Each has one name, which addresses of its editions and pages start with.
const WELL_KNOWN: [&str; 4] = [
    "http://snomed.info/sct",
    "http://loinc.org",
    "http://unitsofmeasure.org",
    "http://www.nlm.nih.gov/research/umls/rxnorm",
];
/// Other bodies' systems that HL7 has named under `sid/`, and that no package defines.
#[rustfmt::skip]
const NAMED_BY_HL7: [&str; 22] = [
    "ca-hc-din", "ca-hc-npn", "cvx", "dsm5", "ex-icd-10-procedures", "icd-10", "icd-10-am", "icd-10-ca",
    "icd-10-cm", "icd-10-nl", "icd-10-vn", "icd-9", "icd-9-cm", "icf", "icf-nl", "icpc-1", "icpc-1-nl",
    "icpc-2", "icpc2", "mvx", "ndc", "srt",
];

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some(holder) = node.child("system") else { return };
    let Some(url) = holder.text() else { return };
    let is_plainly_known = |coded: Coded| {
        let is_main = coded.system.is_some_and(|system| system.content != Content::Supplement);
        is_main && coded.version.is_none()
    };
    let finding = if context.coded(node).is_some_and(is_plainly_known) || WELL_KNOWN.contains(&url)
    {
        None
    } else {
        check_name(context.session.catalogue, node, holder, url)
    };
    if let Some(finding) = finding.or_else(|| check_system_scheme(holder, url)) {
        context.report(finding);
    }
}

fn check_name(catalogue: &Catalogue, coding: Node, holder: Node, url: &str) -> Option<Finding> {
    let release = coding.tree.release;
    match release.code_system(url) {
        Some(system) if system.content == Content::Supplement => Some(
            invalid(holder, url, "is a supplement, not a code system")
                .help("name the code system that it supplements"),
        ),
        Some(_) if url.starts_with(CORE) => other_version(coding, url),
        None if !is_known(release, url) => unknown(catalogue, holder, url),
        _ => None,
    }
}

fn invalid(holder: Node, url: &str, fault: &str) -> Finding {
    Finding::new(&INVALID_SYSTEM, holder, format!("the system {} {fault}", quote(url)))
}

fn other_version(coding: Node, url: &str) -> Option<Finding> {
    let holder = coding.child("version")?;
    let version = holder.text()?;
    let loaded = coding.tree.release.code_system_version(url, version)?.version.as_ref()?;
    if canonical::version_matches(version, loaded) {
        return None;
    }
    let message = format!("version {} of {url} is not the one loaded, {loaded}", quote(version));
    let finding = Finding::new(&SYSTEM_VERSION, holder, message)
        .help("leave the version out, or load that one")
        .needs(Setting::Guide)
        .fix(holder.remove().map(|edit| Fix::guess("remove it", [edit])));
    Some(finding.error_to_hl7(true))
}

fn is_known(release: &Release, url: &str) -> bool {
    let sid = url.strip_prefix(CORE).and_then(|rest| rest.strip_prefix("sid/"));
    WELL_KNOWN.contains(&url)
        || Grammar::of(url).is_some()
        || sid.is_some_and(|name| NAMED_BY_HL7.contains(&name))
        || release.code_system(url).is_some()
}

/// Most systems that are not loaded are simply someone's own, and get no finding.
fn unknown(catalogue: &Catalogue, holder: Node, url: &str) -> Option<Finding> {
    let release = holder.tree.release;
    if !canonical::is_absolute(url) {
        let help = "write the code system's whole URL, such as http://loinc.org";
        return Some(invalid(holder, url, "is not an absolute URL").help(help));
    }
    if url.contains("/ValueSet/") && release.value_set(url).is_some() {
        let help = "name the code system that the code comes from";
        return Some(invalid(holder, url, "is a value set, not a code system").help(help));
    }
    let message = || format!("the system {} is not known, so its code means nothing", quote(url));
    let warning = || Finding::new(&UNKNOWN_SYSTEM, holder, message()).error_to_hl7(true);
    let ask = |meant: &str| {
        format!("did you mean \"{meant}\"? A system is a name, and must be spelt exactly")
    };
    if let Some(meant) = as_name(url).filter(|it| is_known(release, it)) {
        return Some(warning().help(ask(&meant)).fix(rename(holder, &meant, Applicability::Safe)));
    }
    if let Some(meant) = WELL_KNOWN.iter().find(|known| url.starts_with(*known)) {
        return Some(warning().help(ask(meant)).fix(rename(holder, meant, Applicability::Unsafe)));
    }
    if !is_at_hl7(url) {
        return None;
    }
    Some(match other_releases(catalogue, "it exists", |it| it.has_code_system(url)) {
        // Its codes keep their meaning, and not every release is built in with all its systems.
        Some(_) if is_in_concept(holder) => return None,
        Some(releases) => releases.add_to(only_to_hl7(&UNKNOWN_SYSTEM, holder, message())),
        None => {
            warning().help("check the URL, or load the guide that defines it").needs(Setting::Guide)
        }
    })
}

/// There is no fix if that system lacks the code, since it would turn a warning into an error.
fn rename(system: Node, meant: &str, applicability: Applicability) -> Option<Fix> {
    let code_system = system.tree.release.code_system(meant);
    if let Some(code) = system.parent()?.text_of("code")
        && terminology::defines(meant, code_system, code) == Membership::No
    {
        return None;
    }
    let fix = Fix::safe(format!("write \"{meant}\""), [system.set_value(meant)]);
    Some(Fix { applicability, ..fix })
}

/// There, HL7's validator does not look at the system.
fn is_in_concept(system: Node) -> bool {
    system.lineage().nth(2).is_some_and(|it| it.role() == Role::CodeableConcept)
}

/// The name that stands behind an address as a browser shows it, if the two differ.
fn as_name(url: &str) -> Option<String> {
    let (scheme, address) = url.split_once("://")?;
    let (host, path) = address.split_at(address.find('/').unwrap_or(address.len()));
    let (host, path) = (host.to_ascii_lowercase(), path.trim_end_matches('/'));
    let name = match (host.as_str(), path.strip_suffix(".html").unwrap_or(path)) {
        _ if !["http", "https"].iter().any(|it| scheme.eq_ignore_ascii_case(it)) => return None,
        ("build.fhir.org", page) => format!("http://hl7.org/fhir{}", page_as_name(page)),
        ("hl7.org" | "www.hl7.org", page) => format!("http://hl7.org{}", page_as_name(page)),
        _ => format!("http://{host}{path}"),
    };
    if name == url { None } else { Some(name) }
}

fn page_as_name(page: &str) -> String {
    page.replace("/codesystem-", "/")
}

/// Whether it is in FHIR's own namespace, where only HL7 makes names.
fn is_at_hl7(url: &str) -> bool {
    let address = url.strip_prefix("http://").or(url.strip_prefix("https://")).unwrap_or_default();
    let path = address.trim_start_matches("www.").strip_prefix("hl7.org/fhir");
    path.is_some_and(|path| !path.starts_with("/test")) || address.starts_with("build.fhir.org")
}
