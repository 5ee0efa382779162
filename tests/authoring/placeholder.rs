//! The warning on a placeholder that is left in.

use serde_json::json;

use crate::support::found;

#[test]
fn each_kind_of_placeholder_warns() {
    let group = json!({
        "resourceType": "Group", "type": "person", "_type": {"id": "TODO-FILL-IN-type"},
        "membership": "enumerated", "name": "TODO-FILL-IN: name", "quantity": 1_111_111_111,
        "member": [{"entity": {"reference": "Patient/TODO-FILL-IN"}, "period": {"start": "1111-11-11"}}],
    });
    let mut warnings = found("placeholder", &group);
    warnings.sort();
    let paths =
        ["member[0].entity.reference", "member[0].period.start", "name", "quantity", "type"];
    assert_eq!(warnings, paths.map(|path| format!("warning {path}")));
}

#[test]
fn real_text_never_warns() {
    let group = json!({
        "resourceType": "Group", "type": "person", "membership": "enumerated", "quantity": 1111,
        "name": "TODO list users", "description": "Fill in the Questionnaire by 1111-11-11. A placeholder pill.",
        "identifier": [{"value": "1111111111"}],
    });
    assert_eq!(found("placeholder", &group), [""; 0]);
}
