//! A ConceptMap against the code systems and value sets that it maps between.
//!
//! The codes on each side of a map exist and lie within its scope, and no pair is mapped twice.

pub mod properties;

use rustc_hash::FxHashMap;

use crate::checks::authoring::shared::codes::System;
use crate::checks::context::{Context, library};
use crate::checks::shared::suggestion::letters;
use crate::definitions::{Severity, ValueSet};
use crate::diagnostic::{Finding, Kinds, declare_findings};
use crate::element::Node;
use crate::terminology::{self, Code, Membership};
use crate::wording::quote;

declare_findings! {
    /// A map has a code that its group's system does not have.
    ///
    /// It is a warning in `unmapped`, or if another release of FHIR has the code. See
    /// <https://hl7.org/fhir/R5/conceptmap-definitions.html#ConceptMap.group.element.code>.
    CODE = "concept-map/code", Error {
        example: r#"{"resourceType": "ConceptMap", "status": "draft", "group": [
  {"source": "http://hl7.org/fhir/publication-status",
   "element": [{"code": "final", "noMap": true}]}]}"#,
        correction: ("final", "draft"),
    }

    /// A code is outside the map's scope, or the scope is no value set.
    ///
    /// See <https://hl7.org/fhir/R5/conceptmap-definitions.html#ConceptMap.sourceScope_x_>.
    SCOPE = "concept-map/scope", Error {
        example: r#"{"resourceType": "ConceptMap", "status": "draft",
 "sourceScopeCanonical": "http://hl7.org/fhir/ValueSet/administrative-gender", "group": [
  {"source": "http://hl7.org/fhir/publication-status",
   "element": [{"code": "draft", "noMap": true}]}]}"#,
        correction: ("administrative-gender", "publication-status"),
    }

    /// A display in a map is not that of its code.
    ///
    /// The wrong code may have been picked. See
    /// <https://hl7.org/fhir/R5/conceptmap-definitions.html#ConceptMap.group.element.display>.
    DISPLAY = "concept-map/display", Warning {
        example: r#"{"resourceType": "ConceptMap", "status": "draft", "group": [
  {"source": "http://hl7.org/fhir/publication-status",
   "element": [{"code": "draft", "display": "Final", "noMap": true}]}]}"#,
        correction: ("Final", "Draft"),
    }

    /// A map has the same pair of codes twice.
    ///
    /// A pair may come again only with other conditions or products. See
    /// <https://hl7.org/fhir/R5/conceptmap-definitions.html#ConceptMap.group.element.target>.
    DUPLICATE = "concept-map/duplicate", Warning {
        example: r#"{"resourceType": "ConceptMap", "status": "draft", "group": [
  {"source": "http://hl7.org/fhir/publication-status",
   "element": [{"code": "draft", "target": [{"code": "new", "relationship": "equivalent"},
    {"code": "new", "relationship": "equivalent"}]}]}]}"#,
        correction: (r#""new""#, r#""open""#),
    }
}

pub const ALL_KINDS: Kinds = Kinds::All(&[KINDS, properties::KINDS]);

/// The names of the elements that describe one side.
struct Side {
    system: &'static str,
    /// Before R5, the version stood apart from the URL.
    version: &'static str,
    /// Before R5, the scope had the same name as a group's system.
    scope: &'static str,
    entries: for<'a> fn(Node<'a>) -> Vec<Node<'a>>,
}

const SIDES: [Side; 2] = [
    Side { system: "source", version: "sourceVersion", scope: "sourceScope", entries: sources },
    Side { system: "target", version: "targetVersion", scope: "targetScope", entries: targets },
];

pub fn check<'a>(context: &mut Context<'_, 'a>, map: Node<'a>) {
    for side in &SIDES {
        let link = map.child(side.scope).or_else(|| map.child(side.system));
        let scope = link.and_then(|link| library::value_set(context, link, link.text()?));
        context.findings.extend(link.and_then(|link| check_scope(context, link)));
        for group in map.all("group") {
            check_side(context, group, side, scope.as_deref());
        }
    }
    for group in map.all("group") {
        check_pairs(context, group);
        context.findings.extend(check_fallback(context, group));
    }
}

fn sources(group: Node<'_>) -> Vec<Node<'_>> {
    group.all("element").collect()
}

fn targets(group: Node<'_>) -> Vec<Node<'_>> {
    group.all("element").flat_map(|it| it.all("target")).collect()
}

fn check_scope<'a>(context: &Context<'_, 'a>, link: Node<'a>) -> Option<Finding> {
    let url = link.text().filter(|url| library::is_code_system(context, link, url))?;
    let message = format!("a map's scope is a value set, but {url} is a code system");
    Some(Finding::new(&SCOPE, link, message))
}

fn check_side<'a>(
    context: &mut Context<'_, 'a>,
    group: Node<'a>,
    side: &Side,
    scope: Option<&ValueSet>,
) {
    let Some(url) = group.text_of(side.system) else { return };
    let system = System::find(context, group, url, group.text_of(side.version));
    let entries = (side.entries)(group);
    system.check_all(context, &CODE, entries.iter().filter_map(|it| it.child("code")));
    for entry in entries {
        context.findings.extend(check_display(&system, entry));
        context.findings.extend(scope.and_then(|scope| check_within(scope, &system, entry)));
    }
}

fn check_within(scope: &ValueSet, system: &System, entry: Node) -> Option<Finding> {
    let holder = entry.child("code")?;
    let code = holder.text().filter(|code| system.defines(code) != Membership::No)?;
    let coded = Code { system: Some(system.url), code };
    (terminology::membership(entry.tree.release, scope, coded) == Membership::No).then(|| {
        let message = format!("the code {} is outside the map's scope, {}", quote(code), scope.url);
        Finding::new(&SCOPE, holder, message)
    })
}

fn check_display(system: &System, entry: Node) -> Option<Finding> {
    let concept = system.definition.as_ref()?.concept(entry.text_of("code")?)?;
    let (holder, proper) = (entry.child("display")?, concept.displays.first()?);
    let display = holder.text()?;
    let mut known = concept.displays.iter().chain([&concept.code]);
    (!known.any(|it| letters(it) == letters(display))).then(|| {
        let (code, proper) = (quote(&concept.code), quote(proper));
        let message = format!("the code {code} means {proper}, not {}", quote(display));
        Finding::new(&DISPLAY, holder, message)
    })
}

/// The code for all that is not mapped. A warning, since HL7's validator lets it pass.
fn check_fallback<'a>(context: &Context<'_, 'a>, group: Node<'a>) -> Option<Finding> {
    let holder = group.child("unmapped")?.child("code")?;
    let (url, code) = (group.text_of("target")?, holder.text()?);
    let system = System::find(context, group, url, group.text_of("targetVersion"));
    (system.defines(code) == Membership::No)
        .then(|| system.unknown_code(context, &CODE, holder, code).severity(Severity::Warning))
}

/// A pair may come again under other conditions, or with other products.
fn check_pairs<'a>(context: &mut Context<'_, 'a>, group: Node<'a>) {
    let mut seen: FxHashMap<(&str, &str), Node> = FxHashMap::default();
    for element in group.all("element") {
        let is_plain = |it: &Node| it.child("dependsOn").or(it.child("product")).is_none();
        for target in element.all("target").filter(is_plain) {
            let Some(pair) = element.text_of("code").zip(target.text_of("code")) else { continue };
            if let Some(first) = seen.insert(pair, target) {
                let message = format!("{} is mapped to {} twice", quote(pair.0), quote(pair.1));
                let finding = Finding::new(&DUPLICATE, target, message);
                context.report(finding.also(first, "the other mapping"));
            }
        }
    }
}
