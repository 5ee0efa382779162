//! An `include` or `exclude` names a code system and codes that exist, and imports value sets.

use crate::checks::authoring::shared::codes::System;
use crate::checks::context::{Context, library, raw};
use crate::definitions::{Content, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::{Node, find_contained};
use crate::wording::{self, quote};

declare_findings! {
    /// The `system` of an include or exclude names no code system.
    ///
    /// It is the absolute URL of a code system, without a version. It is neither a value set nor a
    /// supplement. See
    /// <https://hl7.org/fhir/R5/valueset-definitions.html#ValueSet.compose.include.system>.
    SYSTEM = "value-set/system", Error {
        example: r#"{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"system": "http://hl7.org/fhir/publication-status|5.0.0"}]}}"#,
        correction: ("|5.0.0", ""),
    }

    /// A value set imports itself, or a code system.
    ///
    /// `valueSet` takes other value sets, and `system` takes a code system. See
    /// <https://hl7.org/fhir/R5/valueset-definitions.html#ValueSet.compose.include.valueSet>.
    IMPORT = "value-set/import", Error {
        example: r#"{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"valueSet": ["http://hl7.org/fhir/publication-status"]}]}}"#,
        correction: ("fhir/pub", "fhir/ValueSet/pub"),
    }

    /// A value set lists a code that its system does not have.
    ///
    /// It is a warning if another release of FHIR has the code. See
    /// <https://hl7.org/fhir/R5/valueset-definitions.html#ValueSet.compose.include.concept.code>.
    CODE = "value-set/code", Error {
        example: r#"{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"system": "http://hl7.org/fhir/publication-status", "concept": [{"code": "final"}]}]}}"#,
        correction: ("final", "active"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, criteria: Node<'a>) {
    for link in criteria.all("valueSet") {
        context.findings.extend(check_import(context, link));
    }
    let Some((link, url)) = criteria.child("system").and_then(|it| Some((it, it.text()?))) else {
        return;
    };
    let system = System::find(context, link, url, criteria.text_of("version"));
    if let Some((fault, help)) = system_fault(context, link, url, &system) {
        let message = format!("the system {} {fault}", quote(url));
        return context.report(Finding::new(&SYSTEM, link, message).help(help));
    }
    let codes = criteria.all("concept").filter_map(|concept| concept.child("code"));
    system.check_all(context, &CODE, codes);
}

fn check_import<'a>(context: &Context<'_, 'a>, link: Node<'a>) -> Option<Finding> {
    let (url, own) = (link.text()?, link.resource());
    let (bare_url, version) = canonical::split(url);
    let is_own_version = version.is_none() || version == own.text_of("version");
    let fault = if own.text_of("url") == Some(bare_url) && is_own_version {
        "is this value set itself"
    } else if library::is_code_system(context, link, url) {
        "is a code system, so it goes in system"
    } else {
        return None;
    };
    Some(Finding::new(&IMPORT, link, format!("the import {} {fault}", quote(url))))
}

/// What is wrong with the system, and what to do.
fn system_fault<'a>(
    context: &Context<'_, 'a>,
    link: Node<'a>,
    url: &str,
    system: &System,
) -> Option<(&'static str, String)> {
    if !canonical::is_absolute(url) {
        let help = "write the code system's own url, even if it is contained";
        return Some(("is not an absolute URL", help.to_owned()));
    }
    if url.contains('|') {
        return Some(("has a version in it", "the version goes in version".to_owned()));
    }
    if let Some(id) = missing_contained_system(link) {
        return Some(("is said to be contained", format!("no contained CodeSystem is {id}")));
    }
    if is_ambiguous(link, url) {
        let help = "give them different versions, and name the one that is meant";
        return Some(("is that of several contained code systems", help.to_owned()));
    }
    match &system.definition {
        Some(found) if found.content == Content::Supplement => {
            Some(("is a supplement", "name the code system that it supplements".to_owned()))
        }
        Some(_) => None,
        None if library::code_system(context, link, url).is_some() => None,
        None => {
            let value_set = library::value_set(context, link, url)?;
            let systems =
                value_set.includes.iter().filter_map(|it| Some(it.system.as_ref()?.url()));
            let help = match wording::list(systems.take(3), "and") {
                none if none.is_empty() => "import it with valueSet".to_owned(),
                some => format!("import it with valueSet; its codes come from {some}"),
            };
            Some(("is a value set, not a code system", help))
        }
    }
}

/// The `#id` by which an extension on the system points at a contained code system that is not there.
fn missing_contained_system(link: Node<'_>) -> Option<&str> {
    let pointer =
        link.all("extension").find(|it| raw::is_extension(it.text_of("url"), "valueset-system"))?;
    let id = pointer.text_of("value").filter(|it| it.starts_with('#'))?;
    find_contained(link.root_resource().content()?, "CodeSystem", id).is_none().then_some(id)
}

fn is_ambiguous(link: Node, url: &str) -> bool {
    let version = link.parent().and_then(|criteria| criteria.text_of("version"));
    let is_named = |it: &Node| {
        it.text_of("url") == Some(url) && (version.is_none() || it.text_of("version") == version)
    };
    link.root_resource().all("contained").filter(is_named).count() > 1
}
