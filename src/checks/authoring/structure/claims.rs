//! What a profile says of itself by extensions: whose obligations it takes on, and what it complies with.

use super::definition::Definition;
use crate::checks::context::{Context, library, raw};
use crate::definitions::{ElementDefinition, Rule, canonical};
use crate::diagnostic::{Finding, declare_findings};
use crate::element::Node;
use crate::fhirpath::Doubt;

declare_findings! {
    /// A profile does not keep a claim that it makes about another profile.
    ///
    /// One that claims to comply with another must be as strict in its cardinalities. One that
    /// inherits obligations must take them from a profile of obligations on the same base. See
    /// <https://hl7.org/fhir/extensions/StructureDefinition-structuredefinition-compliesWithProfile.html>.
    CLAIM = "structure-definition/claim", Error {
        example: r#"{"resourceType": "StructureDefinition", "url": "https://trials.test/Own", "name": "Own",
 "status": "draft", "abstract": false, "derivation": "constraint", "kind": "resource",
 "type": "Group", "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Group",
 "extension": [{"valueCanonical": "http://hl7.org/fhir/StructureDefinition/groupdefinition",
  "url": "http://hl7.org/fhir/StructureDefinition/structuredefinition-compliesWithProfile"}],
 "differential": {"element": [{"id": "Group.characteristic", "path": "Group.characteristic", "min": 0}]}}"#,
        correction: (r#""min": 0"#, r#""min": 1"#),
        arguments: &["--fhir-version", "r5"],
    }
}

pub fn check<'a>(context: &mut Context<'_, 'a>, definition: &Definition<'a>) {
    for extension in definition.node.all("extension") {
        let Some((link, url)) = extension.child("value").and_then(|it| Some((it, it.text()?)))
        else {
            continue;
        };
        let is = |id| raw::is_extension(extension.text_of("url"), id);
        let faults = if is("inherit-obligations") || is("structuredefinition-inheritObligations") {
            obligation_faults(context, definition, link, url)
        } else if is("structuredefinition-compliesWithProfile") && definition.knows_base() {
            compliance_faults(definition, url)
        } else {
            continue;
        };
        let Some(faults) = faults else {
            let doubt = Doubt::Other(format!("the profile {url} is not loaded"));
            context.report(Finding::not_checked(link, "the claim", doubt));
            continue;
        };
        let finding = |it: String| Finding::new(&CLAIM, link, &it).aspect(it);
        context.findings.extend(faults.into_iter().map(finding));
    }
}

/// `None` if the profile named is not at hand.
fn obligation_faults<'a>(
    context: &Context<'_, 'a>,
    definition: &Definition<'a>,
    link: Node<'a>,
    url: &str,
) -> Option<Vec<String>> {
    let source = library::source(context, link, "StructureDefinition", url)?;
    let other = source.raw();
    let bare = |url| canonical::split(url).0;
    let is_marked = raw::extensions(other, "obligation-profile").next().is_some();
    let has_same_base = other.value_of("baseDefinition").map(bare)
        == definition.node.text_of("baseDefinition").map(bare);
    Some(match (is_marked, has_same_base) {
        (false, _) => vec![format!("{url} is not marked as a profile of obligations")],
        (_, false) => vec![format!("the obligations of {url} are for another base")],
        _ => Vec::new(),
    })
}

/// Where the profile allows more than the one that it claims to comply with, by the cardinalities
/// of elements outside slices.
fn compliance_faults(definition: &Definition, url: &str) -> Option<Vec<String>> {
    let (claimed, base) = (definition.release.profile(url)?, definition.base?);
    if claimed.type_name != base.type_name {
        return Some(vec![format!(
            "{url} is for {}, so nothing of this profile meets it",
            claimed.type_name
        )]);
    }
    let mut faults = Vec::new();
    let mut pending: Vec<(String, &Rule, Option<&Rule>)> =
        vec![(String::new(), &claimed.root, Some(&base.root))];
    while let Some((prefix, parent, inherited)) = pending.pop() {
        let shape =
            definition.release.shape(format!("{}.{prefix}", base.type_name).trim_end_matches('.'));
        for demand in &parent.children {
            let (name, id) = (demand.name.as_str(), format!("{prefix}{}", demand.name));
            let inherited = inherited.and_then(|it| it.find_child(name));
            let Some(field) = shape.and_then(|it| it.field(name)) else { continue };
            let own = definition.find(&id).map(|it| &it.definition);
            let all = || {
                own.into_iter()
                    .chain(inherited.map(|it| &it.definition))
                    .chain([&*field.definition])
            };
            let of_slices = definition.elements.iter().filter(|it| it.sliced_id() == Some(&id));
            let min = all().chain(of_slices.map(|it| &it.definition)).filter_map(|it| it.min).max();
            let max = all().filter_map(|it| it.max).min().unwrap_or(ElementDefinition::UNBOUNDED);
            if min < demand.definition.min || demand.definition.max.is_some_and(|most| max > most) {
                let needed = demand.definition.cardinality(&field.definition);
                faults.push(format!(
                    "the profile does not comply with {url}, in which {id} is {needed}"
                ));
            } else if max > 0 {
                pending.push((format!("{id}."), demand, inherited));
            }
        }
    }
    Some(faults)
}
