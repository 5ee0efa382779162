//! Resources that are put together at random from valid parts: each must come back the same.

use crate::support::*;

const RESOURCES_OF_EACH_TYPE: usize = 30;

/// A xorshift generator with a fixed seed.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        usize::try_from(self.0 >> 40).unwrap() % limit
    }

    /// Each member of `choices` is a list of values for that key, or one list of items to repeat.
    fn members(&mut self, choices: &Value) -> Value {
        let mut members = serde_json::Map::new();
        for (key, values) in choices.as_object().unwrap() {
            let values = values.as_array().unwrap();
            let value = match &values[self.below(values.len())] {
                Value::Array(items) => {
                    (0..=self.below(4)).map(|_| items[self.below(items.len())].clone()).collect()
                }
                value => value.clone(),
            };
            if self.below(3) > 0 {
                members.insert(key.clone(), value);
            }
        }
        members.into()
    }
}

fn kinds_of_resource() -> [(Value, Value); 4] {
    let links = json!([[
        {"type": relationship("derived-from", "Derived From"), "targetUri": "urn:a:b"},
        {"type": relationship("part-of", "Part Of"), "targetReference": {"reference": "PublicationRecord/a"}},
        {"type": relationship("cite-as", "Cite As"), "targetMarkdown": "Ames"},
        {"type": {"text": "see also"}, "targetAttachment": {"url": "urn:a:b"}},
        {"type": relationship("cites", "Cites"), "targetAttachment": {"title": "A", "size": "12"}},
    ]]);
    let concepts = json!([[{"text": "a"}, {"text": "b"}]]);
    let statuses = json!(["active", "draft", "retired"]);
    let profiles = json!([{"profile": ["https://a.test/own"]}, {"tag": [{"code": "a"}]}]);
    let criterion =
        |key: &str, value: Value| json!({"code": {"text": "age"}, "exclude": false, key: value});
    let timed = merged(
        criterion("valueBoolean", json!(true)),
        json!({"relativeTime": [{"text": "later"}]}),
    );
    let evidence = json!({"status": statuses, "meta": profiles, "relatesTo": links, "synthesisType": concepts,
        "variableDefinition": [[{"variableRole": "outcome"}, {"variableRole": "exposure", "comparatorCategory": "a"}]],
        "statistic": [[{"quantity": {"value": 0.5}}, {"modelCharacteristic": [{"code": {"text": "a"}, "valueRange": {"low": {"value": 1}}}]}]]});
    let variable = json!({"status": statuses, "relatesTo": links, "handling": [{"text": "a"}],
        "definition": [{"concept": {"text": "a"}}, {"reference": {"reference": "Group/a"}}, {"concept": {"text": "a"}, "reference": {"display": "b"}}]});
    let group = json!({"status": statuses, "meta": profiles, "type": ["person", "careteam", "medication"],
        "characteristic": [[criterion("valueUri", json!("urn:a:b")), timed]]});
    let study = json!({"relatesTo": links, "purposeType": concepts, "studyDesign": concepts,
        "comparisonGroup": [[{"name": "A"}, {"targetNumber": 5}]],
        "focus": [[{"concept": {"text": "a"}}, {"reference": {"reference": "Medication/a"}}]]});
    [
        (
            json!({"resourceType": "Evidence", "variableDefinition": [{"variableRole": "outcome"}]}),
            evidence,
        ),
        (json!({"resourceType": "EvidenceVariable"}), variable),
        (json!({"resourceType": "Group", "membership": "conceptual"}), group),
        (json!({"resourceType": "ResearchStudy", "status": "active"}), study),
    ]
}

#[test]
fn each_is_valid_in_each_older_release_and_comes_back_the_same() {
    let (mut dice, mut resources) = (Dice(0x9E37_79B9_7F4A_7C15), Vec::new());
    for (base, choices) in kinds_of_resource() {
        for _ in 0..RESOURCES_OF_EACH_TYPE {
            resources.push(merged(base.clone(), dice.members(&choices)));
        }
    }
    let lines: Vec<String> = resources.iter().map(Value::to_string).collect();
    for release in ["r4", "r4b", "r5", "r6-ballot2", "r6-ballot3"] {
        let folder = Folder::with(&[("a.ndjson", &lines.join("\n"))]);
        folder.run("a.ndjson --fhir-version r6-ballot5 --format short", 0);
        folder.run(
            &format!("convert a.ndjson --fhir-version r6-ballot5 --to {release} --format short"),
            0,
        );
        folder.run(&format!("a.ndjson --fhir-version {release} --format short"), 0);
        let converted = folder.read("a.ndjson");
        folder.run("convert a.ndjson --to r6-ballot5", 0);
        let back = folder.read("a.ndjson");
        assert_eq!(back.lines().count(), resources.len());
        for ((line, between), resource) in back.lines().zip(converted.lines()).zip(&resources) {
            let again: Value = serde_json::from_str(line).unwrap();
            assert_eq!(&again, resource, "by way of {release}: {between}");
        }
    }
}
