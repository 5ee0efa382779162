//! Whether a coding or a quantity's unit exists in its code system.

use super::context::Context;
use super::shared::edits::set_value;
use super::shared::suggestion::{Candidate, fix_case, letters, suggest_codes};
use crate::definitions::{CodeSystem, Concept, Content, Severity, canonical};
use crate::diagnostic::{Finding, Fix, rules};
use crate::element::Node;
use crate::terminology::{self, Grammar, Membership};
use crate::wording::quote;

pub fn check<'a>(context: &mut Context<'_, 'a>, node: Node<'a>) {
    let Some((holder, url)) = node.child("system").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    let (version, code) = (node.text_of("version"), node.text_of("code"));
    let system = terminology::system_for(node.tree.release, url, version, code);
    if let Some((message, help)) = system_fault(node, url, system) {
        return context.report(Finding::error(&rules::CODE, holder, message).help(help));
    }
    if let Some(meant) = system.is_none().then(|| meant_system(node, url)).flatten() {
        let message = format!("the system {} is not known, so its code means nothing", quote(url));
        let help =
            format!("did you mean \"{meant}\"? A system is a name, and must be spelt exactly");
        let fix = Fix::safe(format!("write \"{meant}\""), [set_value(holder, &meant)]);
        let finding = Finding::warning(&rules::CODE, holder, message).error_to_hl7(true);
        return context.report(finding.help(help).fix(fix));
    }
    let Some((holder, code)) = node.child("code").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    // Another version of the system may well have other codes.
    let is_other_version =
        |system: &CodeSystem| version.is_some_and(|it| Some(it) != system.version.as_deref());
    if let Some(concept) = system.and_then(|system| system.concept(code)) {
        context.findings.extend(check_display(node, concept));
    } else if terminology::defines(url, system, code) == Membership::No {
        let finding = unknown_code(holder, url, system, code);
        context.report(if system.is_some_and(is_other_version) {
            finding.severity(Severity::Warning)
        } else {
            finding
        });
    }
}

fn system_fault(
    node: Node,
    url: &str,
    system: Option<&CodeSystem>,
) -> Option<(String, &'static str)> {
    let (fault, help) = match system {
        Some(system) if system.content == Content::Supplement => {
            ("is a supplement, not a code system", "name the code system that it supplements")
        }
        Some(_) => return None,
        None if !canonical::is_absolute(url) => (
            "is not an absolute URL",
            "write the code system's whole URL, such as http://loinc.org",
        ),
        None if url.contains("/ValueSet/") && node.tree.release.value_set(url).is_some() => {
            ("is a value set, not a code system", "name the code system that the code comes from")
        }
        None => return None,
    };
    Some((format!("the system {} {fault}", quote(url)), help))
}

/// A known system that differs only by `https` or a last slash, as a browser shows it.
fn meant_system(node: Node, url: &str) -> Option<String> {
    let trimmed = url.trim_end_matches('/');
    let insecure = trimmed.strip_prefix("https://").map(|rest| format!("http://{rest}"));
    let slashless = (trimmed != url).then(|| trimmed.to_owned());
    let is_known =
        |url: &String| node.tree.release.code_system(url).is_some() || Grammar::of(url).is_some();
    slashless.into_iter().chain(insecure).find(is_known)
}

#[cold]
fn unknown_code(holder: Node, url: &str, system: Option<&CodeSystem>, code: &str) -> Finding {
    let listed =
        system.filter(|_| Grammar::of(url).is_none()).into_iter().flat_map(|it| &it.concepts);
    let known: Vec<Candidate> = listed.map(Candidate::of).collect();
    let help = match Grammar::of(url) {
        Some(grammar) => grammar.advice().to_owned(),
        None => suggest_codes(Some(code), &known),
    };
    Finding::error(&rules::CODE, holder, format!("there is no code {} in {url}", quote(code)))
        .label("unknown code")
        .help(help)
        .fix(fix_case(holder, &known))
}

fn check_display(coding: Node, concept: &Concept) -> Option<Finding> {
    let (holder, proper) = coding.child("display").zip(concept.displays.first())?;
    let display = holder.text()?;
    if concept.displays.iter().any(|known| known == display)
        || concept
            .displays
            .iter()
            .chain([&concept.code])
            .any(|known| letters(known) == letters(display))
    {
        return None;
    }
    // A display may be a translation that the code system does not list.
    let is_english =
        coding.resource().text_of("language").is_none_or(|language| language.starts_with("en"));
    let message = format!(
        "the code {} means {}, not {}",
        quote(&concept.code),
        quote(proper),
        quote(display)
    );
    is_english.then(|| {
        Finding::warning(&rules::CODE, holder, message)
            .help("check that the code is the one meant; your own words go in the concept's text")
            .fix(Fix::guess("write the code's own display", [set_value(holder, proper)]))
            .error_to_hl7(true)
    })
}
