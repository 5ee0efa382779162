//! A supplement says that it is one, and adds only to codes that its base has.

use crate::checks::authoring::shared::codes::System;
use crate::checks::context::Context;
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;

declare_findings! {
    /// A supplement contradicts the code system that it adds to.
    ///
    /// It has the content `supplement`, and only codes of its base. To state what only the base
    /// can, such as `caseSensitive`, is a warning. See
    /// <https://hl7.org/fhir/R5/codesystem.html#supplements>.
    SUPPLEMENT = "code-system/supplement", Error {
        example: r#"{"resourceType": "CodeSystem", "status": "draft", "content": "supplement",
 "supplements": "http://hl7.org/fhir/publication-status", "concept": [{"code": "final"}]}"#,
        correction: ("final", "active"),
    }
}

/// What only the base can say.
const OF_THE_BASE: [&str; 2] = ["caseSensitive", "hierarchyMeaning"];

pub fn check<'a>(context: &mut Context<'_, 'a>, system: Node<'a>) {
    context.findings.extend(check_content(system));
    let Some(url) = system.text_of("supplements") else { return };
    let base = System::find(context, system, url, None);
    let codes = super::concepts(system).filter_map(|concept| concept.child("code"));
    base.check_all(context, &SUPPLEMENT, codes);
    context.findings.extend(check_count(system, &base));
    for holder in OF_THE_BASE.iter().filter_map(|name| system.child(name)) {
        let message = format!("{} is for the base to say, not a supplement", holder.name());
        let finding = Finding::warning(&SUPPLEMENT, holder, message);
        context.report(finding.error_to_hl7(holder.name() == "caseSensitive"));
    }
}

fn check_content(system: Node) -> Option<Finding> {
    let content = system.child("content")?;
    let message = match (content.text()? == "supplement", system.child("supplements")) {
        (false, Some(_)) => {
            "the code system supplements another, so its content must be supplement"
        }
        // From R5 on, an invariant says so.
        (true, None) if system.tree.release.predates_r5() => {
            "the code system is a supplement, but does not say of what"
        }
        _ => return None,
    };
    Some(Finding::new(&SUPPLEMENT, content, message))
}

fn check_count(system: Node, base: &System) -> Option<Finding> {
    if !base.is_complete() {
        return None;
    }
    let holder = system.child("count")?;
    let (count, actual) =
        (holder.text()?.parse::<usize>().ok()?, base.definition.as_ref()?.concepts.len());
    let message =
        format!("the count is {count}, but the system supplemented has {actual} concepts");
    (count != actual).then(|| Finding::new(&SUPPLEMENT, holder, message))
}
