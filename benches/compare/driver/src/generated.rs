//! Made-up FHIR R5 resources, all valid except [`one_finding_per_item`] and [`one_slip_per_item`].
//!
//! In those that take a `size`, every item has its own id and every reference its own target, so a
//! validator that searches a list for each of them takes quadratic time.

use serde_json::{Value, json};

const VARIABLE_ROLE_CODE: &str =
    "http://hl7.org/fhir/uv/ebm/StructureDefinition/variable-definition-variable-role-code";
const FHIR_CLASSIFICATION_TYPES: &str = "http://hl7.org/fhir/cited-artifact-classification-type";
const EBM_CLASSIFICATION_TYPES: &str = "https://fevir.net/resources/CodeSystem/179423";

/// Conforms to the SingleStudyEvidence profile.
pub fn single_study_evidence() -> Value {
    let variable = |role: &str, description: &str| {
        json!({
            "extension": [{ "url": VARIABLE_ROLE_CODE, "valueCode": role }],
            "description": description,
            "variableRole": concept("http://terminology.hl7.org/CodeSystem/variable-role", role, role),
        })
    };
    json!({
        "resourceType": "Evidence",
        "id": "walking-and-falls",
        "title": "Falls within a year of starting daily walks, in an invented trial",
        "status": "active",
        "variableDefinition": [
            variable("population", "Adults over 70 who live at home"),
            variable("exposure", "A daily walk of 30 minutes"),
        ],
        "synthesisType": concept(
            "http://terminology.hl7.org/CodeSystem/synthesis-type",
            "NotApplicable",
            "not applicable",
        ),
        "statistic": [{
            "description": "30 of 200 participants fell",
            "quantity": { "value": 0.15 },
            "numberAffected": 30,
            "sampleSize": { "numberOfStudies": 1, "numberOfParticipants": 200 },
        }],
    })
}

/// Each action names a goal (pld-3) and another action (pld-4).
pub fn actions_and_goals(size: usize) -> Value {
    json!({
        "resourceType": "PlanDefinition",
        "status": "active",
        "goal": array(size, |index| json!({
            "id": format!("goal-{index}"),
            "description": { "text": format!("Goal {index}") },
        })),
        "action": array(size, |index| json!({
            "id": format!("action-{index}"),
            "goalId": [format!("goal-{index}")],
            "relatedAction": [{
                "targetId": format!("action-{}", next(index, size)),
                "relationship": "concurrent",
            }],
        })),
    })
}

/// Each contained resource is referred to (dom-3), and each reference has its target (ref-1).
pub fn contained_resources(size: usize) -> Value {
    json!({
        "resourceType": "List",
        "contained": array(size, patient),
        "status": "current",
        "mode": "working",
        "entry": array(size, |index| json!({
            "item": { "reference": format!("#patient-{index}") },
        })),
    })
}

/// A collection in which each entry refers to the next.
pub fn bundle_entries(size: usize) -> Value {
    json!({
        "resourceType": "Bundle",
        "type": "collection",
        "entry": array(size, |index| json!({
            "fullUrl": format!("https://example.org/fhir/Patient/patient-{index}"),
            "resource": linked_patient(index, size),
        })),
    })
}

/// Conforms to the PreprintCitation profile, which slices classifications by type. The first fills
/// the required slice; the rest fall in turn into a repeating slice and into none.
pub fn sliced_classifications(size: usize) -> Value {
    let classification = |index| match index {
        0 => json!({
            "type": concept(FHIR_CLASSIFICATION_TYPES, "knowledge-artifact-type", "Knowledge Artifact Type"),
            "classifier": [
                concept("http://hl7.org/fhir/citation-artifact-classifier", "D000076942", "Preprint"),
            ],
        }),
        _ if index % 2 == 1 => json!({
            "type": concept(EBM_CLASSIFICATION_TYPES, "defined-in-text", "Defined in text"),
            "classifier": [{ "text": format!("Class {index}") }],
        }),
        _ => json!({
            "type": concept(FHIR_CLASSIFICATION_TYPES, "keyword", "Keyword"),
            "classifier": [{ "text": format!("Keyword {index}") }],
        }),
    };
    json!({
        "resourceType": "Citation",
        "status": "active",
        "citedArtifact": { "classification": array(size, classification) },
    })
}

/// Each entry has a date in a thirteenth month.
pub fn one_finding_per_item(size: usize) -> Value {
    json!({
        "resourceType": "List",
        "status": "current",
        "mode": "working",
        "entry": array(size, |index| json!({
            "date": "2020-13-01",
            "item": { "display": format!("Item {index}") },
        })),
    })
}

/// Each entry has a date that `--fix` can respell.
pub fn one_slip_per_item(size: usize) -> Value {
    json!({
        "resourceType": "List",
        "status": "current",
        "mode": "working",
        "entry": array(size, |index| json!({
            "date": "25/03/2020",
            "item": { "display": format!("Item {index}") },
        })),
    })
}

/// A List in XML.
pub fn xml_entries(size: usize) -> String {
    let entry = |index| {
        format!(
            r#"<entry><date value="2020-03-25"/><item><display value="Item {index}"/></item></entry>"#
        )
    };
    let entries: Vec<String> = (0..size).map(entry).collect();
    let opening =
        r#"<List xmlns="http://hl7.org/fhir"><status value="current"/><mode value="working"/>"#;
    format!("{opening}\n{}\n</List>\n", entries.join("\n"))
}

/// A table of counts, as CSV.
pub fn studies(size: usize) -> String {
    let headings =
        "study,events_intervention,total_intervention,events_comparator,total_comparator\n";
    let row = |index| {
        format!(
            "Trial {index},{},{},{},{}\n",
            5 + index % 17,
            200 + index % 89,
            9 + index % 23,
            190 + index % 97
        )
    };
    headings.to_owned() + &(0..size).map(row).collect::<String>()
}

/// One of a ring of `size` patients, each of which refers to the next.
pub fn linked_patient(index: usize, size: usize) -> Value {
    let mut patient = patient(index);
    patient["link"] = json!([{
        "other": { "reference": format!("Patient/patient-{}", next(index, size)) },
        "type": "seealso",
    }]);
    patient
}

fn patient(index: usize) -> Value {
    json!({ "resourceType": "Patient", "id": format!("patient-{index}"), "active": true })
}

fn concept(system: &str, code: &str, display: &str) -> Value {
    json!({ "coding": [{ "system": system, "code": code, "display": display }] })
}

fn array(size: usize, item: impl Fn(usize) -> Value) -> Value {
    (0..size).map(item).collect()
}

fn next(index: usize, size: usize) -> usize {
    (index + 1) % size
}
