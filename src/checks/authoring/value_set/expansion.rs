//! An expansion agrees with its own total and properties, and with the value set's composition.

use crate::checks::context::Context;
use crate::definitions::ValueSet;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::terminology::{self, Code, Membership};
use crate::wording::quote;

declare_findings! {
    /// An expansion lists more codes than its total, or uses a property that it does not declare.
    ///
    /// See <https://hl7.org/fhir/R5/valueset-definitions.html#ValueSet.expansion.total>.
    EXPANSION = "value-set/expansion", Error {
        example: r#"{"resourceType": "ValueSet", "status": "draft",
 "expansion": {"timestamp": "2024-03-01", "total": 0, "contains": [
  {"system": "http://hl7.org/fhir/publication-status", "code": "active"}]}}"#,
        correction: (r#""total": 0"#, r#""total": 1"#),
    }

    /// An expansion has a code that the value set's `compose` does not take in.
    ///
    /// The expansion may be out of date, or made from another version of the system. See
    /// <https://hl7.org/fhir/R5/valueset-definitions.html#ValueSet.expansion.contains>.
    MEMBER = "value-set/expansion-code", Warning {
        example: r#"{"resourceType": "ValueSet", "status": "draft", "compose": {"include": [
  {"system": "http://hl7.org/fhir/publication-status", "concept": [{"code": "active"}]}]},
 "expansion": {"timestamp": "2024-03-01", "contains": [
  {"system": "http://hl7.org/fhir/publication-status", "code": "retired"}]}}"#,
        correction: ("retired", "active"),
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, expansion: Node<'a>) {
    let entries: Vec<Node> = expansion.descendants().filter(|it| it.name() == "contains").collect();
    context.findings.extend(check_total(expansion, &entries));
    let declared: Vec<&str> =
        expansion.all("property").filter_map(|it| it.text_of("code")).collect();
    let properties = entries.iter().flat_map(|entry| entry.all("property"));
    let used = properties.flat_map(|it| it.alone().chain(it.all("subProperty")));
    context.findings.extend(used.filter_map(|property| {
        let holder = property.child("code")?;
        let code = holder.text().filter(|code| !declared.contains(code))?;
        let message = format!("the expansion does not declare the property {}", quote(code));
        Some(Finding::new(&EXPANSION, holder, message))
    }));
    if let Some(value_set) = expansion.resource().content().map(ValueSet::read) {
        context
            .findings
            .extend(entries.iter().filter_map(|entry| check_member(&value_set, *entry)));
    }
}

/// A code may be listed under several parents, and a heading may or may not be counted.
fn check_total(expansion: Node, entries: &[Node]) -> Option<Finding> {
    let number = |name| expansion.text_of(name)?.parse::<usize>().ok();
    let (total, offset) = (number("total")?, number("offset").unwrap_or(0));
    let selectable = entries.iter().filter(|it| it.text_of("abstract") != Some("true"));
    let mut codes: Vec<_> =
        selectable.filter_map(|it| Some((it.text_of("system"), it.text_of("code")?))).collect();
    codes.sort_unstable();
    codes.dedup();
    let reached = offset.saturating_add(codes.len());
    if codes.is_empty() || reached <= total {
        return None;
    }
    let message = format!("the total is {total}, but the expansion goes on to code {reached}");
    let holder = expansion.child("total")?;
    Some(Finding::new(&EXPANSION, holder, message))
}

/// A warning, since the expansion may have been made from other versions of the systems.
fn check_member(value_set: &ValueSet, entry: Node) -> Option<Finding> {
    if entry.text_of("abstract") == Some("true") {
        return None;
    }
    let holder = entry.child("code")?;
    let code = Code { system: Some(entry.text_of("system")?), code: holder.text()? };
    (terminology::membership(entry.tree.release, value_set, code) == Membership::No).then(|| {
        let message =
            format!("the expansion has {}, which compose does not take in", quote(code.code));
        Finding::new(&MEMBER, holder, message)
    })
}
